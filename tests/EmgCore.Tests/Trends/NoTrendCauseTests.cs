namespace EmgCore.Tests.Trends;

public class NoTrendCauseTests
{
    // Work needs 5 s and five windows' lengths. These windows do not overlap.
    [Theory]
    [InlineData(1, 4, NoTrendCause.ShortRecording)]
    [InlineData(1, 5, NoTrendCause.None)]
    [InlineData(0.25, 19, NoTrendCause.ShortRecording)]
    [InlineData(0.25, 20, NoTrendCause.None)]
    [InlineData(4, 4, NoTrendCause.ShortRecording)]
    [InlineData(4, 5, NoTrendCause.None)]
    public void A_recording_is_short_by_its_seconds_and_by_its_windows(double window, int count, NoTrendCause cause) =>
        Expect(cause, Report(count, _ => 100, _ => 80, window: window));

    [Fact]
    public void Two_seconds_of_work_are_too_short_in_short_windows_too() =>
        Expect(NoTrendCause.ShortContractions, Report(200, Burst, i => Burst(i) > 1 ? 80 : 240, window: 0.25));

    [Theory]
    [InlineData(SignalFlags.Hum)]
    [InlineData(SignalFlags.Flat)]
    public void Flags_on_every_window_are_the_cause(SignalFlags flag) =>
        Expect(NoTrendCause.FlaggedWindows, Report(60, _ => 100, _ => 80, _ => flag));

    [Fact]
    public void Flags_on_the_work_are_the_cause_though_most_windows_are_clean_rest()
    {
        static bool Works(int i) => i is >= 40 and < 60;
        FatigueReport report = Report(100, i => Works(i) ? 100 : 1, i => Works(i) ? 80 : 240, Clipping);
        Expect(NoTrendCause.FlaggedWindows, report);

        static SignalFlags Clipping(int i) => Works(i) ? SignalFlags.Clipped : SignalFlags.None;
    }

    [Fact]
    public void Windows_without_an_rms_count_as_flagged() =>
        Expect(NoTrendCause.FlaggedWindows, Report(60, _ => double.NaN, _ => double.NaN));

    [Fact]
    public void A_few_flagged_windows_are_not_the_cause()
    {
        static bool Works(int i) => i is >= 40 and < 45;
        static SignalFlags OneClipped(int i) => i == 42 ? SignalFlags.Clipped : SignalFlags.None;
        Expect(
            NoTrendCause.ShortContractions,
            Report(100, i => Works(i) ? 100 : 1, i => Works(i) ? 80 : 240, OneClipped)
        );
    }

    [Theory]
    [InlineData(0, 235, 0, CannotTellCause.NoClearWork)]
    [InlineData(0, 235, -0.2, CannotTellCause.NoClearWork)]
    [InlineData(0.03, 235, -2, CannotTellCause.WorkNearNoise)]
    [InlineData(-0.02, 120, 2, CannotTellCause.WorkNearNoise)]
    [InlineData(0.03, 90, 0, CannotTellCause.LoneChange)]
    [InlineData(0, 90, 0.3, CannotTellCause.LoneChange)]
    public void A_trend_without_a_reading_keeps_its_numbers(
        double rmsSlope,
        double mdf,
        double mdfSlope,
        CannotTellCause cause
    )
    {
        FatigueReport report = Report(60, i => 3 + (rmsSlope * i), i => mdf + (mdfSlope * i));
        Expect(NoTrendCause.None, report);
        Assert.Equal(
            (FatigueReading.CannotTell, FatigueVerdict.Undecided, cause),
            (report.Reading, report.Verdict, report.Cause)
        );
        Assert.Equal(100 * 59 * mdfSlope / mdf, report.Mdf.ChangePercent, 1e-6);
    }

    [Fact]
    public void A_spectrum_that_jumps_about_is_unsteady() =>
        Expect(NoTrendCause.UnsteadySpectrum, Report(60, _ => 100, i => 80 + (25 * Math.Sin(i))));

    [Fact]
    public void A_few_seconds_of_rising_effort_are_unsteady() =>
        Expect(NoTrendCause.UnsteadyEffort, Report(8, i => 100 + (20 * i), _ => 80));

    [Fact]
    public void A_trend_starts_at_the_first_working_window()
    {
        FatigueReport report = Report(60, i => i < 20 ? 1 : 100, i => i < 20 ? 240 : 100 - (0.5 * i));
        Close([20, 90], [report.TrendStartSeconds, report.Mdf.Start], 1e-9);
    }

    private static double Burst(int index) => index is >= 100 and < 108 ? 100 : 1;

    private static void Expect(NoTrendCause cause, FatigueReport report)
    {
        Assert.Equal(cause, report.NoTrendCause);
        Assert.All([report.Rms.Start, report.Mdf.Start, report.TrendStartSeconds], value =>
            Assert.Equal(cause == NoTrendCause.None, double.IsFinite(value))
        );
    }

    private static FatigueReport Report(
        int windows,
        Func<int, double> rms,
        Func<int, double> mdf,
        Func<int, SignalFlags>? flags = null,
        double window = 1
    )
    {
        using var tracker = new FatigueTracker(1, window);
        for (int i = 0; i < windows; i++)
        {
            tracker.AddRow(new FeatureRow(i * window, 0, flags?.Invoke(i) ?? SignalFlags.None), rms(i), mdf(i));
        }

        return tracker.GetReport(0);
    }
}
