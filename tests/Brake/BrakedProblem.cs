using System.Text.Json;
using Dunlin.Engine;

namespace Dunlin.Brake;

/// <summary>
/// A plug-in whose trials cannot end until a test lets them, however fast the machine. While a file named
/// <see cref="FileName"/> is in the working folder, it crawls after a head start, and at last stands still.
/// </summary>
public sealed class BrakedProblem()
    : Problem([.. Enumerable.Range(1, 8).Select(number => Variable.Continuous($"x{number}", -5, 5))])
{
    /// <summary>The brake.</summary>
    public const string FileName = "brake";

    // A swarm that crawls still reports, saves and halts. It takes six minutes to reach the standstill, and uses no CPU.
    private const int HeadStart = 8_000,
        Standstill = 80_000,
        Stride = 10;
    private static readonly TimeSpan Rest = TimeSpan.FromMilliseconds(50);
    private int _evaluations;

    /// <summary>The problem as a study names it. With 50 particles, one trial goes beyond the standstill.</summary>
    public static string Text =>
        $"{{assembly: {JsonSerializer.Serialize(Assembly)}, type: {nameof(BrakedProblem)}, costly: false, stop: {{iterations: 2000}}}}";

    /// <summary>The one file of such a study.</summary>
    public static string Assembly => typeof(BrakedProblem).Assembly.Location;

    /// <inheritdoc/>
    public override Outcome Evaluate(ReadOnlySpan<double> point)
    {
        var count = Interlocked.Increment(ref _evaluations);
        while (count > HeadStart && count % Stride == 0 && File.Exists(FileName))
        {
            Thread.Sleep(Rest);
            if (count < Standstill)
                break;
        }

        // Rosenbrock's valley, in which a swarm goes on improving, so that any slip shows in the results.
        var sum = 0.0;
        for (var index = 1; index < point.Length; index++)
        {
            var (across, along) = (point[index] - (point[index - 1] * point[index - 1]), 1 - point[index - 1]);
            sum += (100 * across * across) + (along * along);
        }

        return new([sum], []);
    }
}
