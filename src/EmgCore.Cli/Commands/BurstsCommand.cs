namespace EmgCore.Cli;

internal sealed class BurstsCommand : TableCommand
{
    private const string Columns = "channel,onset_s,offset_s,duration_s,rms,open";
    private const string NoBursts = "No bursts. Activity that never pauses cannot be told from a baseline.";
    private readonly FaultNotes _faults = new();
    private readonly BurstOptions _method;
    private readonly Func<double?> _threshold;
    private readonly Func<double?> _range;
    private readonly Func<double?> _minBurst;
    private readonly Func<double?> _minRest;

    public BurstsCommand()
        : base("bursts", $"Find when muscles switch on and off. CSV: {Columns}.", "gait.csv --notch 50")
    {
        _method = new BurstOptions(this);
        _threshold = Number(
            "--threshold-db",
            "DB",
            "Chooses live: how far the power must rise above its baseline (default 5)"
        );
        _range = Number(
            "--range-db",
            "DB",
            "Chooses live: activity this far below the latest bursts counts as rest (default: judged beside each)"
        );
        _minBurst = Number("--min-burst", "S", "The shortest burst (default 0.06); without --method it chooses live");
        _minRest = Number(
            "--min-rest",
            "S",
            "The shortest rest between bursts (default 0.15); without --method it chooses live"
        );
        AddReportOption("Bursts");
        AddSharedOptions();
    }

    protected override Action Write(IReadOnlyList<ChannelGroup> groups, OpenTable open, Action<double> progress)
    {
        BurstAnalysis[] analyses =
        [
            .. groups.Select(_faults.Watch).Select(group => new BurstAnalysis(group, ConfigureDetector)),
        ];
        using CsvOutput csv = open(Columns.Split(','));
        BurstReport? report = Page is null ? null : new BurstReport();
        long total = 0;
        foreach (BurstAnalysis analysis in analyses)
        {
            Action<Burst>? gather = report?.Open(analysis.Group);
            analysis.Run(
                burst =>
                {
                    WriteBurst(csv, analysis.Group.Outputs[burst.Channel].Name, burst);
                    gather?.Invoke(burst);
                    total++;
                },
                progress
            );
        }

        ChannelSummary[] beating = Advice.Often(_faults.Channels, SignalFlags.Ecg);
        var onHeartbeats = total > 0 ? Advice.OnHeartbeatsAsBursts(beating, groups[0].Settings) : [];
        string[] warnings = [.. _faults.Sentences, .. onHeartbeats];
        report?.Draw(Page!, Recording, warnings);
        string count = total > 0 ? $"{SummaryText.Counted(total, "burst")}." : NoBursts;
        return new Summary([count], warnings, [], []).Say;
    }

    private static void WriteBurst(CsvOutput csv, string channel, Burst burst)
    {
        double duration = burst.OffsetSeconds - burst.OnsetSeconds;
        string openEnds = burst.Open == OpenEnds.None ? "" : Kebab(burst.Open);
        csv.Row(channel, burst.OnsetSeconds, burst.OffsetSeconds, (float)duration, (float)burst.Rms, openEnds);
        csv.Flush();
    }

    private BurstSettings ConfigureDetector(BurstSettings settings)
    {
        // Setting any of these at all, even to its default, chooses the live method or turns off what it would adapt.
        settings = _threshold() is double threshold ? settings with { ThresholdDb = threshold } : settings;
        settings = _range() is double range ? settings with { RangeDb = range } : settings;
        settings = _minBurst() is double burst ? settings with { MinBurstSeconds = burst } : settings;
        settings = _minRest() is double rest ? settings with { MinRestSeconds = rest } : settings;
        return _method.Apply(settings);
    }
}
