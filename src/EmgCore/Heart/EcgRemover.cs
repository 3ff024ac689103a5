namespace EmgCore;

/// <summary>
/// Subtracts heartbeats from filtered frames, which it holds back for a third of a second to do so. Each channel has
/// its own template, the mean of about the last 20 beats. Nothing is changed until several beats of one shape have come
/// in rhythm.
/// </summary>
internal sealed unsafe class EcgRemover
{
    // The slow band's power peaks this long after the middle of a filtered beat.
    private const double PeakLagSeconds = 0.025;

    // A beat reaches all channels at once, so their work is shared among this many ticks.
    private const int Turns = 6;

    // Correlations with the template: of a beat once it is learned, of one that may teach it, of the one that completes
    // the learning, and of a beat that no EMG covers.
    private const double AlikeCorrelation = 0.6;
    private const double LearningCorrelation = 0.5;
    private const double LearnedCorrelation = 0.75;
    private const double PlainCorrelation = 0.93;

    // Plain beats prove a heart at the third; under EMG it takes six. Twice as many misses mean that it has changed.
    private const int PlainBeatsToLearn = 3;
    private const int BeatsToLearn = 6;
    private const int MissesToForget = 2 * BeatsToLearn;

    // P and T waves have under this share of a beat's energy, and such a peak counts for this share of a miss.
    private const double MinorEnergyShare = 0.2;
    private const double MinorMiss = 0.125;

    // Breathing and posture scale a beat's amplitude within these factors.
    private const double LeastGain = 0.55;
    private const double MostGain = 1.7;

    // The share of its weight that the template keeps at each beat, so that it follows over some twenty.
    private const double Memory = 0.95;

    private readonly TickMeter _meter;
    private readonly BeatFinder _finder;
    private readonly BeatMatcher _matcher;
    private readonly Channel* _states;
    private readonly float* _templates;
    private readonly float* _held;
    private readonly double _sampleRateHz;
    private readonly int _channels;
    private readonly int _capacity;
    private readonly int _lookBack;
    private long _taken;
    private long _given;

    public EcgRemover(
        Arena memory,
        double sampleRateHz,
        int channels,
        int chunkFrames,
        TickMeter meter,
        BeatFinder finder
    )
    {
        _sampleRateHz = sampleRateHz;
        _channels = channels;
        _meter = meter;
        _finder = finder;
        _matcher = new BeatMatcher(memory, sampleRateHz);
        _lookBack =
            (finder.WaitTicks * meter.TickFrames) + (int)(PeakLagSeconds * sampleRateHz) + (_matcher.StretchLength / 2);
        DelayFrames = _lookBack + ((Turns - 1) * meter.TickFrames);
        _capacity = DelayFrames + chunkFrames;
        _held = memory.Allocate<float>((long)_capacity * channels);
        _templates = memory.Allocate<float>((long)_matcher.Length * channels);
        _states = memory.Allocate<Channel>(channels);
    }

    public int DelayFrames { get; }

    public int HeldFrames => (int)(_taken - _given);

    public bool HasLearned(int channel) => _states[channel].IsLearned;

    public void Reset()
    {
        new Span<Channel>(_states, _channels).Clear();
        _taken = _given = 0;
    }

    /// <summary>Takes a chunk. Its ticks follow, and then <see cref="Give"/>.</summary>
    public void Take(float* frames, int count)
    {
        for (int frame = 0; frame < count; frame++, frames += _channels)
        {
            new ReadOnlySpan<float>(frames, _channels).CopyTo(new Span<float>(HeldAt(_taken++), _channels));
        }
    }

    /// <summary>Writes the oldest held frames.</summary>
    public void Give(float* destination, int count)
    {
        for (int frame = 0; frame < count; frame++, destination += _channels)
        {
            new ReadOnlySpan<float>(HeldAt(_given++), _channels).CopyTo(new Span<float>(destination, _channels));
        }
    }

    public void TakeTick()
    {
        long start = (_meter.Count * _meter.TickFrames) - _lookBack;
        foreach (BeatFinder.Candidate peak in _finder.Found)
        {
            _states[peak.Channel].HasPeak = start >= 0;
            _states[peak.Channel].Peak = peak;
            _states[peak.Channel].StretchStart = start;
        }

        for (int channel = (int)(_meter.Count % Turns); channel < _channels; channel += Turns)
        {
            if (_states[channel].HasPeak)
            {
                _states[channel].HasPeak = false;
                Examine(channel, ref _states[channel]);
            }
        }
    }

    private static bool IsAlike(in BeatMatcher.Fit fit, double correlation) =>
        fit.Correlation >= correlation && fit.Gain is >= LeastGain and <= MostGain;

    private float* HeldAt(long frame) => _held + ((nint)(frame % _capacity) * _channels);

    private float* Following(float* sample) =>
        sample + _channels < _held + ((nint)_capacity * _channels)
            ? sample + _channels
            : sample - ((nint)(_capacity - 1) * _channels);

    private void Examine(int channel, ref Channel state)
    {
        var template = new Span<float>(_templates + ((nint)channel * _matcher.Length), _matcher.Length);
        if (!Gather(channel, state.StretchStart))
        {
            return;
        }

        BeatMatcher.Fit fit = state.Beats > 0 ? _matcher.Match(template) : default;
        double learningCorrelation = state.Peak.IsInSeries ? LearningCorrelation : PlainCorrelation;
        if (!IsAlike(fit, state.IsLearned ? AlikeCorrelation : learningCorrelation))
        {
            Miss(ref state, template, fit);
            return;
        }

        Count(ref state, fit);
        if (state.IsLearned)
        {
            Span<float> beat = _matcher.Stretch[.._matcher.Length];
            _matcher.Beat.CopyTo(beat);
            _matcher.Model(template, fit);
            Subtract(channel, state.StretchStart + fit.Start, _matcher.Beat);
            Average(ref state, template, beat, fit);
        }
        else
        {
            Average(ref state, template, _matcher.Beat, fit);
        }
    }

    private void Count(ref Channel state, in BeatMatcher.Fit fit)
    {
        double time = state.StretchStart / _sampleRateHz;
        if (!state.Rhythm.TryAdd(time, 1) && !state.Rhythm.IsAlive(time))
        {
            state.Rhythm = new BeatSeries(time, 1);
        }

        state.Misses = 0;
        state.Beats = Math.Min(state.Beats + 1, BeatsToLearn);
        state.PlainBeats = Math.Min(
            state.PlainBeats + (fit.Correlation >= PlainCorrelation ? 1 : 0),
            PlainBeatsToLearn
        );
        bool isPlain = state.PlainBeats >= PlainBeatsToLearn && state.Rhythm.Support >= PlainBeatsToLearn;
        bool isSteady = state.Rhythm.Support >= BeatsToLearn && fit.Correlation >= LearnedCorrelation;
        state.IsLearned |= isPlain || isSteady;
    }

    private void Miss(ref Channel state, Span<float> template, in BeatMatcher.Fit fit)
    {
        // P and T waves are far smaller than a beat, and EMG stands out less. Those say little against a template.
        bool isMinor = fit.EnergyRatio < MinorEnergyShare || (state.StandsOut && !state.Peak.StandsOut);
        state.Misses += isMinor ? MinorMiss : 1;
        bool isGivenUp = state.Misses >= (state.IsLearned ? MissesToForget : state.Beats);
        bool isOutranked = !state.IsLearned && state.Peak.StandsOut && !state.StandsOut && state.Beats <= 2;
        if (isGivenUp || isOutranked)
        {
            _matcher.CutOutMiddle();
            _matcher.Beat.CopyTo(template);
            var rhythm = new BeatSeries(state.StretchStart / _sampleRateHz, 1);
            state = new Channel
            {
                Beats = 1,
                PlainBeats = 1,
                StandsOut = state.Peak.StandsOut,
                Rhythm = rhythm,
            };
        }
    }

    // A beat counts by how quiet the muscle was, so that the template stays clean through a contraction.
    private static void Average(
        ref Channel state,
        Span<float> template,
        ReadOnlySpan<float> beat,
        in BeatMatcher.Fit fit
    )
    {
        double weight = 1 / fit.NoiseEnergy;
        state.Weight = (state.Weight > 0 ? Memory * state.Weight : weight) + weight;
        TensorPrimitives.Lerp(template, beat, (float)(weight / state.Weight), template);
    }

    /// <summary>Copies a channel's stretch to the matcher, and returns whether no sample of it is missing.</summary>
    private bool Gather(int channel, long start)
    {
        bool isWhole = true;
        float* held = HeldAt(start) + channel;
        foreach (ref float sample in _matcher.Stretch)
        {
            sample = *held;
            isWhole &= Math.Abs(sample) < Lanes.Huge;
            held = Following(held);
        }

        return isWhole;
    }

    private void Subtract(int channel, long start, ReadOnlySpan<float> model)
    {
        float* held = HeldAt(start) + channel;
        foreach (float sample in model)
        {
            *held -= sample;
            held = Following(held);
        }
    }

    private struct Channel
    {
        // The peak that waits for its turn.
        public bool HasPeak;
        public BeatFinder.Candidate Peak;
        public long StretchStart;

        // What speaks for and against the template.
        public bool IsLearned,
            StandsOut;
        public int Beats,
            PlainBeats;
        public double Misses,
            Weight;
        public BeatSeries Rhythm;
    }
}
