namespace EmgCore.Cli;

/// <summary>What analyze found in one recording, by windows or by epochs.</summary>
internal abstract class AnalyzedFile
{
    /// <summary>Each channel's trends.</summary>
    public abstract IReadOnlyList<ChannelSummary> Summaries { get; }

    /// <summary>What the rows of the summary's tables stand for.</summary>
    public abstract IEnumerable<LikeChannels> Rows { get; }

    /// <summary>The same for the table of levels.</summary>
    public virtual IEnumerable<LikeChannels> RowsOfLevels => Rows;

    /// <summary>What the features are taken from: windows or epochs.</summary>
    public abstract string Pieces { get; }

    /// <summary>What was measured, and then the trends.</summary>
    public TextTable[] Tables => [ChannelTables.Levels(RowsOfLevels, Pieces), ChannelTables.Trends(Rows, Pieces)];

    public abstract IEnumerable<string> Warnings { get; }

    /// <summary>Shows the summary on standard error.</summary>
    public void Say()
    {
        Array.ForEach(Tables, table => table.Say());
        if (RowsOfLevels.Concat(Rows.Where(row => row.HasTrend)).Any(row => !row.IsOne))
        {
            Terminal.Say(SummaryText.OnMedians);
        }

        if (RowsOfLevels.Any(row => row.IsEmg && row.MedianActivity(activity => activity.Contractions) == 0))
        {
            Terminal.Say(SummaryText.OnOneLevel);
        }

        Terminal.Note(Warnings);
    }

    /// <summary>The report. It needs the sketches to have been kept.</summary>
    public abstract HtmlPage Draw(string path, Recording recording);
}
