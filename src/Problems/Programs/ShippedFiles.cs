using System.Security.Cryptography;
using System.Text;

namespace Dunlin.Problems;

/// <summary>The files that a program finds in its folder.</summary>
internal sealed class ShippedFiles
{
    private static readonly Lock Writing = new();
    private readonly Dictionary<string, Shipped> _files = [];

    /// <summary>Each file as the study gave it, with its path inside the program's folder.</summary>
    public IEnumerable<(string Place, byte[] Bytes, bool IsTemplate)> Contents =>
        _files.Select(file => (file.Key, file.Value.File.Bytes, file.Value.Template is not null));

    public IEnumerable<(string Place, string Text)> Templates =>
        _files.Where(file => file.Value.Template is not null).Select(file => (file.Key, file.Value.Template!));

    /// <summary>Whether a path is absolute on any system, so that every member reads a study alike.</summary>
    public static bool IsAbsolute(string path) => path is ['/' or '\\', ..] or [_, ':', '/' or '\\', ..];

    /// <summary>Has a file travel, and gives its path inside the program's folder.</summary>
    public string Add(StudyValue name, bool isProgram = false, bool isTemplate = false)
    {
        var file = name.ReadFile();
        var place = IsAbsolute(file.Name) ? Path.GetFileName(file.PathIn("")) : file.PathIn("").Replace('\\', '/');
        foreach (var (taken, other) in _files)
        {
            if (
                taken == place
                    ? !other.File.Bytes.AsSpan().SequenceEqual(file.Bytes)
                    : Overlap(taken, place) || Overlap(place, taken)
            )
                throw name.Mistake(
                    $"{UserText.Quote(file.Name)} and {UserText.Quote(other.File.Name)} would take the same place in the program's folder; rename one"
                );
        }

        if (!_files.TryGetValue(place, out var shipped))
            _files[place] = shipped = new(file);
        shipped.IsExecutable |= isProgram;
        shipped.Template ??= isTemplate ? file.Text() : null;
        return place;
    }

    /// <summary>Fills a fresh folder.</summary>
    public void CopyTo(string folder, Func<string, string> fill)
    {
        foreach (var (place, file) in _files)
        {
            var path = Path.Combine(folder, place);
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            if (file.Template is { } template)
                File.WriteAllText(path, fill(template));
            else
                File.Copy(file.Cached(), path);
            if (file.IsExecutable && !OperatingSystem.IsWindows())
                File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        }
    }

    // Some systems ignore letter case, and none lets a file also be a folder.
    private static bool Overlap(string inner, string outer) =>
        $"{inner}/".StartsWith($"{outer}/", StringComparison.OrdinalIgnoreCase);

    private sealed class Shipped(StudyFile file)
    {
        private string? _cached;

        public StudyFile File => file;

        public string? Template { get; set; }

        // Permissions do not travel, so scripts and ELF and Mach-O programs are known by how they begin.
        public bool IsExecutable { get; set; } =
            IsScript(file.Bytes)
            || file.Bytes is [0x7F, (byte)'E', (byte)'L', (byte)'F', ..] or [0xCF, 0xFA, 0xED, 0xFE, ..];

        public string Cached()
        {
            lock (Writing)
            {
                _cached ??= Path.Combine(Scratch.Root, Convert.ToHexStringLower(SHA256.HashData(file.Bytes)));
                if (!System.IO.File.Exists(_cached))
                {
                    System.IO.File.WriteAllBytes(
                        $"{_cached}.part",
                        IsScript(file.Bytes) ? Runnable(file.Bytes) : file.Bytes
                    );
                    System.IO.File.Move($"{_cached}.part", _cached);
                }

                return _cached;
            }
        }

        private static bool IsScript(byte[] bytes) =>
            bytes is [(byte)'#', (byte)'!', ..] or [0xEF, 0xBB, 0xBF, (byte)'#', (byte)'!', ..];

        // Unix cannot start a script that was saved with a byte order mark or Windows line ends.
        private static byte[] Runnable(byte[] script)
        {
            var text = Encoding.Latin1.GetString(script.AsSpan(script[0] == '#' ? 0 : 3));
            return Encoding.Latin1.GetBytes(text.Split('\n', 2)[0].EndsWith('\r') ? text.Replace("\r\n", "\n") : text);
        }
    }
}
