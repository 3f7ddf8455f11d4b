namespace Dunlin.Engine;

/// <summary>Which way an objective is better.</summary>
public enum Goal
{
    /// <summary>Lower is better.</summary>
    Minimize,

    /// <summary>Higher is better.</summary>
    Maximize,
}

/// <summary>A value that a problem computes, and which way it is better.</summary>
/// <param name="Name">The name that results use.</param>
/// <param name="Goal">Which way is better.</param>
public sealed record Objective(string Name = "value", Goal Goal = Goal.Minimize)
{
    /// <summary>Turns a value into a cost, which is always minimised, and back.</summary>
    internal double Sign => Goal == Goal.Maximize ? -1 : 1;
}
