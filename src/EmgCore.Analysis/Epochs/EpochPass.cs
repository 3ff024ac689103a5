namespace EmgCore.Analysis;

/// <summary>One run of an <see cref="EpochAnalysis"/> through its recording.</summary>
/// <param name="group">The channels.</param>
/// <param name="epochs">In order of onset.</param>
/// <param name="meter">Measures each.</param>
/// <param name="take">Is handed each row.</param>
internal sealed class EpochPass(ChannelGroup group, Epoch[] epochs, EpochMeter meter, Action<EpochRow> take)
{
    private readonly EpochFlags _flags = meter.Flags;
    private readonly RawBlocks _raw = new(group);
    private readonly FrameBuffer _buffer = new(
        group.Outputs.Count,
        group.Span.First,
        "The longest epoch",
        "Choose fewer --channels, or shorter epochs."
    );
    private int _next;
    private int _outside;
    private int _cutBySpan;
    private int _cutByRecording;

    public IEnumerable<string> Warnings
    {
        get
        {
            if (_outside > 0)
            {
                yield return $"Left out, with no sample of the recording: {Counted(_outside)}. "
                    + "Times count from its start.";
            }

            if (_cutBySpan > 0)
            {
                yield return $"Left out, as only partly within --from and --to: {Counted(_cutBySpan)}.";
            }

            if (_cutByRecording > 0)
            {
                yield return $"Cut by an end of the recording, and so in no trend: {Counted(_cutByRecording)}.";
            }
        }
    }

    /// <summary>Returns the summaries of the windows that give the flags, which have each channel's activity.</summary>
    public IReadOnlyList<ChannelSummary> Run(
        EpochAnalysis analysis,
        Action<ReadOnlySpan<float>>? onFrames,
        Action<double>? progress
    )
    {
        TakeEnded(until: group.Span.First);
        var windows = new FeatureAnalysis(group.With(group.FlagWindows().Settings, _raw.Add))
        {
            ZeroPhase = analysis.ZeroPhase,
            Reference = analysis.Reference,
            Bursts = analysis.Bursts,
        };
        IReadOnlyList<ChannelSummary> summaries = windows.Run(AddWindows, AddFrames, progress);
        TakeEnded(until: long.MaxValue);
        return summaries;

        void AddFrames(ReadOnlySpan<float> frames)
        {
            _buffer.Add(frames);
            onFrames?.Invoke(frames);
        }

        void AddWindows(ReadOnlySpan<FeatureRow> rows, ReadOnlySpan<double> values)
        {
            _flags.Add(rows, values);
            TakeEnded(until: _flags.KnownUntil);
        }
    }

    private static string Counted(int epochs) => epochs == 1 ? "1 epoch" : Invariant($"{epochs} epochs");

    private FrameSpan SpanOf(Epoch epoch) => FrameSpan.Of(epoch.OnsetSeconds, epoch.OffsetSeconds, group.SampleRateHz);

    private void TakeEnded(long until)
    {
        for (; _next < epochs.Length && SpanOf(epochs[_next]).End <= until; _next++)
        {
            Take(epochs[_next]);
        }

        long needed = _next < epochs.Length ? SpanOf(epochs[_next]).First : FrameSpan.Never;
        _buffer.KeepFrom(needed);
        _raw.KeepFrom(needed);
        _flags.KeepFrom(needed);
    }

    private void Take(Epoch epoch)
    {
        FrameSpan wanted = SpanOf(epoch);
        FrameSpan present = wanted.Within(new FrameSpan(group.Span.First, _buffer.End));
        bool startsBeforeSpan = group.Span.First > 0 && wanted.First < group.Span.First;
        bool endsAfterSpan = _buffer.End == group.Span.End && wanted.End > group.Span.End;
        if (startsBeforeSpan || endsAfterSpan)
        {
            _cutBySpan += present.Length > 0 ? 1 : 0;
        }
        else if (present.Length == 0)
        {
            _outside++;
        }
        else
        {
            _cutByRecording += present == wanted ? 0 : 1;
            TakeRows(epoch, present, isWhole: present == wanted);
        }
    }

    private void TakeRows(Epoch epoch, FrameSpan span, bool isWhole)
    {
        int channels = group.Outputs.Count;
        foreach (int channel in epoch.Channel is int only ? [only] : Enumerable.Range(0, channels))
        {
            var (flags, values, isSound) = meter.Measure(
                span,
                channel,
                _buffer.Frames(span),
                _raw.Copier(span, channel)
            );
            double rate = group.SampleRateHz;
            var row = new EpochRow(span.First / rate, span.Length / rate, epoch.Label, channel, flags, values);
            take(row with { IsSound = isWhole && isSound });
        }
    }
}
