namespace EmgCore;

/// <summary>
/// The RMS of the windows in which the muscle works: above rest, and below what only an artifact reaches.
/// </summary>
internal readonly record struct WorkingRange(double Lowest, double Ceiling)
{
    // Levels are quarter octaves of RMS, and the 128 up to the highest are told apart.
    private const int LevelsPerOctave = 4;
    private const int Levels = 128;

    // Two classes are distinct when their levels are 9 dB apart; fatigue alone raises RMS less than that.
    private const int ClassDistance = 6;

    // The louder class is no work if it is rare and gives no trend, unless the quieter one has the higher spectrum of noise.
    private const double RareShare = 0.3;
    private const double NoiseMdfRatio = 1.25;

    // Under this, a median frequency is that of movement.
    private const double LowestMuscleMdfHz = 40;

    public static WorkingRange Of(Span<WindowPoint> points, double stepSeconds)
    {
        double ceiling = double.PositiveInfinity;
        while (Split(points, ceiling) is double split)
        {
            if (!LouderIsArtifact(points, new WorkingRange(split, ceiling), stepSeconds))
            {
                return new WorkingRange(split, ceiling);
            }

            ceiling = split;
        }

        return new WorkingRange(0, ceiling);
    }

    /// <summary>Chooses the windows that are not flagged and lie wholly within a contraction.</summary>
    public void Choose(Span<WindowPoint> points, bool windowsOverlap)
    {
        foreach (ref WindowPoint point in points)
        {
            point.IsChosen = !point.IsFlagged && Holds(point, windowsOverlap);
        }
    }

    /// <summary>The medians of the windows under the range, or of those at the lowest level if all work.</summary>
    public QuietWindows Quietest(Span<WindowPoint> points)
    {
        double least = double.PositiveInfinity;
        foreach (ref readonly WindowPoint point in points)
        {
            least = Math.Min(least, point.Rms);
        }

        bool areRest = least < Lowest;
        var (_, rms, mdf) = Describe(points, 0, areRest ? Lowest : least * Math.Pow(2, 1.0 / LevelsPerOctave));
        return new QuietWindows(rms, mdf, areRest);
    }

    /// <summary>How many windows would be chosen but for their flags.</summary>
    public long CountFlagged(ReadOnlySpan<WindowPoint> points, bool windowsOverlap)
    {
        long windows = 0;
        foreach (ref readonly WindowPoint point in points)
        {
            windows += point.IsFlagged && Holds(point, windowsOverlap) ? point.Windows : 0;
        }

        return windows;
    }

    private bool Holds(in WindowPoint point, bool windowsOverlap) =>
        point.Rms < Ceiling && point.IsWithinWork(Lowest, windowsOverlap);

    private static int LevelOf(double rms) => (int)Math.Floor(LevelsPerOctave * Math.Log2(rms));

    // Otsu's split of the levels into two classes, if they are distinct.
    private static double? Split(ReadOnlySpan<WindowPoint> points, double ceiling)
    {
        double loudest = double.Epsilon;
        foreach (ref readonly WindowPoint point in points)
        {
            loudest = point.Rms < ceiling ? Math.Max(loudest, point.Rms) : loudest;
        }

        int top = LevelOf(loudest);
        Span<double> counts = stackalloc double[Levels];
        double count = 0;
        double sum = 0;
        foreach (ref readonly WindowPoint point in points)
        {
            if (point.Rms < ceiling)
            {
                int depth = Math.Min(top - LevelOf(point.Rms), Levels - 1);
                counts[depth] += point.Windows;
                count += point.Windows;
                sum += (double)point.Windows * depth;
            }
        }

        (double Between, double Distance, int Depth) best = default;
        double loudCount = 0;
        double loudSum = 0;
        for (int depth = 0; depth < Levels - 1; depth++)
        {
            loudCount += counts[depth];
            loudSum += counts[depth] * depth;
            double distance = ((sum - loudSum) / (count - loudCount)) - (loudSum / loudCount);
            double between = loudCount * (count - loudCount) * distance * distance;
            best = between > best.Between ? (between, distance, depth) : best;
        }

        // A hair under the level's edge, so that rounding leaves none of its windows out.
        double split = Math.Pow(2, (double)(top - best.Depth) / LevelsPerOctave) * (1 - ChosenPoints.Rounding);
        return best.Distance >= ClassDistance && split <= loudest ? split : null;
    }

    private static bool LouderIsArtifact(Span<WindowPoint> points, WorkingRange louder, double stepSeconds)
    {
        louder.Choose(points, windowsOverlap: true);
        long steadyWindows = new ChosenPoints(points, Measure.Rms).Windows;
        var (loudWindows, _, loudMdf) = Describe(points, louder.Lowest, louder.Ceiling);
        var (quietWindows, _, quietMdf) = Describe(points, 0, louder.Lowest);
        bool isRare = loudWindows < RareShare * (loudWindows + quietWindows);
        bool isBrief = steadyWindows * stepSeconds < FatigueTracker.LeastWork;
        bool isMuscleOverNoise = loudMdf >= LowestMuscleMdfHz && quietMdf > NoiseMdfRatio * loudMdf;
        return isRare && isBrief && !isMuscleOverNoise;
    }

    private static (long Windows, double Rms, double Mdf) Describe(
        Span<WindowPoint> points,
        double lowest,
        double ceiling
    )
    {
        long windows = 0;
        foreach (ref WindowPoint point in points)
        {
            point.IsChosen = point.Rms >= lowest && point.Rms < ceiling;
            windows += point.IsChosen ? point.Windows : 0;
        }

        return (
            windows,
            new ChosenPoints(points, Measure.Rms).Median(),
            new ChosenPoints(points, Measure.Mdf).Median()
        );
    }
}

/// <summary>The medians of a channel's quietest windows, and whether they lie clearly under its work.</summary>
internal readonly record struct QuietWindows(double Rms, double Mdf, bool AreRest);
