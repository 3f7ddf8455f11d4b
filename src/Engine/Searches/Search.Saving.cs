using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace Dunlin.Engine;

public sealed partial class Search
{
    private const int StateFormat = 1;

    private byte[]? _fingerprint;

    internal long SavedBytes
    {
        get
        {
            var measure = new SavedState(Stream.Null, isRestoring: false);
            Sync(measure);
            return measure.Length + 1 + SHA256.HashSizeInBytes;
        }
    }

    /// <summary>All of the search's state, with a checksum. Points that have been asked for and not yet told are part of it.</summary>
    public byte[] Save()
    {
        if (_batch is not null && !IsAsked)
            throw OutOfTurn();

        var saved = IsAsked ? [.. _beforeAsk] : Unsealed();
        saved[0] = IsAsked ? (byte)1 : (byte)0;
        SHA256.HashData(saved.AsSpan(..^SHA256.HashSizeInBytes), saved.AsSpan(^SHA256.HashSizeInBytes..));
        return saved;
    }

    /// <summary>
    /// Goes on from what <see cref="Save"/> gave for the same variables, objectives, constraints, algorithm and options.
    /// If points were out then, they are out again: tell their outcomes, or <see cref="Ask"/> to see them once more.
    /// </summary>
    /// <exception cref="InvalidDataException">The state is damaged, or belongs to another search. This one is unchanged.</exception>
    public void Restore(byte[] saved)
    {
        ArgumentNullException.ThrowIfNull(saved);
        var length = saved.Length - SHA256.HashSizeInBytes;
        if (length < 1 || !SHA256.HashData(saved.AsSpan(0, length)).AsSpan().SequenceEqual(saved.AsSpan(length)))
            throw new InvalidDataException("the saved state is damaged");
        Sync(new SavedState(new MemoryStream(saved, 1, length - 1), isRestoring: true));
        (_batch, _beforeAsk) = (null, []);
        if (saved[0] == 1)
            Ask();
    }

    // The state, with room before it for whether points are out, and after it for the checksum.
    private byte[] Unsealed()
    {
        // Measuring first spares a large swarm the copies of a growing buffer.
        var saved = new byte[SavedBytes];
        Sync(new SavedState(new MemoryStream(saved, 1, saved.Length - 1), isRestoring: false));
        return saved;
    }

    private void Sync(SavedState state)
    {
        byte[] saved = [.. _fingerprint ??= Fingerprint()];
        state.Sync(saved);
        if (!saved.AsSpan().SequenceEqual(_fingerprint))
            throw new InvalidDataException(
                "the saved state belongs to another search; begin this one with the same variables, objectives, constraints, algorithm and options"
            );
        state.Sync(ref _iteration);
        state.Sync(ref _lastGain);
        state.Sync(ref _meetings);
        state.Sync(ref _stopped);
        _ledger.Sync(state);
        _coverage?.Sync(state);
        _context.Slack.Sync(state);
        _optimiser.Sync(state);
    }

    // Names are left out, as they decide nothing.
    private byte[] Fingerprint()
    {
        var stop = _options.Stop;
        IEnumerable<object?[]> parts =
        [
            [
                StateFormat,
                _algorithm.Identity,
                _context.Key,
                stop.Iterations,
                stop.Evaluations,
                stop.Target,
                stop.Stall,
                _options.StartRange?.Min,
                _options.StartRange?.Max,
            ],
            [
                _problem.Variables.Count,
                _problem.Constraints.Count,
                .. _problem.Objectives.Select(objective => objective.Sign),
            ],
            .. _problem.Variables.Select(
                object?[] (variable) =>
                    [variable.Min, variable.Max, variable.Step, variable.IsLogarithmic, .. variable.Choices]
            ),
            .. _problem.Constraints.Select(object?[] (constraint) => [constraint.IsEquality, constraint.Tolerance]),
            .. _options.Start.Select(object?[] (point) => [.. point]),
        ];
        if (_options.Known is { } known)
            parts = parts.Append([known.Digest]);
        if (Parallel is not null || _context.IsNoisy)
            parts = parts.Append(["parallel", Parallel, "noisy", _context.IsNoisy]);
        return SHA256.HashData(
            Encoding.UTF8.GetBytes(
                string.Join(
                    '\n',
                    parts.Select(line =>
                        string.Join(' ', line.Select(part => Convert.ToString(part, CultureInfo.InvariantCulture)))
                    )
                )
            )
        );
    }
}
