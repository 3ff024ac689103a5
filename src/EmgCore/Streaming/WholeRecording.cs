namespace EmgCore;

/// <summary>Raw frames that are all in memory, and passes over them like those over a file.</summary>
internal sealed class WholeRecording
{
    private readonly AnalyzerSettings _settings;
    private readonly PinnedFrames _raw;

    public WholeRecording(AnalyzerSettings settings, PinnedFrames raw)
    {
        using var front = new FrontEnd(settings);
        _settings = settings;
        _raw = raw;
        OutputChannels = front.OutputChannels;
        Frames = Require.WholeFrames(raw.Span.Length, settings.Channels, "recording");
    }

    public int OutputChannels { get; }

    public int Frames { get; }

    public void ReadClean(Action<ReadOnlySpan<float>> take) => ReadClean(_settings, take);

    /// <summary>The same with other stages, which must give as many channels.</summary>
    public void ReadClean(AnalyzerSettings settings, Action<ReadOnlySpan<float>> take)
    {
        using var stream = new CleanStream(settings, new FrameSink(frames => take(frames), _ => { }));
        stream.Push(_raw.Span, lostBefore: 0);
        stream.Flush();
    }

    /// <summary>Runs an analyzer that knows the recording's rails, and hands on its clean frames and its rows.</summary>
    public void Analyze(
        AnalyzerSettings settings,
        Action<Span<float>>? onFrames,
        Action<Span<FeatureRow>, Span<double>> onRows
    )
    {
        using var rails = new RailSearch(settings.Channels);
        rails.Add(_raw.Span);
        using var analyzer = new Analyzer(settings.WithRails(rails.Rails())) { OnCleanFrames = onFrames };
        var stream = new RowStream(
            analyzer,
            new Stretch(FrameSpan.Whole, FrameSpan.Whole),
            settings.SampleRateHz,
            onRows
        );
        stream.Push(_raw.Span, lostBefore: 0);
        stream.Flush();
    }
}
