namespace EmgCore.Cli;

/// <summary>A recording that is analyzed epoch by epoch.</summary>
internal sealed class EpochedFile : AnalyzedFile
{
    private const int MostListed = 16;
    private const int FewEpochs = 10;
    private const string OnTrends =
        "Each trend is a straight line, with the standard error of its change. "
        + "Outliers and flagged epochs are left out, but not those that are barely clipped.";
    private const string NoBursts =
        "There is no burst to describe. Activity that never pauses, or that --from or --to cuts, gives none.";

    private readonly List<ChannelSummary> _summaries = [];
    private readonly List<string> _warnings = [];
    private readonly List<EpochSketches> _sketches = [];
    private readonly List<ChannelSummary> _withoutEpochs = [];
    private bool _hasKinds;

    /// <summary>Where the epochs are of several kinds, a channel's name has the label added.</summary>
    public override IReadOnlyList<ChannelSummary> Summaries => [.. _summaries, .. _withoutEpochs];

    public override string Pieces => "epochs";

    public override IEnumerable<LikeChannels> Rows => LikeChannels.Sort(Summaries, together: IsSummarized, Plural);

    public override IEnumerable<string> Warnings =>
        _summaries is [] ? [NoBursts] : [.. _warnings.Distinct(), .. Doubts.Of(_summaries, Plural), .. Cautions()];

    // With kinds of epoch, a channel has several series.
    private string Plural => _hasKinds ? "series" : "channels";

    private bool IsSummarized => _summaries.Count > MostListed;

    public static EpochedFile Run(
        EpochAnalysis[] analyses,
        bool areBursts,
        FeatureTable table,
        bool keepSketches,
        Action<double> progress
    )
    {
        var file = new EpochedFile();
        foreach (var (done, analysis) in analyses.Index())
        {
            EpochSketches? sketches = keepSketches ? new EpochSketches(analysis) : null;
            EpochSummary summary = analysis.Run(
                onRow: row =>
                {
                    table.Add(analysis.Group, row);
                    sketches?.AddRow(row);
                },
                onFrames: sketches is null ? null : sketches.AddFrames,
                progress: share => progress((done + share) / analyses.Length)
            );
            file.Add(analysis, summary, sketches);
            file._withoutEpochs.AddRange(
                summary
                    .Channels.ExceptBy(summary.Trends.Select(trend => trend.Summary.Channel), one => one.Channel)
                    .Select(WithoutTrends)
            );
            if (areBursts)
            {
                file._warnings.AddRange(OnBursts(analysis.Group, summary));
            }
        }

        if (file._summaries is [] && !areBursts)
        {
            throw new InvalidDataException(
                string.Join(' ', file._warnings.Distinct().Prepend("No epoch lies within what is read."))
            );
        }

        table.Flush();
        return file;
    }

    public override HtmlPage Draw(string path, Recording recording)
    {
        HtmlPage page = HtmlPage.About("Epochs", path);
        page.Findings([
            .. _sketches.Select(sketches => sketches.Scope),
            .. TrendFindings.For(_summaries, together: IsSummarized, Plural),
        ]);
        page.Faults([.. Warnings, .. recording.Warnings]);
        _sketches.ForEach(sketches => sketches.Draw(page, recording.Events));
        page.Heading("Trends");
        page.Paragraph(OnTrends);
        Array.ForEach(Tables, table => table.Draw(page));
        _sketches.ForEach(sketches => sketches.AddSettings(page));
        return page;
    }

    private static ChannelSummary WithoutTrends(ChannelSummary channel) =>
        new(channel.Channel, Repetitions.FitTrends([]), Windows: 0, new Dictionary<SignalFlags, long>())
        {
            Activity = channel.Activity,
        };

    private static ChannelSummary Named(EpochTrend trend)
    {
        OutputChannel channel = trend.Summary.Channel;
        return trend.Label is null
            ? trend.Summary
            : trend.Summary with
            {
                Channel = channel with { Name = $"{channel.Name} ({trend.Label})" },
            };
    }

    private static IEnumerable<string> OnBursts(ChannelGroup group, EpochSummary summary)
    {
        ChannelSummary[] active = [.. summary.Trends.Select(trend => trend.Summary)];
        string[] silent =
        [
            .. group.Outputs.Select(output => output.Name).Except(active.Select(one => one.Channel.Name)),
        ];
        string[] onSilent = silent is []
            ? []
            : [$"There is no row for {SummaryText.Listed(silent)}, where no burst stands out."];
        return [.. Advice.OnHeartbeatsAsBursts(active, group.Settings), .. onSilent];
    }

    private IEnumerable<string> Cautions()
    {
        bool RestsOnFew(FatigueReport report) =>
            report.Verdict != FatigueVerdict.Undecided && report.WorkingWindows < FewEpochs;
        string[] thin = [.. _summaries.Where(one => RestsOnFew(one.Fatigue)).Select(one => one.Channel.Name)];
        if (thin is not [])
        {
            string names = SummaryText.Listed(thin, Plural);
            yield return $"The reading of {names} rests on under {FewEpochs} epochs, so it is weak.";
        }

        if (_hasKinds && IsSummarized)
        {
            yield return "Each channel has a series for each label; --label chooses some.";
        }
    }

    private void Add(EpochAnalysis analysis, EpochSummary summary, EpochSketches? sketches)
    {
        ChannelSummary[] summaries = [.. summary.Trends.Select(Named)];
        _hasKinds |= summary.Trends.Any(trend => trend.Label is not null);
        _summaries.AddRange(summaries);
        _warnings.AddRange(summary.Warnings);
        _warnings.AddRange(
            Advice.OnCommonFlags(summaries, analysis.Group.Settings, new Advice.Nouns("epochs", Plural))
        );
        if (sketches is not null)
        {
            sketches.Trends = summary.Trends;
            _sketches.Add(sketches);
        }
    }
}
