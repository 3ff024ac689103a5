namespace EmgCore.Cli;

/// <summary>The table that --summary-out writes.</summary>
internal static class SummaryTable
{
    public const string Columns =
        "channel,kind,contractions,rest_rms,work_rms,work_mdf_hz,"
        + "mdf_change_pct,mdf_change_se_pct,rms_change_pct,rms_change_se_pct,reading";

    public static void Save(OutputFile? file, IEnumerable<(string Path, AnalyzedFile Result)> files, bool withFile) =>
        CsvOutput.Save(file, withFile ? $"{Columns},file" : Columns, csv =>
        {
            foreach (var (path, result) in files)
            {
                foreach (CsvOutput.Cell[] cells in result.Summaries.Select(Cells))
                {
                    csv.Row(withFile ? [.. cells, path] : cells);
                }
            }
        });

    private static string Snake<T>(T value)
        where T : struct, Enum => Verb.Kebab(value).Replace('-', '_');

    private static CsvOutput.Cell[] Cells(ChannelSummary summary)
    {
        ChannelActivity activity = summary.Activity!.Value;
        FatigueReport fatigue = summary.Fatigue;
        return
        [
            summary.Channel.Name,
            Snake(activity.Kind),
            activity.Contractions,
            (float)activity.RestRms,
            (float)activity.WorkRms,
            (float)activity.WorkMdfHz,
            (float)fatigue.Mdf.ChangePercent,
            (float)fatigue.Mdf.ChangeErrorPercent,
            (float)fatigue.Rms.ChangePercent,
            (float)fatigue.Rms.ChangeErrorPercent,
            Snake(fatigue.Reading),
        ];
    }
}
