namespace EmgCore.Cli;

/// <summary>Why channels have no reading, in plain sentences.</summary>
internal static class Doubts
{
    private const int MostExplained = 16;

    /// <summary>A sentence for each cause; or, where there are many, one that gives the most common.</summary>
    public static IEnumerable<string> Of(IEnumerable<ChannelSummary> summaries, string plural = "channels")
    {
        string Names(IEnumerable<ChannelSummary> some) =>
            SummaryText.Listed([.. some.Select(one => one.Channel.Name)], plural);
        var byKind = summaries.ToLookup(summary => summary.Activity?.Kind ?? SignalKind.Emg);
        ChannelSummary[] without = [.. byKind[SignalKind.Emg].Where(one => one.Fatigue.Cause != CannotTellCause.None)];
        var causes = without.GroupBy(Explain).OrderByDescending(cause => cause.Count()).ToList();
        if (byKind.Contains(SignalKind.Other))
        {
            yield return $"This does not look like raw EMG, but like a force, an envelope or labels: {Names(byKind[SignalKind.Other])}.";
        }

        if (byKind.Contains(SignalKind.Rectified))
        {
            yield return $"This looks rectified, so its spectrum is not the muscle's: {Names(byKind[SignalKind.Rectified])}.";
        }

        if (causes.Count > 1 && without.Length > MostExplained)
        {
            yield return $"Fatigue cannot be judged in {Names(without)}. In {causes[0].Count()} of them, {causes[0].Key}.";
            yield break;
        }

        foreach (var cause in causes)
        {
            yield return $"Fatigue cannot be judged in {Names(cause)}: {cause.Key}.";
        }
    }

    private static string Explain(ChannelSummary summary) =>
        summary.Fatigue.Cause switch
        {
            CannotTellCause.ShortRecording => "a trend needs 5 s of signal, and the length of five windows",
            CannotTellCause.FlaggedWindows => "most windows that could show work are flagged",
            CannotTellCause.ShortContractions => "too few windows lie wholly within a contraction; "
                + ForShortWork(summary),
            CannotTellCause.FewRepetitions => $"it needs {Repetitions.Fewest} whole epochs without a flag",
            CannotTellCause.UnsteadySpectrum => "the spectrum changes too much from window to window",
            CannotTellCause.NoClearWork =>
                "no steady work stands out from rest, and an idle channel can change as much",
            CannotTellCause.WorkNearNoise =>
                "the work is at times so weak that noise explains the change of its spectrum",
            CannotTellCause.NarrowBand => "the rate or the band cuts off the spectrum under 200 Hz",
            CannotTellCause.LoneChange when summary.Fatigue.Rms.Direction == 0 =>
                "the spectrum rises at a level amplitude",
            CannotTellCause.LoneChange => "the amplitude changes, but the spectrum does not clearly",
            _ => "the effort changes too much for a straight line",
        };

    private static string ForShortWork(ChannelSummary summary) =>
        summary.Activity?.Contractions >= Repetitions.Fewest
            ? "try --epochs bursts, for one point a contraction"
            : "a trend needs 5 s of them, and a shorter --window loses less of each";
}
