namespace EmgCore;

/// <summary>
/// Finds what may be QRS complexes: lone peaks of the power from 8 to 25 Hz, which hold a good part of all the power.
/// Each channel is searched on its own, and a peak is known a fixed number of ticks after it.
/// </summary>
internal sealed unsafe class BeatFinder
{
    // By then a beat is over, and its slow power has fallen by more than this factor.
    private const double WaitSeconds = 0.13;
    private const float Isolation = 5;

    // Shares of a peak's power in the slow band: EMG alone seldom has the first, and a beat over weak EMG has the second.
    private const float LeastShare = 0.3f;
    private const float StandingOutShare = 0.6f;

    // Each channel's rhythm is checked for its end once in this many ticks, about half a second.
    private const int CheckTicks = 64;

    private readonly TickMeter _meter;
    private readonly int _channels;
    private readonly Peak* _peaks;
    private readonly HeartRhythm* _rhythms;
    private readonly float* _beatPowers;
    private readonly Candidate* _found;
    private int _foundCount;

    public BeatFinder(Arena memory, TickMeter meter, int channels)
    {
        _meter = meter;
        _channels = channels;
        WaitTicks = (int)Math.Ceiling(WaitSeconds / meter.TickSeconds);
        _peaks = memory.Allocate<Peak>(meter.Vectors);
        _rhythms = memory.Allocate<HeartRhythm>(channels);
        _beatPowers = memory.Allocate<float>(meter.Vectors * Lanes.Floats);
        _found = memory.Allocate<Candidate>(channels);
    }

    public int WaitTicks { get; }

    /// <summary>The channels that had such a peak <see cref="WaitTicks"/> ago.</summary>
    public ReadOnlySpan<Candidate> Found => new(_found, _foundCount);

    /// <summary>A beat's slow power in each channel that has a heart's rhythm; 0 in the others.</summary>
    public Vector<float> BeatPowers(int vector) => Vector.Load(_beatPowers + (vector * Lanes.Floats));

    public void Reset()
    {
        new Span<Peak>(_peaks, _meter.Vectors).Clear();
        new Span<HeartRhythm>(_rhythms, _channels).Clear();
        new Span<float>(_beatPowers, _channels).Clear();
        _foundCount = 0;
    }

    public void TakeTick()
    {
        _foundCount = 0;
        for (int vector = 0; vector < _meter.Vectors; vector++)
        {
            TickMeter.Tick* tick = _meter.Ticks + vector;
            Peak* peak = _peaks + vector;
            Vector<int> isHigher = Vector.GreaterThan(tick->SlowPower, peak->SlowPower);
            peak->SlowPower = Vector.MaxNative(peak->SlowPower, tick->SlowPower);
            peak->AllPower = Vector.ConditionalSelect(isHigher, tick->SmoothPower, peak->AllPower);
            peak->Age = Vector.AndNot(peak->Age + Vector<int>.One, isHigher);

            Vector<int> isOver = Vector.Equals(peak->Age, new Vector<int>(WaitTicks));
            Vector<int> isSlow = Vector.GreaterThan(peak->SlowPower, peak->AllPower * LeastShare);
            Vector<int> isLone = Vector.GreaterThan(peak->SlowPower, tick->SlowPower * Isolation);
            Vector<int> isCandidate = isOver & isSlow & isLone;
            if (isCandidate != Vector<int>.Zero)
            {
                TakeCandidates(vector, isCandidate, *peak);
            }

            peak->SlowPower = Vector.ConditionalSelect(isOver, default, peak->SlowPower);
        }

        ForgetLostHearts();
    }

    private void TakeCandidates(int vector, Vector<int> isCandidate, in Peak peak)
    {
        double now = _meter.Count * _meter.TickSeconds;
        int first = vector * Lanes.Floats;
        for (int channel = first; channel < Math.Min(first + Lanes.Floats, _channels); channel++)
        {
            if (isCandidate[channel - first] != 0)
            {
                float power = peak.SlowPower[channel - first];
                bool standsOut = power > StandingOutShare * peak.AllPower[channel - first];
                _rhythms[channel].Add(now, power, standsOut);
                _found[_foundCount++] = new Candidate(channel, _rhythms[channel].Support > 1, standsOut);
                _beatPowers[channel] = (float)_rhythms[channel].BeatPower(now);
            }
        }
    }

    private void ForgetLostHearts()
    {
        double now = _meter.Count * _meter.TickSeconds;
        for (int channel = (int)(_meter.Count % CheckTicks); channel < _channels; channel += CheckTicks)
        {
            _beatPowers[channel] = (float)_rhythms[channel].BeatPower(now);
        }
    }

    /// <param name="Channel">Where it was found.</param>
    /// <param name="IsInSeries">Whether a peak of its size came a heartbeat or a few before it.</param>
    /// <param name="StandsOut">Whether the slow band had more power than EMG alone gives it.</param>
    public readonly record struct Candidate(int Channel, bool IsInSeries, bool StandsOut);

    private struct Peak
    {
        public Vector<float> SlowPower,
            AllPower;
        public Vector<int> Age;
    }
}
