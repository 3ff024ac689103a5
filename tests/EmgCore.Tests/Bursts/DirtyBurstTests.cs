using EmgCore.Tests.Simulation;
using Xunit.Abstractions;
using static EmgCore.Tests.Likenesses;

namespace EmgCore.Tests.Bursts;

public class LiveBurstTests(ITestOutputHelper output) : DirtyBurstTests(output, BurstMethod.Live)
{
    [Fact]
    public void A_given_setting_keeps_its_meaning()
    {
        float[] troughs = Muscle(
            42,
            t =>
                t < 2 ? 0
                : t % 2 < 1 ? 40
                : 6,
            1
        );
        Assert.Single(BurstRun.Find(troughs, new BurstSettings(1000) { RangeDb = 30 }));
        Assert.Equal(20, BurstRun.Find(troughs, new BurstSettings(1000) { RangeDb = 12 }).Length);

        float[] fast = Muscle(8, t => t is >= 2 and < 7 && t % 0.25 < 0.125 ? 10 : 0, 1);
        Assert.Single(BurstRun.Find(fast, new BurstSettings(1000) { MinRestSeconds = 0.15 }));
        Assert.Empty(BurstRun.Find(Train(1, rms: 3), new BurstSettings(1000) { ThresholdDb = 15 }));
    }
}

public class TwoPassBurstTests(ITestOutputHelper output) : DirtyBurstTests(output, BurstMethod.TwoPass);

[Trait("Runs", "Once")]
public abstract class DirtyBurstTests(ITestOutputHelper output, BurstMethod method)
{
    private static readonly double[] TrainOnsets = [.. Enumerable.Range(0, 20).Select(i => 2.0 + (3 * i))];

    public static TheoryData<int, double> SeedsAndRates =>
        new()
        {
            { 1, 1000 },
            { 2, 1000 },
            { 3, 2048 },
            { 4, 500 },
            { 5, 4000 },
        };

    [Theory]
    [MemberData(nameof(SeedsAndRates))]
    public void A_glitch_is_no_burst_and_hides_none(int seed, double rate)
    {
        float[] train = Train(seed, rate: rate);
        float[][] glitched =
        [
            train.With(0, 0, _ => 8000, rate),
            train.With(9.8, 0.002, _ => 10_000, rate),
            train.With(11.5, 0.002, _ => -10_000, rate),
            train.With(15.7, 100, _ => 5000, rate),
            train.WithPop(0, 3000, rate).WithPop(21.9, 300, rate),
        ];
        Assert.All(glitched, x => IsTheTrain(Find(x, rate)));

        float[] noise = Emg(train.Length, seed + 100, rate);
        float[] shaken = train.With(9.9, 0.2, t => 3000 * noise[(int)(t * rate)], rate);
        IsTheTrain([.. Find(shaken, rate).Where(burst => !burst.Overlaps(9.9, 10.1))]);
    }

    [Fact]
    public void A_dropout_between_bursts_makes_none()
    {
        float[] x = Train(1);
        x.AsSpan(9300, 1200).Fill(x[9300]);
        IsTheTrain(Find(x));
    }

    [Theory]
    [MemberData(nameof(SeedsAndRates))]
    public void Weak_bursts_are_found_after_a_strong_one(int seed, double rate) =>
        Assert.Equal(
            10,
            Find(
                Muscle(
                    33,
                    t =>
                        t is >= 2 and < 5 ? 100
                        : t > 5 && t % 3 is >= 1 and < 2 ? 10
                        : 0,
                    seed,
                    rate
                ),
                rate
            ).Length
        );

    [Theory]
    [MemberData(nameof(SeedsAndRates))]
    public void Fast_cycles_are_kept_apart(int seed, double rate)
    {
        int Count(double on, double off, int cycles) =>
            Find(
                Muscle(
                    3 + (cycles * (on + off)),
                    t => t >= 2 && t < 2 + (cycles * (on + off)) && (t - 2) % (on + off) < on ? 10 : 0,
                    seed,
                    rate
                ),
                rate
            ).Length;

        Assert.InRange(Count(0.125, 0.125, 20), 17, 20);
        Assert.Equal(12, Count(0.35, 0.15, 12));
    }

    [Theory]
    [MemberData(nameof(SeedsAndRates))]
    public void Troughs_that_never_reach_rest_part_repetitions(int seed, double rate) =>
        Assert.Equal(
            20,
            Find(
                Muscle(
                    42,
                    t =>
                        t < 2 ? 0
                        : t % 2 < 1 ? 40
                        : 6,
                    seed,
                    rate
                ),
                rate
            ).Length
        );

    [Theory]
    [InlineData(50, true, 1)]
    [InlineData(60, true, 2)]
    [InlineData(49.7, true, 3)]
    [InlineData(60.4, true, 4)]
    [InlineData(50, false, 5)]
    [InlineData(60, false, 6)]
    public void Hum_that_is_being_learned_makes_no_burst(double hz, bool cancel, int seed)
    {
        float[] x = Train(seed, rms: 10).With(0, 100, t => 300 * Math.Sqrt(2) * Math.Sin((Math.Tau * hz * t) + seed));
        IsTheTrain(FindCleaned(x, new AnalyzerSettings(1000) { CancelMains = cancel, NotchHz = cancel ? 0 : hz }));
    }

    [Theory]
    [MemberData(nameof(SeedsAndRates))]
    public void A_slow_ramp_is_one_burst_that_starts_after_the_rest(int seed, double rate)
    {
        Burst ramp = Assert.Single(Find(Muscle(45, t => t is > 3 and < 43 ? 18 * (t - 3) / 40 : 0, seed, rate), rate));
        Assert.InRange(ramp.OnsetSeconds, 3, 10);
        Assert.Equal(43, ramp.OffsetSeconds, 0.1);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_long_hold_outlasts_pops_and_a_tug(int seed)
    {
        float[] x = Muscle(24, t => t is >= 2 and < 22 ? 30 : 0, seed)
            .WithPop(2.6, 9000)
            .WithPop(8, -20_000)
            .WithTug(14, 3000);
        Burst hold = Assert.Single(Find(x));
        Assert.Equal(22, hold.OffsetSeconds, 0.1);
    }

    [Theory]
    [MemberData(nameof(SeedsAndRates))]
    public void A_hold_is_not_lost_after_a_peak_or_a_tug_at_its_start(int seed, double rate)
    {
        float[] Hold(Func<double, double> gain) => Muscle(17, t => t is >= 3 and < 14 ? 30 * gain(t) : 0, seed, rate);
        float[][] holds =
        [
            Hold(t => t < 3.3 ? 3.5 : 1),
            Hold(t => t < 4 ? 5 : 1),
            Hold(t => t < 8 ? 1 : 0.25),
            Hold(_ => 1).With(3.05, 0.4, t => 1000 * Math.Sin(Math.Tau * 22 * t), rate),
        ];
        foreach (Burst[] bursts in holds.Select(x => Find(x, rate)))
        {
            Assert.Equal(11, bursts.Sum(burst => burst.OffsetSeconds - burst.OnsetSeconds), 0.3);
            Assert.Equal(14, bursts[^1].OffsetSeconds, 0.1);
        }
    }

    [Seeded]
    public void A_few_artifacts_change_no_burst_away_from_them(int seed)
    {
        var random = new Random(seed);
        float[] clean = Train(seed)[..32_000];
        double[] places = [.. Enumerable.Range(0, 3).Select(_ => 31 * random.NextDouble())];
        double Size() => Math.Pow(10, 2 + (2 * random.NextDouble()));
        float[] dirty = clean.WithPop(places[0], Size()).WithTug(places[1], Size()).With(places[2], 0.002, _ => -5000);

        // A burst that an artifact touches may be cut anywhere.
        double[] away =
        [
            .. TrainOnsets.Where(onset =>
                onset < 31 && places.All(place => place > onset + 1.4 || place < onset - 1.2)
            ),
        ];
        Burst[] found = [.. Find(dirty).Where(burst => away.Any(onset => burst.Overlaps(onset, onset + 1)))];
        Close(
            [.. away.SelectMany(onset => new[] { onset, onset + 1 })],
            [.. found.SelectMany(b => new[] { b.OnsetSeconds, b.OffsetSeconds })],
            0.1 / 30
        );
        Assert.All(Find(dirty), burst =>
            Assert.True(
                TrainOnsets.Any(onset => burst.Overlaps(onset, onset + 1))
                    || places.Any(place => burst.Overlaps(place, place + 1)),
                $"{burst}"
            )
        );
    }

    [Fact]
    public void A_lifelike_muscle_with_every_artifact_gives_its_contractions()
    {
        Scenario scenario = Scenario.LifelikeBipolar.WithJson(
            """
            {"drive_pct": {"shape": "trapezoid", "rest_s": 1.5, "ramp_s": 0, "hold_s": 1},
             "artifacts": {"pop_peak_uv": 3000, "tug_peak_uv": 1000, "heartbeat_peak_uv": 300, "hum_peak_uv": 200, "jolt_peak_uv": 8000}}
            """
        );
        var errors = new List<double>();
        int others = 0;
        for (int seed = 1; seed <= 3; seed++)
        {
            var settings = new AnalyzerSettings(scenario.SampleRateHz) { CancelMains = true, RemoveEcg = true };
            Burst[] bursts = FindCleaned((scenario with { Seed = seed }).Record(101), settings);
            double[] onsets = [.. Enumerable.Range(0, 40).Select(i => 1.5 + (2.5 * i))];
            errors.AddRange(onsets.Select(onset => bursts.Min(burst => Math.Abs(burst.OnsetSeconds - onset))));
            others += bursts.Count(burst => !onsets.Any(onset => burst.Overlaps(onset, onset + 1)));
        }

        int onTime = errors.Count(error => error < 0.1);
        output.WriteLine(
            $"measured: bursts, {method}, dirty: {onTime} of 120 onsets within 0.1 s, median error {1000 * Median(errors):0} ms; {others} other bursts"
        );
        Assert.InRange(onTime, 105, 120);
        Assert.InRange(others, 0, 20);
    }

    // The peaks are model-labelled. A repetition needs a burst that reaches it and holds no other peak.
    [RecordingFact]
    public void Leg_press_repetitions_get_bursts_of_their_own()
    {
        var labels = Fixture.Table(
            File.ReadAllText(Fixture.Recording("emg/leg_press_repetitions.csv")).ReplaceLineEndings("\n")
        );
        int own = 0;
        foreach (var channel in labels.GroupBy(label => (File: label["file"], Index: (int)label.Number("channel") - 1)))
        {
            double[] peaks = [.. channel.Select(label => label.Number("peak_s"))];
            double period = Median(peaks.Zip(peaks.Skip(1), (a, b) => b - a));
            Burst[] single =
            [
                .. Find(Real(channel.Key.File, channel.Key.Index))
                    .Where(burst =>
                        burst.OffsetSeconds - burst.OnsetSeconds < 2 * period
                        && peaks.Count(peak => burst.Overlaps(peak, peak)) <= 1
                    ),
            ];
            own += peaks.Count(peak => single.Any(burst => burst.Overlaps(peak - 0.2, peak + 0.2)));
        }

        output.WriteLine($"measured: bursts, {method}, real: {own} of {labels.Count} leg-press repetitions");
        Assert.InRange(own, 190, 200);
    }

    [RecordingFact]
    public void Grips_start_with_their_force()
    {
        int grips = 0,
            onTime = 0,
            others = 0;
        foreach (char name in "abcd")
        {
            Burst[] bursts = Find(Real($"myo_grips_{name}.csv", 0, 200), 200);
            var spans = Grips(Real($"myo_grips_{name}.csv", 1, 200));
            grips += spans.Count;
            onTime += spans.Count(grip => bursts.Any(burst => Math.Abs(burst.OnsetSeconds - grip.From) <= 0.5));
            others += bursts.Count(burst => !spans.Any(grip => burst.Overlaps(grip.From, grip.To)));
        }

        output.WriteLine(
            $"measured: bursts, {method}, real: {onTime} of {grips} grips within 0.5 s of the force; {others} other bursts"
        );
        Assert.Equal(24, grips);
        Assert.InRange(onTime, 21, 24);
        Assert.InRange(others, 0, 3);
    }

    // Where the smoothed force is 4 % of its peak over rest, for 1.5 s or more.
    private static List<(double From, double To)> Grips(float[] force)
    {
        float[] smooth = Make(force.Length, i => force[Math.Max(0, i - 10)..Math.Min(force.Length, i + 10)].Average());
        double rest = smooth.Order().ElementAt(smooth.Length / 10);
        double threshold = rest + (0.04 * (smooth.Max() - rest));
        int[] edges = [.. Enumerable.Range(0, smooth.Length + 1).Where(i => IsOn(i) != IsOn(i - 1))];
        return
        [
            .. edges
                .Chunk(2)
                .Select(pair => (From: pair[0] / 200.0, To: pair[1] / 200.0))
                .Where(grip => grip.To - grip.From >= 1.5),
        ];

        bool IsOn(int i) => i >= 0 && i < smooth.Length && smooth[i] > threshold;
    }

    private static void IsTheTrain(Burst[] bursts)
    {
        Assert.True(
            bursts.Length == 20,
            string.Join(" ", bursts.Select(b => $"{b.OnsetSeconds:0.00}-{b.OffsetSeconds:0.00}"))
        );
        Close(TrainOnsets, [.. bursts.Select(burst => burst.OnsetSeconds)], 0.05 / 59);
        Close([.. TrainOnsets.Select(onset => onset + 1)], [.. bursts.Select(burst => burst.OffsetSeconds)], 0.12 / 60);
    }

    private Burst[] Find(float[] x, double rate = 1000) => BurstRun.Find(x, method, rate);

    private Burst[] FindCleaned(float[] x, AnalyzerSettings settings) => BurstRun.FindCleaned(x, settings, method);
}
