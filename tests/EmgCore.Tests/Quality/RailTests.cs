using static EmgCore.Tests.Likenesses;

namespace EmgCore.Tests.Quality;

public class RailTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(0.37)]
    public void A_rail_is_where_the_samples_pile_up(float step)
    {
        float[] x = [.. Emg(20_000, 1).Select(value => step * Math.Clamp(MathF.Round(100 * value), -280, 1000))];
        Assert.Equal((-280 * step, float.NaN), RailsOf(x));
    }

    [Fact]
    public void Two_samples_at_the_end_of_a_converter_are_a_rail()
    {
        float[] x = [.. Emg(20_000, 1).Select(value => MathF.Round(300 * value)), 2047, 2047, -2048];
        Assert.Equal((float.NaN, 2047), RailsOf(x));
    }

    [Seeded]
    public void Coarse_noise_and_tones_have_none(int seed, byte size)
    {
        float[] noise = [.. Filtered(FilterDesign.LowPass(10_000, 140, 2), Gaussian(20_000, seed))];
        float[] tone = Tone(20_000, 20 + (seed % 100 * 0.13), 1000, amplitude: 3 + (size / 3.0));
        Assert.Equal((float.NaN, float.NaN), RailsOf([.. tone.Select(v => MathF.Round(v))]));
        Assert.InRange(
            Enumerable
                .Range(1, 10)
                .Count(gain =>
                    RailsOf([.. noise.Select(v => MathF.Round(3 * gain * v))]) is not (float.NaN, float.NaN)
                ),
            0,
            1
        );
    }

    private static (float Low, float High) RailsOf(float[] x)
    {
        using var search = new RailSearch(1);
        search.Add(x);
        return search.Rails()[0];
    }
}
