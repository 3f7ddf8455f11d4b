namespace Dunlin.Problems;

/// <summary>A file that gets all that a program prints on one stream.</summary>
internal sealed class Transcript : IDisposable
{
    // A program that prints for ever must not fill the disk.
    private const long MostBytes = 2L << 30;

    private readonly Lock _gate = new();
    private readonly string _path;
    private FileStream? _file;
    private long _length;
    private bool _isDisposed;
    private Exception? _trouble;

    public Transcript(string path)
    {
        _path = path;
        File.WriteAllBytes(path, []);
    }

    public bool IsCutShort => _length > MostBytes;

    public void Add(ReadOnlySpan<byte> bytes)
    {
        lock (_gate)
        {
            _length += bytes.Length;
            if (_isDisposed || IsCutShort || _trouble is not null)
                return;
            try
            {
                _file ??= new(
                    _path,
                    FileMode.Append,
                    FileAccess.Write,
                    FileShare.ReadWrite | FileShare.Delete,
                    bufferSize: 0
                );
                _file.Write(bytes);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                _trouble = error;
            }
        }
    }

    /// <summary>An output must never be read from a part of the text.</summary>
    public void ThrowIfUnwritten()
    {
        if (_trouble is not null)
            throw new IOException(_trouble.Message, _trouble);
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _isDisposed = true;
            _file?.Dispose();
        }
    }
}
