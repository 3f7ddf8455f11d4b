namespace Dunlin.Problems;

/// <summary>Is shown each thing that is sent to a program or comes back, under a title.</summary>
internal delegate void ProgramTrace(string title, string? text);
