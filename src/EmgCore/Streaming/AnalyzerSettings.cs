namespace EmgCore;

/// <summary>The settings of an <see cref="Analyzer"/>.</summary>
/// <param name="SampleRateHz">Frames a second. It is used as it is, never rounded.</param>
/// <param name="Channels">Samples in a frame that is pushed.</param>
public sealed record AnalyzerSettings(double SampleRateHz, int Channels = 1)
{
    internal const double DefaultLowHz = 20;
    internal const double DefaultHighHz = 450;

    /// <summary>A factor for each input channel, such as microvolts a count; none if null.</summary>
    public IReadOnlyList<float>? Gains { get; init; }

    /// <summary>How the input channels are combined; not at all if null.</summary>
    public MontageSettings? Montage { get; init; }

    /// <summary>The low edge of the Butterworth band-pass: 0 for none, 20 Hz if null.</summary>
    public double? LowHz { get; init; }

    /// <summary>The high edge: 0 for none; if null, 450 Hz or 0.45 of the rate, whichever is lower.</summary>
    public double? HighHz { get; init; }

    /// <summary>The order of each edge, 1 to 8.</summary>
    public int Order { get; init; } = 4;

    /// <summary>The frequency of a notch, or 0 for none.</summary>
    public double NotchHz { get; init; }

    /// <summary>A notch's frequency over its width.</summary>
    public double NotchQuality { get; init; } = 30;

    /// <summary>How many multiples of <see cref="NotchHz"/> are notched.</summary>
    public int Harmonics { get; init; } = 1;

    /// <summary>Whether a <see cref="MainsCanceller"/> runs before the filters.</summary>
    public bool CancelMains { get; init; }

    /// <summary>How many multiples of the mains it removes; if null, all that the filters would let through.</summary>
    public int? MainsHarmonics { get; init; }

    /// <summary>
    /// Whether heartbeats are learned and subtracted after the filters. Frames and rows then come a third of a second
    /// later, with their true times, and a stream ends with a flush.
    /// </summary>
    public bool RemoveEcg { get; init; }

    /// <summary>Further sections to run after the band-pass and the notch.</summary>
    public FilterDesign? ExtraFilter { get; init; }

    /// <summary>The length of a window. It is rounded to whole samples, at least 4.</summary>
    public double WindowSeconds { get; init; } = 1;

    /// <summary>
    /// The time from one window to the next. It is rounded to whole samples, and the rows' times follow suit.
    /// </summary>
    public double StepSeconds { get; init; } = 0.5;

    /// <summary>The features of each row.</summary>
    public IReadOnlyList<Feature> Features { get; init; } = Feature.Defaults;

    /// <summary>The features' parameters.</summary>
    public FeatureSettings FeatureSettings { get; init; } = new();

    /// <summary>
    /// The ends of the amplifier's range, after the gains: a sample at or past one is clipped. If null, clipping is
    /// recognized as steep arrivals at a channel's extreme so far, where the signal stays or keeps returning.
    /// </summary>
    public (double Low, double High)? ClipLevels { get; init; }

    /// <summary>How many windows' rows can wait to be read.</summary>
    public int QueueWindows { get; init; } = 64;

    /// <summary>
    /// Whether a window's work is shared, channel by channel, among the pushes that follow it, so that none takes long.
    /// The rows keep their bits, and come one step later, or one window if that is shorter. A stream then ends with a
    /// flush.
    /// </summary>
    public bool Spread { get; init; }

    /// <summary>Each input channel's rails after the gains, from a whole recording; NaN where it has none.</summary>
    internal IReadOnlyList<(float Low, float High)>? Rails { get; init; }

    /// <summary>Whether the clean frames are 0 in flat stretches, in place of the filters' ringing.</summary>
    internal bool SilencesFlatStretches { get; init; }

    /// <summary>The pass band's edges with their defaults filled in; 0 stands for none.</summary>
    public (double LowHz, double HighHz) ResolveBand() =>
        (LowHz ?? DefaultLowHz, HighHz ?? Math.Min(DefaultHighHz, 0.45 * Require.SampleRate(SampleRateHz)));

    /// <summary>The whole filter that these settings describe, or null if there is none.</summary>
    public FilterDesign? DesignFilter()
    {
        FilterDesign? design = ResolveBand() switch
        {
            (0, 0) => null,
            (0, var high) => FilterDesign.LowPass(SampleRateHz, high, Order),
            (var low, 0) => FilterDesign.HighPass(SampleRateHz, low, Order),
            var (low, high) => FilterDesign.BandPass(SampleRateHz, low, high, Order),
        };
        design = Chain(
            design,
            NotchHz == 0 ? null : FilterDesign.Notch(SampleRateHz, NotchHz, NotchQuality, Harmonics)
        );
        return Chain(design, ExtraFilter);

        static FilterDesign? Chain(FilterDesign? first, FilterDesign? second) =>
            second is null ? first : first?.Then(second) ?? second;
    }

    /// <summary>The stages that come before filters which run forwards and backwards.</summary>
    internal AnalyzerSettings WithoutFilters() => this with { LowHz = 0, HighHz = 0, NotchHz = 0, ExtraFilter = null };

    /// <summary>The same with the rails of the raw frames, unless the levels are given.</summary>
    internal AnalyzerSettings WithRails(IReadOnlyList<(float Low, float High)> raw)
    {
        (float, float) Scaled((float Low, float High) rails, int channel)
        {
            float gain = Gains?.ElementAtOrDefault(channel) ?? 1;
            return gain > 0 ? (gain * rails.Low, gain * rails.High) : (gain * rails.High, gain * rails.Low);
        }

        return ClipLevels is null ? this with { Rails = [.. raw.Select(Scaled)] } : this;
    }

    internal string? DescribeLoweredEdge()
    {
        double highHz = ResolveBand().HighHz;
        if (HighHz is not null || highHz >= DefaultHighHz)
        {
            return null;
        }

        return FormattableString.Invariant(
            $"The default high edge of 450 Hz was lowered to {highHz:0.###} Hz, 0.45 of the sample rate."
        );
    }

    internal MainsSettings ResolveMains(int channels)
    {
        // Half again above its edge, the default filter is 14 dB down.
        double highHz = ResolveBand().HighHz;
        double reachHz = highHz > 0 ? Math.Min(1.5 * highHz, SampleRateHz / 2) : SampleRateHz / 2;
        int reached = (int)Math.Clamp(reachHz / 50, 1, MainsSettings.MaxHarmonics);
        return new MainsSettings(SampleRateHz, channels)
        {
            Harmonics = Require.Range(MainsHarmonics ?? reached, 1, MainsSettings.MaxHarmonics, nameof(MainsHarmonics)),
        };
    }

    /// <summary>The features' parameters, with the pass band in place of the edges that they leave open.</summary>
    internal FeatureSettings ResolveFeatureSettings()
    {
        var (lowHz, highHz) = ResolveBand();
        return FeatureSettings with
        {
            LowHz = FeatureSettings.LowHz ?? lowHz,
            HighHz = FeatureSettings.HighHz ?? (highHz > 0 ? highHz : null),
        };
    }
}
