namespace EmgCore;

/// <summary>The power of rest: a running mean that, once learned, falls freely and climbs only slowly.</summary>
internal struct Baseline
{
    /// <summary>The least that gives a usable mean.</summary>
    public const double FirstLookSeconds = 0.1;

    // Until the first of these the mean is too rough to limit its own climb. It forgets over the second.
    private const double FreeSeconds = 0.3;
    private const double MemorySeconds = 2;

    // Ratios of power: how far the mean wanders by chance, and what one tick of noise seldom exceeds.
    private const double Headroom = 1.25;
    private const double MostOfATick = 8;

    private double _power;
    private double _seconds;
    private double _ceiling;

    public readonly double Power => Math.Max(_power, BurstRule.LeastPower);

    public readonly bool IsLearning => _seconds < FirstLookSeconds;

    public void Add(double power, in BurstRule rule)
    {
        double counted = IsLearning ? power : Math.Min(power, MostOfATick * Power);
        _seconds = Math.Min(_seconds + rule.Tick, Math.Max(MemorySeconds, rule.Tick));
        _power = Power + ((counted - Power) * rule.Tick / _seconds);
        _ceiling =
            _seconds < FreeSeconds ? Headroom * Power : Math.Min(_ceiling * rule.BaselineClimb, Headroom * Power);
        _power = Math.Min(_power, _ceiling);
    }

    /// <summary>Starts again from a new level of rest.</summary>
    public void Restart(double power)
    {
        _power = power;
        _ceiling = Headroom * Power;
        _seconds = FirstLookSeconds;
    }
}
