namespace EmgCore.Analysis;

/// <summary>
/// The features of spans of any length, each taken as one window of the clean signal, and their trends from one
/// repetition to the next. Only the epochs that are under way are held in memory.
/// </summary>
public sealed class EpochAnalysis
{
    private readonly AnalyzerSettings _settings;
    private readonly Epoch[] _epochs;

    /// <summary>Checks the settings. Nothing is read yet. The group's window and step play no part.</summary>
    public EpochAnalysis(ChannelGroup group, IEnumerable<Epoch> epochs)
    {
        ArgumentNullException.ThrowIfNull(group);
        Group = group;
        _epochs = [.. epochs.OrderBy(epoch => epoch.OnsetSeconds).ThenBy(epoch => epoch.Channel)];
        foreach (Epoch epoch in _epochs)
        {
            Require.Range(epoch.OffsetSeconds, Require.Finite(epoch.OnsetSeconds), double.PositiveInfinity);
            Require.Range(epoch.Channel ?? 0, 0, group.Outputs.Count - 1, nameof(epoch.Channel));
        }

        IReadOnlyList<Feature> requested = group.Settings.Features;
        _settings = group.Settings with
        {
            Features = [.. requested, .. new[] { Feature.Rms, Feature.Mdf }.Except(requested)],
        };
        Columns = EpochFeatures.ColumnsOf(_settings);
        RequestedColumns = Columns.Count - (_settings.Features.Count - requested.Count);
        string[] notices = [.. new[] { _settings.DescribeLoweredEdge(), DescribeLongWork() }.OfType<string>()];
        Notice = notices is [] ? null : string.Join(' ', notices);
        new FrontEnd(_settings).Dispose();
    }

    /// <summary>The channels and their settings.</summary>
    public ChannelGroup Group { get; }

    /// <inheritdoc cref="FeatureAnalysis.ZeroPhase"/>
    public bool ZeroPhase { get; init; }

    /// <inheritdoc cref="FeatureAnalysis.Reference"/>
    public IReadOnlyList<float>? Reference { get; init; }

    /// <inheritdoc cref="FeatureAnalysis.Bursts"/>
    public BurstSettings? Bursts { get; init; }

    /// <inheritdoc cref="FeatureAnalysis.Columns"/>
    public IReadOnlyList<string> Columns { get; }

    /// <inheritdoc cref="FeatureAnalysis.RequestedColumns"/>
    public int RequestedColumns { get; }

    /// <summary>Sentences about a default that had to be changed and about work that will take long, or null.</summary>
    public string? Notice { get; }

    /// <summary>
    /// Streams the recording through. An epoch that overhangs the recording is cut to it, and one that the group's span
    /// would cut is left out.
    /// </summary>
    /// <param name="onRow">Is handed the rows, in order of onset.</param>
    /// <param name="onFrames">Is handed the clean frames of the whole span, with NaN in the gaps.</param>
    /// <param name="progress">Is told the share that is done, from 0 to 1.</param>
    public EpochSummary Run(
        Action<EpochRow>? onRow = null,
        Action<ReadOnlySpan<float>>? onFrames = null,
        Action<double>? progress = null
    )
    {
        PercentScale? percent = Reference is null ? null : new PercentScale(_settings, Reference, Group.Outputs.Count);
        var trends = new EpochTrends(Columns, byLabel: EventList.HasKinds([.. _epochs.Select(epoch => epoch.Label)]));
        using var meter = new EpochMeter(_settings, Group.FlagWindows(), Group.Outputs.Count);
        var pass = new EpochPass(Group, _epochs, meter, row =>
        {
            percent?.Apply(row.Channel, (double[])row.Values);
            trends.Add(row);
            onRow?.Invoke(row);
        });
        IReadOnlyList<ChannelSummary> channels = pass.Run(this, onFrames, progress);
        return new EpochSummary(
            trends.Fit(channels, SpectrumDoubts.Of(_settings)),
            [.. pass.Warnings, .. meter.Features.Warnings]
        )
        {
            Channels = channels,
        };
    }

    private string? DescribeLongWork()
    {
        // Sample entropy takes about a second at this length, and grows with its square.
        const long LongFrames = 400_000;
        var present = Group.Span.Within(new FrameSpan(0, Group.StoredFrames ?? FrameSpan.Never));
        long FramesOf(Epoch epoch) =>
            FrameSpan.Of(epoch.OnsetSeconds, epoch.OffsetSeconds, Group.SampleRateHz).Within(present).Length;
        bool comparesTemplates = _settings.Features.Any(feature => feature.Needs.HasFlag(Needs.Templates));
        return comparesTemplates && _epochs.Any(epoch => FramesOf(epoch) > LongFrames)
            ? "The entropy of so long an epoch may take minutes or hours; --features can leave it out."
            : null;
    }
}
