namespace EmgCore;

/// <summary>What a channel's samples look like.</summary>
public enum SignalKind
{
    /// <summary>Raw EMG, or nothing that speaks against it.</summary>
    Emg,

    /// <summary>Quick like EMG, but on one side of zero. Its spectrum is not the muscle's.</summary>
    Rectified,

    /// <summary>Slow, as a force, an envelope or labels are.</summary>
    Other,
}

/// <summary>
/// Tells raw EMG from other signals by its unfiltered samples. EMG varies within a few milliseconds; the others vary from
/// one moment to the next. Drift over more than a block counts for neither.
/// </summary>
internal sealed unsafe class ContentCheck
{
    // Within a moment lies what is faster than about 25 Hz.
    private const double MomentSeconds = 0.02;
    private const double BlockSeconds = 2;

    // The share of the variance within moments: about 0.01 for steps and forces, and over 0.1 for EMG under heavy movement.
    private const double LeastQuickShare = 0.05;

    // Pops and jolts make fewer than this share of the blocks slow, besides one.
    private const double LeastSlowShare = 0.2;

    private readonly LaneFrame _frame;
    private readonly State* _states;
    private readonly int _channels;
    private readonly int _momentFrames;
    private readonly int _blockMoments;
    private long _moments;
    private int _inMoment;

    public ContentCheck(Arena memory, double sampleRateHz, int channels)
    {
        _channels = channels;
        _momentFrames = Math.Max(2, (int)Math.Round(MomentSeconds * sampleRateHz));
        _blockMoments = (int)Math.Round(BlockSeconds / MomentSeconds);
        _frame = new LaneFrame(memory, channels);
        _states = memory.Allocate<State>(_frame.Vectors);
        new Span<State>(_states, _frame.Vectors).Fill(
            new State { Lowest = new(double.MaxValue), Highest = new(double.MinValue) }
        );
    }

    public void Add(ReadOnlySpan<float> frames)
    {
        fixed (float* first = frames)
        {
            for (float* frame = first; frame < first + frames.Length; frame += _channels)
            {
                _frame.Load(frame);
                for (int v = 0; v < _frame.Vectors; v++)
                {
                    _states[v].Add(_frame.Values[v], startsMoment: _inMoment == 0);
                }

                if (++_inMoment == _momentFrames)
                {
                    EndMoment();
                }
            }
        }
    }

    /// <summary>A gap ends a moment and a block, since the signal may come back anywhere.</summary>
    public void ReportLost()
    {
        _inMoment = 0;
        for (State* state = _states; state < _states + _frame.Vectors; state++)
        {
            state->EndBlock();
        }
    }

    public SignalKind KindOf(int channel)
    {
        var (vector, lane) = Math.DivRem(channel, Lanes.Doubles);
        State state = _states[vector];
        state.EndBlock();
        double blocks = state.Blocks[lane];
        bool varies = state.Highest[lane] > state.Lowest[lane];
        bool isSlow = state.Quick[lane] <= LeastQuickShare * (state.Quick[lane] + state.Slow[lane]);
        bool isOftenSlow = state.SlowBlocks[lane] > (LeastSlowShare * blocks) + (blocks > 2 ? 1 : 0);
        if (varies && isSlow && isOftenSlow)
        {
            return SignalKind.Other;
        }

        // Rectified noise has a mean of 1.3 standard deviations, and a long tail upwards. Counts with an offset have
        // neither. Smoothing may take it a little under zero.
        double mean = state.Means[lane] / state.Moments[lane];
        double deviation = Math.Sqrt((state.Squares[lane] / state.Moments[lane]) - (mean * mean));
        bool isPositive = state.Lowest[lane] >= -mean / 2;
        bool isOneSided = isPositive && state.Highest[lane] - mean > 2 * (mean - state.Lowest[lane]);
        return isOneSided && mean < 2 * deviation ? SignalKind.Rectified : SignalKind.Emg;
    }

    private void EndMoment()
    {
        _inMoment = 0;
        _moments++;
        for (State* state = _states; state < _states + _frame.Vectors; state++)
        {
            state->EndMoment(_momentFrames);
            if (_moments % _blockMoments == 0)
            {
                state->EndBlock();
            }
        }
    }

    /// <summary>A vector of channels. A moment that misses a sample counts for nothing.</summary>
    private struct State
    {
        public Vector<double> Lowest,
            Highest;

        /// <summary>Over all moments: their count, and the sums of their means and mean squares.</summary>
        public Vector<double> Moments,
            Means,
            Squares;

        /// <summary>The sums of the variances within moments, and between those of a block.</summary>
        public Vector<double> Quick,
            Slow;

        /// <summary>How many blocks have samples, and how many of those are slow.</summary>
        public Vector<double> Blocks,
            SlowBlocks;

        // The moment's samples, less its first.
        private Vector<double> _origin,
            _sum,
            _sumOfSquares;

        // The block's moments, as Welford's running mean and sum of squares.
        private Vector<double> _count,
            _mean,
            _between,
            _within;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Vector<double> x, bool startsMoment)
        {
            _origin = startsMoment ? x : _origin;
            _sum += x - _origin;
            _sumOfSquares += (x - _origin) * (x - _origin);
            Lowest = Vector.ConditionalSelect(Vector.LessThan(x, Lowest), x, Lowest);
            Highest = Vector.ConditionalSelect(Vector.GreaterThan(x, Highest), x, Highest);
        }

        public void EndMoment(int frames)
        {
            Vector<double> isWhole = Vector.IsFinite(_sumOfSquares);
            Vector<double> offset = _sum / frames;
            Vector<double> variance = (_sumOfSquares / frames) - (offset * offset);
            Vector<double> mean = _origin + offset;
            _sum = _sumOfSquares = default;

            Moments += Vector<double>.One & isWhole;
            Means += mean & isWhole;
            Squares += (variance + (mean * mean)) & isWhole;
            _count += Vector<double>.One & isWhole;
            _within += variance & isWhole;
            Vector<double> step = mean - _mean;
            _mean += (step / _count) & isWhole;
            _between += (step * (mean - _mean)) & isWhole;
        }

        public void EndBlock()
        {
            Vector<double> counted = Vector.Min(_count, Vector<double>.One);
            Vector<long> isSlow = Vector.LessThanOrEqual(_within, (_within + _between) * LeastQuickShare);
            Blocks += counted;
            SlowBlocks += counted & Vector.AsVectorDouble(isSlow);
            Quick += _within;
            Slow += _between;
            _sum = _sumOfSquares = _count = _mean = _between = _within = default;
        }
    }
}
