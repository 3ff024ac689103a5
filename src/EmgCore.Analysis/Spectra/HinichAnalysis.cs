namespace EmgCore.Analysis;

/// <summary><see cref="Hinich"/>'s tests on a group's channels, over a whole recording or window by window.</summary>
public sealed class HinichAnalysis
{
    // Sg grows by the mean cube of the segments' energy over the cube of its mean. Chance keeps that below about 1.3.
    private const double MostInflation = 1.5;
    private const string Remedy = "Give --window, or a span with --from and --to.";
    private readonly HinichSettings _settings;
    private readonly int _minLength;

    /// <summary>Checks the settings. Nothing is read yet.</summary>
    /// <param name="group">The channels, and how they are cleaned.</param>
    /// <param name="segmentSeconds">
    /// The length of a segment; if null, that of a <see cref="BicoherenceAnalysis"/>.
    /// </param>
    public HinichAnalysis(ChannelGroup group, double? segmentSeconds = null)
    {
        ArgumentNullException.ThrowIfNull(group);
        Group = group;
        var (lowHz, highHz) = group.Settings.ResolveBand();
        _settings = new HinichSettings(group.SampleRateHz, MaxLength: 0)
        {
            SegmentLength = BicoherenceAnalysis.SegmentLength(group, segmentSeconds, shortest: 64),
            LowHz = lowHz,
            HighHz = highHz,
        };
        _minLength = (2 * _settings.SegmentLength) + _settings.WhiteningOrder;
        group.RequireFit(_settings.SegmentLength, "segment");
    }

    /// <summary>The channels and their settings.</summary>
    public ChannelGroup Group { get; }

    /// <summary>The length of a segment. The tests want twenty or so in a window.</summary>
    public double SegmentSeconds => _settings.SegmentLength / Group.SampleRateHz;

    /// <summary>Tests the whole span as one window, which is held in memory, and returns a row a channel.</summary>
    /// <param name="progress">Is told the share that is done, from 0 to 1.</param>
    public IReadOnlyList<HinichRow> Run(Action<double>? progress = null)
    {
        RequireHoldable(Math.Min(Group.StoredFrames ?? 0, Group.Span.End) - Group.Span.First);
        var buffer = new FrameBuffer(Group.Outputs.Count, start: 0, "One test of the whole", Remedy);
        var sink = new FrameSink(frames => buffer.Add(frames), buffer.AddMissing);
        long length = Group.Silenced().ReadClean(sink, progress);
        RequireHoldable(length);
        if (length < _minLength)
        {
            throw new InvalidDataException(
                Invariant($"There are {length} samples, and the tests need {_minLength}. Give a shorter --segment.")
            );
        }

        var rows = new List<HinichRow>();
        using var hinich = new Hinich(_settings with { MaxLength = (int)length });
        Test(hinich, Group.Span.First, buffer.All.Span, new float[length], rows.Add);
        return rows;
    }

    /// <summary>Streams the recording through.</summary>
    /// <param name="windowSeconds">The length of a window, a little over two segments at the least.</param>
    /// <param name="stepSeconds">The time from one window to the next.</param>
    /// <param name="onRow">Is handed each window's row for every channel.</param>
    /// <param name="progress">Is told the share that is done, from 0 to 1.</param>
    public void RunSliding(
        double windowSeconds,
        double stepSeconds,
        Action<HinichRow> onRow,
        Action<double>? progress = null
    )
    {
        ArgumentNullException.ThrowIfNull(onRow);
        int length = Require.FramesIn(windowSeconds, Group.SampleRateHz, _minLength, Limits.WindowLength);
        int step = Require.FramesIn(stepSeconds, Group.SampleRateHz, 1, int.MaxValue);
        Group.RequireFit(length);
        using var hinich = new Hinich(_settings with { MaxLength = length });
        float[] row = new float[length];
        WindowCutter.Run(
            Group,
            (length, step, "window"),
            (start, frames) => Test(hinich, start, frames, row, onRow),
            progress
        );
    }

    private static void RequireHoldable(long frames)
    {
        if (frames > Limits.WindowLength)
        {
            throw new InvalidDataException(
                Invariant($"One test takes at most {Limits.WindowLength} samples. {Remedy}")
            );
        }
    }

    private void Test(Hinich hinich, long start, ReadOnlySpan<float> frames, float[] row, Action<HinichRow> take)
    {
        for (int channel = 0; channel < Group.Outputs.Count; channel++)
        {
            EpochMeter.CopyChannel(frames, channel, Group.Outputs.Count, row);

            // The rest of a window that is mostly a flat stretch is the filters' ringing.
            if (2 * row.AsSpan().Count(0) > row.Length)
            {
                Array.Clear(row);
            }

            take(
                new HinichRow(
                    start / Group.SampleRateHz,
                    channel,
                    hinich.Test(row),
                    IsSteady(row, _settings.SegmentLength)
                )
            );
        }
    }

    internal static bool IsSteady(float[] window, int segmentLength)
    {
        int segments = window.Length / segmentLength;
        TripleProducts.EnergyMoments energies = default;
        for (int segment = 0; segment < segments; segment++)
        {
            var samples = new ReadOnlySpan<float>(window, segment * segmentLength, segmentLength);
            energies = energies.With(Sums.MeanAndVariance(samples).Variance);
        }

        return energies.Cubes / segments <= MostInflation * Math.Pow(energies.Sum / segments, 3);
    }
}
