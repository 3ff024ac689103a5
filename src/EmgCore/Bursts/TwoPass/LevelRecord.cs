namespace EmgCore;

/// <summary>
/// The first pass of <see cref="BurstMethod.TwoPass"/>: each channel's power in every tick. Missing ticks are not kept,
/// so the second pass sees one unbroken series, and its bursts are then cut at the gaps.
/// </summary>
internal sealed unsafe class LevelRecord : IDisposable
{
    // The error of an onset is about this in any case.
    private const double TickSeconds = 0.01;

    private readonly Arena _memory = new();
    private readonly TickPowers _ticks;
    private readonly Series[] _series;

    public LevelRecord(BurstSettings settings)
    {
        _ticks = new TickPowers(_memory, settings, TickSeconds);
        _series = [.. Enumerable.Range(0, settings.Channels).Select(_ => new Series())];
    }

    public void Push(ReadOnlySpan<float> source)
    {
        int frames = Require.WholeFrames(source.Length, _series.Length, nameof(source));
        fixed (float* from = source)
        {
            int taken = 0;
            while (taken < frames)
            {
                taken += _ticks.Take(from + ((nint)taken * _series.Length), frames - taken);
                if (_ticks.HasEnded)
                {
                    KeepTick();
                }
            }
        }
    }

    public void ReportLost(long frames) => _ticks.ReportLost(frames);

    public void FindBursts(int channel, Action<Burst> onBurst)
    {
        Series series = _series[channel];
        foreach (TickSpan contraction in ContractionFinder.Find(series.Powers.Items, _ticks.TickSeconds))
        {
            int first = contraction.First;
            while (first < contraction.End)
            {
                var part = new TickSpan(first, NextBreak(series, first, contraction.End));
                onBurst(BurstOf(series, part, channel));
                first = part.End;
            }
        }
    }

    /// <summary>The RMS of the ticks that start from one time up to another; NaN if there are none.</summary>
    public double RmsBetween(int channel, double fromSeconds, double toSeconds)
    {
        Series series = _series[channel];
        int first = series.IndexAt((long)Math.Round(fromSeconds / _ticks.TickSeconds));
        int end = series.IndexAt((long)Math.Round(toSeconds / _ticks.TickSeconds));
        return Rms(series, new TickSpan(first, end));
    }

    public void Dispose()
    {
        _memory.Dispose();
        Array.ForEach(_series, series => series.Dispose());
    }

    private static double Rms(Series series, TickSpan span) =>
        Math.Sqrt(TickSpan.Sum(series.Powers.Items[span.First..span.End]) / span.Length);

    private void KeepTick()
    {
        long tick = _ticks.Ticks - 1;
        for (int channel = 0; channel < _series.Length; channel++)
        {
            _series[channel].Add(tick, (float)_ticks.Power(channel));
        }
    }

    private bool IsBreakBefore(Series series, int index) =>
        index == 0
        || index == series.Powers.Count
        || _ticks.TimeOf(series.TickOf(index) - series.TickOf(index - 1) - 1) > Dropouts.BreakSeconds;

    private int NextBreak(Series series, int first, int end)
    {
        int index = first + 1;
        while (index < end && !IsBreakBefore(series, index))
        {
            index++;
        }

        return index;
    }

    private Burst BurstOf(Series series, TickSpan span, int channel)
    {
        OpenEnds open =
            (IsBreakBefore(series, span.First) ? OpenEnds.Start : OpenEnds.None)
            | (IsBreakBefore(series, span.End) ? OpenEnds.End : OpenEnds.None);
        long endTick = series.TickOf(span.End - 1) + 1;
        double offset = endTick == _ticks.Ticks ? _ticks.Now : _ticks.TimeOf(endTick);
        return new Burst(_ticks.TimeOf(series.TickOf(span.First)), offset, Rms(series, span), channel, open);
    }

    /// <summary>One channel's powers, and the tick at which each unbroken run of them starts.</summary>
    private sealed class Series : IDisposable
    {
        private readonly NativeList<int> _runIndexes = new();
        private readonly NativeList<long> _runTicks = new();
        private long _expected = -1;

        public NativeList<float> Powers { get; } = new();

        public void Add(long tick, float power)
        {
            if (!float.IsFinite(power))
            {
                return;
            }

            if (tick != _expected)
            {
                _runIndexes.Add(Powers.Count);
                _runTicks.Add(tick);
            }

            Powers.Add(power);
            _expected = tick + 1;
        }

        public long TickOf(int index)
        {
            int run = LastAtOrBefore(_runIndexes.Items.BinarySearch(index));
            return _runTicks.Items[run] + (index - _runIndexes.Items[run]);
        }

        /// <summary>How many powers come before a tick.</summary>
        public int IndexAt(long tick)
        {
            int run = LastAtOrBefore(_runTicks.Items.BinarySearch(tick));
            int end = run + 1 < _runIndexes.Count ? _runIndexes.Items[run + 1] : Powers.Count;
            return run < 0 ? 0 : (int)Math.Min(end, _runIndexes.Items[run] + (tick - _runTicks.Items[run]));
        }

        public void Dispose()
        {
            Powers.Dispose();
            _runIndexes.Dispose();
            _runTicks.Dispose();
        }

        private static int LastAtOrBefore(int searched) => searched >= 0 ? searched : ~searched - 1;
    }
}
