using System.Buffers;
using System.Text;

namespace Dunlin.Problems;

/// <summary>Takes what a program prints, in bounded memory: it keeps the end, and hands on each line that is not blank.</summary>
/// <param name="kept">How many bytes of the end to keep.</param>
/// <param name="hear">Takes each line that has a line end; null, at once, for one past the limit.</param>
/// <param name="transcript">Gets all of it.</param>
internal sealed class Printout(int kept, Action<string?>? hear = null, Transcript? transcript = null)
{
    public const int LongestLine = 1 << 20;
    public const int ChunkSize = 16 << 10;

    /// <summary>How much of the end is stored with a failure.</summary>
    public const int LastWordsLength = 2048;

    private readonly Lock _gate = new();
    private readonly byte[] _tail = new byte[kept];
    private readonly ArrayBufferWriter<byte> _line = new();
    private readonly TaskCompletionSource _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int _length;
    private bool _isSkipping;

    /// <summary>Completes when everything has been read and no process can print more.</summary>
    public Task Ended => _ended.Task;

    public Transcript? Transcript => transcript;

    public string Tail
    {
        get
        {
            lock (_gate)
                return Encoding.UTF8.GetString(_tail, 0, _length);
        }
    }

    /// <summary>The text after the last line end, unless it is blank. It is a whole line only if the program ended well.</summary>
    public string? UnfinishedLine
    {
        get
        {
            lock (_gate)
                return LineText();
        }
    }

    /// <summary>The end of what a program printed, with its standard error last.</summary>
    public static string LastWords(Printout output, Printout errors)
    {
        const int Kept = LastWordsLength;
        var text = $"{output.Tail.TrimEnd()}\n{errors.Tail}".Trim();
        return text.Length <= Kept ? text : text[^(char.IsLowSurrogate(text[^Kept]) ? Kept - 1 : Kept)..];
    }

    public void ForgetTail()
    {
        lock (_gate)
            _length = 0;
    }

    public void ForgetUnfinishedLine()
    {
        lock (_gate)
            _line.ResetWrittenCount();
    }

    public void Add(ReadOnlySpan<byte> bytes)
    {
        lock (_gate)
        {
            KeepTail(bytes);
            transcript?.Add(bytes);
            if (hear is not null)
                SplitLines(bytes, hear);
        }
    }

    public void End() => _ended.TrySetResult();

    private void KeepTail(ReadOnlySpan<byte> bytes)
    {
        var fresh = bytes[Math.Max(0, bytes.Length - kept)..];
        var old = Math.Min(_length, kept - fresh.Length);
        _tail.AsSpan(_length - old, old).CopyTo(_tail);
        fresh.CopyTo(_tail.AsSpan(old));
        _length = old + fresh.Length;
    }

    private void SplitLines(ReadOnlySpan<byte> bytes, Action<string?> take)
    {
        while (true)
        {
            var end = bytes.IndexOfAny((byte)'\n', (byte)'\r');
            if (!_isSkipping)
                _line.Write(end < 0 ? bytes : bytes[..end]);
            if (_line.WrittenCount > LongestLine)
            {
                _isSkipping = true;
                _line.ResetWrittenCount();
                take(null);
            }

            if (end < 0)
                return;
            if (LineText() is { } line)
                take(line);
            _line.ResetWrittenCount();
            _isSkipping = false;
            bytes = bytes[(end + 1)..];
        }
    }

    private string? LineText()
    {
        var line = Encoding.UTF8.GetString(_line.WrittenSpan).TrimStart('\uFEFF');
        return string.IsNullOrWhiteSpace(line) ? null : line;
    }
}
