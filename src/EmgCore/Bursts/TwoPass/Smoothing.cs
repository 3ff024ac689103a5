namespace EmgCore;

/// <summary>Centered moving filters of an odd width, for a series that is mirrored at its ends.</summary>
internal static class Smoothing
{
    public static int Width(double seconds, double tickSeconds) => (int)Math.Round(seconds / tickSeconds) | 1;

    /// <summary>Each mean is summed afresh, so a huge value leaves no rounding behind it.</summary>
    public static void Mean(ReadOnlySpan<float> source, int width, Span<float> destination)
    {
        int reach = width / 2;
        int inner = source.Length - (2 * reach);
        if (inner > 0)
        {
            Span<float> middle = destination.Slice(reach, inner);
            middle.Clear();
            for (int shift = 0; shift < width; shift++)
            {
                TensorPrimitives.MultiplyAdd(source.Slice(shift, inner), 1f / width, middle, middle);
            }
        }

        for (int i = 0; i < Math.Min(reach, source.Length); i++)
        {
            destination[i] = MirroredMean(source, i, width);
            destination[^(i + 1)] = MirroredMean(source, source.Length - 1 - i, width);
        }
    }

    public static void Median(ReadOnlySpan<float> source, int width, Span<float> destination)
    {
        int reach = width / 2;
        Span<float> sorted = stackalloc float[width];
        for (int k = 0; k < width; k++)
        {
            sorted[k] = Mirrored(source, k - reach);
        }

        Sorting.SortFew(sorted);
        for (int i = 0; i < source.Length; i++)
        {
            destination[i] = sorted[reach];
            Replace(sorted, Mirrored(source, i - reach), Mirrored(source, i + reach + 1));
        }
    }

    private static float Mirrored(ReadOnlySpan<float> source, int index)
    {
        int inside = index < 0 ? ~index : Math.Min(index, (2 * source.Length) + ~index);
        return source[Math.Clamp(inside, 0, source.Length - 1)];
    }

    private static float MirroredMean(ReadOnlySpan<float> source, int center, int width)
    {
        float sum = 0;
        for (int k = 0; k < width; k++)
        {
            sum += Mirrored(source, center + k - (width / 2)) / width;
        }

        return sum;
    }

    private static void Replace(Span<float> sorted, float leaving, float entering)
    {
        int place = sorted.IndexOf(leaving);
        for (; place > 0 && sorted[place - 1] > entering; place--)
        {
            sorted[place] = sorted[place - 1];
        }

        for (; place + 1 < sorted.Length && sorted[place + 1] < entering; place++)
        {
            sorted[place] = sorted[place + 1];
        }

        sorted[place] = entering;
    }
}
