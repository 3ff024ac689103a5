namespace EmgCore.Cli;

/// <summary>The options that choose how onsets and offsets are found.</summary>
internal sealed class BurstOptions(Verb verb)
{
    private readonly Func<BurstMethod?> _method = verb.Choice<BurstMethod>(
        "--method",
        "How onsets and offsets are found (default two-pass, and live for a pipe)"
    );
    private readonly Func<(double, double)?> _rest = verb.Parsed(
        "--rest",
        "FROM:TO",
        "For threshold and tkeo, seconds in which the muscles rest (default: the quietest steady stretch)",
        "two times, such as 0:2",
        text => SignalOptions.Pair(text, ':')
    );
    private readonly Func<double?> _deviations = verb.Number(
        "--sd",
        "N",
        "For threshold and tkeo, the standard deviations above rest (default 3, and 15 for tkeo)"
    );

    public BurstSettings Apply(BurstSettings settings) =>
        settings with
        {
            Method = _method(),
            RestSeconds = _rest(),
            StandardDeviations = _deviations(),
        };
}
