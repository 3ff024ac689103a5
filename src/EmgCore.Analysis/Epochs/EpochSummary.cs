namespace EmgCore.Analysis;

/// <summary>What the epochs of a recording show.</summary>
/// <param name="Trends">
/// Those of each channel: one for each label where labels repeat and differ, since those are different tasks, with the
/// most common first.
/// </param>
/// <param name="Warnings">A sentence for each way in which epochs were cut or left out, or lack values.</param>
public sealed record EpochSummary(IReadOnlyList<EpochTrend> Trends, IReadOnlyList<string> Warnings)
{
    /// <summary>Every channel, with or without epochs, as short windows show it.</summary>
    internal IReadOnlyList<ChannelSummary> Channels { get; init; } = [];
}

/// <summary>One channel's trends over some epochs.</summary>
/// <param name="Label">The label of those epochs; null for all.</param>
/// <param name="Summary">The trends and flags, where a window is an epoch.</param>
public sealed record EpochTrend(string? Label, ChannelSummary Summary);
