namespace EmgCore.Cli;

internal sealed class AnalyzeCommand : Verb
{
    private readonly Func<string?> _features;
    private readonly Func<double?> _window;
    private readonly Func<double?> _step;
    private readonly EpochOptions _epochs;
    private readonly BurstOptions _bursts;
    private readonly Func<string?> _summaryPath;
    private readonly ReferenceOption _reference;
    private readonly Func<string?> _report;
    private readonly Func<IEnumerable<string>, OutputFile?> _output;
    private readonly Func<bool> _withFile;
    private readonly SignalOptions _signal;
    private readonly Func<bool> _zeroPhase;
    private readonly Func<(double, double)?> _clip;
    private readonly FeatureOptions _parameters;
    private readonly InputOptions _input;

    public AnalyzeCommand()
        : base(
            "analyze",
            "Compute features over sliding windows or epochs. CSV: time_s,channel,<features>,flags; "
                + "then file, for several; then duration_s,label, for epochs.",
            "biceps.csv --rate 1000 --notch 50 --report biceps.html"
        )
    {
        _features = Text(
            "--features",
            "LIST",
            $"Any of {string.Join(", ", Feature.All)} (default {string.Join(",", Feature.Defaults)})"
        );
        _window = Number("--window", "S", "A window's length (default 1)");
        _step = Number("--step", "S", "From one window to the next (default 0.5)");
        _epochs = new EpochOptions(this);
        _bursts = new BurstOptions(this);
        _reference = new ReferenceOption(this, "highest RMS over one window");
        _report = HtmlPage.Declare(this);
        _output = CsvOutput.Declare(this);
        _summaryPath = Text(
            "--summary-out",
            "OUT.csv",
            $"Also write the summary. CSV: {SummaryTable.Columns}; then file, for several"
        );
        _withFile = Flag("--with-file", "Add the file column even for one file");
        _signal = new SignalOptions(this);
        _zeroPhase = SignalOptions.DeclareZeroPhase(this);
        _clip = Parsed(
            "--clip",
            "LO:HI",
            "The amplifier's range; without it, clipping is recognized by its shape",
            "two levels, such as 0:4095",
            text => SignalOptions.Pair(text, ':')
        );
        _parameters = new FeatureOptions(this);
        _input = new InputOptions(this, takesSeveral: true);
    }

    protected override void Run()
    {
        CheckEpochOptions();
        string[] inputs = [.. _input.Sources, .. _epochs.Files, .. _reference.Files];
        using OutputFile? table = _output(inputs);
        using OutputFile? page = _report() is string path
            ? new OutputFile(path, [.. inputs, table?.Path ?? "-"])
            : null;
        using OutputFile? summary = CsvOutput.CheckName(_summaryPath()) is string summaryPath
            ? new OutputFile(summaryPath, [.. inputs, table?.Path ?? "-", page?.Path ?? "-"])
            : null;
        if (_input.Paths.Count == 1)
        {
            RunOne(table, page, summary);
        }
        else
        {
            RunSeveral(table, page, summary);
        }
    }

    private void CheckEpochOptions()
    {
        _epochs.Check();
        bool shapesWindows = _step() is not null || (_window() is not null && !_reference.IsGiven);
        if (_epochs.IsGiven && shapesWindows)
        {
            throw new ArgumentException("With --epochs each epoch is one window, so --window and --step do not apply.");
        }
    }

    private void RunOne(OutputFile? table, OutputFile? page, OutputFile? summary) =>
        _input.Use(recording =>
        {
            Stream output = table?.Stream ?? Terminal.OpenOutput();
            var analyze = Prepare(recording, output, _withFile() ? _input.Path : null, keepSketches: page is not null);
            AnalyzedFile result = Terminal.WithProgress("Analyzing", streamsData: table is null, analyze);
            result.Say();
            if (page is not null)
            {
                result.Draw(_input.Path, recording).Save(page);
            }

            SummaryTable.Save(summary, [(_input.Path, result)], _withFile());
            table?.Commit();
        });

    private void RunSeveral(OutputFile? table, OutputFile? page, OutputFile? summary)
    {
        // A fault of the call itself is told once, not for each file.
        Configure(new AnalyzerSettings(SampleRateHz: 1));
        Stream output = table?.Stream ?? Terminal.OpenOutput();
        List<FileOutcome> outcomes = Terminal.WithProgress("Analyzing", streamsData: table is null, progress =>
            new FileBatch(AnalyzeAmongSeveral).Run(_input.Paths, output, progress)
        );
        var report = new BatchReport(outcomes);
        report.Say();

        Exception[] errors = [.. outcomes.Select(outcome => outcome.Error).OfType<Exception>()];
        if (errors.Length < outcomes.Count)
        {
            if (page is not null)
            {
                report.Draw().Save(page);
            }

            var analyzed = outcomes.Where(outcome => outcome.Result is not null);
            SummaryTable.Save(summary, analyzed.Select(outcome => (outcome.Path, outcome.Result!)), withFile: true);
            table?.Commit();
        }

        if (errors.Length > 0)
        {
            throw Failure.OfFiles(errors, outcomes.Count);
        }
    }

    private AnalyzedFile AnalyzeAmongSeveral(string path, Stream output)
    {
        AnalyzedFile? result = null;
        _input.Use(recording => result = Prepare(recording, output, path, keepSketches: false)(_ => { }), path);
        return result!;
    }

    /// <summary>
    /// Checks the options against a recording, and returns what streams it through, telling its progress.
    /// </summary>
    private Func<Action<double>, AnalyzedFile> Prepare(
        Recording recording,
        Stream output,
        string? file,
        bool keepSketches
    )
    {
        IReadOnlyList<ChannelGroup> groups = _signal.Groups(recording, Configure);
        double windowSeconds = groups[0].Settings.WindowSeconds;
        var levels = _reference.Levels(groups, _input, _signal, envelope =>
            envelope with
            {
                WindowSeconds = windowSeconds,
            }
        );
        if (!_epochs.IsGiven)
        {
            FeatureAnalysis[] windowed = [.. groups.Select(FittedToLength).Zip(levels, ByWindows)];
            Terminal.Note(windowed.Select(analysis => analysis.Notice).OfType<string>());
            return progress =>
            {
                using FeatureTable table = Open(windowed[0].Columns.Take(windowed[0].RequestedColumns));
                return WindowedFile.Run(windowed, table, keepSketches, progress);
            };
        }

        EpochAnalysis[] epoched = [.. groups.Zip(_epochs.Of(recording, groups, _bursts), levels).Select(ByEpochs)];
        Terminal.Note(epoched.Select(analysis => analysis.Notice).OfType<string>());
        return progress =>
        {
            using FeatureTable table = Open(epoched[0].Columns.Take(epoched[0].RequestedColumns));
            return EpochedFile.Run(epoched, _epochs.AreBursts, table, keepSketches, progress);
        };

        FeatureTable Open(IEnumerable<string> columns) => new(output, [.. columns], file, _epochs.IsGiven);
    }

    /// <summary>A trial that is shorter than the default window is one window.</summary>
    private ChannelGroup FittedToLength(ChannelGroup group)
    {
        long windowEnd = group.Span.First + (long)Math.Round(group.Settings.WindowSeconds * group.SampleRateHz);
        long end = group.BeforeEnd(group.Span with { End = Math.Min(windowEnd, group.Span.End) }).End;
        double seconds = (end - group.Span.First) / group.SampleRateHz;
        if (
            _window() is not null
            || _reference.IsGiven
            || end == windowEnd
            || seconds < Summarizer.ShortestWindowSeconds
        )
        {
            return group;
        }

        Terminal.Note($"There are only {seconds:0.###} s, which are taken as one window.");
        return group.With(group.Settings with { WindowSeconds = seconds });
    }

    private FeatureAnalysis ByWindows(ChannelGroup group, IReadOnlyList<float>? levels) =>
        new(group)
        {
            ZeroPhase = _zeroPhase(),
            Reference = levels,
            Bursts = BurstsOf(group),
        };

    private EpochAnalysis ByEpochs(
        (ChannelGroup Group, IReadOnlyList<Epoch> Epochs, IReadOnlyList<float>? Levels) one
    ) =>
        new(one.Group, one.Epochs)
        {
            ZeroPhase = _zeroPhase(),
            Reference = one.Levels,
            Bursts = BurstsOf(one.Group),
        };

    /// <summary>A fault of these options shows before any row is written.</summary>
    private BurstSettings BurstsOf(ChannelGroup group)
    {
        _ = new BurstAnalysis(group, _bursts.Apply);
        return _bursts.Apply(new BurstSettings(group.SampleRateHz));
    }

    private AnalyzerSettings Configure(AnalyzerSettings settings) =>
        settings with
        {
            Features = _features() is string list ? Feature.Parse(list) : settings.Features,
            WindowSeconds = _window() ?? settings.WindowSeconds,
            StepSeconds = _step() ?? settings.StepSeconds,
            ClipLevels = _clip(),
            FeatureSettings = _parameters.Apply(settings.FeatureSettings),
        };
}
