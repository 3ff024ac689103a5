namespace EmgCore;

/// <summary>What is summed over a tick beside the squares.</summary>
internal enum TickMeasure
{
    None,

    /// <summary>|x[n]|</summary>
    Rectified,

    /// <summary>|x[n-1]² - x[n] x[n-2]|</summary>
    TeagerKaiser,
}

/// <summary>
/// Filters a stream, and sums each channel over short ticks, with a channel in each lane. Ticks lie on a fixed grid of
/// frames, and one that misses a frame is NaN.
/// </summary>
internal sealed unsafe class TickPowers
{
    // So many filtered frames stay in the first-level cache.
    private const int ChunkFrames = 64;

    private readonly Filter? _filter;
    private readonly LaneFrame _frame;
    private readonly TickMeasure _measure;
    private readonly float* _chunk;
    private readonly Vector<double>* _squares;
    private readonly Vector<double>* _measures;
    private readonly Vector<double>* _lastTwo;
    private readonly int _channels;
    private readonly double _sampleRateHz;
    private readonly int _tickFrames;
    private long _position;
    private int _inTick;

    public TickPowers(Arena memory, BurstSettings settings, double tickSeconds, TickMeasure measure = TickMeasure.None)
    {
        _sampleRateHz = settings.SampleRateHz;
        _channels = settings.Channels;
        _measure = measure;
        _tickFrames = Math.Max(1, (int)Math.Round(tickSeconds * _sampleRateHz));
        FilterDesign design = settings.Filter ?? new AnalyzerSettings(_sampleRateHz).DesignFilter()!;
        _filter = ReferenceEquals(design, BurstSearch.PassAll) ? null : new Filter(memory, design, _channels);
        _frame = new LaneFrame(memory, _channels);
        _chunk = memory.Allocate<float>(ChunkFrames * _channels);
        _squares = memory.Allocate<Vector<double>>(_frame.Vectors);
        _measures = memory.Allocate<Vector<double>>(_frame.Vectors);
        _lastTwo = memory.Allocate<Vector<double>>(2 * _frame.Vectors);
    }

    public double TickSeconds => _tickFrames / _sampleRateHz;

    /// <summary>The time after the latest frame, lost frames included.</summary>
    public double Now => _position / _sampleRateHz;

    /// <summary>How many ticks have ended, lost ones included.</summary>
    public long Ticks => _position / _tickFrames;

    /// <summary>Whether the latest frames ended a tick. Its sums can be read until more frames come.</summary>
    public bool HasEnded => _inTick == _tickFrames;

    public double TimeOf(long tick) => tick * _tickFrames / _sampleRateHz;

    public double Power(int channel) => ((double*)_squares)[channel] / _tickFrames;

    public double MeanMeasure(int channel) => ((double*)_measures)[channel] / _tickFrames;

    /// <summary>Takes frames up to the end of a tick, and returns how many.</summary>
    public int Take(float* frames, int count)
    {
        if (HasEnded)
        {
            StartTick(framesIn: 0);
        }

        count = Math.Min(count, Math.Min(ChunkFrames, _tickFrames - _inTick));
        _filter?.Run(frames, _chunk, _channels, count);
        float* filtered = _filter is null ? frames : _chunk;
        for (int i = 0; i < count; i++)
        {
            _frame.Load(filtered + (i * _channels));
            AddSquares();
            if (_measure != TickMeasure.None)
            {
                AddMeasures();
            }
        }

        _position += count;
        _inTick += count;
        return count;
    }

    public void ReportLost(long frames)
    {
        _position += (long)Require.Range(frames, 0, (double)(Limits.Frames - _position));
        if (frames > 0)
        {
            StartTick((int)(_position % _tickFrames));
            new Span<Vector<double>>(_lastTwo, 2 * _frame.Vectors).Fill(new Vector<double>(double.NaN));
        }
    }

    public void Reset()
    {
        _filter?.Reset();
        new Span<Vector<double>>(_lastTwo, 2 * _frame.Vectors).Clear();
        _position = 0;
        StartTick(framesIn: 0);
    }

    private void StartTick(int framesIn)
    {
        var start = new Vector<double>(framesIn == 0 ? 0 : double.NaN);
        _inTick = framesIn;
        for (int v = 0; v < _frame.Vectors; v++)
        {
            _squares[v] = _measures[v] = start;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddSquares()
    {
        for (int v = 0; v < _frame.Vectors; v++)
        {
            _squares[v] += _frame.Values[v] * _frame.Values[v];
        }
    }

    private void AddMeasures()
    {
        for (int v = 0; v < _frame.Vectors; v++)
        {
            Vector<double> x = _frame.Values[v];
            Vector<double>* last = _lastTwo + (2 * v);
            _measures[v] += Vector.Abs(_measure == TickMeasure.Rectified ? x : (last[0] * last[0]) - (x * last[1]));
            last[1] = last[0];
            last[0] = x;
        }
    }
}
