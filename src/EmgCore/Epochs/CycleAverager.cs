namespace EmgCore;

/// <summary>Reads a streamed envelope at each percent of each cycle, between frames by a line, and averages.</summary>
/// <param name="settings">The envelope's. Its delay is taken off.</param>
/// <param name="firstFrame">Where it starts.</param>
/// <param name="cycles">In order, and not overlapping.</param>
internal sealed class CycleAverager(EnvelopeSettings settings, long firstFrame, Cycle[] cycles)
{
    /// <summary>One at each percent from 0 to 100.</summary>
    public const int Points = 101;

    private readonly long _firstFrame = firstFrame;
    private readonly double _delayFrames = settings.DelayFrames;
    private readonly int _channels = settings.Channels;
    private readonly ChannelSums[] _sums = [.. Enumerable.Range(0, settings.Channels).Select(_ => new ChannelSums())];
    private readonly float[] _lastFrame = new float[settings.Channels];
    private long _end = firstFrame;
    private long _checked = firstFrame;
    private int _cycle;
    private int _point;

    // Where the next point lies among the envelope's frames.
    private double Place
    {
        get
        {
            double seconds = double.Lerp(
                cycles[_cycle].StartSeconds,
                cycles[_cycle].EndSeconds,
                _point / (Points - 1.0)
            );
            return Math.Max(_firstFrame, (seconds * settings.SampleRateHz) + _delayFrames);
        }
    }

    public void Add(ReadOnlySpan<float> frames)
    {
        long first = _end;
        _end += frames.Length / _channels;
        while (_cycle < cycles.Length && Place < _end - 1)
        {
            double place = Place;
            int later = (int)((long)place + 1 - first) * _channels;
            NoteMissing(frames, first, until: (long)place + 1);
            ReadOnlySpan<float> before = later == 0 ? _lastFrame : frames[(later - _channels)..];
            AddPoint(before, frames[later..], place % 1);
        }

        NoteMissing(frames, first, until: _end);
        frames[^_channels..].CopyTo(_lastFrame);
    }

    /// <summary>
    /// Holds the last frame for the cycles that end within the recording but after its late envelope, and returns how
    /// many cycles were read.
    /// </summary>
    public int Finish()
    {
        while (_cycle < cycles.Length && FrameSpan.FrameAt(cycles[_cycle].EndSeconds, settings.SampleRateHz) <= _end)
        {
            AddPoint(_lastFrame, _lastFrame, share: 0);
        }

        return _cycle;
    }

    public (double[] Mean, double[] StandardDeviation, int Cycles) ProfileOf(int channel) => _sums[channel].ToProfile();

    // A missing sample may lie between two points.
    private void NoteMissing(ReadOnlySpan<float> frames, long first, long until)
    {
        bool isWithinCycle = _point > 0;
        for (; isWithinCycle && _checked < until; _checked++)
        {
            for (int channel = 0; channel < _channels; channel++)
            {
                if (float.IsNaN(frames[((int)(_checked - first) * _channels) + channel]))
                {
                    _sums[channel].Latest[0] = double.NaN;
                }
            }
        }

        _checked = until;
    }

    private void AddPoint(ReadOnlySpan<float> before, ReadOnlySpan<float> after, double share)
    {
        for (int channel = 0; channel < _channels; channel++)
        {
            _sums[channel].Latest[_point] = double.Lerp(before[channel], after[channel], share);
        }

        if (++_point == Points)
        {
            Array.ForEach(_sums, sums => sums.AddLatest());
            _point = 0;
            _cycle++;
        }
    }

    /// <summary>Means, and squares about them, updated as Welford does.</summary>
    private sealed class ChannelSums
    {
        private readonly double[] _means = new double[Points];
        private readonly double[] _squares = new double[Points];
        private int _count;

        public double[] Latest { get; } = new double[Points];

        public void AddLatest()
        {
            if (!Latest.All(double.IsFinite))
            {
                return;
            }

            _count++;
            for (int point = 0; point < Points; point++)
            {
                double step = Latest[point] - _means[point];
                _means[point] += step / _count;
                _squares[point] += step * (Latest[point] - _means[point]);
            }
        }

        public (double[], double[], int) ToProfile() =>
            (
                [.. _means.Select(mean => _count > 0 ? mean : double.NaN)],
                [.. _squares.Select(squares => _count > 1 ? Math.Sqrt(squares / (_count - 1)) : double.NaN)],
                _count
            );
    }
}
