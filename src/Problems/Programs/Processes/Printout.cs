using System.Buffers;
using System.Text;

namespace Dunlin.Problems;

/// <summary>Reads what a program prints, in bounded memory: it keeps the end, and hands on each line that is not blank.</summary>
/// <param name="kept">How many bytes of the end to keep.</param>
/// <param name="hear">Takes each line; null, at once, for one past the limit.</param>
internal sealed class Printout(int kept, Action<string?>? hear = null)
{
    public const int LongestLine = 1 << 20;

    private readonly byte[] _tail = new byte[kept];
    private readonly ArrayBufferWriter<byte> _line = new();
    private int _length;
    private bool _isSkipping;

    public string Tail
    {
        get
        {
            lock (_tail)
                return Encoding.UTF8.GetString(_tail, 0, _length);
        }
    }

    public void Clear()
    {
        lock (_tail)
            _length = 0;
    }

    public async Task ReadAsync(Stream stream)
    {
        var buffer = new byte[16 << 10];
        try
        {
            while (await stream.ReadAsync(buffer).ConfigureAwait(false) is > 0 and var count)
            {
                Add(buffer.AsSpan(0, count));

                // Endless output must not keep a thread to itself.
                if (count == buffer.Length)
                    await Task.Yield();
            }

            EndLine();
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException or OperationCanceledException)
        {
            // The program has been ended.
        }
    }

    private void Add(ReadOnlySpan<byte> bytes)
    {
        lock (_tail)
        {
            var fresh = bytes[Math.Max(0, bytes.Length - kept)..];
            var old = Math.Min(_length, kept - fresh.Length);
            _tail.AsSpan(_length - old, old).CopyTo(_tail);
            fresh.CopyTo(_tail.AsSpan(old));
            _length = old + fresh.Length;
        }

        while (hear is not null)
        {
            var end = bytes.IndexOfAny((byte)'\n', (byte)'\r');
            if (!_isSkipping)
                _line.Write(end < 0 ? bytes : bytes[..end]);
            if (_line.WrittenCount > LongestLine)
            {
                _isSkipping = true;
                _line.ResetWrittenCount();
                hear(null);
            }

            if (end < 0)
                return;
            EndLine();
            bytes = bytes[(end + 1)..];
        }
    }

    private void EndLine()
    {
        var line = Encoding.UTF8.GetString(_line.WrittenSpan).TrimStart('\uFEFF');
        _line.ResetWrittenCount();
        _isSkipping = false;
        if (!string.IsNullOrWhiteSpace(line))
            hear!(line);
    }
}
