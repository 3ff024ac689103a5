namespace EmgCore;

// The one table of features. The analyzer, the C library, the command line and docs/features.md all follow it.
public sealed partial class Feature
{
    private const Needs Spectral = Needs.Variation | Needs.Spectrum;
    private static readonly List<Feature> Table = [];

    /// <summary>Root mean square.</summary>
    public static Feature Rms { get; } = new("rms", "x", "sqrt(mean x^2)", Needs.Nothing, w => Math.Sqrt(w.SumOfSquares / w.Length));

    /// <summary>Average rectified value.</summary>
    public static Feature Arv { get; } = new("arv", "x", "mean |x|", Needs.Nothing, w => w.SumOfMagnitudes / w.Length);

    /// <summary>Skewness.</summary>
    public static Feature Skewness { get; } = new("skewness", "1", "m3 / m2^1.5, with central moments over N", Needs.Variation, w => w.Shape.Third / Math.Pow(w.Spread.Variance, 1.5));

    /// <summary>Excess kurtosis.</summary>
    public static Feature Kurtosis { get; } = new("kurtosis", "1", "m4 / m2^2 - 3", Needs.Variation, w => (w.Shape.Fourth / w.Spread.Variance / w.Spread.Variance) - 3);

    /// <summary>Coefficient of variation, for force.</summary>
    public static Feature Cov { get; } = new("cov", "1", "population SD / mean; for force, unfiltered", Needs.Nothing, w => Math.Sqrt(w.Spread.Variance) / w.Spread.Mean);

    /// <summary>Mean frequency.</summary>
    public static Feature Mnf { get; } = new("mnf", "Hz", "sum f P / sum P", Spectral, w => w.BandSums.MeanHz);

    /// <summary>Median frequency.</summary>
    public static Feature Mdf { get; } = new("mdf", "Hz", "the f that halves sum P, each bin spread over f +- df/2", Spectral, w => w.Band.MedianHz(w.Density, w.BandSums.Sum));

    /// <summary>Peak frequency.</summary>
    public static Feature PeakHz { get; } = new("peak_hz", "Hz", "the f of the largest P", Spectral, w => w.Band.PeakHz(w.Density, w.BandSums.Sum));

    /// <summary>Power in the band.</summary>
    public static Feature Power { get; } = new("power", "x^2", "sum P df", Needs.Spectrum, w => w.BandSums.Sum * w.Band.BinWidthHz);

    /// <summary>Sample entropy.</summary>
    public static Feature SampEn { get; } = new("sampen", "1", "-ln(A / B): template pairs within r at lengths m + 1 and m", Needs.Variation | Needs.Templates, w => w.SampleEntropy);

    /// <summary>The features computed unless others are chosen: rms, arv, mnf, mdf and sampen.</summary>
    public static IReadOnlyList<Feature> Defaults { get; } = [Rms, Arv, Mnf, Mdf, SampEn];
}
