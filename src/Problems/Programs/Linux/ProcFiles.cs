using System.Globalization;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Dunlin.Problems;

/// <summary>Reads Linux's /proc. A process may end at any moment or be someone else's, so a missing file is no error.</summary>
internal static class ProcFiles
{
    private const int LongestText = 1024;

    public static bool AreAvailable { get; } = OperatingSystem.IsLinux() && File.Exists("/proc/self/stat");

    /// <summary>The names in a folder that are numbers: of processes, threads or open files.</summary>
    public static List<int> Numbers(string folder)
    {
        var numbers = new List<int>();
        try
        {
            var names = new System.IO.Enumeration.FileSystemEnumerable<int>(
                folder,
                (ref entry) => int.TryParse(entry.FileName, CultureInfo.InvariantCulture, out var number) ? number : -1,
                new() { AttributesToSkip = 0 }
            );
            numbers.AddRange(names.Where(number => number >= 0));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The process has just ended.
        }

        return numbers;
    }

    /// <summary>The beginning of a file, or an empty text.</summary>
    public static string Read(string path)
    {
        using var file = Posix.OpenToRead(path);
        return Read(file);
    }

    /// <summary>What an open file says now, or an empty text.</summary>
    public static string Read(SafeFileHandle file)
    {
        Span<byte> text = stackalloc byte[LongestText];
        return Encoding.UTF8.GetString(text[..Posix.ReadFromStart(file, text)]);
    }

    /// <summary>The text after a label such as <c>wchar:</c>, or an empty text.</summary>
    public static string Field(string text, string label) =>
        text.Split(label) is [_, var rest, ..] ? rest.Split('\n')[0].Trim() : "";

    /// <summary>What a process has open under a number, such as <c>pipe:[123]</c> or a path.</summary>
    public static string? OpenFile(int process, long number) =>
        Posix.LinkTarget(FormattableString.Invariant($"/proc/{process}/fd/{number}"));

    public static bool IsPipe(string? file) => file?.StartsWith("pipe:", StringComparison.Ordinal) == true;
}
