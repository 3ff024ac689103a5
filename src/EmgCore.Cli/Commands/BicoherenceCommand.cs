namespace EmgCore.Cli;

internal sealed class BicoherenceCommand : TableCommand
{
    private const string Columns = "channel,f1_hz,f2_hz,bicoherence,biphase";
    private readonly FaultNotes _faults = new();
    private readonly Func<double?> _segment;
    private readonly LimitOptions _limit;

    public BicoherenceCommand()
        : base(
            "bicoherence",
            $"Compute each channel's squared bicoherence, and its significance level. CSV: {Columns}.",
            "biceps.csv --from 10 --to 30 --report bicoherence.html"
        )
    {
        _segment = Number("--segment", "S", "The length of a segment (default 256 samples; more above 2560 Hz)");
        _limit = new LimitOptions(this);
        AddReportOption("Bicoherence");
        AddSharedOptions();
    }

    protected override Action Write(IReadOnlyList<ChannelGroup> groups, OpenTable open, Action<double> progress)
    {
        BicoherenceAnalysis[] analyses =
        [
            .. groups
                .Select(_faults.Watch)
                .Select(group => new BicoherenceAnalysis(group, _segment()) { Confidence = _limit.Confidence }),
        ];
        BicoherenceMap[] maps =
        [
            .. analyses.SelectMany(analysis => analysis.Run(progress).Select(one => new BicoherenceMap(analysis, one))),
        ];

        using CsvOutput csv = open(_limit.Headings(Columns));
        foreach (BicoherenceMap map in maps)
        {
            ChannelBicoherence values = map.Values;
            foreach (int cell in map.Analysis.Cells)
            {
                var (f1, f2) = map.Analysis.FrequenciesOf(cell);
                var (squared, biphase) = ((float)values.Squared[cell], (float)values.Biphase[cell]);
                _limit.Write(csv, values.Channel.Name, f1, f2, squared, biphase, (float)values.Limit);
            }
        }

        Summary summary = _faults.AddTo(BicoherenceReport.Summarize(maps, _limit.Name));
        Draw(summary, BicoherenceReport.Charts(maps, _limit.Name));
        return summary.Say;
    }
}
