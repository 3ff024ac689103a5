namespace EmgCore.Cli;

/// <summary>One channel's bicoherence, with the analysis that knows the frequencies of its cells.</summary>
internal sealed record BicoherenceMap(BicoherenceAnalysis Analysis, ChannelBicoherence Values)
{
    public Excess Excess => Values.Excess;
}
