namespace EmgCore.Cli;

/// <summary>What the grid command found: its summary on the terminal, and the page that --report writes.</summary>
internal sealed class GridReport(ChannelGroup group)
{
    private const int MostListed = 4;

    private const string UnlikeNeighbors =
        "Neighbors in the grid's columns are unlike, so there is no trend; check --grid and --grid-map, "
        + "and that the columns follow the fibers.";

    private readonly Thinned<GridWindow[]> _windows = new();

    private static string[] Headings =>
        ["Column", "Working windows", "Velocity (m/s)", "RMS", "Median frequency (Hz)", "Reading"];

    private string Unit => group.Outputs[0].Unit;

    private IEnumerable<GridWindow> Windows => _windows.Kept.SelectMany(columns => columns);

    /// <summary>Takes one window of all columns.</summary>
    public void Add(ReadOnlySpan<GridWindow> columns) => _windows.Add(columns.ToArray());

    public void Say(GridSummary summary)
    {
        if (summary.NeighborsAreUnlike)
        {
            Terminal.Note(UnlikeNeighbors);
            return;
        }

        bool isSummarized = summary.Columns.Count > MostListed;
        Terminal.Table(Headings, Rows(Columns(summary, prefix: ""), isSummarized));
        if (isSummarized)
        {
            Terminal.Say("A row of several columns gives their medians.");
        }

        Terminal.Note(Doubts.Of(Columns(summary), "columns"));
    }

    public void Draw(HtmlPage page, GridSummary summary, Recording recording)
    {
        if (summary.NeighborsAreUnlike)
        {
            page.Faults([UnlikeNeighbors, .. recording.Warnings]);
        }
        else
        {
            ChannelSummary[] columns = Columns(summary);
            page.Findings([
                .. TrendFindings.For(columns, together: true, "columns"),
                .. Doubts.Of(columns, "columns"),
                Travel(),
            ]);
            page.Faults(recording.Warnings);
        }

        AddChart(page, "Conduction velocity", "m/s", Velocity);
        AddChart(page, "Innervation zone", "Row", window => IfTrusted(window, window.Velocity.ZoneRow + 1));
        AddChart(page, "RMS", SummaryText.UnitOrOwn(Unit), window => window.Rms);
        AddChart(page, "Median frequency", "Hz", window => window.MdfHz);
        page.FoldedTable("Every column", Headings, Rows(Columns(summary, prefix: ""), together: false));
    }

    private static double Velocity(GridWindow window) => IfTrusted(window, window.Velocity.VelocityMPerS);

    private static double IfTrusted(GridWindow window, double value) =>
        window.Velocity.Quality >= GridPass.TrustedQuality ? value : double.NaN;

    private static IEnumerable<string[]> Rows(ChannelSummary[] columns, bool together) =>
        LikeChannels.Sort(columns, together, "columns").Select(Cells);

    private static string[] Cells(LikeChannels columns) =>
        [
            columns.Names,
            $"{columns.Median(report => report.WorkingWindows)}",
            SummaryText.Change(columns, report => report.Velocity, "0.00"),
            SummaryText.Change(columns, report => report.Rms, "G4", columns.Unit),
            SummaryText.Change(columns, report => report.Mdf, "0.0"),
            SummaryText.Reading(columns.First),
        ];

    /// <summary>Each column as if it were one channel.</summary>
    private ChannelSummary[] Columns(GridSummary summary, string prefix = "Column ")
    {
        ChannelSummary AsChannel(FatigueReport report, int column)
        {
            var channel = new OutputChannel($"{prefix}{column + 1}", Unit, Row: 0, column);
            return new ChannelSummary(channel, report, _windows.Count, new Dictionary<SignalFlags, long>());
        }

        return [.. summary.Columns.Select(AsChannel)];
    }

    private string Travel()
    {
        double[] velocities = [.. Windows.Select(Velocity).Where(double.IsFinite).Order()];
        if (velocities.Length == 0)
        {
            return "No potentials are seen to travel clearly down the columns.";
        }

        string share = SummaryText.Percent((double)velocities.Length / Windows.Count());
        return $"Potentials travel clearly in {share} of the columns' windows, "
            + $"at a median of {velocities[velocities.Length / 2]:0.00} m/s.";
    }

    private void AddChart(HtmlPage page, string title, string unit, Func<GridWindow, double> value)
    {
        if (!Windows.Select(value).Any(double.IsFinite))
        {
            return;
        }

        var chart = new Chart(title, "Time (s)", unit);
        foreach (var column in Windows.GroupBy(window => window.Column))
        {
            chart.Line(column.Select(window => (window.TimeSeconds, value(window))), $"column {column.Key + 1}");
        }

        page.Figure(chart);
    }
}
