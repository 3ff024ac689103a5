namespace EmgCore.Analysis;

/// <summary>
/// A stretch of a recording, cleaned and then filtered forwards and backwards in memory. Filtering hides flat and
/// clipped stretches, so the flags are those that a causal analysis of the raw frames gives.
/// </summary>
internal sealed class ZeroPhaseSignal(ChannelGroup group)
{
    private readonly Queue<SignalFlags> _rawFlags = [];
    private readonly FrameBuffer _buffer = new(
        group.Outputs.Count,
        start: 0,
        "--zero-phase",
        "Choose fewer --channels or a span with --from and --to, or filter causally."
    );

    /// <summary>The span, within the frames that are held for the filters to settle in both directions.</summary>
    public Stretch Held { get; } = group.SettledBothWays();

    /// <summary>The span, within the frames that are read: the stages that learn need an earlier start.</summary>
    public Stretch Source => Held with { Read = Held.Read with { First = group.Settled().Read.First } };

    /// <summary>All that are held, with NaN in the gaps.</summary>
    public ReadOnlySpan<float> Frames => _buffer.All.Span;

    /// <summary>The settings that analyze the result: no more cleaning, and the same band for the spectra.</summary>
    public AnalyzerSettings ForFiltered(AnalyzerSettings settings) =>
        new(settings.SampleRateHz, group.Outputs.Count)
        {
            LowHz = 0,
            HighHz = 0,
            WindowSeconds = settings.WindowSeconds,
            StepSeconds = settings.StepSeconds,
            Features = settings.Features,
            FeatureSettings = settings.ResolveFeatureSettings(),
        };

    /// <summary>Reads the recording once, since it may be a live stream, and shows each raw block on the way.</summary>
    /// <returns>How many of the wanted frames there are.</returns>
    public long Load(Action<ReadOnlySpan<float>, long> watchRaw, Action<double>? progress)
    {
        _buffer.Reserve(Math.Min(group.StoredFrames ?? 0, Held.Read.Length));
        AnalyzerSettings unfiltered = group.Settings.WithoutFilters();
        var trimmer = new FrameTrimmer(new Stretch(Held.Read, Source.Read), group.Outputs.Count);
        var holding = new FrameSink(frames => _buffer.Add(frames), _buffer.AddMissing);
        using var cleaning = new CleanStream(unfiltered, trimmer.Into(holding, lead: null));
        long wanted = group.ReadRaw(
            Source,
            (frames, lostBefore) =>
            {
                cleaning.Push(frames, lostBefore);
                watchRaw(frames, lostBefore);
            },
            progress
        );
        cleaning.Flush();

        if (group.Settings.DesignFilter() is FilterDesign design)
        {
            using var filter = new Filter(design, group.Outputs.Count);
            filter.ProcessZeroPhase(Frames, _buffer.All.Span);
        }

        return wanted;
    }

    public long LoadWithFlags(Action<ReadOnlySpan<float>, long> watchRaw, Action<double>? progress)
    {
        AnalyzerSettings cheapest = group.Hindsight.WithRails(group.Settings) with { Features = [Feature.Rms] };
        using var causal = new Analyzer(cheapest, threads: null, Source.LeadFrames);
        var flagging = new RowStream(causal, Source, group.SampleRateHz, (rows, _) => KeepFlags(rows));
        long wanted = Load(watchRaw + flagging.Push, progress);
        flagging.Flush();
        return wanted;
    }

    /// <summary>Gives rows the flags of the raw frames. All rows must pass, in order.</summary>
    public void RestoreFlags(Span<FeatureRow> rows)
    {
        foreach (ref FeatureRow row in rows)
        {
            row = row with { Flags = _rawFlags.Dequeue() };
        }
    }

    private void KeepFlags(ReadOnlySpan<FeatureRow> rows)
    {
        foreach (FeatureRow row in rows)
        {
            _rawFlags.Enqueue(row.Flags);
        }
    }
}
