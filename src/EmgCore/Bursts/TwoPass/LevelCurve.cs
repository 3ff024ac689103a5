namespace EmgCore;

/// <summary>
/// A channel's level in dB at one scale of time, and the contractions in it. The one idea: a trough parts two
/// contractions only if it lies well under the peaks on both of its sides.
/// </summary>
internal readonly ref struct LevelCurve
{
    /// <summary>The share of the time that lies under the level of work. Artifacts lie above it.</summary>
    public const double WorkShare = 0.98;

    // An edge lies this share of the way, in dB, from a trough up to its peak.
    private const double EdgeShare = 1.0 / 3;

    private readonly ReadOnlySpan<float> _powers;
    private readonly Span<float> _levels;
    private readonly int _width;

    /// <param name="powers">Each tick's power.</param>
    /// <param name="levels">The smoothed levels. Those under rest are raised to it.</param>
    /// <param name="width">The ticks that were smoothed over.</param>
    /// <param name="silentDb">Levels up to this are flat stretches, and no rest.</param>
    /// <param name="restTicks">How long a level must hold to be rest.</param>
    public LevelCurve(ReadOnlySpan<float> powers, Span<float> levels, int width, double silentDb, int restTicks)
    {
        _powers = powers;
        _levels = levels;
        _width = width;
        LevelHistogram histogram = default;
        foreach (float level in levels)
        {
            histogram.Add(level, level, weight: level > silentDb ? 1 : 0);
        }

        RestDb = histogram.MeanAtRest(restTicks);
        RangeDb = histogram.MeanAtShare(WorkShare) - RestDb;
        TensorPrimitives.MaxNumber(levels, (float)RestDb, levels);
    }

    public double RestDb { get; }

    /// <summary>From rest up to work.</summary>
    public double RangeDb { get; }

    /// <param name="troughDb">How far a trough must lie under the peaks beside it.</param>
    /// <param name="heightDb">How far a peak must lie above rest.</param>
    public List<TickSpan> Contractions(double troughDb, double heightDb)
    {
        List<int> peaks = Peaks(troughDb);
        int[] troughs = Troughs(peaks);
        var found = new List<TickSpan>();
        for (int k = 0; k < peaks.Count; k++)
        {
            // The recording may begin or end within a contraction, where its lowest level is no trough.
            bool isFirst = k == 0;
            bool isLast = k == peaks.Count - 1;
            double before = _levels[troughs[k]];
            double after = _levels[troughs[k + 1]];
            var room = new TickSpan(isFirst ? 0 : troughs[k], isLast ? _levels.Length : troughs[k + 1]);
            int first = Edge(peaks[k], room.First, isFirst ? Math.Min(before, after) : before, troughDb);
            int last = Edge(peaks[k], room.End - 1, isLast ? Math.Min(before, after) : after, troughDb);
            TickSpan span = Sharpened(new TickSpan(first, last + 1), room);

            // The mirror at an end of the recording lets a jolt outlast the smoothing.
            bool isJolt = (span.First == 0 || span.End == _levels.Length) && span.Length < _width;
            if (_levels[peaks[k]] >= RestDb + heightDb && !isJolt)
            {
                found.Add(span);
            }
        }

        return found;
    }

    /// <summary>The highest level between each two falls by some depth. At either end, one fall is enough.</summary>
    private List<int> Peaks(double depthDb)
    {
        var peaks = new List<int>();
        int highest = 0;
        int lowest = 0;
        int direction = 0;
        for (int i = 0; i < _levels.Length; i++)
        {
            highest = _levels[i] > _levels[highest] ? i : highest;
            lowest = _levels[i] < _levels[lowest] ? i : lowest;
            if (direction >= 0 && _levels[i] <= _levels[highest] - depthDb)
            {
                peaks.Add(highest);
                (direction, lowest) = (-1, i);
            }
            else if (direction <= 0 && _levels[i] >= _levels[lowest] + depthDb)
            {
                (direction, highest) = (1, i);
            }
        }

        return direction > 0 ? [.. peaks, highest] : peaks;
    }

    /// <summary>The middle of the lowest stretch before each peak, and of that after the last.</summary>
    private int[] Troughs(List<int> peaks)
    {
        int[] troughs = new int[peaks.Count + 1];
        for (int k = 0; k < troughs.Length; k++)
        {
            int from = k == 0 ? 0 : peaks[k - 1];
            Span<float> between = _levels[from..(k < peaks.Count ? peaks[k] + 1 : _levels.Length)];
            float lowest = TensorPrimitives.Min<float>(between);
            int middle = (between.IndexOf(lowest) + between.LastIndexOf(lowest)) / 2;
            troughs[k] = from + middle + between[middle..].IndexOf(lowest);
        }

        return troughs;
    }

    /// <summary>
    /// The last tick of a contraction on the way from its peak to a limit: where the sum of the levels over a threshold
    /// is greatest. So neither a dip in a hold nor a blip in rest moves it.
    /// </summary>
    private int Edge(int peak, int limit, double floorDb, double mostRiseDb)
    {
        double threshold = floorDb + Math.Min(EdgeShare * (_levels[peak] - floorDb), mostRiseDb);
        int step = Math.Sign(limit - peak);
        (double Sum, int Tick) best = (0, peak);
        double sum = 0;
        for (int i = peak + step; i != limit + step; i += step)
        {
            sum += _levels[i] - threshold;
            best = sum > best.Sum ? (sum, i) : best;
        }

        return best.Tick;
    }

    /// <summary>Moves each edge, by no more than the smoothing has blurred it, to the likeliest step in the power.</summary>
    private TickSpan Sharpened(TickSpan span, TickSpan room)
    {
        int reach = _width / 2;
        var (first, end) = span;
        if (first > 0)
        {
            first = Step(Math.Max(room.First, first - reach), Math.Min(first + reach, end), isRising: true) ?? first;
        }

        if (end < _levels.Length)
        {
            end = Step(Math.Max(first, end - reach), Math.Min(end + reach, room.End), isRising: false) ?? end;
        }

        return new TickSpan(first, end);
    }

    /// <summary>The maximum-likelihood place of one change in the variance of Gaussian noise.</summary>
    private int? Step(int first, int end, bool isRising)
    {
        (double Cost, int? Tick) best = (double.PositiveInfinity, null);
        for (int tick = first + 1; tick < end; tick++)
        {
            double before = TickSpan.Sum(_powers[first..tick]) / (tick - first);
            double after = TickSpan.Sum(_powers[tick..end]) / (end - tick);
            double cost = ((tick - first) * Math.Log(before)) + ((end - tick) * Math.Log(after));
            best = (after > before) == isRising && cost < best.Cost ? (cost, tick) : best;
        }

        return best.Tick;
    }
}
