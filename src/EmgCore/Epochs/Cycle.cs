namespace EmgCore;

/// <summary>The time from one event of a gait or a pedal to the next.</summary>
internal readonly record struct Cycle(double StartSeconds, double EndSeconds)
{
    // A cycle is odd if it is further from the median than both: by this factor, and in median absolute deviations.
    private const double OddFactor = 1.5;
    private const double OddDeviations = 6;

    public double Seconds => EndSeconds - StartSeconds;

    public static Cycle[] WithoutOdd(Cycle[] cycles)
    {
        double usual = Median(cycles.Select(cycle => cycle.Seconds));
        double deviation = Median(cycles.Select(cycle => Math.Abs(cycle.Seconds - usual)));
        bool IsOdd(double seconds) =>
            Math.Max(seconds / usual, usual / seconds) > OddFactor
            && Math.Abs(seconds - usual) > OddDeviations * deviation;
        return Array.FindAll(cycles, cycle => !IsOdd(cycle.Seconds));
    }

    /// <summary>
    /// Falconer and Winter's index, 100 × 2 ∫ min(a, b) / ∫ (a + b), of two mean envelopes over a cycle. Unless they
    /// are in percent, each is divided by its own peak.
    /// </summary>
    public static double CoContraction(IReadOnlyList<double> first, IReadOnlyList<double> second, bool areInPercent)
    {
        // A smoothed envelope can undershoot.
        double[] Scaled(IReadOnlyList<double> mean)
        {
            double level = areInPercent ? 1 : mean.Max();
            return [.. mean.Select(value => Math.Max(0, value) / level)];
        }

        static double Area(double[] curve) => curve.Sum() - ((curve[0] + curve[^1]) / 2);
        double[] a = Scaled(first);
        double[] b = Scaled(second);
        return 200 * Area([.. a.Zip(b, Math.Min)]) / (Area(a) + Area(b));
    }

    private static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return sorted is [] ? double.NaN : (sorted[sorted.Length / 2] + sorted[(sorted.Length - 1) / 2]) / 2;
    }
}
