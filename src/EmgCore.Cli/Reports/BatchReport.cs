namespace EmgCore.Cli;

/// <summary>What analyze says and draws of several files.</summary>
internal sealed class BatchReport(List<FileOutcome> outcomes)
{
    private const int MostTold = 12;

    private readonly FileOutcome[] _analyzed = [.. outcomes.Where(outcome => outcome.Result is not null)];

    /// <summary>Each file's tables joined, with its name in front.</summary>
    private IEnumerable<TextTable> Tables =>
        _analyzed
            .SelectMany(file => file.Result!.Tables.Select((table, place) => (file.Name, Table: table, Place: place)))
            .GroupBy(one => one.Place)
            .Select(alike => new TextTable(
                ["File", .. alike.First().Table.Headings],
                [.. alike.SelectMany(one => one.Table.Rows.Select(cells => (string[])[one.Name, .. cells]))]
            ));

    private IEnumerable<FatigueReport> Trends =>
        _analyzed
            .SelectMany(file => file.Result!.Summaries)
            .Where(Advice.IsEmg)
            .Select(summary => summary.Fatigue)
            .Where(report => report.NoTrendCause == NoTrendCause.None);

    private IEnumerable<string> Warnings =>
        [.. OnMixedUnits(), .. outcomes.SelectMany(file => file.Warnings.Select(warning => $"{file.Name}: {warning}"))];

    private IEnumerable<string> Errors =>
        outcomes
            .Where(file => file.Error is not null)
            .Select(file => $"{file.Name}: {Failure.Describe(file.Error!).Message}");

    /// <summary>The errors come last, where they are seen.</summary>
    public void Say()
    {
        foreach (TextTable table in Tables)
        {
            table.Say();
        }

        Terminal.Note(Warnings);
        foreach (string error in Errors)
        {
            Terminal.Say($"error: {error}");
        }
    }

    public HtmlPage Draw()
    {
        var page = new HtmlPage($"EMG analysis of {SummaryText.Counted(outcomes.Count, "file")}");
        page.Findings([Scope(), .. _analyzed.Length <= MostTold ? _analyzed.SelectMany(Findings) : []]);
        page.Faults([.. Errors, .. Warnings.Take(MostTold)]);
        if (Trends.Any())
        {
            page.Figure(ChangeChart());
        }

        foreach (TextTable table in Tables)
        {
            table.Draw(page);
        }

        if (Warnings.Skip(MostTold).Any())
        {
            page.FoldedTable("Every warning", ["Warning"], Warnings.Select(warning => (string[])[warning]));
        }

        return page;
    }

    private static IEnumerable<string> Findings(FileOutcome file) =>
        TrendFindings.For(file.Result!.Summaries, together: true).Select(sentence => $"{file.Name}: {sentence}");

    private static double ChangePercent(Trend trend) => 100 * (trend.End - trend.Start) / trend.Start;

    private string[] OnMixedUnits()
    {
        // Micro is spelled with either of two signs, or with a u.
        static string Spelled(ChannelSummary summary) =>
            SummaryText.UnitOrOwn(summary.Channel.Unit).Replace('\u00b5', 'u').Replace('\u03bc', 'u');
        static string UnitsOf(FileOutcome file) =>
            string.Join(" and ", file.Result!.Summaries.Select(Spelled).Distinct().Order());
        string[] kinds =
        [
            .. _analyzed
                .Where(file => UnitsOf(file) != "")
                .DistinctBy(UnitsOf)
                .Select(file => $"{UnitsOf(file)} in {file.Name}"),
        ];
        return kinds.Length > 1
            ? [$"The files differ in their units, which the table does not convert: {string.Join("; ", kinds)}."]
            : [];
    }

    private string Scope()
    {
        int tiring = _analyzed.Count(file =>
            file.Result!.Summaries.Any(one => one.Fatigue.Verdict == FatigueVerdict.Fatigue)
        );
        string fatigue = tiring == 0 ? "None shows fatigue for certain" : $"Fatigue shows in {tiring} of them";
        return $"Analyzed: {_analyzed.Length} of {outcomes.Count} files. {fatigue}.";
    }

    private Chart ChangeChart()
    {
        var chart = new Chart("Each channel from start to end", "Change of RMS (%)", "Change of median frequency (%)")
        {
            Size = ChartSize.Wide,
        };
        foreach (var alike in Trends.GroupBy(SummaryText.Reading))
        {
            chart.Dots(alike.Select(report => (ChangePercent(report.Rms), ChangePercent(report.Mdf))), alike.Key);
        }

        return chart.Limit(0, "no change");
    }
}
