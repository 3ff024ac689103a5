namespace EmgCore;

/// <summary>Runs an <see cref="EpochMeter"/> over a recording that is held in memory.</summary>
internal sealed unsafe class WholeEpochs : IDisposable
{
    private readonly Arena _memory = new();
    private readonly AnalyzerSettings _settings;
    private readonly PinnedFrames _raw;
    private readonly WholeRecording _whole;
    private readonly float* _clean;
    private readonly int _cleanSamples;

    public WholeEpochs(AnalyzerSettings settings, PinnedFrames raw, bool zeroPhase)
    {
        _settings = settings;
        _raw = raw;
        _whole = new WholeRecording(settings, raw);
        _cleanSamples = (int)Require.Range((double)_whole.Frames * _whole.OutputChannels, 0, int.MaxValue, "samples");
        _clean = _memory.Allocate<float>(_cleanSamples);

        int written = 0;
        _whole.ReadClean(zeroPhase ? settings.WithoutFilters() : settings, frames =>
        {
            frames.CopyTo(Clean[written..]);
            written += frames.Length;
        });
        if (zeroPhase && settings.DesignFilter() is FilterDesign design)
        {
            using var filter = new Filter(design, _whole.OutputChannels);
            filter.ProcessZeroPhase(Clean, Clean);
        }
    }

    private Span<float> Clean => new(_clean, _cleanSamples);

    /// <summary>Hands on the measures of each epoch, with its index, in order of onset.</summary>
    public void Measure(IReadOnlyList<(FrameSpan Span, int Channel)> epochs, Action<int, EpochMeasures> take)
    {
        foreach (var (span, channel) in epochs)
        {
            Require.Range(span.First, 0, _whole.Frames - 1.0, "firstFrame");
            Require.Range(span.End, span.First + 1.0, _whole.Frames, "endFrame");
            Require.Range(channel, 0, _whole.OutputChannels - 1);
        }

        var waiting = new Queue<int>(Enumerable.Range(0, epochs.Count).OrderBy(index => epochs[index].Span.First));
        var windows = FlagWindows.For(_settings, _whole.Frames);
        using var meter = new EpochMeter(_settings, windows, _whole.OutputChannels);
        _whole.Analyze(windows.Settings, onFrames: null, (rows, values) =>
        {
            meter.Flags.Add(rows, values);
            TakeEnded(meter.Flags.KnownUntil);
        });
        TakeEnded(FrameSpan.Never);

        void TakeEnded(long until)
        {
            while (waiting.TryPeek(out int next) && epochs[next].Span.End <= until)
            {
                take(waiting.Dequeue(), Measure(meter, epochs[next].Span, epochs[next].Channel));
            }

            meter.Flags.KeepFrom(waiting.TryPeek(out int first) ? epochs[first].Span.First : FrameSpan.Never);
        }
    }

    public void Dispose() => _memory.Dispose();

    private EpochMeasures Measure(EpochMeter meter, FrameSpan span, int channel)
    {
        int channels = _whole.OutputChannels;
        int start = (int)span.First * channels;
        void CopyRaw(Span<float> row) => EpochMeter.CopyChannel(_raw.Span[start..], channel, channels, row);
        return meter.Measure(span, channel, Clean[start..], _settings.Montage is null ? CopyRaw : null);
    }
}
