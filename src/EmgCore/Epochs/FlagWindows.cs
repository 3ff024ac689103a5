namespace EmgCore;

/// <summary>The short windows, overlapping by half, whose flags tell where a fault lies.</summary>
/// <param name="Settings">Those of their analyzer, with RMS as the one feature.</param>
/// <param name="Length">Their frames.</param>
internal readonly record struct FlagWindows(AnalyzerSettings Settings, int Length)
{
    private const double Seconds = 0.5;
    private const int FewestFrames = 4;

    public static long UsualLength(double sampleRateHz) => (long)Math.Round(Seconds * sampleRateHz);

    /// <summary>Those for a recording of some frames, which may be fewer than their usual length.</summary>
    public static FlagWindows For(AnalyzerSettings settings, long frames)
    {
        double rate = settings.SampleRateHz;
        int length = (int)Math.Clamp(Math.Min(frames, UsualLength(rate)), FewestFrames, Limits.WindowLength);
        int step = length / 2;
        return new FlagWindows(
            settings with
            {
                Features = [Feature.Rms],
                WindowSeconds = length / rate,
                StepSeconds = step / rate,
            },
            length
        );
    }
}
