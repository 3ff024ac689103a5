namespace EmgCore.Cli;

/// <summary>What bicoherence says and draws.</summary>
internal static class BicoherenceReport
{
    private const int MostDrawn = 6;

    public static Summary Summarize(BicoherenceMap[] maps, string limitName)
    {
        string[] headings = ["Channel", "Highest", "At (Hz)", limitName, "Cells above it", "Segments"];
        string[] undefined = Names(maps.Where(map => map.Excess.Count == 0));
        string[] warnings = undefined is []
            ? []
            :
            [
                $"There is no value in the pass band of {SummaryText.Listed(undefined)}: "
                    + "it is flat, or fewer than two segments are whole.",
            ];
        return new Summary([.. Findings(maps, limitName)], warnings, headings, [.. Ranked(maps).Select(Cells)]);
    }

    public static IEnumerable<Chart> Charts(BicoherenceMap[] maps, string limitName)
    {
        foreach (BicoherenceMap map in Ranked(maps).Where(map => map.Excess.Count > 0).Take(MostDrawn))
        {
            string name = map.Values.Channel.Name;
            yield return ChartOf(map, name, least: 0);
            yield return ChartOf(map, $"{name}, above the {limitName}", map.Values.Limit);
        }
    }

    private static IEnumerable<BicoherenceMap> Ranked(BicoherenceMap[] maps) =>
        maps.OrderByDescending(map => map.Excess.Share);

    private static string[] Names(IEnumerable<BicoherenceMap> maps) => [.. maps.Select(map => map.Values.Channel.Name)];

    private static IEnumerable<string> Findings(BicoherenceMap[] maps, string limitName)
    {
        if (Names(maps.Where(map => map.Values.IsCoupled)) is [_, ..] coupled)
        {
            yield return $"Phases are coupled in {SummaryText.Listed(coupled)}, beyond what a Gaussian signal gives. "
                + "Motor units do that, and so do hum, heartbeats and clipping.";
        }

        if (Names(maps.Where(map => map.Excess.Count > 0 && !map.Values.IsCoupled)) is [_, ..] uncoupled)
        {
            yield return $"No clear coupling of phases shows in {SummaryText.Listed(uncoupled)}.";
        }

        yield return $"The {limitName} is the significance level: chance puts "
            + $"{100 * (1 - maps[0].Analysis.Confidence):0.####} % of the cells above it.";
    }

    private static Chart ChartOf(BicoherenceMap map, string title, double least)
    {
        int columns = map.Analysis.Columns;
        IReadOnlyList<double> squared = map.Values.Squared;
        double[,] cells = MapLayer.Blank(columns, squared.Count / columns);
        foreach (
            int cell in map.Analysis.Cells.Where(cell => map.Analysis.IsInPassBand(cell) && squared[cell] >= least)
        )
        {
            cells[cell % columns, cell / columns] = squared[cell];
        }

        var (topF1, topF2) = map.Analysis.FrequenciesOf(squared.Count - 1);
        var chart = new Chart(title, "f1 (Hz)", "f2 (Hz)");
        return chart.Map(cells, (0, topF1), (0, topF2), "Squared bicoherence", (0, map.Excess.Peak));
    }

    private static string[] Cells(BicoherenceMap map)
    {
        var (f1, f2) = map.Analysis.FrequenciesOf(map.Excess.PeakPlace);
        bool hasValues = map.Excess.Count > 0;
        return
        [
            map.Values.Channel.Name,
            SummaryText.AmountOrDash(map.Excess.Peak),
            hasValues ? $"{f1:0.#} and {f2:0.#}" : "-",
            SummaryText.AmountOrDash(map.Values.Limit),
            hasValues ? SummaryText.Percent(map.Excess.Share) : "-",
            $"{map.Values.Segments}",
        ];
    }
}
