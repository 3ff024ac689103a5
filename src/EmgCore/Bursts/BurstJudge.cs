namespace EmgCore;

/// <summary>A streaming method: it is shown each channel's ticks, and says when a burst has ended.</summary>
internal abstract class BurstJudge(TickPowers ticks)
{
    public TickPowers Ticks { get; } = ticks;

    /// <summary>Takes a channel's latest tick, which is not missing, and returns a burst that is now over.</summary>
    public abstract Burst? Add(int channel, double now);

    /// <summary>The burst that is under way, up to a time.</summary>
    public abstract Burst? Current(int channel, double until);

    /// <summary>Puts a channel at rest after a gap. What it has learned of rest stays.</summary>
    public abstract void Resume(int channel, double now);

    public abstract void Reset();
}
