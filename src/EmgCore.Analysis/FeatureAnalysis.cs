namespace EmgCore.Analysis;

/// <summary>The features of a group's windows over a whole recording, and each channel's summary.</summary>
public sealed class FeatureAnalysis
{
    private const int BlockFrames = 1024;

    private readonly AnalyzerSettings _settings;
    private readonly int _rmsColumn;
    private readonly int _mdfColumn;
    private readonly int _sampEnColumn;

    /// <summary>Checks the group's settings against the recording. Nothing is read yet.</summary>
    public FeatureAnalysis(ChannelGroup group)
    {
        ArgumentNullException.ThrowIfNull(group);
        Group = group;
        using Analyzer analyzer = CreateWithSummaryFeatures(group.Settings, out _settings);
        group.RequireFit(analyzer.WindowLength);
        Notice = analyzer.Notice;

        List<string> columns = [.. analyzer.Columns];
        Columns = columns;
        RequestedColumns = columns.Count - (_settings.Features.Count - group.Settings.Features.Count);
        _rmsColumn = columns.IndexOf(Feature.Rms.Name);
        _mdfColumn = columns.IndexOf(Feature.Mdf.Name);
        _sampEnColumn = columns.IndexOf(Feature.SampEn.Name);
    }

    /// <summary>The channels and their settings.</summary>
    public ChannelGroup Group { get; }

    /// <summary>Whether the filters run forwards and backwards. That holds the whole recording in memory.</summary>
    public bool ZeroPhase { get; init; }

    /// <summary>
    /// A level for each channel, such as <see cref="ReferenceLevel.Of"/> gives for a maximal contraction. Features
    /// and trends are then those of the signal in percent of it. The frames stay in their own unit.
    /// </summary>
    public IReadOnlyList<float>? Reference { get; init; }

    /// <summary>
    /// How the summary's contractions are found within the span; by default as a <see cref="BurstAnalysis"/> finds them.
    /// The rate, channels and filter of these settings play no part.
    /// </summary>
    public BurstSettings? Bursts { get; init; }

    /// <summary>
    /// The name of each value in a row: the requested ones, then <c>rms</c> and <c>mdf</c> if not among them.
    /// </summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>How many of the <see cref="Columns"/> the settings asked for.</summary>
    public int RequestedColumns { get; }

    /// <summary>A sentence about a default that had to be changed, or null.</summary>
    public string? Notice { get; }

    /// <summary>Is handed each of those contractions.</summary>
    internal Action<Burst>? OnContraction { get; set; }

    /// <summary>Streams the recording through, and returns a summary of each output channel.</summary>
    /// <param name="onRows">
    /// Is handed the rows of some windows at a time, as <see cref="Analyzer.Read"/> lays them out.
    /// </param>
    /// <param name="onFrames">
    /// Is handed the clean frames that the features are taken from, with NaN in the gaps.
    /// </param>
    /// <param name="progress">Is told the share that is done, from 0 to 1.</param>
    public IReadOnlyList<ChannelSummary> Run(
        Action<ReadOnlySpan<FeatureRow>, ReadOnlySpan<double>>? onRows = null,
        Action<ReadOnlySpan<float>>? onFrames = null,
        Action<double>? progress = null
    )
    {
        int channels = Group.Outputs.Count;
        ZeroPhaseSignal? filtered = ZeroPhase ? new ZeroPhaseSignal(Group) : null;
        Stretch stretch = filtered?.Held ?? Group.Settled();
        PercentScale? percent = Reference is null ? null : new PercentScale(_settings, Reference, channels);
        AnalyzerSettings settings = filtered?.ForFiltered(_settings) ?? Group.Hindsight.WithRails(_settings);
        using var summarizer = new Summarizer(
            _settings,
            ResolveBursts(),
            OnContraction is null ? null : HandOnContraction
        );
        FrameSink sink = new FrameTrimmer(stretch, channels).Into(CleanSink(summarizer, onFrames), lead: null);
        using var analyzer = new Analyzer(settings, Cores.For(settings, channels), stretch.LeadFrames)
        {
            OnCleanFrames = sink.Take,
            OnLostFrames = sink.Skip,
        };
        FlagCounts[] flags = [.. Group.Outputs.Select(_ => new FlagCounts())];
        var stream = new RowStream(analyzer, stretch, Group.SampleRateHz, (rows, values) =>
        {
            filtered?.RestoreFlags(rows);
            for (int r = 0; r < rows.Length; r++)
            {
                Span<double> own = values.Slice(r * Columns.Count, Columns.Count);
                flags[rows[r].Channel].Add(rows[r].Flags);
                summarizer.AddRow(rows[r], own[_rmsColumn], ValueAt(own, _mdfColumn), ValueAt(own, _sampEnColumn));
                percent?.Apply(rows[r].Channel, own);
            }

            onRows?.Invoke(rows, values);
        });

        var rawTrimmer = new FrameTrimmer(filtered?.Source ?? stretch, Group.Inputs.Count);
        Action<ReadOnlySpan<float>, long> watchRaw = (raw, lostBefore) =>
        {
            long lost = rawTrimmer.Pass(lostBefore).Wanted;
            summarizer.AddRaw(raw[rawTrimmer.Pass(raw)], lost);
        };
        long frames = filtered is null
            ? Group.ReadRaw(stretch, watchRaw + stream.Push, progress)
            : PushFiltered(filtered, watchRaw, stream, progress);
        stream.Flush();
        Group.RequireLength(frames, analyzer.WindowLength);
        return [.. summarizer.Finish().Select(Summarize).Select(Group.Hindsight.Checked)];

        ChannelSummary Summarize(SignalSummary found, int channel)
        {
            var (activity, fatigue) = percent?.Apply(channel, found) ?? found;
            OutputChannel output = percent is null
                ? Group.Outputs[channel]
                : PercentScale.InPercent(Group.Outputs[channel]);
            return flags[channel].Summarize(output, fatigue) with { Activity = activity };
        }
    }

    private static Analyzer CreateWithSummaryFeatures(AnalyzerSettings requested, out AnalyzerSettings used)
    {
        try
        {
            used = Adding(Feature.Rms, Feature.Mdf);
            return new Analyzer(used);
        }
        catch (ArgumentException)
        {
            // A window too short for a spectrum is no fault unless one was asked for.
            used = Adding(Feature.Rms);
            return new Analyzer(used);
        }

        AnalyzerSettings Adding(params Feature[] extra) =>
            requested with
            {
                Features = [.. requested.Features, .. extra.Except(requested.Features)],
            };
    }

    private static double ValueAt(ReadOnlySpan<double> values, int column) => column < 0 ? double.NaN : values[column];

    // Loading counts as the first half of the work.
    private long PushFiltered(
        ZeroPhaseSignal filtered,
        Action<ReadOnlySpan<float>, long> watchRaw,
        RowStream stream,
        Action<double>? progress
    )
    {
        long frames = filtered.LoadWithFlags(watchRaw, share => progress?.Invoke(share / 2));
        int blockLength = BlockFrames * Group.Outputs.Count;
        ReadOnlySpan<float> left = filtered.Frames;
        while (!left.IsEmpty)
        {
            int length = Math.Min(blockLength, left.Length);
            stream.Push(left[..length], lostBefore: 0);
            left = left[length..];
            progress?.Invoke(1 - (0.5 * left.Length / filtered.Frames.Length));
        }

        return frames;
    }

    /// <summary>For a summarizer, whose times count from the span's start.</summary>
    private BurstSettings ResolveBursts()
    {
        BurstSettings settings = new BurstAnalysis(Group, defaults =>
            BurstSearch.ForClean(Bursts, defaults.SampleRateHz, defaults.Channels)
        ).WithRestLearned();
        double start = Group.StartSeconds;
        return settings.RestSeconds is var (from, to)
            ? settings with
            {
                RestSeconds = (from - start, to - start),
            }
            : settings;
    }

    private void HandOnContraction(Burst burst) =>
        OnContraction!(
            burst with
            {
                OnsetSeconds = Group.StartSeconds + burst.OnsetSeconds,
                OffsetSeconds = Group.StartSeconds + burst.OffsetSeconds,
            }
        );

    /// <summary>The caller is handed a gap as NaN, and the summarizer only its length.</summary>
    private FrameSink CleanSink(Summarizer summarizer, Action<ReadOnlySpan<float>>? onFrames)
    {
        int channels = Group.Outputs.Count;
        float[]? missing = null;
        return new FrameSink(Take, Skip);

        void Take(Span<float> frames)
        {
            summarizer.AddClean(frames);
            onFrames?.Invoke(frames);
        }

        void Skip(long frames)
        {
            summarizer.ReportLost(frames);
            for (long left = frames; onFrames is not null && left > 0; left -= BlockFrames)
            {
                missing ??= [.. Enumerable.Repeat(float.NaN, BlockFrames * channels)];
                onFrames(missing.AsSpan(0, (int)Math.Min(left, BlockFrames) * channels));
            }
        }
    }
}
