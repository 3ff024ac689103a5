namespace EmgCore;

/// <summary>Sorting for calls that may not allocate, which <c>Span.Sort</c> does.</summary>
internal static class Sorting
{
    /// <summary>An insertion sort, for a few hundred values at most. NaN has no place in the order.</summary>
    public static void SortFew<T>(Span<T> values)
        where T : IComparisonOperators<T, T, bool>
    {
        for (int i = 1; i < values.Length; i++)
        {
            T value = values[i];
            int place = i;
            for (; place > 0 && values[place - 1] > value; place--)
            {
                values[place] = values[place - 1];
            }

            values[place] = value;
        }
    }
}
