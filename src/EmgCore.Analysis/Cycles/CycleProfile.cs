namespace EmgCore.Analysis;

/// <summary>One channel's envelope over a cycle, at each percent from 0 to 100.</summary>
/// <param name="Channel">The channel; with a reference, its unit is "%".</param>
/// <param name="Mean">The mean over the cycles; NaN without any.</param>
/// <param name="StandardDeviation">Their sample standard deviation; NaN with fewer than two.</param>
/// <param name="Cycles">The cycles in which this channel misses no sample.</param>
public sealed record CycleProfile(
    OutputChannel Channel,
    IReadOnlyList<double> Mean,
    IReadOnlyList<double> StandardDeviation,
    int Cycles
)
{
    /// <summary>
    /// Falconer and Winter's index of co-contraction, 100 × 2 ∫ min(a, b) / ∫ (a + b) over the cycle: 0 for muscles
    /// that take turns, and 100 for equal ones. Means that are not in percent of a reference are divided by their own
    /// peaks, since the volts of two muscles do not compare.
    /// </summary>
    public double CoContractionWith(CycleProfile other)
    {
        ArgumentNullException.ThrowIfNull(other);
        bool areInPercent = Channel.Unit == PercentScale.Unit && other.Channel.Unit == PercentScale.Unit;
        return Cycle.CoContraction(Mean, other.Mean, areInPercent);
    }
}
