namespace EmgCore.Analysis;

/// <summary>The bursts of a group's channels over a whole recording.</summary>
public sealed class BurstAnalysis
{
    private readonly BurstSettings _settings;

    /// <summary>Checks the settings. Nothing is read yet.</summary>
    /// <param name="group">The channels, and how they are cleaned.</param>
    /// <param name="configure">Given the detector's default settings, returns those to use.</param>
    public BurstAnalysis(ChannelGroup group, Func<BurstSettings, BurstSettings>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(group);
        Group = group;
        BurstSettings defaults = BurstSearch.ForClean(null, group.SampleRateHz, group.Outputs.Count);
        BurstSettings given = configure?.Invoke(defaults) ?? defaults;
        group.RequireOutputShape(given.SampleRateHz, given.Channels);
        _settings = given.Resolved(isWholeRecording: !group.IsLive);
        new FrontEnd(group.Settings).Dispose();
        new BurstSearch(_settings, _ => { }).Dispose();
    }

    /// <summary>The channels and their settings.</summary>
    public ChannelGroup Group { get; }

    /// <summary>The method in use. Unless one was chosen, it is two-pass for a file and live for a pipe.</summary>
    public BurstMethod Method => _settings.Method!.Value;

    /// <summary>
    /// Streams the recording through. Rest is learned from all of it, whatever the group's span, and a burst that the
    /// span cuts has an open end there.
    /// </summary>
    /// <param name="onBurst">
    /// Is handed each burst once it has ended, and at last those that are still under way. With two-pass all come at
    /// the end, in order of their offsets.
    /// </param>
    /// <param name="progress">Is told the share that is done, from 0 to 1.</param>
    public void Run(Action<Burst> onBurst, Action<double>? progress = null)
    {
        ArgumentNullException.ThrowIfNull(onBurst);
        if (Method == BurstMethod.TwoPass)
        {
            RunTwoPass(onBurst, progress);
        }
        else
        {
            RunStreaming(onBurst, progress);
        }
    }

    /// <summary>The settings with a threshold's rest learned, where the recording can be read twice.</summary>
    internal BurstSettings WithRestLearned() =>
        Group.IsLive
            ? _settings
            : BurstSearch.ForWhole(_settings, search => Group.Whole().ReadClean(SinkOf(search), progress: null));

    private static FrameSink SinkOf(BurstSearch search) => new(frames => search.Push(frames), search.ReportLost);

    private void RunTwoPass(Action<Burst> onBurst, Action<double>? progress)
    {
        var bursts = new List<Burst>();
        using var search = new BurstSearch(_settings, bursts.Add);
        FrameSink sink = SinkOf(search);

        // A pipe may never end.
        long end = Group.IsLive ? Group.Span.End : FrameSpan.Never;
        Group.ReadClean(new Stretch(Group.Span, new FrameSpan(0, end)), sink, sink, progress, tail: sink);
        search.Finish();
        foreach (Burst burst in bursts.OrderBy(burst => burst.OffsetSeconds).ThenBy(burst => burst.Channel))
        {
            double onset = Math.Max(burst.OnsetSeconds, Group.StartSeconds);
            double offset = Math.Min(burst.OffsetSeconds, Group.EndSeconds);
            if (onset >= offset)
            {
                continue;
            }

            OpenEnds cut =
                (onset > burst.OnsetSeconds ? OpenEnds.Start : 0) | (offset < burst.OffsetSeconds ? OpenEnds.End : 0);
            double rms = cut == OpenEnds.None ? burst.Rms : search.Levels!.RmsBetween(burst.Channel, onset, offset);
            if (double.IsFinite(rms))
            {
                onBurst(new Burst(onset, offset, rms, burst.Channel, burst.Open | cut));
            }
        }
    }

    private void RunStreaming(Action<Burst> onBurst, Action<double>? progress)
    {
        Burst?[]? atStart = null;
        using var search = new BurstSearch(WithRestLearned(), HandOn);
        Stretch settled = Group.Settled();
        Stretch fromZero = settled with { Read = settled.Read with { First = 0 } };
        Group.ReadClean(fromZero, new FrameSink(Take, Skip), SinkOf(search), progress);
        search.Finish();

        Burst?[] UnderWay() => [.. Enumerable.Range(0, _settings.Channels).Select(search.Detector!.Current)];

        void Take(Span<float> frames)
        {
            atStart ??= UnderWay();
            search.Push(frames);
        }

        void Skip(long frames)
        {
            atStart ??= UnderWay();
            search.ReportLost(frames);
        }

        void HandOn(Burst burst)
        {
            if (burst.OffsetSeconds > Group.StartSeconds)
            {
                onBurst(burst.OnsetSeconds < Group.StartSeconds ? Cut(burst, atStart?[burst.Channel]) : burst);
            }
        }
    }

    /// <summary>The part from the span's start on. A burst that was not yet confirmed there had barely begun.</summary>
    private Burst Cut(Burst burst, Burst? partBefore)
    {
        static double Energy(Burst part) => part.Rms * part.Rms * (part.OffsetSeconds - part.OnsetSeconds);
        Burst cut = burst with { OnsetSeconds = Group.StartSeconds, Open = burst.Open | OpenEnds.Start };
        if (partBefore is not Burst before || Energy(before) >= Energy(burst))
        {
            return cut;
        }

        double seconds = burst.OffsetSeconds - before.OffsetSeconds;
        return cut with { Rms = Math.Sqrt((Energy(burst) - Energy(before)) / seconds) };
    }
}
