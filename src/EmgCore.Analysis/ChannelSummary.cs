namespace EmgCore.Analysis;

/// <summary>What a whole recording shows of one channel.</summary>
/// <param name="Channel">The channel.</param>
/// <param name="Fatigue">Its trends over the windows in which the muscle works.</param>
/// <param name="Windows">How many windows it has.</param>
/// <param name="FlaggedWindows">For each flag that occurred, how many of them have it.</param>
public sealed record ChannelSummary(
    OutputChannel Channel,
    FatigueReport Fatigue,
    long Windows,
    IReadOnlyDictionary<SignalFlags, long> FlaggedWindows
)
{
    /// <summary>Its kind, contractions and levels; null where only its flags or trends were taken.</summary>
    public ChannelActivity? Activity { get; init; }

    /// <summary>False where the flag of heartbeats occurs, but their removal was tried and would change nothing.</summary>
    internal bool HasRemovableHeartbeats { get; init; } = true;
}
