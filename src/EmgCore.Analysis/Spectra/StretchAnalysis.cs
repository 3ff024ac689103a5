namespace EmgCore.Analysis;

/// <summary>Hinich's tests, the spectrum and the bicoherence of one unbroken stretch of a clean channel.</summary>
/// <param name="Test">The tests' outcome.</param>
/// <param name="IsSteady">Whether the amplitude stays level, as the tests assume.</param>
/// <param name="Density">Welch's power density, from 0 Hz to half the rate.</param>
/// <param name="Bicoherence">The squared bicoherence, by the first frequency and then the second.</param>
internal sealed record StretchAnalysis(HinichResult Test, bool IsSteady, double[] Density, double[,] Bicoherence)
{
    private const int SpectrumSegment = 512;
    private const int BicoherenceSegment = 256;

    public static int FewestSamples
    {
        get
        {
            var defaults = new HinichSettings(SampleRateHz: 1, MaxLength: 0);
            return (2 * defaults.SegmentLength) + defaults.WhiteningOrder;
        }
    }

    /// <summary>Null if the samples are too few, or do not vary.</summary>
    public static StretchAnalysis? Of(float[] samples, AnalyzerSettings settings)
    {
        if (samples.Length < FewestSamples || !samples.AsSpan().ContainsAnyExcept(samples[0]))
        {
            return null;
        }

        var (lowHz, highHz) = settings.ResolveBand();
        var ofTests = new HinichSettings(settings.SampleRateHz, samples.Length) { LowHz = lowHz, HighHz = highHz };
        using var hinich = new Hinich(ofTests);
        using var welch = new Welch(new WelchSettings(settings.SampleRateHz, SpectrumSegment));
        double[] density = new double[welch.Bins];
        welch.Compute(samples, density);
        bool isSteady = HinichAnalysis.IsSteady(samples, ofTests.SegmentLength);
        return new StretchAnalysis(hinich.Test(samples), isSteady, density, BicoherenceOf(samples));
    }

    private static double[,] BicoherenceOf(float[] samples)
    {
        using var bicoherence = new Bicoherence(new BicoherenceSettings(BicoherenceSegment));
        double[] squared = new double[bicoherence.Rows * bicoherence.Columns];
        bicoherence.Compute(samples, squared);
        double[,] map = new double[bicoherence.Columns, bicoherence.Rows];
        foreach (var (cell, value) in squared.Index())
        {
            map[cell % bicoherence.Columns, cell / bicoherence.Columns] = value;
        }

        return map;
    }
}
