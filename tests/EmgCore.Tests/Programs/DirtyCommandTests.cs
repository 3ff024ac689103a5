using static EmgCore.Tests.Likenesses;

namespace EmgCore.Tests.Programs;

[Trait("Runs", "Programs")]
public sealed class DirtyCommandTests : IDisposable
{
    private const string SmallGrid =
        "lifelike-grid --set muscle.fibers=6000 --set fatigue_effects.levels=1 --seconds 7";
    private readonly Scratch _here = new();

    public void Dispose() => _here.Dispose();

    [Fact]
    public void A_flag_that_covers_much_comes_with_advice_that_works()
    {
        float[] emg = Muscle(20, _ => 10, 1);
        _here.Csv(
            "x.csv",
            "heart,humming",
            emg.Plus(Heartbeats(20, 200, 2).Signal),
            emg.With(0, 20, t => 40 * Math.Sin(Math.Tau * 350 * t))
        );
        string errors = _here.Succeed("emgcore analyze x.csv --rate 1000").Errors;
        Assert.Matches(@"hum marks 100 % of the windows of humming; add --cancel-mains\.", errors);
        Assert.Matches(@"ecg marks \d+ % of the windows of heart; add --remove-ecg\.", errors);

        _here.Csv(
            "x.csv",
            "both",
            emg.Plus(Heartbeats(20, 200, 2).Signal)
                .With(0, 20, t => (100 * Math.Sin(Math.Tau * 50 * t)) + (40 * Math.Sin(Math.Tau * 350 * t)))
        );
        Assert.All(["", "--zero-phase"], option =>
        {
            Outcome treated = _here.Succeed($"emgcore analyze x.csv --rate 1000 --cancel-mains --remove-ecg {option}");
            Assert.DoesNotContain("marks", treated.Errors, StringComparison.Ordinal);
            Assert.Equal(19, Fixture.Table(treated.Output)[^1].Number("time_s"));
            Close(10, Median(Fixture.Table(treated.Output).Select(row => row.Number("rms"))), 0.05);
        });
        Assert.Contains(
            "hum marks",
            _here.Succeed("emgcore analyze x.csv --rate 1000 --cancel-mains --harmonics 5").Errors,
            StringComparison.Ordinal
        );
        Assert.Equal(20_000, Table("envelope x.csv --rate 1000 --remove-ecg").Count);
    }

    [Fact]
    public void The_summary_says_when_there_is_no_work_and_what_less_force_may_be()
    {
        _here.Csv("x.csv", "noise,fading", Gaussian(60_000, 1), Tiring(60, 0.25, t => 100 - (t / 2), 2));
        Assert.Matches(
            "(?s)noise +0 .*fading .*fatigue, or less force.*cannot be judged in noise: no steady work stands out",
            _here.Succeed("emgcore analyze x.csv --rate 1000").Errors
        );
    }

    [Fact]
    public void A_missing_trend_gets_its_cause_and_the_advice_helps()
    {
        float[] repetitions = Tiring(120, 0.25, t => t % 2 < 1 ? 50 : 1, 1);
        _here.Csv("x.csv", "noise,repeated", Gaussian(repetitions.Length, 1), repetitions);
        string errors = _here.Succeed("emgcore analyze x.csv --rate 1000").Errors;
        Assert.Matches("cannot be judged in noise: no steady work stands out", errors);
        Assert.Matches("cannot be judged in repeated: .*--epochs bursts", errors);
        Assert.Matches(
            "repeated .* fatigue",
            _here.Succeed("emgcore analyze x.csv --rate 1000 --epochs bursts").Errors
        );
    }

    [RecordingFact]
    public void Gestures_and_noise_on_a_real_grid_get_no_verdict()
    {
        string errors = _here
            .Succeed(
                $"emgcore analyze '{Fixture.Recording("emg/forearm_grid_16x4.npy")}' --rate 1000 --grid 16x4 --montage bipolar"
            )
            .Errors;
        Assert.Contains("Fatigue cannot be judged in 60 channels", errors, StringComparison.Ordinal);
    }

    [Fact]
    public void A_named_grid_needs_no_map_and_a_wrong_one_gives_no_trend()
    {
        // The simulator's channels run row by row; the maker's wind up and down the columns.
        int[] makers = [.. NamedGrid.Find("GR08MM1305")!.Layout.ChannelMap!.Skip(1)];
        string order = string.Join(',', Enumerable.Range(0, 64).Select(channel => Array.IndexOf(makers, channel) + 1));
        _here.Succeed($"emgcore simulate {SmallGrid} -o g.bdf");
        string mapped = _here.Succeed("emgcore grid g.bdf --grid 13x5 --grid-map -1,1-64 --spacing 8").Output;
        Assert.Equal(mapped, _here.Succeed($"emgcore grid g.bdf --channels {order} --grid GR08MM1305").Output);
        Assert.InRange(Median(Fixture.Table(mapped).Select(row => row.Number("velocity_m_per_s"))), 3.5, 4.7);
        Assert.Equal(5, Median(Fixture.Table(mapped).Select(row => row.Number("zone_row"))), 0.5);
        Assert.Equal(
            9,
            Median(
                Table($"grid g.bdf --channels {order} --grid GR08MM1305 --grid-turned")
                    .Select(row => row.Number("zone_row"))
            ),
            0.5
        );

        Outcome wrong = _here.Succeed("emgcore grid g.bdf --grid 8x8 --spacing 8");
        Assert.Contains("are unlike", wrong.Errors, StringComparison.Ordinal);
        Assert.DoesNotContain("Velocity", wrong.Errors, StringComparison.Ordinal);
        Assert.All(Fixture.Table(wrong.Output), row => Assert.Equal(double.NaN, row.Number("velocity_m_per_s")));
    }

    [Fact]
    public void Differential_channels_give_the_zone_among_the_electrodes()
    {
        _here.Succeed(
            $"emgcore simulate {SmallGrid} --set electrodes.missing_corner=false --set electrodes.montage=bipolar -o g.bdf"
        );
        Assert.Equal(
            5,
            Median(Table("grid g.bdf --grid 12x5 --spacing 8 --differential").Select(row => row.Number("zone_row"))),
            0.25
        );
    }

    [Fact]
    public void Any_number_of_cores_gives_the_same_bytes()
    {
        _here.Succeed(
            $"emgcore simulate {SmallGrid} --set artifacts.pop_peak_uv=3000 --set artifacts.pops_per_minute=60 -o g.bdf --artifacts-out pops.csv"
        );
        const string Grid = "g.bdf --grid 13x5 --grid-map 0-64";
        string Output(int cores) =>
            _here
                .Succeed(
                    $"export DOTNET_PROCESSOR_COUNT={cores}; emgcore analyze {Grid}; emgcore grid {Grid} --spacing 8"
                )
                .Output;
        Assert.Equal(Output(1), Output(5));

        var rows = Table($"analyze {Grid} --features rms");
        var pop = Fixture.Table(File.ReadAllText(_here["pops.csv"])).First(row => row.Number("onset_s") > 1);
        int window = (int)(2 * pop.Number("onset_s")) - 1;
        Assert.Equal("pop", pop["label"]);
        Assert.Contains(rows[(64 * window) + (int)pop.Number("channel") - 1]["flags"].Split('|'), flag =>
            flag is "artifact" or "outlier"
        );
    }

    [Fact]
    public void Bursts_and_envelopes_keep_time_across_six_days()
    {
        const double Later = 6 * 86_400;
        float[] x = Train(1)[..12_000];
        File.WriteAllLines(
            _here["x.csv"],
            x.Select((v, i) => FormattableString.Invariant($"{(i / 1000.0) + (i < 6500 ? 0 : Later):0.000},{v}"))
                .Prepend("time_s,emg")
        );
        Close(
            [2, 5, Later + 8, Later + 11],
            [.. Table("bursts x.csv --remove-ecg").Select(row => row.Number("onset_s"))],
            0.03 / Later
        );

        var envelope = Table("envelope x.csv --step 5.7").FindAll(row => double.IsFinite(row.Number("emg")));
        Close([0, 5.7, 518_409.3], [.. envelope.Select(row => row.Number("time_s"))], 1e-12);
    }

    [Fact]
    public void Work_that_will_take_minutes_says_so()
    {
        _here.Succeed("emgcore simulate deltoid --seconds 3000 -o x.wav");
        Outcome run = _here.Succeed(
            """
            emgcore analyze x.wav --features fuzzyen --window 8 --step 0.001 2>errors >/dev/null &
            until grep -q minutes errors || ! kill -0 $!; do sleep 0.1; done; kill $!; cat errors
            """
        );
        Assert.Matches(@"takes \d+ minutes or more", run.Output);
    }

    private List<Dictionary<string, string>> Table(string call) =>
        Fixture.Table(_here.Succeed($"emgcore {call}").Output);
}
