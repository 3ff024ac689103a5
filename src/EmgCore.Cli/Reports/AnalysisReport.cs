namespace EmgCore.Cli;

/// <summary>The page that analyze --report writes.</summary>
internal static class AnalysisReport
{
    private const int MostInDetail = 4;
    private const string NoFaults =
        "No window is flagged: no clipping, hum, artifacts, heartbeats, flat stretches or missing samples were found.";
    private const string OnTrends =
        "Each trend is a straight line through the unflagged windows that lie within a contraction, "
        + "with the standard error of its change.";

    public static HtmlPage Build(string fileName, Recording recording, List<AnalyzedGroup> groups)
    {
        HtmlPage page = HtmlPage.About("EMG analysis", fileName);
        page.Paragraph(string.Join(' ', groups.Select(AnalysisFindings.Scope)));
        page.Heading("What was found");
        page.Findings(groups.SelectMany(AnalysisFindings.Found));
        AddFaults(page, recording, groups);
        foreach (AnalyzedGroup group in groups)
        {
            ChannelMaps.Add(page, group);
            AddSignals(page, group, recording.Events);
        }

        AddTrends(page, groups);
        groups.ForEach(group => AddDetails(page, group));
        page.Heading("Settings");
        groups.ForEach(group => SettingsTable.Add(page, group.Analysis));
        return page;
    }

    private static void AddFaults(HtmlPage page, Recording recording, List<AnalyzedGroup> groups)
    {
        string[] faults = [.. groups.SelectMany(g => Advice.OnEveryFlag(g.Summaries, g.Analysis.Group.Settings))];
        page.Heading("Signal quality");
        if (faults.Length == 0)
        {
            page.Findings(NoFaults);
        }

        page.Faults([.. faults, .. recording.Warnings]);
    }

    private static void AddSignals(HtmlPage page, AnalyzedGroup group, IReadOnlyList<RecordingEvent> events)
    {
        page.Heading("Filtered signal and RMS envelope");
        if (group.IsSummarized)
        {
            page.Paragraph($"One of the {group.Summaries.Count} channels is drawn here, and in detail below.");
        }

        IEnumerable<int> drawn = group.IsSummarized ? Clearest(group, 1) : group.Sketches!.Sketches.Keys;
        foreach (int channel in drawn)
        {
            page.Figure(ChannelCharts.Signal(group, channel, events));
        }
    }

    private static void AddTrends(HtmlPage page, List<AnalyzedGroup> groups)
    {
        bool isSummarized = groups.Exists(group => group.IsSummarized);
        LikeChannels[] rows = [.. groups.SelectMany(group => group.Rows)];
        page.Heading("Levels and trends");
        page.Paragraph(isSummarized ? $"{OnTrends} {SummaryText.OnMedians}" : OnTrends);
        ChannelTables.Levels(rows, "windows").Draw(page);
        ChannelTables.Trends(rows, "windows").Draw(page);
        if (isSummarized)
        {
            LikeChannels[] each = [.. LikeChannels.Sort(groups.SelectMany(group => group.Summaries), together: false)];
            Fold("Every channel", ChannelTables.Levels(each, "windows"));
            Fold("Every trend", ChannelTables.Trends(each, "windows"));
        }

        void Fold(string title, TextTable table)
        {
            if (table.Rows.Count > 0)
            {
                page.FoldedTable(title, table.Headings, table.Rows);
            }
        }
    }

    private static void AddDetails(HtmlPage page, AnalyzedGroup group)
    {
        int[] channels = Clearest(group, group.IsSummarized ? 1 : MostInDetail);
        if (!group.IsSummarized && channels.Length < group.Summaries.Count)
        {
            page.Paragraph($"{channels.Length} of {group.Summaries.Count} channels follow; --channels chooses others.");
        }

        foreach (int channel in channels)
        {
            OutputChannel output = group.Analysis.Group.Outputs[channel];
            ChannelSketch sketch = group.Sketches!.Sketches[channel];
            page.Heading($"{output.Name} in detail");
            foreach (Chart chart in ChannelCharts.Features(group, channel))
            {
                page.Figure(chart);
            }

            StretchReport.Add(page, sketch.Strongest, output.Unit, group.Analysis.Group.Settings);
        }
    }

    /// <summary>Of the sketched channels, the strongest among those that are seldom flagged, in their order.</summary>
    private static int[] Clearest(AnalyzedGroup group, int count)
    {
        SketchBook book = group.Sketches!;
        var ranked = book
            .Sketches.Keys.OrderBy(channel => book.Levels[channel].FlaggedPercent >= 100 * Advice.MuchOfAChannel)
            .ThenByDescending(channel => book.Levels[channel].Rms);
        return [.. ranked.Take(count).Order()];
    }
}
