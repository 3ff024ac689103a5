namespace EmgCore;

/// <summary>
/// Statistics of the chosen windows that have a measure. Each counts for as many windows as it stands for.
/// </summary>
internal readonly ref struct ChosenPoints(Span<WindowPoint> points, Measure measure)
{
    /// <summary>A relative difference that is well beyond the rounding of doubles, and far under any measurement's.</summary>
    public const double Rounding = 1e-12;

    // Further from the resistant line than both of these, a value is an outlier: in median absolute residuals, which
    // are two thirds of a standard deviation, and as a share of the line's level.
    private const double OutlierResiduals = 6;
    private const double OutlierShare = 0.2;

    // Few enough that each outlasts the wandering of a force, and enough to estimate a variance.
    private const int Blocks = 8;

    // Student's t at 97.5 % is about 2 (1 + 1.2 / f + 1.7 / f²), for f degrees of freedom.
    private const double StudentFirst = 1.2;
    private const double StudentSecond = 1.7;

    // A sum of larger values could overflow.
    private const double Largest = 1e280;

    private readonly Span<WindowPoint> _points = points;

    private interface IValue
    {
        /// <summary>NaN leaves the point out.</summary>
        double Of(in WindowPoint point);
    }

    public long Windows => (long)MomentsWithin(double.NegativeInfinity, double.PositiveInfinity).Windows;

    public double FirstTime => MomentsWithin(double.NegativeInfinity, double.PositiveInfinity).First;

    /// <summary>What widens a standard error from few points, so that two of them still mean 95 %.</summary>
    public static double StudentWidening(double freedom) => 1 + ((StudentFirst + (StudentSecond / freedom)) / freedom);

    /// <summary>The median distance from the median, as a share of it.</summary>
    public double RelativeSpread()
    {
        double median = Median();
        return MedianOf(new Distance(measure, new Line(0, median, 0))) / median;
    }

    public double Median() => MedianOf(new ValueWithin(measure, double.NegativeInfinity, double.PositiveInfinity));

    /// <summary>Takes the points that lie far from Tukey's resistant line out of the chosen ones.</summary>
    /// <returns>The median distance from that line, before any was taken out.</returns>
    public double DropOutliers()
    {
        Line line = ResistantLine();
        double scatter = MedianOf(new Distance(measure, line));
        foreach (ref WindowPoint point in _points)
        {
            double expected = line.At(point.Time);
            double limit = Math.Max(OutlierResiduals * scatter, OutlierShare * Math.Abs(expected));
            point.IsChosen &= !(Math.Abs(point[measure] - expected) > limit);
        }

        return scatter;
    }

    /// <summary>The least-squares line, or all NaN if there is none or it leaves the positive numbers.</summary>
    /// <param name="overlap">Windows that overlap count as this many times fewer.</param>
    public Trend Fit(double overlap)
    {
        Moments all = MomentsWithin(double.NegativeInfinity, double.PositiveInfinity);
        double slope = all.TimeValue / all.TimeTime;
        var line = new Line(all.MeanTime, all.MeanValue, slope);
        double start = line.At(all.First);
        double end = line.At(all.Last);
        double independent = Math.Min(all.Windows / overlap, all.Points);
        if (!(independent - 2 >= 1 && start > 0 && end > 0))
        {
            return FatigueReport.NoTrend;
        }

        double residual = Math.Max(
            all.ValueValue - (slope * all.TimeValue),
            Rounding * all.Windows * all.MeanValue * all.MeanValue
        );
        double variance = residual / (independent - 2) / all.TimeTime;

        // Force that wanders makes neighboring residuals alike. The means of long blocks show that; chance seldom
        // doubles them.
        double blockVariance = independent >= 2 * Blocks ? BlockVariance(all, line) : 0;
        return new Trend(start, end, slope, Math.Sqrt(blockVariance > 2 * variance ? blockVariance : variance));
    }

    private bool Has(in WindowPoint point) => point.IsChosen && double.IsFinite(point[measure]);

    // The slope's variance from the residuals of the blocks' means, widened as Student's t is for so few.
    private double BlockVariance(in Moments all, Line line)
    {
        double blockSeconds = (all.Last - all.First) / Blocks * (1 + Math.Sqrt(Rounding));
        double residual = 0;
        int blocks = 0;
        for (int i = 0; i < Blocks; i++)
        {
            Moments block = MomentsWithin(all.First + (i * blockSeconds), all.First + ((i + 1) * blockSeconds));
            if (block.Windows > 0)
            {
                residual += block.Windows * Math.Pow(block.MeanValue - line.At(block.MeanTime), 2);
                blocks++;
            }
        }

        int freedom = blocks - 2;
        return freedom < 2 ? 0 : residual / freedom / all.TimeTime * Math.Pow(StudentWidening(freedom), 2);
    }

    private Moments MomentsWithin(double from, double to)
    {
        var moments = new Moments { First = double.PositiveInfinity, Last = double.NegativeInfinity };
        foreach (ref WindowPoint point in _points)
        {
            if (Has(point) && point.Time >= from && point.Time < to)
            {
                moments.Add(point.Time, point[measure], point.Windows);
            }
        }

        return moments;
    }

    // Through the medians of the earlier and the later half, at the height that leaves as many points above as below.
    private Line ResistantLine()
    {
        double middle = MedianOf(new TimeWithin(measure, double.NegativeInfinity, double.PositiveInfinity));
        double earlyTime = MedianOf(new TimeWithin(measure, double.NegativeInfinity, middle));
        double lateTime = MedianOf(new TimeWithin(measure, middle, double.PositiveInfinity));
        double early = MedianOf(new ValueWithin(measure, double.NegativeInfinity, middle));
        double late = MedianOf(new ValueWithin(measure, middle, double.PositiveInfinity));
        var line = new Line(earlyTime, early, (late - early) / (lateTime - earlyTime));
        return line with { Value = early + MedianOf(new Residual(measure, line)) };
    }

    // Narrows a range around the median, splitting it each time at the mean of the values within. That sorts nothing.
    private double MedianOf<TValue>(TValue value)
        where TValue : struct, IValue
    {
        Tally within = TallyOf(value, double.NegativeInfinity, double.PositiveInfinity);
        double toSkip = within.Windows / 2;
        while (within.Lowest < within.Highest)
        {
            double split = Math.Clamp(within.Sum / within.Windows, within.Lowest, Math.BitDecrement(within.Highest));
            Tally lower = TallyOf(value, within.Lowest, split);
            bool isInLower = lower.Windows >= toSkip;
            toSkip -= isInLower ? 0 : lower.Windows;
            within = isInLower ? lower : TallyOf(value, Math.BitIncrement(split), within.Highest);
        }

        return within.Windows > 0 ? within.Lowest : double.NaN;
    }

    private Tally TallyOf<TValue>(TValue value, double lowest, double highest)
        where TValue : struct, IValue
    {
        var tally = new Tally { Lowest = double.PositiveInfinity, Highest = double.NegativeInfinity };
        foreach (ref WindowPoint point in _points)
        {
            double x = point.IsChosen ? value.Of(point) : double.NaN;
            if (x >= lowest && x <= highest && Math.Abs(x) < Largest)
            {
                tally.Windows += point.Windows;
                tally.Sum += point.Windows * x;
                tally.Lowest = x < tally.Lowest ? x : tally.Lowest;
                tally.Highest = x > tally.Highest ? x : tally.Highest;
            }
        }

        return tally;
    }

    private readonly record struct Line(double Time, double Value, double Slope)
    {
        public double At(double time) => Value + (Slope * (time - Time));
    }

    private readonly struct ValueWithin(Measure measure, double after, double until) : IValue
    {
        public double Of(in WindowPoint point) =>
            point.Time > after && point.Time <= until ? point[measure] : double.NaN;
    }

    private readonly struct TimeWithin(Measure measure, double after, double until) : IValue
    {
        public double Of(in WindowPoint point) =>
            point.Time > after && point.Time <= until && double.IsFinite(point[measure]) ? point.Time : double.NaN;
    }

    private readonly struct Residual(Measure measure, Line line) : IValue
    {
        public double Of(in WindowPoint point) => point[measure] - line.At(point.Time);
    }

    private readonly struct Distance(Measure measure, Line line) : IValue
    {
        public double Of(in WindowPoint point) => Math.Abs(point[measure] - line.At(point.Time));
    }

    private struct Tally
    {
        public double Windows,
            Sum,
            Lowest,
            Highest;
    }

    /// <summary>Means, and sums of products about them, updated as Welford does.</summary>
    private struct Moments
    {
        public double Windows,
            Points,
            First,
            Last,
            MeanTime,
            MeanValue,
            TimeTime,
            TimeValue,
            ValueValue;

        public void Add(double time, double value, double windows)
        {
            double timeStep = time - MeanTime;
            double valueStep = value - MeanValue;
            Windows += windows;
            Points++;
            First = Math.Min(First, time);
            Last = Math.Max(Last, time);
            MeanTime += timeStep * windows / Windows;
            MeanValue += valueStep * windows / Windows;
            TimeTime += windows * timeStep * (time - MeanTime);
            TimeValue += windows * timeStep * (value - MeanValue);
            ValueValue += windows * valueStep * (value - MeanValue);
        }
    }
}
