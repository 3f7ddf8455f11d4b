using CsCheck;

namespace Dunlin.Tests;

internal static class SeededSamples
{
    /// <summary>Checks the same samples on every run. CsCheck's own seed fixes only the first.</summary>
    public static void ForSamples<T>(this Gen<T> generator, int count, Action<T> check)
    {
        var random = new PCG(stream: 1, seed: 1);
        for (var index = 0; index < count; index++)
        {
            var sample = generator.Generate(random, null, out _);
            if (Record.Exception(() => check(sample)) is { } failure)
                Assert.Fail($"sample {index}, {Check.Print(sample)}: {failure}");
        }
    }
}
