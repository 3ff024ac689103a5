namespace EmgCore.Analysis;

/// <summary>
/// Each channel's envelope over the cycles of a gait or a pedal. The envelope's delay is taken off, so that activity
/// shows at the percent at which it happens.
/// </summary>
public sealed class CycleAnalysis
{
    private readonly EnvelopeAnalysis _envelopes;
    private readonly double[] _starts;

    /// <summary>Checks the settings. Nothing is read yet.</summary>
    /// <param name="group">The channels, and how they are cleaned.</param>
    /// <param name="events">
    /// The same event of each cycle, such as a touchdown. A cycle runs from one to the next.
    /// </param>
    /// <param name="configure">Given the envelope's default settings, returns those to use.</param>
    public CycleAnalysis(
        ChannelGroup group,
        IEnumerable<RecordingEvent> events,
        Func<EnvelopeSettings, EnvelopeSettings>? configure = null
    )
    {
        ArgumentNullException.ThrowIfNull(group);
        Group = group;
        _starts = [.. events.Select(mark => Require.Finite(mark.OnsetSeconds)).Distinct().Order()];
        if (_starts.Length < 2)
        {
            throw new InvalidDataException("A cycle runs from one event to the next, and there are fewer than two.");
        }

        // The late envelope of the span's last frames lies beyond it.
        long delay = (long)Math.Ceiling(new EnvelopeAnalysis(group, configure).Settings.DelayFrames);
        _envelopes = new EnvelopeAnalysis(
            group.During(group.Span with { End = group.Span.End + delay + 2 }),
            configure
        );
    }

    /// <summary>The channels and their settings.</summary>
    public ChannelGroup Group { get; }

    /// <summary>A level for each channel, to give the envelope in percent of; none if null.</summary>
    public IReadOnlyList<float>? Reference { get; init; }

    /// <summary>
    /// Whether a cycle is used even if it is far longer or shorter than the others, as a pause or a missed event gives.
    /// </summary>
    public bool KeepsOddCycles { get; init; }

    /// <summary>
    /// Streams the recording through. Only the cycles that lie wholly within it and the span are used.
    /// </summary>
    /// <param name="progress">Is told the share that is done, from 0 to 1.</param>
    public CycleSummary Run(Action<double>? progress = null)
    {
        Cycle[] all = [.. _starts.Zip(_starts.Skip(1), (start, end) => new Cycle(start, end))];
        Cycle[] inSpan = Within(all, Group.Span);

        // Cycles that were not recorded must not decide what the usual length is.
        long lastEnd = inSpan is [.., Cycle last] ? FramesOf(last).End : Group.Span.First;
        Cycle[] recorded = Within(inSpan, Group.BeforeEnd(Group.Span with { End = lastEnd }));
        Cycle[] regular = KeepsOddCycles ? recorded : Cycle.WithoutOdd(recorded);
        var averager = new CycleAverager(_envelopes.Settings, Group.Span.First, regular);
        _envelopes.Run(averager.Add, Reference, progress);
        int used = averager.Finish();
        if (used == 0)
        {
            string times = Invariant($"The events lie from {_starts[0]} to {_starts[^1]} s");
            throw new InvalidDataException($"{times}, and no whole cycle is among the samples that were read.");
        }

        int odd = recorded.Length - regular.Length;
        int early = Group.Span.First == 0 ? all.Count(cycle => FramesOf(cycle).First < 0) : 0;
        int outside = early + inSpan.Length - odd - used;
        var outputs = Reference is null ? Group.Outputs : Group.Outputs.Select(PercentScale.InPercent);
        return new CycleSummary(
            [.. outputs.Select(ProfileOf)],
            [.. regular.Take(used).Select(cycle => cycle.Seconds)],
            [.. Warnings(odd, outside)]
        );

        CycleProfile ProfileOf(OutputChannel output, int channel)
        {
            var (mean, deviation, cycles) = averager.ProfileOf(channel);
            return new CycleProfile(output, mean, deviation, cycles);
        }
    }

    private static IEnumerable<string> Warnings(int odd, int outside)
    {
        static string Counted(int cycles) => cycles == 1 ? "1 cycle" : Invariant($"{cycles} cycles");
        if (odd > 0)
        {
            yield return $"Left out, as far longer or shorter than the others: {Counted(odd)}. "
                + "--keep-odd-cycles keeps all.";
        }

        if (outside > 0)
        {
            yield return $"Left out, as not wholly within the recording: {Counted(outside)}.";
        }
    }

    private FrameSpan FramesOf(Cycle cycle) => FrameSpan.Of(cycle.StartSeconds, cycle.EndSeconds, Group.SampleRateHz);

    private Cycle[] Within(Cycle[] cycles, FrameSpan span) =>
        Array.FindAll(cycles, cycle => FramesOf(cycle).First >= span.First && FramesOf(cycle).End <= span.End);
}
