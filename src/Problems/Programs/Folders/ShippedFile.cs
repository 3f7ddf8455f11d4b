using System.Security.Cryptography;
using System.Text;

namespace Dunlin.Problems;

/// <summary>A file that a program finds in its folder.</summary>
internal sealed class ShippedFile(StudyFile source)
{
    // Below this, a copy costs less than keeping track of it.
    private const int LeastLargeBytes = 1 << 20;

    public const UnixFileMode OwnerAll = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;
    private const UnixFileMode Permissions = (UnixFileMode)0b111_111_111;

    private static readonly Lock Writing = new();

    public StudyFile Source => source;

    public string Hash => field ??= Convert.ToHexStringLower(SHA256.HashData(source.Bytes));

    /// <summary>Null unless it is filled in for each point.</summary>
    public TemplateFile? Template { get; private set; }

    /// <summary>Its own permissions, if it came with a folder or a wildcard.</summary>
    public UnixFileMode? Mode { get; set; }

    // Permissions are easily lost, as on Windows, so scripts and ELF and Mach-O programs are known by how they begin.
    public bool IsExecutable { get; set; } =
        HasInterpreterLine(source.Bytes)
        || source.Bytes is [0x7F, (byte)'E', (byte)'L', (byte)'F', ..] or [0xCF, 0xFA, 0xED, 0xFE, ..];

    public bool IsScript => HasInterpreterLine(source.Bytes) || OutsidePrograms.HasProgramExtension(source.Name);

    /// <summary>Whether it is the same for every point, and costly to copy.</summary>
    public bool IsLarge => Template is null && source.Bytes.Length >= LeastLargeBytes;

    private TemplateLanguage Language
    {
        get
        {
            var firstLine = source.Bytes.TakeWhile(letter => letter != '\n');
            var startsPython =
                HasInterpreterLine(source.Bytes) && firstLine.ToArray().AsSpan().IndexOf("python"u8) >= 0;
            if (startsPython || Path.GetExtension(source.Name) == ".py")
                return TemplateLanguage.Python;
            return IsScript ? TemplateLanguage.Script : TemplateLanguage.Data;
        }
    }

    public void MakeTemplate(TemplateReader reader)
    {
        var isForShell = HasInterpreterLine(source.Bytes) || Path.GetExtension(source.Name) is ".sh" or ".bash";
        Template ??= TemplateFile.Read(isForShell ? Runnable(source.Bytes) : source.Bytes, reader, Language);
    }

    public void WriteTo(string path, double[] point, int? seed)
    {
        // Where the file system can share blocks between files, as Btrfs, XFS and APFS can, a copy does so.
        if (Template is null)
            File.Copy(Cached(), path);
        else
            File.WriteAllBytes(path, Template.Fill(point, seed));
        if (!OperatingSystem.IsWindows() && ModeOfCopy() is { } mode)
            File.SetUnixFileMode(path, mode);
    }

    private static bool HasInterpreterLine(byte[] bytes) =>
        bytes is [(byte)'#', (byte)'!', ..] or [0xEF, 0xBB, 0xBF, (byte)'#', (byte)'!', ..];

    // Unix cannot start a script that was saved with a byte order mark or Windows line ends.
    private static byte[] Runnable(byte[] script)
    {
        var text = Encoding.Latin1.GetString(script is [0xEF, 0xBB, 0xBF, .. var rest] ? rest : script);
        return Encoding.Latin1.GetBytes(text.Split('\n', 2)[0].EndsWith('\r') ? text.Replace("\r\n", "\n") : text);
    }

    private UnixFileMode? ModeOfCopy()
    {
        if (Mode is not { } own)
            return IsExecutable ? OwnerAll : null;
        return (own & Permissions) | UnixFileMode.UserRead | (IsExecutable ? UnixFileMode.UserExecute : 0);
    }

    private string Cached()
    {
        var path = Path.Combine(Scratch.Root, Hash);
        lock (Writing)
        {
            if (!File.Exists(path))
            {
                File.WriteAllBytes(
                    $"{path}.part",
                    HasInterpreterLine(source.Bytes) ? Runnable(source.Bytes) : source.Bytes
                );
                File.Move($"{path}.part", path);
            }
        }

        return path;
    }
}
