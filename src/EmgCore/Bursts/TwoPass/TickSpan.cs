namespace EmgCore;

/// <summary>Ticks from the first up to, and not including, the end.</summary>
internal readonly record struct TickSpan(int First, int End)
{
    public int Length => End - First;

    public static double Sum(ReadOnlySpan<float> values)
    {
        double sum = 0;
        foreach (float value in values)
        {
            sum += value;
        }

        return sum;
    }
}
