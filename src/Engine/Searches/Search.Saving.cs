using System.Security.Cryptography;
using System.Text;

namespace Dunlin.Engine;

public sealed partial class Search
{
    private const int StateFormat = 2;

    internal long SavedBytes
    {
        get
        {
            var measure = new SavedState(Stream.Null, isRestoring: false);
            Sync(measure);
            return measure.Length + SHA256.HashSizeInBytes;
        }
    }

    /// <summary>All of the search's state, with a checksum. Call it anywhere but between <see cref="Ask"/> and <see cref="Tell"/>.</summary>
    public byte[] Save()
    {
        if (_batch is not null)
            throw new InvalidOperationException("save before Ask or after Tell, not between them");

        // Measuring first spares a large swarm the copies of a growing buffer.
        var saved = new byte[SavedBytes];
        Sync(new SavedState(new MemoryStream(saved), isRestoring: false));
        SHA256.HashData(saved.AsSpan(..^SHA256.HashSizeInBytes), saved.AsSpan(^SHA256.HashSizeInBytes..));
        return saved;
    }

    /// <summary>Goes on from what <see cref="Save"/> gave for the same problem, algorithm and options.</summary>
    /// <exception cref="InvalidDataException">The state is damaged, or belongs to another search. This one is unchanged.</exception>
    public void Restore(byte[] saved)
    {
        ArgumentNullException.ThrowIfNull(saved);
        var length = saved.Length - SHA256.HashSizeInBytes;
        if (length < 0 || !SHA256.HashData(saved.AsSpan(0, length)).AsSpan().SequenceEqual(saved.AsSpan(length)))
            throw new InvalidDataException("the saved state is damaged");
        Sync(new SavedState(new MemoryStream(saved, 0, length), isRestoring: true));
        _batch = null;
    }

    private void Sync(SavedState state)
    {
        var own = Fingerprint();
        var saved = own.ToArray();
        state.Sync(saved);
        if (!saved.AsSpan().SequenceEqual(own))
            throw new InvalidDataException("the saved state belongs to another problem, algorithm, seed or trial");
        state.Sync(ref _iteration);
        state.Sync(ref _lastGain);
        state.Sync(ref _meetings);
        state.Sync(ref _stopped);
        _ledger.Sync(state);
        _coverage?.Sync(state);
        _context.Tolerance.Sync(state);
        _optimiser.Sync(state);
    }

    private byte[] Fingerprint()
    {
        var shape = $"{StateFormat} {_algorithm.Identity} {_context.Key} {_problem.Variables.Count} {_context.Dimension} " +
            $"{_problem.Objectives.Count} {_problem.Constraints.Count} {_options.Start.Count}";
        return SHA256.HashData(Encoding.UTF8.GetBytes(shape));
    }
}
