namespace EmgCore;

/// <summary>
/// The mains frequency. It comes from the search at first, and whenever that finds a line elsewhere. Otherwise a Kalman
/// filter follows the hum's phase, frequency and drift. It trusts each measured phase by how far the hum stands above
/// the rest of the signal, so it locks on strong hum at once and coasts through a burst.
/// </summary>
internal struct MainsLock()
{
    // The search tells a weak line from chance after the first of these, and 50 from 60 Hz after the second.
    private const double SearchSeconds = 3.5;
    private const double QuickSearchSeconds = 0.35;

    // Noise does not lift a bin to this many times the power of those around it.
    private const double ClearLine = 8;

    // The filter cannot pull in a line further off than the first, and the search finds one to within the second.
    private const double LostLockHz = 0.3;
    private const double StartErrorHz = 0.1;

    // A grid stays this near its nominal frequency. It seldom drifts faster than the second, and never than the third.
    private const double RangeHz = 1.3;
    private const double UsualDriftHzPerSecond = 0.01;
    private const double MaxDriftHzPerSecond = 0.1;

    // EMG spreads its power over about this width.
    private const double EmgWidthHz = 80;

    // Hum under this ratio of squared amplitude to the error's power has no phase to follow.
    private const double LeastRatio = 1e-9;

    // Variances that the mains gains in a second: of its frequency in Hz, and of that frequency's drift in Hz a second.
    private const double FrequencyWander = 1e-5;
    private const double DriftWander = 2e-6;
    private const double LeastPhaseVariance = 1e-4;

    // Above this ratio of the fundamental's squared amplitude to the error's power, hum is most of the signal.
    private const double DominantRatio = 8;

    private double _seconds;
    private double _prominence;
    private bool _humDominates;

    // The hum's phase ahead of the amplitudes', the drift, and the covariances of phase (p), frequency (f) and drift
    // (d).
    private double _phase;
    private double _drift;
    private double _pp,
        _pf,
        _pd,
        _ff,
        _fd,
        _dd;

    public double Hz { get; private set; } = MainsFrequency.LowHz;

    public readonly bool HasClearLine => _prominence > ClearLine;

    /// <summary>Takes the search's strongest line after a span.</summary>
    public void Search(double spanSeconds, (double Hz, double Prominence) found)
    {
        _seconds += spanSeconds;
        _prominence = found.Prominence;
        bool isNearlyRight = Math.Abs(found.Hz - Hz) < StartErrorHz;
        bool isSearching =
            _seconds < QuickSearchSeconds || (_seconds < SearchSeconds && !_humDominates && !isNearlyRight);
        bool lineIsElsewhere = found.Prominence > ClearLine / 2 && Math.Abs(found.Hz - Hz) > LostLockHz;
        bool isOutOfRange = !(
            Math.Min(Math.Abs(Hz - MainsFrequency.LowHz), Math.Abs(Hz - MainsFrequency.HighHz)) <= RangeHz
        );
        if (isSearching || isOutOfRange || (lineIsElsewhere && !_humDominates))
        {
            Restart(found.Hz);
        }
    }

    /// <summary>Takes what some cycles showed of the fundamental.</summary>
    /// <param name="seconds">Their length.</param>
    /// <param name="phase">The hum's mean phase in them, ahead of the amplitudes' at their start, in radians.</param>
    /// <param name="turned">How far the amplitudes turned meanwhile.</param>
    /// <param name="ratio">The squared amplitude over the error's power, summed over the channels.</param>
    /// <param name="channels">How many channels those are.</param>
    public void Follow(double seconds, double phase, double turned, double ratio, int channels)
    {
        _humDominates = ratio > DominantRatio * channels;
        if (ratio > LeastRatio)
        {
            // This share of the EMG's power falls on the fundamental.
            double noiseShare = 1 / (EmgWidthHz * seconds);
            Predict(seconds / 2);
            double errorHz = Correct(phase, Math.Max(LeastPhaseVariance, noiseShare / ratio));
            Predict(seconds / 2);
            _phase += (Math.Tau * errorHz * seconds / 2) - turned;
            Hz += errorHz + (_drift * seconds);
        }
    }

    private void Restart(double hz)
    {
        Hz = hz;
        _phase = _drift = _pf = _pd = _fd = 0;
        _pp = 1;
        _ff = StartErrorHz * StartErrorHz;
        _dd = UsualDriftHzPerSecond * UsualDriftHzPerSecond;
    }

    // The oscillator is at the frequency that is expected, so only the uncertainties move.
    private void Predict(double seconds)
    {
        double turn = Math.Tau * seconds;
        _pp += (2 * turn * _pf) + (turn * turn * _ff);
        _pd += turn * _fd;
        _pf += (turn * _ff) + (seconds * _pd);
        _ff += (2 * seconds * _fd) + (seconds * seconds * _dd) + (FrequencyWander * seconds);
        _fd += seconds * _dd;
        _dd += DriftWander * seconds;
        if (_ff > LostLockHz * LostLockHz)
        {
            Restart(Hz);
        }
    }

    /// <summary>Returns how far the frequency is off.</summary>
    private double Correct(double phase, double variance)
    {
        double surprise = Math.IEEERemainder(phase - _phase, Math.Tau);
        double total = _pp + variance;
        double phaseGain = _pp / total;
        double frequencyGain = _pf / total;
        double driftGain = _pd / total;
        _phase += phaseGain * surprise;
        _drift = Math.Clamp(_drift + (driftGain * surprise), -MaxDriftHzPerSecond, MaxDriftHzPerSecond);
        _dd -= driftGain * _pd;
        _fd -= frequencyGain * _pd;
        _ff -= frequencyGain * _pf;
        _pd -= phaseGain * _pd;
        _pf -= phaseGain * _pf;
        _pp -= phaseGain * _pp;
        return frequencyGain * surprise;
    }
}
