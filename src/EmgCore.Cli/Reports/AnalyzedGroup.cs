namespace EmgCore.Cli;

/// <summary>What analyze found in one group. The sketches are kept only for a report.</summary>
internal sealed record AnalyzedGroup(
    FeatureAnalysis Analysis,
    IReadOnlyList<ChannelSummary> Summaries,
    SketchBook? Sketches
)
{
    private const int MostListed = 16;
    private const int MostLevelsListed = 60;
    private const int MostListedOfAGrid = 8;

    public IEnumerable<string> Advice => Cli.Advice.For(Summaries, Analysis.Group.Settings);

    public bool IsGrid => Analysis.Group.Settings.Montage?.Grid is not null;

    /// <summary>Whether the channels are too many to be shown one by one.</summary>
    public bool IsSummarized => Summaries.Count > (IsGrid ? MostListedOfAGrid : MostListed);

    /// <summary>What the rows of the summary's tables stand for.</summary>
    public IEnumerable<LikeChannels> Rows => LikeChannels.Sort(Summaries, together: IsSummarized);

    /// <summary>The same for the table of levels. Off a grid each channel may be a muscle of its own, so more are listed.</summary>
    public IEnumerable<LikeChannels> RowsOfLevels =>
        LikeChannels.Sort(Summaries, together: IsGrid ? IsSummarized : Summaries.Count > MostLevelsListed);
}
