namespace Dunlin.Problems;

/// <summary>A mistake in something that the user wrote. Its message reads <c>study.yaml:7: what is wrong, and the cure</c>.</summary>
/// <param name="file">The file, or the option, that holds the mistake.</param>
/// <param name="line">The line, from 1; 0 where the mistake has none.</param>
/// <param name="reason">What is wrong, and the cure.</param>
internal sealed class InputException(string file, int line, string reason)
    : Exception(UserText.Printable(line > 0 ? $"{file}:{line}: {reason}" : $"{file}: {reason}"))
{
    public string File { get; } = file;

    public int Line { get; } = line;

    public string Reason { get; } = reason;
}
