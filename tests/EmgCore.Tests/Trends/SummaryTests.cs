using static EmgCore.Tests.Likenesses;

namespace EmgCore.Tests.Trends;

[Trait("Runs", "Once")]
public class SummaryTests
{
    [Theory]
    [InlineData(1.5, 1)]
    [InlineData(3, 3)]
    [InlineData(30, 30)]
    public void A_short_trial_has_its_contractions_and_levels(double seconds, int contractions)
    {
        ChannelActivity found = Of(Muscle(seconds, t => t % 1 is >= 0.5 and < 0.9 ? 50 : 0, 1)).Activity;

        // The band-pass keeps 86 % of white noise's power, and the EMG is flat from 40 to 130 Hz.
        Assert.Equal((SignalKind.Emg, contractions), (found.Kind, found.Contractions));
        Close(Math.Sqrt(0.86), found.RestRms, 0.1);
        Close(50, found.WorkRms, 0.2);
        Close(85, found.WorkMdfHz, 0.15);
    }

    [Theory]
    [InlineData(true, 0, FatigueReading.Fatigue)]
    [InlineData(false, 0, FatigueReading.Fatigue)]
    [InlineData(true, -0.3, FatigueReading.FatigueOrLessForce)]
    [InlineData(false, -0.3, FatigueReading.FatigueOrLessForce)]
    public void A_hold_with_a_high_spectrum_is_no_noise(bool hasRest, double rmsChange, FatigueReading reading)
    {
        // Read at three times its rate, the likeness has a median frequency of 255 Hz.
        float[] hold = Tiring(180, 0.2, t => 100 * (1 + (rmsChange * t / 180)), 1);
        FatigueReport report = Of([.. Gaussian(hasRest ? 15_000 : 0, 2), .. hold], rate: 3000).Fatigue;
        Assert.Equal(reading, report.Reading);
        Assert.Equal(-20, report.Mdf.ChangePercent, 3 * report.Mdf.ChangeErrorPercent);
    }

    [Theory]
    [InlineData(0, 0.8)]
    [InlineData(0, 2)]
    [InlineData(0, 4)]
    [InlineData(0, 10)]
    [InlineData(0, 40)]
    [InlineData(4, 0)]
    public void Work_that_rises_out_of_noise_is_no_fatigue(double from, double to) =>
        Assert.All([1, 2, 3], seed =>
            Assert.Equal(
                FatigueVerdict.Undecided,
                Of(Muscle(40, t => double.Lerp(from, to, t / 40), seed)).Fatigue.Verdict
            )
        );

    [Theory]
    [InlineData(50, 150, FatigueReading.Fatigue)]
    [InlineData(200, 80, FatigueReading.FatigueOrLessForce)]
    public void A_hold_without_rest_is_read_however_its_level_changes(double from, double to, FatigueReading reading) =>
        Assert.Equal(reading, Of(Tiring(60, 0.25, t => double.Lerp(from, to, t / 60), 1)).Fatigue.Reading);

    [Fact]
    public void A_trial_of_less_than_a_window_has_its_median_frequency() =>
        Close(85, Of(Muscle(0.9, _ => 50, 1)).Activity.WorkMdfHz, 0.15);

    [Fact]
    public void A_lone_twitch_has_its_median_frequency() =>
        Close(85, Of(Muscle(3, t => t is >= 1.3 and < 1.45 ? 100 : 0, 1)).Activity.WorkMdfHz, 0.3);

    [Fact]
    public void Where_only_windows_of_rest_are_whole_the_work_has_no_median_frequency()
    {
        float[] x = Muscle(10, t => t % 4 >= 2 ? 100 : 0, 1);
        Array.ForEach([2400, 3000, 3600, 6400, 7000, 7600], frame => x[frame] = float.NaN);
        Assert.Equal(double.NaN, Of(x).Activity.WorkMdfHz);
    }

    [Fact]
    public void One_huge_pop_leaves_emg_emg() =>
        Assert.Equal(SignalKind.Emg, Of(Train(1).With(13, 5, t => 20_000 * Math.Exp(-2 * t), 1000)).Activity.Kind);

    [Fact]
    public void Labels_that_change_on_whole_seconds_are_no_emg() =>
        Assert.Equal(SignalKind.Other, Of(Make(60_000, i => i / 4000 % 2)).Activity.Kind);

    [Fact]
    public void Rest_alone_gets_no_verdict_however_it_drifts()
    {
        float[] x = Tiring(120, -0.2, t => 10 - (t / 60), 1);
        SignalSummary idle = Of(x);
        Assert.Equal((0, CannotTellCause.NoClearWork), (idle.Activity.Contractions, idle.Fatigue.Cause));
        Assert.Equal(idle.Activity.RestRms, idle.Activity.WorkRms);
        Assert.Equal(FatigueReading.Recovery, Of([.. Make(5000, i => x[i] / 20), .. x]).Fatigue.Reading);
    }

    [Fact]
    public void A_rate_that_cuts_off_the_spectrum_gives_numbers_and_no_verdict()
    {
        FatigueReport report = Of([.. Gaussian(5000, 1), .. Tiring(60, 0.25, _ => 100, 1)], rate: 400).Fatigue;
        Assert.Equal((FatigueVerdict.Undecided, CannotTellCause.NarrowBand), (report.Verdict, report.Cause));
        Assert.InRange(report.Mdf.ChangePercent, -30, -15);
    }

    [Theory]
    [InlineData("force", SignalKind.Other)]
    [InlineData("envelope", SignalKind.Other)]
    [InlineData("labels", SignalKind.Other)]
    [InlineData("rectified", SignalKind.Rectified)]
    [InlineData("counts", SignalKind.Emg)]
    [InlineData("drift and a jolt", SignalKind.Emg)]
    public void Only_raw_emg_gets_a_reading(string name, SignalKind kind)
    {
        float[] emg = Tiring(60, 0.25, t => t % 10 < 2 ? 0 : 100, 1);
        float[] rectified = Make(emg.Length, i => Math.Abs(emg[i]));
        float[] x = name switch
        {
            "force" => Make(emg.Length, i => Math.Round(40 * Math.Clamp((i % 8000 / 500.0) - 4, 0, 1), 2))
                .Plus(emg, 1e-4),
            "envelope" => Filtered(FilterDesign.LowPass(1000, 6, 2), rectified),
            "labels" => Make(emg.Length, i => i / 5300 % 4),
            "rectified" => rectified,
            "counts" => Make(emg.Length, i => Math.Round(512 + emg[i])),
            _ => emg.With(0, 60, t => (3000 * Math.Sin(t / 10)) + (50_000 * Math.Exp(-t / 0.2))),
        };
        SignalSummary summary = Of(x);
        Assert.Equal(kind, summary.Activity.Kind);
        Assert.Equal(kind == SignalKind.Emg ? CannotTellCause.None : CannotTellCause.NotRawEmg, summary.Fatigue.Cause);
    }

    [RecordingFact]
    public void A_real_calf_tires()
    {
        FatigueReport report = Of(Real("calf_hold.npy", 0, 2000), rate: 2000).Fatigue;
        Assert.Equal(FatigueReading.FatigueOrLessForce, report.Reading);
        Close([236, 187], [report.Mdf.Start, report.Mdf.End], 0.04);
    }

    private static SignalSummary Of(float[] x, double rate = 1000) =>
        SignalSummary.Of(new AnalyzerSettings(rate), x)[0];
}
