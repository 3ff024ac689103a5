namespace EmgCore.Analysis;

/// <summary>How a set of values, such as the bins of a band, stands to the limit that chance stays under.</summary>
/// <param name="Count">The values that are defined.</param>
/// <param name="Share">The share of them above the limit.</param>
/// <param name="Peak">The highest.</param>
/// <param name="PeakPlace">Its index.</param>
internal readonly record struct Excess(int Count, double Share, double Peak, int PeakPlace)
{
    public static Excess Of(IReadOnlyList<double> values, IEnumerable<int> places, double limit)
    {
        int[] defined = [.. places.Where(place => double.IsFinite(values[place]))];
        if (defined.Length == 0)
        {
            return new Excess(0, double.NaN, double.NaN, 0);
        }

        int peakPlace = defined.MaxBy(place => values[place]);
        double share = (double)defined.Count(place => values[place] > limit) / defined.Length;
        return new Excess(defined.Length, share, values[peakPlace], peakPlace);
    }

    public bool IsBeyondChance(double limit, double confidence) =>
        IsWidespread(confidence) || HasClearPeak(limit, confidence);

    /// <summary>
    /// Whether the share is far more than chance gives: half as much again, and four standard errors more. Neighboring
    /// values are alike, so two count as one.
    /// </summary>
    private bool IsWidespread(double confidence)
    {
        double chance = 1 - confidence;
        return Share > 1.5 * chance && Share > chance + (4 * Math.Sqrt(2 * chance * confidence / Count));
    }

    /// <summary>
    /// Whether so high a peak has a chance under 1 in 1000 among this many values, by Bonferroni's bound.
    /// </summary>
    private bool HasClearPeak(double limit, double confidence)
    {
        // Chance passes x with the probability (1 - x)^n, and the limit tells n.
        double chance = Math.Pow(1 - confidence, Math.Log(1 - Peak) / Math.Log(1 - limit));
        return limit < 1 && Count * chance < 0.001;
    }
}
