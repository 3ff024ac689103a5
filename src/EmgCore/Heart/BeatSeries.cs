namespace EmgCore;

/// <summary>Peaks of about one size, and how many in a row have kept one interval. Beats may be missing.</summary>
internal struct BeatSeries(double time, double power)
{
    // A heart beats 30 to 220 times a minute, and a contraction can hide it for a while.
    private const double ShortestSeconds = 0.27;
    private const double LongestSeconds = 2;
    private const double LongestPauseSeconds = 10;

    // From beat to beat, breathing changes the power by less than this factor, and the interval to no less than this share.
    private const double PowerSpread = 3;
    private const double LeastIntervalShare = 0.78;

    // The power is a mean over about this many beats.
    private const int RememberedBeats = 4;

    // Far more beats than any rule asks for.
    private const int MostCountedBeats = 1000;

    private double _lastTime = time;
    private double _interval;

    public double Power { get; private set; } = power;

    /// <summary>Whether its first peak stood out from the EMG.</summary>
    public bool StandsOut { get; init; }

    public int Support { get; private set; } = 1;

    public int MostSupport { get; private set; } = 1;

    public readonly bool IsAlive(double now) =>
        Support > 0 && now - _lastTime <= Math.Min(LongestPauseSeconds, LongestSeconds * MostSupport);

    public bool TryAdd(double now, double peak)
    {
        double interval = now - _lastTime;
        bool isAlike = peak < PowerSpread * Power && peak > Power / PowerSpread;
        if (!IsAlive(now) || !isAlike || interval < ShortestSeconds)
        {
            return false;
        }

        bool skippedBeats = interval > LongestSeconds || IsNear(interval / 2) || IsNear(interval / 3);
        if (IsNear(interval) || !skippedBeats)
        {
            Support = IsNear(interval) ? Math.Min(Support + 1, MostCountedBeats) : 2;
            MostSupport = Math.Max(MostSupport, Support);
            _interval = interval;
        }

        Power += (peak - Power) / RememberedBeats;
        _lastTime = now;
        return true;
    }

    private readonly bool IsNear(double interval) =>
        interval > LeastIntervalShare * _interval && interval < _interval / LeastIntervalShare;
}
