using System.Security.Cryptography;

namespace Dunlin.Problems;

/// <summary>The programs and scripts that a command names but that do not travel with the study.</summary>
/// <param name="program">The program, if it is an absolute path or is found on the PATH; otherwise null.</param>
/// <param name="arguments">The program's arguments, as the study writes them.</param>
/// <param name="clock">Tells when to look at the disk again.</param>
internal sealed class OutsidePrograms(string? program, IReadOnlyList<string> arguments, TimeProvider clock)
{
    private const UnixFileMode AnyExecute =
        UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    private static readonly TimeSpan LookInterval = TimeSpan.FromSeconds(1);

    private static readonly HashSet<string> ProgramExtensions = new(
        ".py .sh .bash .m .jl .r .pl .rb .lua .js .mjs .jar .tcl .dll .exe .bat .cmd .ps1".Split(' '),
        StringComparer.OrdinalIgnoreCase
    );

    // On some shared drives every file has the executable bit.
    private static readonly HashSet<string> DataExtensions = new(
        ".log .txt .csv .tsv .dat .json .jsonl .xml .yaml .yml .db .sqlite .h5 .nc .npy".Split(' '),
        StringComparer.OrdinalIgnoreCase
    );

    private readonly Lock _gate = new();
    private readonly Dictionary<string, (FileVersion Version, string Hash)> _hashes = [];
    private IReadOnlyList<(string Name, string Hash)>? _fingerprints;
    private long _lookedAt;

    /// <summary>
    /// The name of each, as the study writes it, and the SHA-256 of its content. A file that is missing or cannot be
    /// read is left out. The answer may be a second old.
    /// </summary>
    public IReadOnlyList<(string Name, string Hash)> Fingerprints()
    {
        lock (_gate)
        {
            if (_fingerprints is null || clock.GetElapsedTime(_lookedAt) >= LookInterval)
            {
                _fingerprints = Look();
                _lookedAt = clock.GetTimestamp();
            }

            return _fingerprints;
        }
    }

    /// <summary>Whether a name ends as those of scripts and programs do.</summary>
    public static bool HasProgramExtension(string name) => ProgramExtensions.Contains(Path.GetExtension(name));

    private List<(string Name, string Hash)> Look()
    {
        var names = arguments.Where(Path.IsPathFullyQualified);
        var fingerprints = new List<(string Name, string Hash)>();
        foreach (var name in (program is null ? names : names.Prepend(program)).Distinct())
        {
            if (HashOf(name) is { } hash)
                fingerprints.Add((name, hash));
        }

        return fingerprints;
    }

    private string? HashOf(string name)
    {
        try
        {
            var path = Path.IsPathFullyQualified(name) ? name : FindOnPath(name);

            // A device or a named pipe has no length, and opening one could wait for ever.
            if (path is null || Resolve(path) is not { Exists: true, Length: > 0 } file)
                return null;
            var version = new FileVersion(file.FullName, file.Length, file.LastWriteTimeUtc);
            if (_hashes.TryGetValue(name, out var known) && known.Version == version)
                return known.Hash;
            if (name != program && !LooksLikeProgram(name, file))
                return null;
            using var content = Open(file);
            var hash = Convert.ToHexStringLower(SHA256.HashData(content));
            _hashes[name] = (version, hash);
            return hash;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
    }

    public static string? FindOnPath(string name)
    {
        var fileName = OperatingSystem.IsWindows() && !Path.HasExtension(name) ? $"{name}.exe" : name;
        return (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Where(Path.IsPathFullyQualified)
            .Select(folder => Path.Combine(folder, fileName))
            .Where(File.Exists)
            .FirstOrDefault(path =>
                Resolve(path) is { Exists: true } file && (OperatingSystem.IsWindows() || IsExecutable(file))
            );
    }

    // .NET joins a link's target to its folder as text, which goes wrong where that folder is a link too.
    private static FileInfo Resolve(string path) =>
        new(
            OperatingSystem.IsWindows()
                ? File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path
                : Posix.RealPath(path) ?? path
        );

    private static bool LooksLikeProgram(string name, FileInfo file)
    {
        var extension = Path.GetExtension(name);
        if (DataExtensions.Contains(extension))
            return false;
        if (ProgramExtensions.Contains(extension) || IsExecutable(file))
            return true;
        using var content = Open(file);
        return content.ReadByte() == '#' && content.ReadByte() == '!';
    }

    private static bool IsExecutable(FileInfo file) =>
        !OperatingSystem.IsWindows() && (file.UnixFileMode & AnyExecute) != 0;

    private static FileStream Open(FileInfo file) =>
        file.Open(FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

    private readonly record struct FileVersion(string Path, long Length, DateTime Modified);
}
