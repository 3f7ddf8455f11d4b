namespace Dunlin.Engine.Tests;

public class MotherWaveletTests
{
    public static TheoryData<string> Names => [.. MotherWavelets.Names];

    [Theory, MemberData(nameof(Names))]
    public void A_wavelet_has_its_shape_and_stays_within_one(string name)
    {
        // Eighths include the points where the closed form of Meyer's is 0/0.
        for (var z = -2.5; z <= 2.5; z += 0.125)
        {
            var (bell, actual) = (Math.Exp(-z * z / 2), MotherWavelets.Named(name)(LaneMath.All(z))[0]);
            var expected = name switch
            {
                "morlet" => bell * Math.Cos(5 * z),
                "mexican-hat" => (1 - (z * z)) * bell,
                "normalised-mexican-hat" => 2 / Math.Sqrt(3 * Math.Sqrt(Math.PI)) * (1 - (z * z)) * bell,
                "gaussian" => -z * bell / Math.Exp(-0.5),
                _ => MeyerFromSpectrum(z) / MeyerFromSpectrum(0),
            };
            Assert.Equal(expected, actual, 1e-5);
            Assert.InRange(actual, -1 - 1e-15, 1 + 1e-15);
        }
    }

    private static double MeyerFromSpectrum(double z) =>
        Enumerable
            .Range(0, 3000)
            .Select(index => 1 + ((index + 0.5) / 1000))
            .Sum(u =>
                (u < 2 ? Math.Sin(Math.PI / 2 * (u - 1)) : Math.Cos(Math.PI / 2 * ((u / 2) - 1)))
                * Math.Cos(2 * Math.PI / 3 * u * z)
            );
}
