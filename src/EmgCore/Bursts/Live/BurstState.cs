namespace EmgCore;

/// <summary>
/// Where one channel stands between rest and a burst. It is given the power of each tick, and judges each burst against
/// the quiet beside it.
/// </summary>
internal struct BurstState
{
    // The smoothed power, and the least evidence that holds up the learning of the baseline.
    private const double SmoothSeconds = 0.03;

    // Only a burst that lasts for half of this sets what the next ones are compared with.
    private const double ShortBurstSeconds = 0.5;

    // A trough that stays surely above the rest before it for this long is a weaker contraction.
    private const double LongestTroughSeconds = 2;

    // A muscle or noise renews its peaks to within this ratio of power. A filter's ringing only falls.
    private const double RenewedRatio = 4;

    private Baseline _baseline;
    private BurstLevel _level;
    private Evidence _change;
    private Evidence _drop;
    private double _recentLevel;
    private double _heldPower;
    private double _smoothPower;
    private bool _isActive;
    private bool _knowsRest;

    // While troughs set the baseline, the power of the rest before them; else 0.
    private double _restBeforeTroughs;

    // Since the latest onset or offset, or since the stream began.
    private double _onset;
    private double _energy;
    private double _seconds;
    private double _energyTimesSeconds;

    public readonly Burst? Current(double now) =>
        _isActive ? new Burst(_onset, now, Math.Sqrt(_energy / _seconds), 0, OpenEnds.End) : null;

    public void Resume(double now)
    {
        _isActive = false;
        _onset = now;
        _energy = _seconds = _energyTimesSeconds = 0;
        ForgetEvidence(now);
    }

    /// <summary>Returns a burst once it is known to be over.</summary>
    public Burst? Add(in BurstRule rule, double power, double now)
    {
        _recentLevel = Faded(_recentLevel, 1 - (rule.Tick / BurstLevel.MemorySeconds));
        _heldPower = Math.Max(power, Faded(_heldPower, rule.HoldDecay));
        _smoothPower = Faded(_smoothPower, 1) + ((power - _smoothPower) * Math.Min(1, rule.Tick / SmoothSeconds));
        _seconds += rule.Tick;
        _energy += power * rule.Tick;
        _energyTimesSeconds += power * rule.Tick * _seconds;
        return _isActive ? InBurst(rule, power, now) : AtRest(rule, power, now);
    }

    private static double Faded(double power, double factor) => power > BurstRule.LeastPower ? power * factor : 0;

    private Burst? AtRest(in BurstRule rule, double power, double now)
    {
        if (_baseline.IsLearning)
        {
            _baseline.Add(power, rule);
            ForgetEvidence(now);
            return null;
        }

        double enough = Evidence.MaxWeight * rule.MinBurst;
        _change.Add(Evidence.Above(power, rule.OnsetThreshold(_baseline.Power, _recentLevel)), power, rule.Tick, now);
        _change.Amount = Math.Min(_change.Amount, enough);
        if (_knowsRest && IsDyingAway(power))
        {
            _drop = new Evidence(now);
            return null;
        }

        _drop.Add(-Evidence.Above(power, _baseline.Power / rule.Rise), power, rule.Tick, now);
        bool nothingIsBrewing = Math.Max(_change.Seconds, _drop.Seconds) < SmoothSeconds;
        if (nothingIsBrewing)
        {
            _baseline.Add(power, rule);
        }

        if (_change.Amount >= enough && IsRenewed(power))
        {
            BeginBurst(now);
            return null;
        }

        if (_baseline.Power < 2 * _restBeforeTroughs)
        {
            _restBeforeTroughs = 0;
        }

        if (IsHoldingInTrough(rule))
        {
            BeginHold(now);
            return null;
        }

        double dropNeeded = _knowsRest ? Baseline.FirstLookSeconds : Math.Max(rule.MinRest, Baseline.FirstLookSeconds);
        bool holdsItsLevel = !_knowsRest || (IsRenewed(power) && rule.Rise * power < _baseline.Power);
        return _drop.Amount >= dropNeeded && holdsItsLevel ? LowerBaseline(rule, now) : null;
    }

    private readonly bool IsRenewed(double power) => RenewedRatio * power > _heldPower;

    /// <summary>
    /// Whether the power is that of a filter which rings out in a flat stretch. A deeper rest, however deep, stops falling.
    /// </summary>
    private readonly bool IsDyingAway(double power) =>
        power < Dropouts.SilentRatio * Math.Max(_heldPower, Dropouts.SilentRatio * _baseline.Power);

    private void BeginBurst(double now)
    {
        _isActive = true;
        _onset = _change.Since;
        _energy = _change.Energy;
        _seconds = _change.Seconds;
        _level = new BurstLevel(Math.Min(_smoothPower, _change.MeanPower));
        ForgetEvidence(now);
    }

    private readonly bool IsHoldingInTrough(in BurstRule rule)
    {
        bool isLongTrough = rule.IsAdaptive && _restBeforeTroughs > 0 && _seconds >= LongestTroughSeconds;
        return isLongTrough && Math.Min(_baseline.Power, _smoothPower) > BurstRule.SureRise * _restBeforeTroughs;
    }

    // The burst dates from the end of the one before it.
    private void BeginHold(double now)
    {
        _isActive = true;
        _level = new BurstLevel(_baseline.Power);
        _baseline.Restart(_restBeforeTroughs);
        _restBeforeTroughs = 0;
        ForgetEvidence(now);
    }

    // What was taken for rest was not. If nothing came before it, the stream may have begun within a burst.
    private Burst? LowerBaseline(in BurstRule rule, double now)
    {
        Burst? first = null;
        if (BeganAboveRest(rule, _drop) && HeldItsLevelBefore(_drop))
        {
            first = Ended(_onset, _drop, OpenEnds.Start);
            _recentLevel = _baseline.Power;
        }

        _baseline.Restart(_drop.MeanPower);
        _knowsRest = true;
        ForgetEvidence(now);
        return first;
    }

    private Burst? InBurst(in BurstRule rule, double power, double now)
    {
        _level.Add(power, isRinging: !IsRenewed(power), rule.Tick);
        _change.Add(
            -Evidence.Above(power, rule.OffsetThreshold(_baseline.Power, _recentLevel, _level)),
            power,
            rule.Tick,
            now
        );
        Evidence rest = _change;
        bool isDeep = IsDeepAfterShortBurst(rule, rest);
        if (!isDeep && !IsLongEnough(rule, rest))
        {
            return null;
        }

        bool beganInside = BeganAboveRest(rule, rest);
        Burst burst = beganInside ? Ended(0, rest, OpenEnds.Start) : Ended(_onset, rest, OpenEnds.None);
        if (rest.Since - _onset > ShortBurstSeconds / 2)
        {
            _recentLevel = Math.Max(_recentLevel, _level.Usual);
        }

        bool isTrough = !isDeep && IsTrough(rest);
        if (isTrough && _restBeforeTroughs == 0)
        {
            _restBeforeTroughs = _baseline.Power;
        }

        if (beganInside || isTrough)
        {
            _baseline.Restart(rest.MeanPower);
        }

        _onset = rest.Since;
        _energy = rest.Energy;
        _seconds = rest.Seconds;
        _isActive = false;
        _knowsRest = true;
        _heldPower = power;
        ForgetEvidence(now);
        return burst;
    }

    /// <summary>
    /// Whether the muscle did not quite relax, so that the next burst must be judged against this level.
    /// </summary>
    private readonly bool IsTrough(in Evidence rest) => rest.MeanPower > 2 * _baseline.Power;

    private static bool IsLongEnough(in BurstRule rule, in Evidence rest) =>
        rest.Seconds >= rule.MinRest && rest.Amount >= rule.MinRest / 2;

    private readonly bool IsDeepAfterShortBurst(in BurstRule rule, in Evidence rest)
    {
        bool isDeep = BurstRule.SureRise * rest.MeanPower < _level.Peak;
        return rest.Seconds >= rule.MinDeepRest && rest.Since - _onset < ShortBurstSeconds && isDeep;
    }

    private readonly bool BeganAboveRest(in BurstRule rule, in Evidence rest) =>
        !_knowsRest && _baseline.Power > 2 * rule.Rise * rest.MeanPower;

    private readonly bool HeldItsLevelBefore(in Evidence rest)
    {
        double seconds = _seconds - rest.Seconds;
        double center = (_energyTimesSeconds - (rest.Energy * _seconds)) / (_energy - rest.Energy);
        return seconds > ShortBurstSeconds / 2 && center > BurstRule.EarliestCenter * seconds;
    }

    private readonly Burst Ended(double onset, in Evidence rest, OpenEnds open)
    {
        double meanPower = Math.Max(0, _energy - rest.Energy) / (_seconds - rest.Seconds);
        return new Burst(onset, rest.Since, Math.Sqrt(meanPower), 0, open);
    }

    private void ForgetEvidence(double now) => _change = _drop = new Evidence(now);
}
