namespace EmgCore.Cli;

internal sealed class SpectrumCommand : TableCommand
{
    private const string Columns = "channel,frequency_hz,density";
    private const double DefaultSegmentSeconds = 0.5;
    private readonly FaultNotes _faults = new();
    private readonly Func<double?> _segment;
    private readonly SlidingOptions _sliding;

    public SpectrumCommand()
        : base(
            "spectrum",
            $"Compute each clean channel's power density by Welch's method. CSV: {Columns}, and with --window time_s.",
            "biceps.csv --band none --segment 1 --report spectrum.html"
        )
    {
        _segment = Number("--segment", "S", "The length of a segment (default 0.5, or half a shorter window)");
        _sliding = new SlidingOptions(this, "Give a spectrum for each window of this length: a spectrogram");
        AddReportOption("Spectrum");
        AddSharedOptions();
    }

    protected override Action Write(IReadOnlyList<ChannelGroup> groups, OpenTable open, Action<double> progress)
    {
        var sliding = _sliding.Seconds;
        double halfWindow = sliding?.Window > 0 ? sliding.Value.Window / 2 : double.PositiveInfinity;
        double segmentSeconds = _segment() ?? Math.Min(DefaultSegmentSeconds, halfWindow);
        SpectrumAnalysis[] analyses =
        [
            .. groups.Select(_faults.Watch).Select(group => new SpectrumAnalysis(group, segmentSeconds)),
        ];
        return sliding is var (window, step)
            ? WriteSliding(analyses, window, step, open, progress).Say
            : WriteWhole(analyses, open, progress).Say;
    }

    private Summary WriteWhole(SpectrumAnalysis[] analyses, OpenTable open, Action<double> progress)
    {
        var spectra = new List<(SpectrumAnalysis Analysis, ChannelSpectrum Spectrum)>();
        foreach (SpectrumAnalysis analysis in analyses)
        {
            spectra.AddRange(analysis.Run(progress).Select(spectrum => (analysis, spectrum)));
        }

        using CsvOutput csv = open(Columns.Split(','));
        foreach (var (analysis, spectrum) in spectra)
        {
            foreach (var (bin, density) in spectrum.Density.Index())
            {
                csv.Row(spectrum.Channel.Name, bin * analysis.BinWidthHz, (float)density);
            }
        }

        Summary summary = _faults.AddTo(SpectrumReport.Summarize([.. spectra.Select(pair => pair.Spectrum)]));
        Draw(summary, SpectrumReport.Charts(spectra));
        return summary;
    }

    private Summary WriteSliding(
        SpectrumAnalysis[] analyses,
        double windowSeconds,
        double stepSeconds,
        OpenTable open,
        Action<double> progress
    )
    {
        using var table = new LazyTable(() => open([.. Columns.Split(','), "time_s"]));
        SpectrogramReport[] reports =
        [
            .. analyses.Select(analysis => new SpectrogramReport(
                analysis,
                windowSeconds,
                Math.Round(stepSeconds * analysis.Group.SampleRateHz) / analysis.Group.SampleRateHz
            )),
        ];
        foreach (var (analysis, report) in analyses.Zip(reports))
        {
            analysis.RunSliding(windowSeconds, stepSeconds, WriteWindow, progress);

            void WriteWindow(double timeSeconds, ReadOnlySpan<double> densities)
            {
                for (int i = 0; i < densities.Length; i++)
                {
                    var (channel, bin) = Math.DivRem(i, analysis.Bins);
                    string name = analysis.Group.Outputs[channel].Name;
                    table.Csv.Row(name, bin * analysis.BinWidthHz, (float)densities[i], timeSeconds);
                }

                table.Csv.Flush();
                report.Add(timeSeconds, densities);
            }
        }

        Summary summary = _faults.AddTo(SpectrogramReport.Summarize(reports));
        Draw(summary, reports.SelectMany(report => report.Charts(Recording.Events)));
        return summary;
    }
}
