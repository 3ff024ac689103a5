namespace EmgCore.Tests.Bursts;

internal static class BurstRun
{
    public static Burst[] Find(ReadOnlySpan<float> x, double rate = 1000) => Find(x, new BurstSettings(rate));

    public static Burst[] Find(ReadOnlySpan<float> x, BurstMethod method, double rate = 1000) =>
        Find(x, new BurstSettings(rate) { Method = method });

    /// <summary>As a stream, unless the method takes none.</summary>
    public static Burst[] Find(ReadOnlySpan<float> x, BurstSettings settings)
    {
        if (settings.Method == BurstMethod.TwoPass)
        {
            return [.. BurstDetector.Find(settings, x)];
        }

        using var detector = new BurstDetector(settings);
        var all = new List<Burst>();
        var some = new Burst[100];
        while (!x.IsEmpty)
        {
            x = x[detector.Push(x)..];
            all.AddRange(some[..detector.Read(some)]);
        }

        return detector.Current(0) is Burst last ? [.. all, last] : [.. all];
    }

    /// <summary>As the command finds them: behind a front end.</summary>
    public static Burst[] FindCleaned(float[] x, AnalyzerSettings settings, BurstMethod method = BurstMethod.Live) =>
        Find(
            Streaming.FrontEndTests.Cleaned(settings, x),
            new BurstSettings(settings.SampleRateHz)
            {
                Filter = FilterDesign.FromSos([1, 0, 0, 1, 0, 0]),
                Method = method,
            }
        );

    public static bool Overlaps(this Burst burst, double from, double to) =>
        burst.OnsetSeconds < to && burst.OffsetSeconds > from;
}
