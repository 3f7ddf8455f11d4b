namespace Dunlin.Problems;

/// <summary>How a program and its pipes are known in /proc.</summary>
/// <param name="Session">The id of the program and of its session.</param>
/// <param name="Input">The name of the pipe to its standard input.</param>
/// <param name="Output">The name of the pipe from its standard output.</param>
internal sealed record LinuxProgram(int Session, string Input, string Output);
