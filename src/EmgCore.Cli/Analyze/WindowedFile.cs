namespace EmgCore.Cli;

/// <summary>A recording that is analyzed over sliding windows.</summary>
internal sealed class WindowedFile : AnalyzedFile
{
    private readonly List<AnalyzedGroup> _groups = [];

    public override IReadOnlyList<ChannelSummary> Summaries => [.. _groups.SelectMany(group => group.Summaries)];

    public override string Pieces => "windows";

    public override IEnumerable<LikeChannels> Rows => _groups.SelectMany(group => group.Rows);

    public override IEnumerable<LikeChannels> RowsOfLevels => _groups.SelectMany(group => group.RowsOfLevels);

    public override IEnumerable<string> Warnings => _groups.SelectMany(group => group.Advice);

    public static WindowedFile Run(
        FeatureAnalysis[] analyses,
        FeatureTable table,
        bool keepSketches,
        Action<double> progress
    )
    {
        var file = new WindowedFile();
        foreach (var (done, analysis) in analyses.Index())
        {
            SketchBook? sketches = keepSketches ? new SketchBook(analysis) : null;
            analysis.OnContraction = sketches is null ? null : sketches.AddContraction;
            IReadOnlyList<ChannelSummary> summaries = analysis.Run(
                onRows: (rows, values) =>
                {
                    table.Add(analysis, rows, values);
                    sketches?.AddRows(rows, values);
                },
                onFrames: sketches is null ? null : sketches.AddFrames,
                progress: share => progress((done + share) / analyses.Length)
            );
            file._groups.Add(new AnalyzedGroup(analysis, summaries, sketches));
        }

        return file;
    }

    public override HtmlPage Draw(string path, Recording recording) => AnalysisReport.Build(path, recording, _groups);
}
