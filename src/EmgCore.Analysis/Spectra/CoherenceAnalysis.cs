using System.Numerics.Tensors;

namespace EmgCore.Analysis;

/// <summary>The <see cref="Coherence"/> between a group's channels over a whole recording.</summary>
public sealed class CoherenceAnalysis
{
    private readonly CoherenceSettings _settings;

    /// <summary>Checks the settings against the recording. Nothing is read yet.</summary>
    /// <param name="group">The channels, and how they are cleaned.</param>
    /// <param name="segmentSeconds">The length of a segment. Segments overlap by half.</param>
    /// <param name="pairs">Indexes among the group's outputs; all pairs if null.</param>
    public CoherenceAnalysis(
        ChannelGroup group,
        double segmentSeconds = 0.5,
        IReadOnlyList<(int First, int Second)>? pairs = null
    )
    {
        ArgumentNullException.ThrowIfNull(group);
        if (group.Outputs.Count < 2)
        {
            throw new InvalidDataException($"Coherence needs two channels, and there is only {group.Outputs[0].Name}.");
        }

        Group = group;
        int length = Require.FramesIn(segmentSeconds, group.SampleRateHz, 4, Limits.WindowLength);
        group.RequireFit(length, "segment");
        _settings = new CoherenceSettings(group.SampleRateHz, length) { Channels = group.Outputs.Count, Pairs = pairs };
        using var coherence = new Coherence(_settings);
        BinWidthHz = coherence.BinWidthHz;
    }

    /// <summary>The channels and their settings.</summary>
    public ChannelGroup Group { get; }

    /// <summary>The distance between bins.</summary>
    public double BinWidthHz { get; }

    /// <summary>Whether the clean signals are rectified first, which brings out a slow drive that they share.</summary>
    public bool Rectify { get; init; }

    /// <summary>The probability with which chance stays under a pair's limit.</summary>
    public double Confidence
    {
        get;
        init => field = ChanceLimit.RequireConfidence(value);
    } = 0.95;

    /// <summary>Rectifying moves the envelope's slow changes below the filters' band.</summary>
    internal (double LowHz, double HighHz) Band => (Rectify ? 0 : Group.PassBand.LowHz, Group.PassBand.HighHz);

    /// <summary>Streams the recording through, and returns each pair's result.</summary>
    /// <param name="progress">Is told the share that is done, from 0 to 1.</param>
    public IReadOnlyList<PairCoherence> Run(Action<double>? progress = null)
    {
        using var coherence = new Coherence(_settings);
        long frames = Group.Silenced().ReadClean(new FrameSink(Push, coherence.ReportLost), progress);
        Group.RequireLength(frames, _settings.SegmentLength, "segment");
        return [.. (_settings.Pairs ?? Coherence.AllPairs(_settings.Channels)).Select(ResultOf)];

        void Push(Span<float> clean)
        {
            if (Rectify)
            {
                TensorPrimitives.Abs(clean, clean);
            }

            coherence.Push(clean);
        }

        PairCoherence ResultOf((int First, int Second) channels, int pair)
        {
            double[] squared = new double[coherence.Bins];
            double[] phase = new double[coherence.Bins];
            long segments = coherence.Get(pair, squared, phase);
            double limit = coherence.GetLimit(pair, Confidence);
            var excess = Excess.Of(squared, BinsFrom(Band.LowHz), limit);
            return new(Group.Outputs[channels.First], Group.Outputs[channels.Second], squared, phase, limit, segments)
            {
                Excess = excess,
                IsCoherent = excess.IsBeyondChance(limit, Confidence),
            };
        }
    }

    /// <summary>The bins from a frequency to the top of the band, without those at 0 Hz and half the rate.</summary>
    internal IEnumerable<int> BinsFrom(double lowHz) =>
        Enumerable
            .Range(1, (_settings.SegmentLength / 2) - 1)
            .Where(bin => bin * BinWidthHz >= lowHz && bin * BinWidthHz <= Band.HighHz);
}
