namespace Dunlin.Engine.Tests;

public class RandomnessTests
{
    [Fact]
    public void SplitMix64_gives_its_published_outputs() =>
        Assert.Equal(
            [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4, 0x06C45D188009454FUL],
            Enumerable.Range(0, 3).Select(index => RandomStream.Word(0, index))
        );

    [Fact]
    public void A_lane_is_scalar_xoshiro256_plus_seeded_by_its_particle()
    {
        var random = LaneRandom.For(key: 42, particles: 20)[1];
        ulong[] s = [.. Enumerable.Range(0, 4).Select(word => RandomStream.Word(RandomStream.Derive(42, 11), word))];
        for (var draw = 0; draw < 100; draw++)
        {
            Assert.Equal(((s[0] + s[3]) >> 12) / (double)(1UL << 52), random.Uniform()[3]);
            s = [s[0] ^ s[3] ^ s[1], s[0] ^ s[1] ^ s[2], s[0] ^ s[2] ^ (s[1] << 17), ulong.RotateLeft(s[3] ^ s[1], 45)];
        }
    }

    [Fact]
    public void The_two_halves_of_a_draw_are_uniform_and_independent()
    {
        var (random, cells) = (LaneRandom.For(key: 1, particles: 8)[0].Load<Wide>(0), new int[100]);
        for (var draw = 0; draw < 12_500; draw++)
        {
            random.OffsetPair(out var first, out var second);
            for (var lane = 0; lane < 8; lane++)
                cells[
                    ((int)((first.Value[lane] - Xoshiro<Wide>.Offset) * 10) * 10)
                        + (int)((second.Value[lane] - Xoshiro<Wide>.Offset) * 10)
                ]++;
        }

        // The central 99.8% of chi-squared with 99 degrees of freedom.
        Assert.InRange(cells.Sum(count => (count - 1000.0) * (count - 1000) / 1000), 61, 149);
    }
}
