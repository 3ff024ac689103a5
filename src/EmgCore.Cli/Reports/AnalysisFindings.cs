namespace EmgCore.Cli;

/// <summary>The sentences that open the report of analyze.</summary>
internal static class AnalysisFindings
{
    public static IEnumerable<string> Found(AnalyzedGroup group) =>
        [
            .. TrendFindings.For(group.Summaries, together: group.IsSummarized),
            .. group.IsSummarized ? [Strongest(group)] : Contractions(group),
            .. Doubts.Of(group.Summaries),
        ];

    /// <summary>What was analyzed, as in "2 channels at 1000 Hz, from 0 to 60 s."</summary>
    public static string Scope(AnalyzedGroup group)
    {
        string channels = SummaryText.Counted(group.Summaries.Count, "channel");
        string onGrid = group.IsGrid ? " of a grid" : "";
        double rateHz = group.Analysis.Group.Settings.SampleRateHz;
        Extent times = group.Sketches!.Times;
        return $"{channels}{onGrid} at {rateHz:0.###} Hz, from {times.From:0.##} to {times.To:0.##} s.";
    }

    private static string Strongest(AnalyzedGroup group)
    {
        var measured = group
            .Summaries.Zip(group.Sketches!.Levels, (summary, levels) => (summary.Channel, levels.Rms))
            .Where(pair => pair.Rms > 0)
            .ToList();
        if (measured.Count == 0)
        {
            return "No channel has a signal that is free of artifacts.";
        }

        var (channel, rms) = measured.MaxBy(pair => pair.Rms);
        string place = group.IsGrid ? $", in row {channel.Row + 1} and column {channel.Column + 1}" : "";
        string level = SummaryText.Amount(rms, channel.Unit);
        return $"The strongest channel is {channel.Name}{place}, with an RMS of {level}.";
    }

    private static IEnumerable<string> Contractions(AnalyzedGroup group)
    {
        var byDoubt = group
            .Sketches!.Sketches.Where(pair => Advice.IsEmg(group.Summaries[pair.Key]))
            .ToLookup(
                pair => Advice.DoubtsContractions(group.Summaries[pair.Key]),
                pair => (group.Summaries[pair.Key].Channel.Name, pair.Value.Contractions)
            );
        IEnumerable<string> counts = BurstReport.Counts([.. byDoubt[false]], "contraction");
        string doubted = SummaryText.Listed([.. byDoubt[true].Select(channel => channel.Name)]);
        return byDoubt.Contains(true)
            ? counts.Append($"Contractions are not counted in {doubted}: the faults below may mimic or hide them.")
            : counts;
    }
}
