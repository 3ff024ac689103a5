namespace EmgCore.Cli;

/// <summary>A table for the terminal and for a page alike.</summary>
internal sealed record TextTable(string[] Headings, IReadOnlyList<string[]> Rows)
{
    /// <summary>One without rows is left out.</summary>
    public void Say()
    {
        if (Rows.Count > 0)
        {
            Terminal.Table(Headings, Rows);
        }
    }

    public void Draw(HtmlPage page)
    {
        if (Rows.Count > 0)
        {
            page.Table(Headings, Rows);
        }
    }
}

/// <summary>The two tables of a summary: what was measured of every channel, and the trends of those that have any.</summary>
internal static class ChannelTables
{
    /// <param name="channels">A row for each.</param>
    /// <param name="pieces">What has the flags: windows or epochs.</param>
    public static TextTable Levels(IEnumerable<LikeChannels> channels, string pieces) =>
        new(
            ["Channel", "Contractions", "RMS at rest", "RMS at work", "Median frequency at work", $"Flagged {pieces}"],
            [.. channels.Select(LevelCells)]
        );

    public static TextTable Trends(IEnumerable<LikeChannels> channels, string pieces) =>
        new(
            ["Channel", $"Trend's {pieces}", "Median frequency (Hz)", "RMS", "Sample entropy", "Reading"],
            [.. channels.Where(some => some.HasTrend).Select(TrendCells)]
        );

    private static string[] LevelCells(LikeChannels channels)
    {
        string Level(Func<ChannelActivity, double> value, string unit) =>
            SummaryText.AmountOrDash(channels.MedianActivity(value), unit);
        double contractions = channels.MedianActivity(activity => activity.Contractions);
        return
        [
            channels.Names,
            $"{contractions}",
            Level(activity => activity.RestRms, channels.Unit),
            Level(activity => activity.WorkRms, channels.Unit),
            channels.IsEmg ? Level(activity => activity.WorkMdfHz, "Hz") : "not raw EMG",
            channels.IsEmg ? SummaryText.FlagCounts(channels) : "-",
        ];
    }

    private static string[] TrendCells(LikeChannels channels) =>
        [
            channels.Names,
            $"{channels.Median(report => report.WorkingWindows)} of {channels.Members[0].Windows}",
            SummaryText.Change(channels, report => report.Mdf, "0.0"),
            SummaryText.Change(channels, report => report.Rms, "G4", channels.Unit),
            SummaryText.Change(channels, report => report.SampEn, "0.00"),
            SummaryText.Reading(channels.First),
        ];
}
