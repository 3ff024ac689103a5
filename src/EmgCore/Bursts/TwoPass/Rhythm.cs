namespace EmgCore;

/// <summary>The period of cyclic work, from the autocorrelation of its amplitude.</summary>
internal static class Rhythm
{
    // How far a peak of the autocorrelation must stand above 0 for the work to be cyclic. Noise stays under half of it.
    private const double LeastLikeness = 0.25;

    // Multiples of the period are about as alike as it is. Half of it, in a muscle that works twice a cycle, is less so.
    private const double ShareOfBest = 0.7;

    /// <summary>The period in ticks, or null if there is none up to the longest. The amplitudes are changed.</summary>
    /// <remarks>A rhythm whose troughs are less deep than given is the tremor of a hold, and has none.</remarks>
    public static int? PeriodOf(Span<float> amplitudes, int longest, double depthDb, Span<float> scratch)
    {
        Smoothing.Mean(amplitudes, longest | 1, scratch);
        TensorPrimitives.Subtract(amplitudes, scratch, amplitudes);
        Span<float> likeness = stackalloc float[Math.Min(longest, amplitudes.Length)];
        for (int lag = 0; lag < likeness.Length; lag++)
        {
            likeness[lag] = TensorPrimitives.Dot<float>(amplitudes[..^lag], amplitudes[lag..]);
        }

        // Up to its first zero, the autocorrelation shows only how long one burst is.
        int firstZero = 0;
        while (firstZero < likeness.Length && likeness[firstZero] > 0)
        {
            firstZero++;
        }

        if (firstZero == likeness.Length)
        {
            return null;
        }

        double best = TensorPrimitives.Max<float>(likeness[firstZero..]);
        double needed = Math.Max(LeastLikeness * likeness[0], ShareOfBest * best);
        if (best < SwingPower(depthDb) * TensorPrimitives.SumOfSquares<float>(scratch))
        {
            return null;
        }

        for (int lag = firstZero; lag + 1 < likeness.Length; lag++)
        {
            if (likeness[lag] > needed && likeness[lag] > likeness[lag + 1])
            {
                return lag;
            }
        }

        return null;
    }

    /// <summary>The power of a sine about a mean of 1, whose troughs lie some way under its peaks.</summary>
    private static double SwingPower(double depthDb)
    {
        double ratio = Decibels.ToPower(depthDb / 2);
        double swing = (ratio - 1) / (ratio + 1);
        return swing * swing / 2;
    }
}
