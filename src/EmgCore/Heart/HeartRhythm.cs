namespace EmgCore;

/// <summary>
/// Tells whether one channel's slow peaks come like heartbeats: of one size, and at one interval. Contractions hide
/// some beats and add peaks of their own, so it follows two series at a time, and lets a series pause.
/// </summary>
internal struct HeartRhythm
{
    // Peaks of EMG seldom keep one interval so often in a row.
    private const int BeatsToBeSure = 4;

    private BeatSeries _leader;
    private BeatSeries _challenger;

    /// <summary>How many beats speak for the series that the latest peak belongs to; 0 if it belongs to none.</summary>
    public int Support { get; private set; }

    /// <summary>A beat's slow power while a heart is known to be there; else 0.</summary>
    public readonly double BeatPower(double now) =>
        _leader.IsAlive(now) && _leader.MostSupport >= BeatsToBeSure ? _leader.Power : 0;

    /// <summary>
    /// Takes a peak. One that hardly stands out from the EMG may join a series, but displaces none that does.
    /// </summary>
    public void Add(double time, double power, bool standsOut)
    {
        if (_leader.TryAdd(time, power))
        {
            Support = _leader.Support;
            return;
        }

        bool isTaken = _challenger.TryAdd(time, power);
        var fresh = new BeatSeries(time, power) { StandsOut = standsOut };
        if (!isTaken && (!_challenger.IsAlive(time) || Outranks(fresh, _challenger)))
        {
            _challenger = fresh;
            isTaken = true;
        }

        Support = isTaken ? _challenger.Support : 0;

        bool isBetter =
            Outranks(_challenger, _leader) && _challenger.Support >= Math.Min(_leader.MostSupport, BeatsToBeSure);
        if (isBetter || !_leader.IsAlive(time))
        {
            (_leader, _challenger) = (_challenger, _leader);
        }
    }

    // P and T waves have the heart's rhythm too, but the R wave is the largest.
    private static bool Outranks(in BeatSeries one, in BeatSeries other) =>
        one.StandsOut == other.StandsOut ? one.Power > other.Power : one.StandsOut;
}
