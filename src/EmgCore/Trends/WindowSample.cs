namespace EmgCore;

/// <summary>
/// One channel's windows, in a fixed amount of memory. While they fit, all are kept. Then those of the most common
/// octave of RMS are thinned by half, and each that stays stands for the others, so brief work in a long rest keeps its
/// detail.
/// </summary>
internal unsafe struct WindowSample
{
    /// <summary>Points: enough for a trend's error to be that of the muscle, and few enough to fit at any time.</summary>
    public const int Capacity = 768;

    // Octaves of RMS that are told apart: more than any converter spans.
    private const int Octaves = 32;

    // The latest windows, among which are those that overlap a new one.
    private const int RecentCapacity = 16;

    /// <summary>Times that differ by less than this share of a window are equal.</summary>
    public const double Slack = 0.01;

    private Storage _points;
    private fixed byte _halvings[Octaves];
    private fixed double _recentTimes[RecentCapacity];
    private fixed double _recentRms[RecentCapacity];
    private int _recentCount;
    private int _count;
    private double _lastTime;

    /// <summary>The shortest time seen from one window to the next; at most a window.</summary>
    public double StepSeconds { get; private set; }

    /// <summary>All the windows that were counted, kept or not.</summary>
    public long Windows { get; private set; }

    /// <summary>Those of them that have an RMS and no flag.</summary>
    public long UsableWindows { get; private set; }

    [System.Diagnostics.CodeAnalysis.UnscopedRef]
    public Span<WindowPoint> Points => ((Span<WindowPoint>)_points)[.._count];

    public void Count(bool isUsable)
    {
        Windows++;
        UsableWindows += isUsable ? 1 : 0;
    }

    /// <summary>
    /// Takes a window as the neighbor of those around it, and keeps it too if its level means something.
    /// </summary>
    public void Add(WindowPoint point, double windowSeconds, bool keep)
    {
        double sinceLast = _recentCount > 0 && point.Time > _lastTime ? point.Time - _lastTime : windowSeconds;
        StepSeconds = Math.Min(_recentCount > 0 ? StepSeconds : windowSeconds, sinceLast);
        _lastTime = point.Time;
        MeetNeighbors(ref point, windowSeconds);
        Remember(point, windowSeconds);
        if (keep)
        {
            Keep(point);
        }
    }

    private static int OctaveOf(in WindowPoint point) => Math.ILogB(point.Rms) & (Octaves - 1);

    private static bool AreOfAKind(in WindowPoint a, in WindowPoint b) =>
        OctaveOf(a) == OctaveOf(b) && a.IsFlagged == b.IsFlagged;

    private void MeetNeighbors(ref WindowPoint point, double windowSeconds)
    {
        double reach = (1 + Slack) * windowSeconds;
        for (int i = 0; i < Math.Min(_recentCount, RecentCapacity); i++)
        {
            double distance = point.Time - _recentTimes[i];
            if (distance > 0 && distance <= reach)
            {
                point.Meet(_recentRms[i]);
            }
        }

        for (int i = _count - 1; i >= 0 && Math.Abs(point.Time - _points[i].Time) <= reach; i--)
        {
            _points[i].Meet(point.Rms);
        }
    }

    // Windows that follow each other closely are remembered about eight to a window's length.
    private void Remember(in WindowPoint point, double windowSeconds)
    {
        bool isSoon =
            _recentCount > 0
            && Math.Abs(point.Time - _recentTimes[(_recentCount - 1) % RecentCapacity])
                < windowSeconds / ((RecentCapacity / 2) + 1);
        if (!isSoon)
        {
            _recentTimes[_recentCount % RecentCapacity] = point.Time;
            _recentRms[_recentCount % RecentCapacity] = point.Rms;
            _recentCount = _recentCount + 1 < 2 * RecentCapacity ? _recentCount + 1 : RecentCapacity;
        }
    }

    private void Keep(in WindowPoint point)
    {
        long stride = 1L << _halvings[OctaveOf(point)];
        int latest = stride > 1 ? LatestOfItsKind(point) : -1;
        if (latest >= 0 && _points[latest].Windows < stride)
        {
            _points[latest].Windows++;
            return;
        }

        _points[_count++] = point;
        if (_count == Capacity)
        {
            Thin(FullestOctave());
        }
    }

    private readonly int LatestOfItsKind(in WindowPoint point)
    {
        int index = _count - 1;
        while (index >= 0 && !AreOfAKind(_points[index], point))
        {
            index--;
        }

        return index;
    }

    private int FullestOctave()
    {
        Span<int> counts = stackalloc int[Octaves];
        foreach (ref WindowPoint point in Points)
        {
            counts[OctaveOf(point)]++;
        }

        return TensorPrimitives.IndexOfMax<int>(counts);
    }

    private void Thin(int octave)
    {
        // For clean and for flagged windows: the kept point that waits for its partner.
        Span<int> waiting = [-1, -1];
        int kept = 0;
        foreach (WindowPoint point in Points)
        {
            ref int partner = ref waiting[point.IsFlagged ? 1 : 0];
            bool isThinned = OctaveOf(point) == octave;
            if (isThinned && partner >= 0)
            {
                _points[partner].Windows += point.Windows;
                partner = -1;
                continue;
            }

            partner = isThinned ? kept : partner;
            _points[kept++] = point;
        }

        _count = kept;
        _halvings[octave] = (byte)Math.Min(_halvings[octave] + 1, BitOperations.Log2(Limits.Frames));
    }

    [InlineArray(Capacity)]
    private struct Storage
    {
        private WindowPoint _first;
    }
}
