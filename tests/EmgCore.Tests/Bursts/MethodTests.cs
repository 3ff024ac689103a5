using Xunit.Abstractions;
using static EmgCore.Tests.Bursts.BurstRun;
using static EmgCore.Tests.Likenesses;

namespace EmgCore.Tests.Bursts;

[Trait("Runs", "Once")]
public class MethodTests(ITestOutputHelper output)
{
    public static TheoryData<BurstMethod> Methods => [.. Enum.GetValues<BurstMethod>()];

    public static TheoryData<BurstMethod> Streaming => [BurstMethod.Live, BurstMethod.Threshold, BurstMethod.Tkeo];

    [Seeded]
    public void After_any_past_a_clear_contraction_that_follows_rest_is_found(int seed)
    {
        var random = new Random(seed);
        var past = new List<float>();
        double level = 0;
        for (int part = random.Next(1, 9); part > 0; part--)
        {
            double seconds = 0.2 + (5 * random.NextDouble());
            double next = random.Next(3) == 0 ? 0 : Math.Pow(10, 3 * random.NextDouble());
            double from = random.Next(2) == 0 ? level : next;
            float[] samples = Muscle(seconds, t => double.Lerp(from, next, t / seconds), random.Next());
            past.AddRange(random.Next(5) == 0 ? samples.Select(_ => float.NaN) : samples);
            level = next;
        }

        double rms = Math.Pow(10, 1.3 + (1.5 * random.NextDouble()));
        float[] x = [.. past, .. Muscle(6, t => t is >= 3 and < 4 ? rms : 0, seed)];
        double onset = (past.Count / 1000.0) + 3;
        bool IsIt(Burst burst) =>
            Math.Abs(burst.OnsetSeconds - onset) < 0.1 && Math.Abs(burst.OffsetSeconds - onset - 1) < 0.25;
        Assert.All(Enum.GetValues<BurstMethod>(), method => Assert.Contains(Find(x, method), IsIt));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_contraction_that_relaxes_in_steps_or_slowly_deafens_no_method(BurstMethod method)
    {
        Func<double, double>[] endings = [t => t < 1.5 ? 133 : 0, t => Math.Max(0, 667 * (1 - (t / 4)))];
        foreach (Func<double, double> ending in endings)
        {
            float[] x =
            [
                .. Muscle(
                    9,
                    t =>
                        t < 3 ? 0
                        : t < 5 ? 667
                        : ending(t - 5),
                    1
                ),
                .. Train(2, rms: 133),
            ];
            Assert.Equal(20, Find(x, method).Count(burst => burst.OnsetSeconds > 10));
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_long_gap_gives_the_bursts_beside_it_open_ends(BurstMethod method)
    {
        float[] x = Muscle(75, t => t is (>= 9 and < 71.5) or (>= 3 and < 5) ? 30 : 0, 1);
        x.AsSpan(10_000, 60_000).Fill(float.NaN);
        x.AsSpan(4000, 100).Fill(float.NaN);
        Burst[] bursts = Find(x, method);
        Assert.Equal([OpenEnds.None, OpenEnds.End, OpenEnds.Start], bursts.Select(burst => burst.Open));
        Close(
            [3, 5, 9, 10, 70, 71.5],
            [.. bursts.SelectMany(b => new[] { b.OnsetSeconds, b.OffsetSeconds })],
            0.08 / 71.5
        );
    }

    [Theory]
    [MemberData(nameof(Streaming))]
    public void Lost_frames_part_bursts_as_frames_of_nan_do(BurstMethod method)
    {
        float[] x = Train(1)[..20_000];
        (int Start, int Count)[] gaps = [(2503, 7), (5401, 1001), (14_002, 90)];
        using var detector = new BurstDetector(new BurstSettings(1000) { Method = method });
        int next = 0;
        foreach (var (start, count) in gaps.Append((x.Length, 0)))
        {
            Array.ForEach([.. x[next..start].Chunk(13)], block => detector.Push(block));
            detector.ReportLost(count);
            x.AsSpan(start, count).Fill(float.NaN);
            next = start + count;
        }

        var ended = new Burst[10];
        Assert.Equal(Find(x, method), ended[..detector.Read(ended)], AreAlike);

        // The filters start afresh after lost frames, and hold their state over frames of NaN.
        static bool AreAlike(Burst a, Burst b) =>
            a.Open == b.Open
            && Math.Abs(a.OnsetSeconds - b.OnsetSeconds) < 0.01
            && Math.Abs(a.OffsetSeconds - b.OffsetSeconds) < 0.01
            && Math.Abs((a.Rms / b.Rms) - 1) < 0.02;
    }

    [Theory]
    [InlineData(0.3, 5)]
    [InlineData(0.4, 5)]
    [InlineData(0.5, 3)]
    public void Tremor_does_not_part_a_hold(double depth, double hz)
    {
        float[] x = Muscle(60, t => t % 12 >= 4 ? 100 * (1 + (depth * Math.Sin(Math.Tau * hz * t))) : 0, 1);
        Assert.Equal(5, Find(x, BurstMethod.TwoPass).Length);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Ten_minutes_of_rest_hold_none(BurstMethod method) =>
        Assert.All([200, 1000, 2048], rate => Assert.Empty(Find(Muscle(600, _ => 1, rate, rate), method, rate)));

    [Theory]
    [InlineData(BurstMethod.Threshold, 3)]
    [InlineData(BurstMethod.Tkeo, 15)]
    public void A_threshold_lies_its_deviations_above_the_rest(BurstMethod method, double deviations)
    {
        // A tone at a quarter of the rate has a constant |x| of A / √2, and a constant energy of A².
        float[] rest = Gaussian(2000, 1);
        double[] measure =
            method == BurstMethod.Threshold
                ? [.. rest.Select(value => (double)Math.Abs(value))]
                :
                [
                    .. Enumerable
                        .Range(11, 1989)
                        .Select(n => Enumerable.Range(n - 9, 10).Average(k => Energy(rest, k))),
                ];
        double mean = measure.Average();
        double sd = Math.Sqrt(measure.Average(value => Math.Pow(value - mean, 2)));
        double edge =
            method == BurstMethod.Threshold
                ? Math.Sqrt(2) * (mean + (deviations * sd))
                : Math.Sqrt(mean + (deviations * sd));
        float[] Held(double amplitude) => Make(1000, i => amplitude * Math.Sin((Math.PI / 2 * i) + (Math.PI / 4)));

        var settings = new BurstSettings(1000)
        {
            Method = method,
            Filter = BurstSearch.PassAll,
            RestSeconds = (0, 2),
        };
        using var detector = new BurstDetector(settings);
        detector.Push(rest);
        Close([mean, sd], [detector.GetRestLevel(0).Mean, detector.GetRestLevel(0).StandardDeviation], 0.02);

        float[] x = [.. rest, .. Held(0.95 * edge), .. rest, .. Held(1.05 * edge), .. rest];
        Burst burst = Assert.Single(Find(x, settings));
        Close([5, 6], [burst.OnsetSeconds, burst.OffsetSeconds], 0.015 / 6);
        Assert.Equal(2, Find(x, settings with { StandardDeviations = deviations / 2 }).Length);

        BurstSettings given = settings with { RestSeconds = null, RestLevels = [detector.GetRestLevel(0)] };
        Assert.Equal(OpenEnds.Start | OpenEnds.End, Assert.Single(Find(Held(2 * edge), given)).Open);

        static double Energy(float[] x, int n) => Math.Abs((x[n - 1] * x[n - 1]) - (x[n] * x[n - 2]));
    }

    [Fact]
    public void A_whole_recording_sets_its_threshold_by_a_later_rest()
    {
        float[] x = Muscle(6, t => t is >= 0.5 and < 1.5 ? 30 : 0, 1);
        var settings = new BurstSettings(1000) { Method = BurstMethod.Threshold, RestSeconds = (4, 6) };
        Assert.Equal(0.5, Assert.Single(BurstDetector.Find(settings, x)).OnsetSeconds, 0.02);
        Refused(() => BurstDetector.Find(settings with { RestSeconds = (7, 9) }, x), "too few samples");
    }

    [Fact]
    public void A_setting_of_live_chooses_it_and_one_without_a_use_is_refused()
    {
        float[] x = MoveThenHold(100, 15);
        var plain = new BurstSettings(1000);
        Assert.Equal(Find(x, BurstMethod.TwoPass), BurstDetector.Find(plain, x));
        Assert.Equal(Find(x, BurstMethod.Live), BurstDetector.Find(plain with { ThresholdDb = 5 }, x));
        Refused(() => new BurstDetector(plain with { Method = BurstMethod.TwoPass }), "whole recording");
        Refused(
            () => BurstDetector.Find(plain with { Method = BurstMethod.TwoPass, MinRestSeconds = 1 }, x),
            "two-pass"
        );
        Refused(() => BurstDetector.Find(plain with { StandardDeviations = 2 }, x), "threshold and tkeo");
    }

    [Theory]
    [InlineData(100, 15)]
    [InlineData(60, 3.3)]
    public void A_move_and_its_hold_are_one_burst(double move, double hold)
    {
        Burst[] bursts = Find(MoveThenHold(move, hold), BurstMethod.TwoPass);
        Close(
            [.. Enumerable.Repeat(4.9, 6)],
            [.. bursts.Select(burst => burst.OffsetSeconds - burst.OnsetSeconds)],
            0.03
        );
    }

    [Theory]
    [InlineData("quick repetitions", 25)]
    [InlineData("lone twitches", 8)]
    [InlineData("twitches beside holds", 8)]
    [InlineData("little rest", 2)]
    [InlineData("a hold near the noise", 1)]
    [InlineData("a drifting floor", 8)]
    [InlineData("no noise at all", 13)]
    [InlineData("a dead end", 3)]
    public void Two_pass_counts(string name, int count)
    {
        static double On(bool works, double rms = 30) => works ? rms : 0;
        float[] noise = Gaussian(40_000, 5);
        float[] emg = Emg(40_000, 6);
        float[] x = name switch
        {
            "quick repetitions" => Muscle(
                10,
                t => Math.Clamp(60 - (250 * Math.Abs((t % 0.4) - 0.2)) - 12.5, 10, 35),
                1
            ),
            "lone twitches" => Muscle(40, t => On(t > 4 && t % 4.7 < 0.1), 1),
            "twitches beside holds" => Muscle(40, t => On(t % 10 is (> 2 and < 2.1) or (> 4 and < 8)), 1),
            "little rest" => Muscle(40, t => On(t % 20.3 > 0.7), 1),
            "a hold near the noise" => Muscle(40, t => On(t is > 5 and < 35, 2.3 + (0.3 * Math.Sin(2 * t))), 1),
            "a drifting floor" => Make(40_000, i =>
                (noise[i] * Math.Pow(8, i / 40_000.0)) + (On(i % 5000 is > 3000 and < 4500, 80) * emg[i])
            ),
            "no noise at all" => Make(40_000, i =>
                On(i % 3000 is > 1000 and < 2000, i % 6000 < 3000 ? 10 : 100) * emg[i]
            ),
            _ => [.. Train(1)[..10_000], .. new float[30_000]],
        };
        Burst[] bursts = Find(x, BurstMethod.TwoPass);
        Assert.Equal(count, bursts.Length);
        Assert.True(
            name is not ("a drifting floor" or "a dead end") || bursts.All(b => b.OffsetSeconds - b.OnsetSeconds < 1.7)
        );
    }

    [Seeded]
    public void Any_samples_give_bursts_in_order_within_the_recording(float[] samples, byte repeats)
    {
        float[] x = [.. samples.SelectMany(value => Enumerable.Range(0, repeats).Select(i => i % 3 == 0 ? value : 0))];
        Assert.All(Enum.GetValues<BurstMethod>(), method =>
        {
            double[] times =
            [
                0,
                .. Find(x, method).SelectMany(b => new[] { b.OnsetSeconds, b.OffsetSeconds }),
                x.Length / 1000.0,
            ];
            Assert.Equal(times.Order(), times, (a, b) => Math.Abs(a - b) < 1e-9);
        });
    }

    // A hold is found whole if one burst alone touches its middle 60 %, covers half of that, and touches no other's.
    [RecordingTheory]
    [InlineData(BurstMethod.TwoPass, 83, 6)]
    [InlineData(BurstMethod.Live, 60, 12)]
    public void Real_cued_holds_are_found_whole(BurstMethod method, int leastWhole, int mostExtra)
    {
        int holds = 0,
            whole = 0,
            extra = 0;
        foreach (string file in "abcde".Select(name => $"cued_holds_{name}.csv"))
        {
            Burst[] bursts = Find(Real(file, 0, 200), method, 200);
            (double From, double To)[] cores = Cores(Real(file, 1, 200));
            int Touched(Burst burst) => cores.Count(core => burst.Overlaps(core.From, core.To));
            bool IsWhole((double From, double To) core) =>
                bursts.Where(burst => burst.Overlaps(core.From, core.To)).ToArray() is [Burst only]
                && Touched(only) == 1
                && 2 * (Math.Min(only.OffsetSeconds, core.To) - Math.Max(only.OnsetSeconds, core.From))
                    >= core.To - core.From;
            holds += cores.Length;
            whole += cores.Count(IsWhole);
            extra += bursts.Count(burst => Touched(burst) == 0);
        }

        output.WriteLine(
            $"measured: bursts, {method}, real: {whole} of {holds} cued holds whole; {extra} other bursts"
        );
        Assert.Equal(96, holds);
        Assert.InRange(whole, leastWhole, holds);
        Assert.InRange(extra, 0, mostExtra);
    }

    [RecordingFact]
    public void Real_claps_steps_and_curls_are_counted()
    {
        int[] Counts(string file, int channels) =>
            [.. Enumerable.Range(0, channels).Select(channel => Find(Real(file, channel), BurstMethod.TwoPass).Length)];
        int[] claps = Counts("clapping.npy", 3);
        int[] steps = Counts("walking.csv", 13);
        output.WriteLine(
            $"measured: bursts, TwoPass, real: claps {string.Join(", ", claps)}; steps {string.Join(", ", steps)}"
        );
        Assert.All(claps, count => Assert.InRange(count, 25, 33));
        Assert.All(steps, count => Assert.InRange(count, 7, 9));
        Assert.Equal([30, 3], [.. Counts("biceps_fatigue.csv", 1), .. Counts("three_bursts.csv", 1)]);
    }

    private static float[] MoveThenHold(double move, double hold) =>
        Muscle(
            60,
            t =>
                (t % 10) switch
                {
                    < 5 or >= 9.9 => 0,
                    < 5.5 => move,
                    < 6 and var now => double.Lerp(move, hold, 2 * (now - 5.5)),
                    _ => hold,
                },
            1
        );

    private static (double From, double To)[] Cores(float[] cue)
    {
        var spans = new List<(double From, double To)>();
        foreach (double time in Enumerable.Range(0, cue.Length).Where(i => cue[i] == 1).Select(i => i / 200.0))
        {
            bool goesOn = spans is [.., var last] && time - last.To < 0.2;
            double from = goesOn ? spans[^1].From : time;
            spans.RemoveRange(spans.Count - (goesOn ? 1 : 0), goesOn ? 1 : 0);
            spans.Add((from, time + (1 / 200.0)));
        }

        return
        [
            .. spans
                .Where(span => span.To - span.From >= 2)
                .Select(span => (double.Lerp(span.From, span.To, 0.2), double.Lerp(span.From, span.To, 0.8))),
        ];
    }
}
