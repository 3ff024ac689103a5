using EmgCore.Tests.Simulation;
using EmgCore.Tests.Streaming;
using Xunit.Abstractions;
using static EmgCore.Tests.Likenesses;

namespace EmgCore.Tests.Quality;

public class DirtyFlagTests(ITestOutputHelper output)
{
    private static readonly AnalyzerSettings Plain = new(1000) { Features = [Feature.Rms] };

    [Theory]
    [InlineData(1000, 49.2)]
    [InlineData(1000, 50.8)]
    [InlineData(1000, 150)]
    [InlineData(1000, 420)]
    [InlineData(2048, 59.1)]
    [InlineData(2048, 350)]
    [InlineData(1259.259, 180.6)]
    [InlineData(200, 60.8)]
    public void Hum_that_is_off_or_a_harmonic_is_flagged(double rate, double hz)
    {
        float[] x = Muscle(10, _ => 10, 1, rate)
            .With(0, 10, t => 30 * Math.Sqrt(2) * Math.Sin(Math.Tau * hz * t), rate);
        Assert.All(Flags(x, rate), flags => Assert.Equal(SignalFlags.Hum, flags.Value));
    }

    [Theory]
    [InlineData(75)]
    [InlineData(133)]
    [InlineData(130)]
    [InlineData(136)]
    [InlineData(77.5)]
    public void Another_tone_is_neither_hum_nor_clipping(double hz) =>
        Assert.All(Flags(Tone(10_000, hz, 1000, amplitude: 100)).Skip(1), flags =>
            Assert.Equal(SignalFlags.None, flags.Value)
        );

    [Theory]
    [InlineData(1000, 50)]
    [InlineData(1000, 200)]
    [InlineData(2048, 200)]
    public void Quick_movements_over_a_quiet_amplifier_are_no_artifacts(double rate, double rms)
    {
        float[] x = Muscle(60, t => t % 1 is >= 0.5 and < 0.8 ? rms : 0, 1, rate);
        int flagged = Flags(x, rate).Count(flags => flags.Value != SignalFlags.None);
        output.WriteLine($"measured: flags, quick movements of RMS {rms} at {rate} Hz: {flagged} of 119 windows");
        Assert.InRange(flagged, 0, 119 / 20);
    }

    [Theory]
    [InlineData(1000, 0.9)]
    [InlineData(2048, 0.4)]
    [InlineData(200, 0.6)]
    public void A_held_value_is_an_artifact(double rate, double seconds)
    {
        float[] x = Muscle(8, _ => 10, 1, rate);
        x.AsSpan((int)(4.05 * rate), (int)(seconds * rate)).Fill(x[(int)(4.05 * rate)]);
        var flags = Flags(x, rate);
        Assert.Equal(SignalFlags.Artifact, flags[4]);
        Assert.All(flags.Where(f => f.Key is <= 3 or >= 5.5), f => Assert.Equal(SignalFlags.None, f.Value));
    }

    [Theory]
    [InlineData(1000, 1)]
    [InlineData(2048, 1e-6)]
    [InlineData(500, 1)]
    [InlineData(4000, 100)]
    public void Pops_tugs_and_pulses_are_artifacts_where_they_are(double rate, double unit)
    {
        float[] emg = Muscle(10, _ => 10, 1, rate);
        float[][] spoiled =
        [
            emg.WithPop(5.2, 500, rate),
            emg.With(5.2, 0.002, _ => -600, rate),
            emg.With(5.2, 100, _ => 2000, rate),
            emg.With(5.1, 0.25, t => t % 0.02 < 0.01 ? 8000 : -8000 * Math.Cos(300 * t), rate),
            emg.WithTug(5.0, 400, rate),
            emg.With(5.05, 0.35, t => t % 0.04 < 0.002 ? 500 : 0, rate),
        ];
        Assert.All(spoiled, x =>
            Assert.Equal([4.5, 5], Times(Make(x.Length, i => unit * x[i]), SignalFlags.Artifact, rate).Except([5.5]))
        );
    }

    [Theory]
    [InlineData(1000, 0.04)]
    [InlineData(4000, 0.13)]
    [InlineData(2048, 1)]
    [InlineData(5000, 5)]
    public void Spikes_that_recur_in_one_shape_are_no_artifacts(double rate, double interval)
    {
        // A stimulus of 2 ms, and a response 5 ms later.
        static double Evoked(double t) =>
            t < 0.002 ? 2000 : 800 * Math.Sin(300 * t) * Math.Exp(-Math.Pow((t - 0.015) / 0.006, 2));
        float[] x = Muscle(40, _ => 5, 1, rate).With(0.2, 40, t => Evoked(t % interval), rate);
        Assert.All(Times(x, SignalFlags.Artifact, rate), time => Assert.InRange(time, 0, Math.Max(1, interval + 0.2)));
    }

    [Fact]
    public void Pops_that_recur_in_one_size_stay_artifacts()
    {
        float[] x = Enumerable
            .Range(0, 10)
            .Aggregate(Muscle(21, _ => 10, 1), (sum, i) => sum.WithPop(1.2 + (2 * i), 900));
        Assert.Equal(20, Times(x, SignalFlags.Artifact, 1000).Length);
    }

    [Theory]
    [InlineData(1000)]
    [InlineData(2048)]
    public void A_start_within_a_burst_is_no_artifact(double rate) =>
        Assert.All(Enumerable.Range(0, 30), seed =>
            Assert.Empty(Times(Muscle(2.5, t => (t + 0.1) % 1 < 0.3 ? 100 : 0, seed, rate), SignalFlags.Artifact, rate))
        );

    [RecordingFact]
    public void Real_needle_emg_is_not_flagged_once_its_spikes_are_known()
    {
        using var needle = Recording.Open(Fixture.Recording("binary/emg_healthy.hea"));
        Assert.InRange(Times(Files.Recordings.Samples(needle, 0), SignalFlags.Artifact, 4000).Length, 0, 2);
    }

    [Theory]
    [InlineData(1000, 30)]
    [InlineData(2048, 300)]
    [InlineData(200, 30)]
    public void Onsets_are_no_artifacts(double rate, double rms)
    {
        float[] x = Muscle(200, t => t % 2.93 >= 1.93 ? rms : 0, 1, rate);
        Assert.InRange(Flags(x, rate).Count(flags => flags.Value != SignalFlags.None), 0, 4);
    }

    [Theory]
    [InlineData(1000)]
    [InlineData(2048)]
    [InlineData(250)]
    public void Heartbeats_are_flagged_while_they_hold_much_of_the_power(double rate)
    {
        float[] x = Muscle(30, t => t < 20 ? 10 : 100, 1, rate).Plus(Heartbeats(30, 200, 2, rate).Signal);
        var flags = Flags(x, rate);
        Assert.All(flags.Where(f => f.Key is >= 4 and <= 19), f => Assert.Equal(SignalFlags.Ecg, f.Value));
        Assert.All(flags.Where(f => f.Key >= 20), f => Assert.Equal(SignalFlags.None, f.Value));
        var removed = AnalyzerRun.Of(Plain with { SampleRateHz = rate, RemoveEcg = true }, x).Rows;
        Assert.All(removed.Where(r => r.Row.TimeSeconds >= 6), r => Assert.Equal(SignalFlags.None, r.Row.Flags));
    }

    [Theory]
    [InlineData(127, 45)]
    [InlineData(2047, 650)]
    public void Single_samples_on_a_rail_are_clipping(int rail, double rms)
    {
        float[] emg = Emg(120_000, 1);
        float[] x = Make(emg.Length, i => Math.Clamp(Math.Round(rms * emg[i]), -rail - 1, rail));
        var (touching, found, others) = Clipping(x, 1000);
        Assert.InRange(found, 0.9 * touching, touching);
        Assert.Equal(0, others);
    }

    [Theory]
    [InlineData(1.5)]
    [InlineData(10)]
    [InlineData(40)]
    [InlineData(300)]
    public void Counts_that_never_clip_are_seldom_flagged(double rms)
    {
        var all = Enumerable
            .Range(1, 10)
            .SelectMany(seed => Flags([.. Emg(50_000, seed).Select(v => MathF.Round((float)rms * v))]).Values)
            .ToList();
        Assert.InRange(all.Count(flags => flags != SignalFlags.None), 0, all.Count / 200);
    }

    [Seeded]
    public void Blocks_change_no_flag(byte[] sizes)
    {
        float[] x = Muscle(8, _ => 10, 1)
            .Plus(Heartbeats(8, 200, 2).Signal)
            .WithPop(5, 900)
            .With(0, 8, t => 200 * Math.Sin(Math.Tau * 50 * t));
        AnalyzerSettings settings = Plain with { CancelMains = true, WindowSeconds = 0.3, StepSeconds = 0.05 };
        using var run = new AnalyzerRun(settings);
        Assert.All(Blocks(x.Length, sizes.Select(size => (int)size)), block =>
            run.Push(x.AsSpan(block.Start, block.Count))
        );
        Assert.Equal(AnalyzerRun.Of(settings, x).Bits, run.Bits);
        Assert.All([SignalFlags.Ecg, SignalFlags.Artifact, SignalFlags.Settling], flag =>
            Assert.NotEmpty(run.Flagged(flag))
        );
    }

    [Theory]
    [Trait("Runs", "Once")]
    [InlineData("pop_peak_uv", 20_000, SignalFlags.Artifact)]
    [InlineData("tug_peak_uv", 10_000, SignalFlags.Artifact)]
    [InlineData("heartbeat_peak_uv", 4000, SignalFlags.Ecg | SignalFlags.Artifact)]
    [InlineData("hum_peak_uv", 1000, SignalFlags.Hum)]
    public void Simulated_dirt_is_flagged_where_it_holds_half_the_power(string key, double peakUv, SignalFlags expected)
    {
        Scenario scenario = Scenario.LifelikeBipolar;
        AnalyzerSettings settings = Plain with { SampleRateHz = scenario.SampleRateHz };
        var clean = AnalyzerRun.Of(settings, scenario.Record(300)).Rows;
        var dirty = AnalyzerRun
            .Of(settings, scenario.WithJson($$$"""{"artifacts": {"{{{key}}}": {{{peakUv}}}}}""").Record(300))
            .Rows;
        var spoiled = dirty.Where((r, i) => r.Values[0] > Math.Sqrt(2) * clean[i].Values[0]).ToList();
        int found = spoiled.Count(r => (r.Row.Flags & expected) != 0);
        int falseAlarms = clean.Count(r => r.Row.Flags != SignalFlags.None);
        output.WriteLine(
            $"measured: flags, {key}: {found} of {spoiled.Count} spoiled windows; {falseAlarms} of {clean.Count} clean ones"
        );
        Assert.InRange(found, Math.Max(10, 0.9 * spoiled.Count), spoiled.Count);
        Assert.InRange(falseAlarms, 0, clean.Count / 200);
    }

    [RecordingFact]
    public void Real_clipping_is_found()
    {
        var biceps = Clipping(Real("biceps_fatigue.csv"), 1000);
        var grips = "abcd"
            .Select(name => Real($"myo_grips_{name}.csv", 0, 200))
            .Where(ReachesItsRails)
            .Select(x => Clipping(x, 200))
            .ToArray();
        output.WriteLine(
            $"measured: flags, real clipping: {biceps.Found} of {biceps.Touching} windows of the biceps, {grips.Sum(g => g.Found)} of {grips.Sum(g => g.Touching)} of the grips"
        );
        Assert.Equal((49, 0), (biceps.Touching, biceps.Others));
        Assert.InRange(biceps.Found, 0.7 * biceps.Touching, biceps.Touching);
        Assert.InRange(
            grips.Sum(g => g.Found),
            Math.Max(1, 0.7 * grips.Sum(g => g.Touching)),
            grips.Sum(g => g.Touching)
        );

        static bool ReachesItsRails(float[] x) => x.Min() is -128 or -1;
    }

    [RecordingFact]
    public void A_real_electrode_that_loses_contact_is_flagged()
    {
        // This channel's muscle stays within 2000 uV, and its glitches swing to the rails at 8000.
        float[] x = Real("leg_press_b.npy", 2);
        var glitched = Flags(x)
            .Where(f => x.Skip((int)(f.Key * 1000)).Take(1000).Any(v => Math.Abs(v) > 5000))
            .ToList();
        int found = glitched.Count(f => f.Value.HasFlag(SignalFlags.Artifact));
        output.WriteLine($"measured: flags, real glitches: {found} of {glitched.Count} windows");
        Assert.InRange(found, 0.7 * glitched.Count, glitched.Count);
    }

    [RecordingFact]
    public void Clean_real_recordings_are_seldom_flagged()
    {
        IEnumerable<(string, int, double)> Channels(string name, int count = 1, double rate = 1000) =>
            Enumerable.Range(0, count).Select(channel => (name, channel, rate));
        (string Name, int Channel, double Rate)[] all =
        [
            .. Channels("biceps_fatigue.csv"),
            .. Channels("three_bursts.csv"),
            .. Channels("sparse_bursts.txt"),
            .. Channels("walking.csv", 13),
            .. "abcd".SelectMany(name => Channels($"myo_grips_{name}.csv", rate: 200)),
            .. Channels("leg_press_a.npy", 3),
            .. Channels("leg_press_c.npy", 3),
        ];
        int windows = 0,
            flagged = 0;
        foreach (var (name, channel, rate) in all)
        {
            float[] x = Real(name, channel, rate);
            float[] filtered = Filtered(new AnalyzerSettings(rate).DesignFilter()!, x);
            bool reachesRails =
                name.StartsWith("myo", StringComparison.Ordinal) || name.StartsWith("biceps", StringComparison.Ordinal);

            // The leg presses start with a jolt.
            foreach (var (time, flags) in Flags(x, rate).Skip(name.StartsWith("leg", StringComparison.Ordinal) ? 1 : 0))
            {
                bool hums = MainsShare(filtered.AsSpan((int)Math.Round(time * rate), (int)rate), rate) > 0.2;
                SignalFlags deserved = (hums ? SignalFlags.Hum : 0) | (reachesRails ? SignalFlags.Clipped : 0);
                flagged += (flags & ~deserved) != 0 ? 1 : 0;
                windows++;
            }
        }

        output.WriteLine($"measured: flags, real: {flagged} of {windows} windows, beside true hum and clipping");
        Assert.InRange(flagged, 0, windows / 100);
    }

    private static Dictionary<double, SignalFlags> Flags(float[] x, double rate = 1000) =>
        AnalyzerRun
            .Of(Plain with { SampleRateHz = rate }, x)
            .Rows.ToDictionary(r => r.Row.TimeSeconds, r => r.Row.Flags);

    private static double MainsShare(ReadOnlySpan<float> x, double rate)
    {
        System.Numerics.Complex at50 = 0,
            at60 = 0;
        double energy = 0;
        for (int i = 0; i < x.Length; i++)
        {
            at50 += System.Numerics.Complex.FromPolarCoordinates(x[i], Math.Tau * 50 * i / rate);
            at60 += System.Numerics.Complex.FromPolarCoordinates(x[i], Math.Tau * 60 * i / rate);
            energy += x[i] * x[i];
        }

        return 2 * Math.Pow(Math.Max(at50.Magnitude, at60.Magnitude), 2) / x.Length / energy;
    }

    private static double[] Times(float[] x, SignalFlags flag, double rate) =>
        [.. Flags(x, rate).Where(f => f.Value.HasFlag(flag)).Select(f => f.Key)];

    /// <summary>
    /// The windows that hold the signal's lowest or highest value, how many of them are flagged, and how many others.
    /// </summary>
    private static (int Touching, int Found, int Others) Clipping(float[] x, double rate)
    {
        var (low, high) = (x.Min(), x.Max());
        var windows = Flags(x, rate)
            .Select(f =>
                (
                    Touches: x.AsSpan((int)Math.Round(f.Key * rate), (int)rate).ContainsAny(low, high),
                    IsFlagged: f.Value.HasFlag(SignalFlags.Clipped)
                )
            )
            .ToList();
        return (
            windows.Count(w => w.Touches),
            windows.Count(w => w.Touches && w.IsFlagged),
            windows.Count(w => !w.Touches && w.IsFlagged)
        );
    }
}
