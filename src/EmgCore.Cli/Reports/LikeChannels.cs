namespace EmgCore.Cli;

/// <summary>One channel, or several with the same reading and unit, which a summary gives by their medians.</summary>
/// <param name="Members">At least one.</param>
/// <param name="Plural">What several of them are called.</param>
internal sealed record LikeChannels(IReadOnlyList<ChannelSummary> Members, string Plural = "channels")
{
    public bool IsOne => Members.Count == 1;

    public bool IsEmg => Advice.IsEmg(Members[0]);

    public bool HasTrend => IsEmg && double.IsFinite(First.Rms.Start);

    public string Names => SummaryText.Listed([.. Members.Select(member => member.Channel.Name)], Plural);

    public string Unit => Members[0].Channel.Unit;

    /// <summary>A report that has the reading of them all.</summary>
    public FatigueReport First => Members[0].Fatigue;

    /// <summary>Each channel alone and in order, or like ones together, the most common kind first.</summary>
    public static IEnumerable<LikeChannels> Sort(
        IEnumerable<ChannelSummary> summaries,
        bool together,
        string plural = "channels"
    )
    {
        if (!together)
        {
            return summaries.Select(summary => new LikeChannels([summary], plural));
        }

        return summaries
            .GroupBy(summary =>
                (
                    summary.Fatigue.Reading,
                    double.IsFinite(summary.Fatigue.Rms.Start),
                    summary.Activity?.Kind,
                    summary.Channel.Unit
                )
            )
            .Select(kind => new LikeChannels([.. kind], plural))
            .OrderByDescending(kind => kind.Members.Count);
    }

    /// <summary>The median among those that have the value, the lower of two; else NaN.</summary>
    public double Median(Func<FatigueReport, double> value) => MedianOf(member => value(member.Fatigue));

    /// <inheritdoc cref="Median"/>
    public double MedianActivity(Func<ChannelActivity, double> value) =>
        MedianOf(member => member.Activity is ChannelActivity activity ? value(activity) : double.NaN);

    /// <summary>The median start and the median end of one of their trends.</summary>
    public (double Start, double End) MedianEnds(Func<FatigueReport, Trend> trend) =>
        (Median(report => trend(report).Start), Median(report => trend(report).End));

    private double MedianOf(Func<ChannelSummary, double> value)
    {
        double[] sorted = [.. Members.Select(value).Where(double.IsFinite).Order()];
        return sorted.Length == 0 ? double.NaN : sorted[(sorted.Length - 1) / 2];
    }
}
