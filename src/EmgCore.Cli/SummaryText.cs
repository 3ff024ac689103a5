namespace EmgCore.Cli;

/// <summary>Trends, verdicts and flags in words, for the terminal and the report alike.</summary>
internal static class SummaryText
{
    public const string OnMedians = "A row of several channels gives their medians.";

    public const string OnOneLevel =
        "Without a contraction a channel has one level, which may be all rest or all work.";

    private const int MostNames = 3;

    private static readonly SignalFlags[] EachFlag = Enum.GetValues<SignalFlags>()[1..];
    private static readonly string?[] FlagLists = new string?[1 << EachFlag.Length];

    /// <summary>The flags column: names joined by a bar.</summary>
    public static string Names(SignalFlags flags) => FlagLists[(int)flags] ??= JoinNames(flags);

    public static string Reading(FatigueReport report) =>
        report.Reading switch
        {
            FatigueReading.NoTrend => "no clear trend",
            FatigueReading.FatigueOrLessForce => "fatigue, or less force",
            var reading => Verb.Kebab(reading).Replace('-', ' '),
        };

    /// <summary>From start to end, and the standard error of that change.</summary>
    public static string Change(Trend trend, string format, string unit = "")
    {
        if (!double.IsFinite(trend.Start))
        {
            return "-";
        }

        double seconds = trend.SlopePerSecond == 0 ? 0 : (trend.End - trend.Start) / trend.SlopePerSecond;
        double error = trend.StandardError * seconds;
        string margin = error is >= 99.5 and < 1e6 ? $"{error:0}" : $"{error:G2}";
        return $"{FromTo(trend.Start, trend.End, format, unit)} (±{margin})";
    }

    /// <summary>The change of one channel, or from the median start of several to their median end.</summary>
    public static string Change(
        LikeChannels channels,
        Func<FatigueReport, Trend> trend,
        string format,
        string unit = ""
    )
    {
        if (channels.IsOne)
        {
            return Change(trend(channels.First), format, unit);
        }

        var (start, end) = channels.MedianEnds(trend);
        return double.IsFinite(start) ? FromTo(start, end, format, unit) : "-";
    }

    /// <summary>A value to three digits, or as a whole number if it has more, and its unit.</summary>
    public static string Amount(double value, string unit = "")
    {
        string number = Math.Abs(value) is >= 100 and < 1e6 ? $"{value:0}" : $"{value:G3}";
        return $"{number} {unit}".TrimEnd();
    }

    public static string AmountOrDash(double value, string unit = "") =>
        double.IsFinite(value) ? Amount(value, unit) : "-";

    /// <summary>A share in whole percent, which is 0 or 100 only if it is exactly so.</summary>
    public static string Percent(double share) =>
        share switch
        {
            > 0 and < 0.01 => "under 1 %",
            > 0.99 and < 1 => "over 99 %",
            _ => $"{100 * share:0} %",
        };

    public static string Counted(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    /// <summary>A few names, or else how many they are.</summary>
    public static string Listed(IReadOnlyList<string> names, string plural = "channels") =>
        names.Count > MostNames ? $"{names.Count} {plural}" : string.Join(", ", names);

    /// <summary>What a title must add if it shows only some channels.</summary>
    public static string FirstOf(int shown, int channels) =>
        shown < channels ? $", for the first {shown} of {channels} channels" : "";

    /// <summary>A signal's unit, or words for that of a file which names none.</summary>
    public static string UnitOrOwn(string unit) => unit == "" ? "file units" : unit;

    /// <summary>For one channel, how many windows have each flag; for several, how many channels have it.</summary>
    public static string FlagCounts(LikeChannels channels)
    {
        string Count(IGrouping<SignalFlags, long> flag) =>
            channels.IsOne ? $"{flag.Sum()}" : $"in {flag.Count()} of {channels.Members.Count}";
        var counts = channels
            .Members.SelectMany(member => member.FlaggedWindows)
            .GroupBy(flag => flag.Key, flag => flag.Value)
            .OrderBy(flag => flag.Key)
            .Select(flag => $"{Verb.Kebab(flag.Key)} {Count(flag)}");
        return string.Join(", ", counts.DefaultIfEmpty("none"));
    }

    private static string FromTo(double start, double end, string format, string unit)
    {
        string Number(double value) => value.ToString(format, CultureInfo.InvariantCulture);
        return $"{Number(start)} to {Number(end)} {unit}".TrimEnd();
    }

    private static string JoinNames(SignalFlags flags) =>
        string.Join('|', EachFlag.Where(flag => flags.HasFlag(flag)).Select(Verb.Kebab));
}
