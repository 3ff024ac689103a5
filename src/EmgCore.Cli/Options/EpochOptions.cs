namespace EmgCore.Cli;

/// <summary>The options that cut a recording into epochs.</summary>
internal sealed class EpochOptions(Verb verb)
{
    private const string Bursts = "bursts";
    private readonly EventOptions _events = new(
        verb,
        "--epochs",
        "bursts|annotations|EVENTS.csv",
        "Give one row for each contraction, annotation or listed span, in place of windows. "
            + "EVENTS.csv: onset_s,offset_s,label, or time_s,label for instants"
    );
    private readonly Func<double?> _before = verb.Number(
        "--before",
        "S",
        "An instant's epoch starts this long before it"
    );
    private readonly Func<double?> _after = verb.Number("--after", "S", "It ends this long after it");

    public bool IsGiven => _events.Source is not null;

    public IEnumerable<string> Files => AreBursts ? [] : _events.Files;

    public bool AreBursts => _events.Source == Bursts;

    /// <summary>Refuses options that would have no effect.</summary>
    public void Check()
    {
        bool choosesEvents = _events.HasLabels || _before() is not null || _after() is not null;
        if (choosesEvents && (!IsGiven || AreBursts))
        {
            throw new ArgumentException("--label, --before and --after need --epochs with annotations or a table.");
        }
    }

    /// <summary>The epochs of each group. Bursts take a pass through the recording.</summary>
    public IReadOnlyList<Epoch>[] Of(Recording recording, IReadOnlyList<ChannelGroup> groups, BurstOptions bursts)
    {
        if (!AreBursts)
        {
            IReadOnlyList<Epoch> epochs = OfEvents(_events.Read(recording));
            return [.. groups.Select(_ => epochs)];
        }

        return groups[0].Inputs[0].Samples is not null
            ? [.. groups.Select(group => Epoch.OfBursts(new BurstAnalysis(group, bursts.Apply)))]
            : throw new ArgumentException("--epochs bursts reads twice, and a live stream cannot be; save it first.");
    }

    private IReadOnlyList<Epoch> OfEvents(IReadOnlyList<RecordingEvent> events)
    {
        const string Remedy = "give --before or --after to make an epoch of each";
        IReadOnlyList<Epoch> epochs = Epoch.OfEvents(events, _before() ?? 0, _after() ?? 0);
        if (epochs.Count == 0)
        {
            throw new ArgumentException($"The events are instants; {Remedy}.");
        }

        if (epochs.Count < events.Count)
        {
            Terminal.Note($"Left out: {SummaryText.Counted(events.Count - epochs.Count, "instant")}; {Remedy}.");
        }

        return epochs;
    }
}
