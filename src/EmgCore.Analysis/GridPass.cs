namespace EmgCore.Analysis;

/// <summary>One run of a <see cref="GridAnalysis"/> through its recording.</summary>
internal sealed class GridPass : IDisposable
{
    // Below this quality a velocity is left out of the trend.
    public const double TrustedQuality = 0.5;
    private const double LeastLikeness = 0.75;
    private const int RmsValue = 0;
    private const int MdfValue = 1;
    private const int ValuesPerRow = 2;

    private static readonly VelocityEstimate NoEstimate = new(double.NaN, double.NaN, double.NaN, double.NaN);
    private static readonly SignalFlags[] SharedFaults =
    [
        SignalFlags.Clipped,
        SignalFlags.Hum,
        SignalFlags.Ecg,
        SignalFlags.Settling,
    ];

    private readonly ChannelGroup _group;
    private readonly Stretch _stretch;
    private readonly IReadOnlyList<OutputChannel> _outputs;
    private readonly Action<ReadOnlySpan<GridWindow>>? _onWindow;
    private readonly Analyzer _analyzer;
    private readonly ConductionVelocity[] _estimators;
    private readonly Montage _places;
    private readonly FatigueTracker _tracker;
    private readonly GridWindow[] _columns;
    private readonly float[] _frames;
    private readonly Queue<VelocityEstimate[]> _estimates = [];
    private long _windows;
    private long _alikeWindows;
    private long _unlikeWindows;

    public GridPass(
        ChannelGroup group,
        AnalyzerSettings settings,
        VelocitySettings velocity,
        Action<ReadOnlySpan<GridWindow>>? onWindow
    )
    {
        _group = group;
        _outputs = group.Outputs;
        _onWindow = onWindow;
        _stretch = group.Settled();
        _analyzer = new Analyzer(settings, Cores.For(settings, _outputs.Count), _stretch.LeadFrames)
        {
            OnWindow = EstimateVelocities,
        };
        _columns = new GridWindow[velocity.Grid.Columns];
        int threads = Math.Min(Environment.ProcessorCount, _columns.Length);
        _estimators = [.. Enumerable.Range(0, threads).Select(_ => new ConductionVelocity(velocity))];
        _places = new Montage(new MontageSettings(MontageKind.Monopolar, velocity.Grid), _outputs.Count);
        _frames = new float[_analyzer.WindowLength * _outputs.Count];
        _tracker = FatigueTracker.For(group.Settings, _columns.Length);
    }

    public static IReadOnlyList<Feature> Features => [Feature.Rms, Feature.Mdf];

    public void Run(Action<double>? progress)
    {
        var stream = new RowStream(_analyzer, _stretch, _group.SampleRateHz, TakeRows);
        long frames = _group.ReadRaw(_stretch, stream.Push, progress);
        stream.Flush();
        _group.RequireLength(frames, _analyzer.WindowLength);
    }

    public GridSummary Summarize()
    {
        bool areUnlike = _unlikeWindows > _alikeWindows;
        if (areUnlike)
        {
            _tracker.Reset();
        }

        return new GridSummary([.. Enumerable.Range(0, _columns.Length).Select(_tracker.GetReport)], areUnlike);
    }

    public void Dispose()
    {
        _analyzer.Dispose();
        Array.ForEach(_estimators, estimator => estimator.Dispose());
        _places.Dispose();
        _tracker.Dispose();
    }

    private void EstimateVelocities(FrameRing ring)
    {
        long start = _windows++ * _analyzer.StepLength;
        if (!_stretch.Covers(start, _analyzer.WindowLength))
        {
            return;
        }

        ring.CopyWindow(_frames);
        double likeness = _estimators[0].MeasureLikeness(_frames);
        _alikeWindows += likeness >= LeastLikeness ? 1 : 0;
        _unlikeWindows += likeness < LeastLikeness ? 1 : 0;

        var estimates = new VelocityEstimate[_columns.Length];
        _estimates.Enqueue(estimates);
        if (likeness < LeastLikeness)
        {
            Array.Fill(estimates, NoEstimate);
            return;
        }

        Parallel.For(0, _estimators.Length, thread =>
        {
            for (int column = thread; column < estimates.Length; column += _estimators.Length)
            {
                estimates[column] = _estimators[thread].Estimate(_frames, column);
            }
        });
    }

    private void TakeRows(Span<FeatureRow> rows, Span<double> values)
    {
        for (int first = 0; first < rows.Length; first += _outputs.Count)
        {
            TakeWindow([.. rows.Slice(first, _outputs.Count)], values[(first * ValuesPerRow)..]);
        }
    }

    private void TakeWindow(FeatureRow[] rows, ReadOnlySpan<double> values)
    {
        double time = rows[0].TimeSeconds;
        double[] rmsMap = Map(values, RmsValue);
        double[] mdfMap = Map(values, MdfValue);
        var centroid = _places.Centroid(rmsMap);
        foreach (var (column, estimate) in _estimates.Dequeue().Index())
        {
            double rms = MeanOfLive(rmsMap, column);
            double mdf = MeanOfLive(mdfMap, column);
            double trusted = estimate.Quality >= TrustedQuality ? estimate.VelocityMPerS : double.NaN;
            _tracker.AddRow(new FeatureRow(time, column, FlagsOf(column, rows)), rms, mdf, trusted);
            _columns[column] = new GridWindow(time, column, estimate, rms, mdf, centroid);
        }

        _onWindow?.Invoke(_columns);
    }

    // One artifact spoils a column's means. A lasting fault must be in half of its electrodes to do so.
    private SignalFlags FlagsOf(int column, FeatureRow[] rows)
    {
        SignalFlags[] own = [.. rows.Where(row => _outputs[row.Channel].Column == column).Select(row => row.Flags)];
        SignalFlags flags = own.Any(one => one.HasFlag(SignalFlags.Artifact)) ? SignalFlags.Artifact : SignalFlags.None;
        foreach (SignalFlags fault in SharedFaults)
        {
            flags |= 2 * own.Count(one => one.HasFlag(fault)) >= own.Length ? fault : SignalFlags.None;
        }

        return flags;
    }

    private double[] Map(ReadOnlySpan<double> values, int value)
    {
        double[] map = new double[_outputs.Count];
        for (int channel = 0; channel < map.Length; channel++)
        {
            map[channel] = values[(channel * ValuesPerRow) + value];
        }

        return map;
    }

    private double MeanOfLive(double[] map, int column) =>
        map.Where((value, channel) => _outputs[channel].Column == column && value > 0)
            .DefaultIfEmpty(double.NaN)
            .Average();
}
