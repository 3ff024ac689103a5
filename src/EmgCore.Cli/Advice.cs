namespace EmgCore.Cli;

/// <summary>What to do about each flag that covers much of a recording.</summary>
internal static class Advice
{
    public const double MuchOfAChannel = 0.2;

    // Fewer windows than this may all hold the same single event.
    private const int FewestOfRecurringEvents = 4;

    /// <summary>A channel that does not look like raw EMG gets no advice.</summary>
    public static bool IsEmg(ChannelSummary summary) => summary.Activity?.Kind is null or SignalKind.Emg;

    public static IEnumerable<string> For(IReadOnlyList<ChannelSummary> summaries, AnalyzerSettings settings) =>
        [.. OnCommonFlags(summaries, settings), .. Doubts.Of(summaries)];

    /// <summary>What each flag that occurs means, and how common it is. A common one also gets its remedy.</summary>
    public static IEnumerable<string> OnEveryFlag(IReadOnlyList<ChannelSummary> summaries, AnalyzerSettings settings) =>
        Enum.GetValues<SignalFlags>().SelectMany(flag => OnFlag(flag, summaries, settings, Nouns.Windows));

    /// <summary>
    /// The same for a measure that has no flags. A little clipping, flatness or artifact can shape it. The lasting
    /// faults mark many a moment of rest without harm, and so are told only where they are common.
    /// </summary>
    public static IEnumerable<string> OnFaults(IReadOnlyList<ChannelSummary> summaries, AnalyzerSettings settings)
    {
        SignalFlags[] brief = [SignalFlags.Flat, SignalFlags.Clipped, SignalFlags.Artifact];
        SignalFlags[] lasting = [SignalFlags.Hum, SignalFlags.Ecg, SignalFlags.Outlier, SignalFlags.Settling];
        return
        [
            .. brief.SelectMany(flag => OnFlag(flag, summaries, settings, Nouns.ShortWindows)),
            .. lasting.SelectMany(flag => OnFlag(flag, Often(summaries, flag), settings, Nouns.ShortWindows)),
        ];
    }

    /// <summary>The detector of bursts cannot tell a heartbeat from a short contraction.</summary>
    public static IEnumerable<string> OnHeartbeatsAsBursts(
        IEnumerable<ChannelSummary> summaries,
        AnalyzerSettings settings
    )
    {
        ChannelSummary[] beating =
        [
            .. summaries.Where(summary => Share(summary, SignalFlags.Ecg) > 0 && summary.HasRemovableHeartbeats),
        ];
        if (beating.Length > 0 && !settings.RemoveEcg)
        {
            yield return $"Some bursts of {Names(beating)} may be heartbeats and not contractions; "
                + "--remove-ecg takes those out.";
        }
    }

    /// <summary>Whether a fault is common that can pass for a contraction or hide one. Clipping does neither.</summary>
    public static bool DoubtsContractions(ChannelSummary summary) =>
        summary.FlaggedWindows.Keys.Any(flag => flag != SignalFlags.Clipped && IsCommon(summary, flag));

    public static IEnumerable<string> OnCommonFlags(
        IReadOnlyList<ChannelSummary> summaries,
        AnalyzerSettings settings,
        Nouns? nouns = null
    )
    {
        nouns ??= Nouns.Windows;
        foreach (SignalFlags flag in Enum.GetValues<SignalFlags>())
        {
            ChannelSummary[] affected = Often(summaries, flag);
            if (affected.Length > 0 && Remedy(flag, settings, nouns) is string remedy)
            {
                yield return $"{Verb.Kebab(flag)} marks {Reach(affected, flag, nouns)}; {remedy}.";
            }
        }
    }

    /// <summary>The channels of which a flag marks much.</summary>
    public static ChannelSummary[] Often(IEnumerable<ChannelSummary> summaries, SignalFlags flag) =>
        [.. summaries.Where(summary => IsCommon(summary, flag))];

    private static IEnumerable<string> OnFlag(
        SignalFlags flag,
        IReadOnlyList<ChannelSummary> summaries,
        AnalyzerSettings settings,
        Nouns nouns
    )
    {
        ChannelSummary[] often = Often(summaries, flag);
        ChannelSummary[] seldom = [.. summaries.Where(summary => Share(summary, flag) > 0 && !IsCommon(summary, flag))];
        string[] reaches =
        [
            .. new[] { often, seldom }.Where(some => some.Length > 0).Select(some => Reach(some, flag, nouns)),
        ];
        if (reaches.Length > 0)
        {
            string remedy = often.Length > 0 && Remedy(flag, settings, nouns) is string text ? $"; {text}" : "";
            yield return $"{Meaning(flag)} in {string.Join(", and in ", reaches)}{remedy}.";
        }
    }

    private static bool IsCommon(ChannelSummary summary, SignalFlags flag) =>
        Share(summary, flag) >= MuchOfAChannel
        && flag switch
        {
            SignalFlags.Artifact => summary.FlaggedWindows[flag] >= FewestOfRecurringEvents,
            SignalFlags.Ecg => summary.HasRemovableHeartbeats,
            _ => true,
        };

    private static double Share(ChannelSummary summary, SignalFlags flag) =>
        IsEmg(summary) ? (double)summary.FlaggedWindows.GetValueOrDefault(flag) / summary.Windows : 0;

    private static string Reach(ChannelSummary[] affected, SignalFlags flag, Nouns nouns)
    {
        var (pieces, owners) = nouns;
        string share = SummaryText.Percent(affected.Average(summary => Share(summary, flag)));
        return $"{share} of the {pieces} of {Names(affected, owners)}";
    }

    private static string Meaning(SignalFlags flag) =>
        flag switch
        {
            SignalFlags.Missing => "Samples are missing",
            SignalFlags.Gap => "The recording breaks off",
            SignalFlags.Flat => "The signal is flat",
            SignalFlags.Clipped => "The signal is clipped at the amplifier's limits",
            SignalFlags.Hum => "Mains hum is strong",
            SignalFlags.Outlier => "The signal is unlike its neighbors on the grid",
            SignalFlags.Artifact => "Pops or movement leave an artifact",
            SignalFlags.Ecg => "Heartbeats (ECG) are strong",
            SignalFlags.Settling => "The filter against hum is still settling",
            _ => $"The flag {Verb.Kebab(flag)} is set",
        };

    // A gap's windows are missing too, and one sentence serves both.
    private static string? Remedy(SignalFlags flag, AnalyzerSettings settings, Nouns nouns) =>
        flag switch
        {
            SignalFlags.Missing when nouns == Nouns.Windows =>
                "they have no values, so look for lost packets, or give a shorter --window",
            SignalFlags.Missing => "they have no values, so look for lost packets",
            SignalFlags.Flat =>
                "check the electrode's lead, and leave it out with --channels or replace it with --fill",
            SignalFlags.Clipped => "amplitudes there are too low, so record again with less gain",
            SignalFlags.Hum when settings.CancelMains =>
                "the hum is too unsteady to cancel, so try --notch with --harmonics",
            SignalFlags.Hum => "add --cancel-mains",
            SignalFlags.Outlier => "check --grid and --grid-map, or replace a bad electrode with --fill",
            SignalFlags.Artifact =>
                "secure the electrodes and cables, or raise the low edge of --band against movement",
            SignalFlags.Ecg when settings.RemoveEcg => "the beats are too unlike to remove, so try --band 30:450",
            SignalFlags.Ecg => "add --remove-ecg",
            SignalFlags.Settling => "start recording a few seconds before the task",
            _ => null,
        };

    private static string Names(IEnumerable<ChannelSummary> affected, string plural = "channels") =>
        SummaryText.Listed([.. affected.Select(summary => summary.Channel.Name)], plural);

    /// <summary>What the things that have flags are called, and what several of their owners are.</summary>
    public sealed record Nouns(string Pieces, string Owners)
    {
        public static Nouns Windows { get; } = new("windows", "channels");

        public static Nouns ShortWindows { get; } = new("half-second windows", "channels");
    }
}
