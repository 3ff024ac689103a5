namespace EmgCore;

/// <summary>
/// How strong a burst is. Each of its levels can rise only so fast, so that a pop within it sets none.
/// </summary>
internal struct BurstLevel(double power)
{
    /// <summary>Work is remembered for about this long, and its peak for half of it.</summary>
    public const double MemorySeconds = 10;

    // Over this time the power of steady work varies by about 2 dB.
    private const double LevelSeconds = 0.15;

    private double _level = power;
    private double _age;

    /// <summary>The highest level of the last seconds.</summary>
    public double Peak { get; private set; } = power;

    /// <summary>The mean level so far.</summary>
    public double Usual { get; private set; } = power;

    /// <summary>Takes a tick's power, unless it is a filter's ringing far above the level.</summary>
    public void Add(double power, bool isRinging, double tick)
    {
        if (!isRinging || power < Evidence.MaxWeight * _level)
        {
            _level += (Math.Min(power, Evidence.MaxWeight * _level) - _level) * Math.Min(1, tick / LevelSeconds);
        }

        _age = Math.Min(_age + tick, Math.Max(MemorySeconds, tick));
        Peak = Math.Max(Peak * (1 - (2 * tick / MemorySeconds)), _level);
        Usual += (Math.Min(_level, Evidence.MaxWeight * Usual) - Usual) * tick / _age;
    }
}
