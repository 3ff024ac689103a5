namespace EmgCore;

/// <summary>
/// Page's cumulative sum: evidence for a change grows while the power favors it, and falls, but not below 0, while it
/// does not. When there is enough, the change is dated to the last time that there was none.
/// </summary>
internal struct Evidence(double since)
{
    /// <summary>One tick counts for no more than this many, so that a spike proves little.</summary>
    public const double MaxWeight = 3;

    public double Amount;

    public double Since { get; } = since;

    public double Energy { get; private set; }

    public double Seconds { get; private set; }

    public readonly double MeanPower => Energy / Seconds;

    /// <summary>How far a power speaks for a level above a threshold: from -1 to <see cref="MaxWeight"/>.</summary>
    public static double Above(double power, double threshold) => Math.Min((power / threshold) - 1, MaxWeight);

    public void Add(double weight, double power, double tick, double now)
    {
        Amount += weight * tick;
        Energy += power * tick;
        Seconds += tick;
        if (Amount <= 0)
        {
            this = new Evidence(now);
        }
    }
}
