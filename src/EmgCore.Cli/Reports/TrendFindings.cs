namespace EmgCore.Cli;

/// <summary>What the trends of channels say, in plain sentences.</summary>
internal static class TrendFindings
{
    /// <summary>A sentence for each channel with a verdict, or each verdict; and one for the undecided.</summary>
    public static IEnumerable<string> For(
        IReadOnlyList<ChannelSummary> summaries,
        bool together,
        string plural = "channels"
    )
    {
        var byVerdict = summaries
            .Where(summary => Advice.IsEmg(summary) && double.IsFinite(summary.Fatigue.Rms.Start))
            .ToLookup(summary => summary.Fatigue.Verdict != FatigueVerdict.Undecided);
        var decided = LikeChannels.Sort(byVerdict[true], together, plural);
        var undecided = LikeChannels.Sort(byVerdict[false], together: true, plural);
        return decided.Concat(undecided).Select(Sentence);
    }

    private static string Sentence(LikeChannels channels)
    {
        string?[] changes =
        [
            ClearChange(channels, "conduction velocity", report => report.Velocity, "m/s"),
            ClearChange(channels, "median frequency", report => report.Mdf, "Hz"),
            ClearChange(channels, "RMS", report => report.Rms, channels.Unit),
        ];
        string finding = $"{channels.Names} {(channels.IsOne ? "shows" : "show")} {Meaning(channels.First.Reading)}";
        string evidence = string.Join("; ", changes.OfType<string>());
        string typically = channels.IsOne ? "" : "typically, ";
        return evidence == "" ? $"{finding}." : $"{finding}: {typically}{evidence}.";
    }

    private static string Meaning(FatigueReading reading) =>
        reading switch
        {
            FatigueReading.Fatigue => "fatigue",
            FatigueReading.MoreForce => "rising force",
            FatigueReading.FatigueOrLessForce => "fatigue at full effort, or falling force",
            FatigueReading.Recovery => "recovery",
            FatigueReading.CannotTell => "nothing that can be read as fatigue or force",
            _ => "no clear sign of fatigue or of a change in force",
        };

    /// <summary>Null unless the trend is beyond chance, and goes one way, in most channels that have it.</summary>
    private static string? ClearChange(
        LikeChannels channels,
        string name,
        Func<FatigueReport, Trend> trend,
        string unit
    )
    {
        var (start, end) = channels.MedianEnds(trend);
        int direction = end > start ? 1 : -1;
        Trend[] trends =
        [
            .. channels.Members.Select(member => trend(member.Fatigue)).Where(t => double.IsFinite(t.Start)),
        ];
        if (2 * trends.Count(one => one.Direction == direction) <= trends.Length)
        {
            return null;
        }

        string verb = direction > 0 ? "rises" : "falls";
        string ends = $"from {SummaryText.Amount(start)} to {SummaryText.Amount(end, unit)}";
        return $"{name} {verb} by {Math.Abs(100 * (end - start) / start):0} %, {ends}";
    }
}
