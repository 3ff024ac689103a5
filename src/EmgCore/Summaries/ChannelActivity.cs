namespace EmgCore;

/// <summary>
/// What can be measured of any channel, however short. Where no contraction stands out, the channel has one level, which
/// may be rest or work, and both amplitudes are that. What is not known is NaN.
/// </summary>
/// <param name="Kind">What its samples look like.</param>
/// <param name="Contractions">How many bursts it has.</param>
/// <param name="RestRms">The RMS at the lowest level that it holds for 0.3 s.</param>
/// <param name="WorkRms">The RMS over its bursts.</param>
/// <param name="WorkMdfHz">The mean of the median frequencies of the windows that hold work.</param>
public readonly record struct ChannelActivity(
    SignalKind Kind,
    long Contractions,
    double RestRms,
    double WorkRms,
    double WorkMdfHz
)
{
    /// <summary>The trends as they are, with only as much of a reading as this channel's activity bears out.</summary>
    internal FatigueReport Judge(FatigueReport trends, SpectrumDoubts band)
    {
        bool standsOut = Contractions > 0 && trends.Rms.Start + trends.Rms.End > 2 * Summarizer.WorkOverRest * RestRms;
        bool needsWork = trends.Verdict != FatigueVerdict.Undecided && !band.FallsAsInFatigue(trends.Mdf);
        return Kind != SignalKind.Emg ? trends with { Doubt = CannotTellCause.NotRawEmg }
            : needsWork && !standsOut ? trends with { Doubt = CannotTellCause.NoClearWork }
            : trends;
    }
}

/// <summary>What a whole recording shows of one channel.</summary>
/// <param name="Activity">Its contractions and levels.</param>
/// <param name="Fatigue">Its trends, and their reading.</param>
public readonly record struct SignalSummary(ChannelActivity Activity, FatigueReport Fatigue)
{
    /// <summary>The summary of each output channel, as the command's <c>analyze</c> gives it.</summary>
    /// <param name="settings">How the frames are cleaned and cut into windows. The features play no part.</param>
    /// <param name="recording">Interleaved raw frames, with NaN in the gaps.</param>
    /// <param name="bursts">How contractions are found. Its rate, channels and filter play no part.</param>
    public static IReadOnlyList<SignalSummary> Of(
        AnalyzerSettings settings,
        ReadOnlySpan<float> recording,
        BurstSettings? bursts = null
    ) => WholeSummary.Of(settings, recording, bursts);
}
