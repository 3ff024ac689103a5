namespace EmgCore;

/// <summary>
/// Watches the raw channels, and knows how many frames ago each last changed, was last stuck and last clipped.
/// </summary>
internal sealed unsafe class InputMonitor
{
    // In frames: longer than any window, and far from overflow.
    private const int LongAgo = 1 << 30;

    // A smooth peak also repeats its top value, but arrives there in steps of a count or two.
    private const float SteepCounts = 8;

    // Noise that swings fewer counts from its mean returns to its extreme by chance.
    private const float WideCounts = 80;
    private const int TouchesOfARail = 3;

    // The recent mean is over about so many frames. After a jump it needs the second count to catch up, and touches
    // within those are one.
    private const float RecentFrames = 16;
    private const int TouchFrames = 64;

    private readonly State* _states;
    private readonly int _channels;
    private readonly int _windowLength;
    private readonly int _stuckFrames;
    private readonly GivenLevels* _levels;

    // Only differences of it are used, so it may wrap around.
    private int _clock;

    public InputMonitor(Arena memory, AnalyzerSettings settings, int windowLength)
    {
        if (settings.ClipLevels is var (low, high) && !(low < high))
        {
            throw Require.Error("ClipLow", $"is {low}; it must be below the high clip level, {high}");
        }

        _channels = settings.Channels;
        _windowLength = windowLength;
        _stuckFrames = Dropouts.FlatFrames(settings.SampleRateHz, windowLength);
        _states = memory.Allocate<State>(Vectors);
        if (settings.ClipLevels is not null || settings.Rails is not null)
        {
            _levels = memory.Allocate<GivenLevels>(Vectors);
            for (int channel = 0; channel < _channels; channel++)
            {
                var (vector, lane) = Math.DivRem(channel, Lanes.Floats);
                var (bottom, top) = settings.ClipLevels ?? settings.Rails![channel];
                _levels[vector] = _levels[vector].With(lane, (float)bottom, (float)top);
            }
        }

        Reset();
    }

    private int Vectors => Lanes.RoundUp(_channels) / Lanes.Floats;

    public void Reset() =>
        new Span<State>(_states, Vectors).Fill(
            new State
            {
                Previous = new(float.NaN),
                SmallestStep = new(float.PositiveInfinity),
                Top = new Rail { Level = new(float.NegativeInfinity) },
                Bottom = new Rail { Level = new(float.NegativeInfinity) },
                SinceClip = new(LongAgo),
                SinceStuck = new(LongAgo),
            }
        );

    /// <summary>Takes in interleaved frames, from a buffer that may be read one vector past its end.</summary>
    public void Watch(float* frames, int count)
    {
        for (State* state = _states; state < _states + Vectors; state++, frames += Lanes.Floats)
        {
            if (_levels is not null)
            {
                Watch(state, frames, count, _levels[state - _states]);
            }
            else
            {
                Watch(state, frames, count, default(LearnedLevels));
            }
        }

        _clock += count;
    }

    /// <summary>The flags of a channel's latest window.</summary>
    public SignalFlags FlagsOf(int channel)
    {
        State* state = _states + ((uint)channel / Lanes.Floats);
        int lane = channel & (Lanes.Floats - 1);
        bool isFlat =
            ((int*)&state->SinceChange)[lane] >= _windowLength - 1 && float.IsFinite(((float*)&state->Previous)[lane]);
        bool wasStuck = !isFlat && ((int*)&state->SinceStuck)[lane] < _windowLength;
        bool wasClipped = ((int*)&state->SinceClip)[lane] < _windowLength;
        return (isFlat ? SignalFlags.Flat : 0)
            | (wasStuck ? SignalFlags.Artifact : 0)
            | (wasClipped ? SignalFlags.Clipped : 0);
    }

    private void Watch<TLevels>(State* state, float* frame, int count, TLevels levels)
        where TLevels : struct, ILevels
    {
        Vector<float> previous = state->Previous;
        Vector<float> arrival = state->Arrival;
        Vector<float> smallest = state->SmallestStep;
        Vector<float> recent = state->RecentMean;
        Vector<int> sinceChange = state->SinceChange;
        Vector<int> sinceStuck = state->SinceStuck;
        Vector<int> sinceClip = state->SinceClip;
        var stuck = new Vector<int>(_stuckFrames);
        nint pitch = _channels;
        for (int i = 0; i < count; i++, frame += pitch)
        {
            // Adding x - x makes an infinity NaN, and every comparison with NaN fails, so neither leaves a trace.
            Vector<float> raw = Vector.Load(frame);
            Vector<float> x = raw + (raw - raw);
            Vector<int> isSame = Vector.Equals(x, previous);
            arrival = Vector.ConditionalSelect(isSame, arrival, Vector.Abs(x - previous));
            smallest = Vector.ConditionalSelect(Vector.LessThan(arrival, smallest), arrival, smallest);
            sinceChange = (sinceChange + Vector<int>.One) & isSame;
            sinceStuck = (sinceStuck + Vector<int>.One) & Vector.LessThan(sinceChange, stuck);
            sinceClip += Vector<int>.One;
            if (levels.AnyIsAtAnEnd(state, raw))
            {
                sinceClip = Vector.AndNot(
                    sinceClip,
                    levels.Clips(state, raw, new Approach(arrival, smallest, recent, sinceChange, _clock + i))
                );
            }

            recent = Vector.ConditionalSelect(
                Vector.Equals(x, x),
                Lanes.MulAdd(
                    recent,
                    new Vector<float>(1 - (1 / RecentFrames)),
                    Lanes.MulAdd(x, new Vector<float>(1 / RecentFrames), new Vector<float>(Lanes.Tiny))
                ),
                recent
            );
            previous = x;
        }

        var longAgo = new Vector<int>(LongAgo);
        state->Previous = previous;
        state->Arrival = arrival;
        state->SmallestStep = smallest;
        state->RecentMean = recent;
        state->SinceChange = Vector.Min(sinceChange, longAgo);
        state->SinceStuck = Vector.Min(sinceStuck, longAgo);
        state->SinceClip = Vector.Min(sinceClip, longAgo);
    }

    private interface ILevels
    {
        bool AnyIsAtAnEnd(State* state, Vector<float> x);

        Vector<int> Clips(State* state, Vector<float> x, Approach approach);
    }

    private readonly struct GivenLevels(Vector<float> low, Vector<float> high) : ILevels
    {
        public GivenLevels With(int lane, float bottom, float top) =>
            new(low.WithElement(lane, bottom), high.WithElement(lane, top));

        public bool AnyIsAtAnEnd(State* state, Vector<float> x) => true;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<int> Clips(State* state, Vector<float> x, Approach approach) =>
            Vector.LessThanOrEqual(x, low) | Vector.GreaterThanOrEqual(x, high);
    }

    /// <summary>
    /// A channel's extreme so far is a rail once it has held three samples in a row, or was struck again and again.
    /// </summary>
    private readonly struct LearnedLevels : ILevels
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool AnyIsAtAnEnd(State* state, Vector<float> x) =>
            (Vector.GreaterThanOrEqual(x, state->Top.Level) | Vector.GreaterThanOrEqual(-x, state->Bottom.Level))
            != Vector<int>.Zero;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<int> Clips(State* state, Vector<float> x, Approach approach)
        {
            x += x - x;
            Vector<int> isSteep = Vector.GreaterThanOrEqual(approach.Arrival, approach.SmallestStep * SteepCounts);
            Vector<int> isPlateau = isSteep & Vector.GreaterThan(approach.SinceChange, Vector<int>.One);

            // A slow swing lingers at its extreme, and noise then returns there by chance.
            Vector<float> range = state->Top.Level + state->Bottom.Level;
            Vector<float> swing = Vector.Abs(x - approach.RecentMean);
            Vector<int> isWide = Vector.GreaterThanOrEqual(swing, approach.SmallestStep * WideCounts);
            Vector<int> isSwift = Vector.GreaterThan(swing * RecentFrames, range);
            Vector<int> isStrike = isWide & isSwift & Vector.Equals(approach.SinceChange, Vector<int>.Zero);
            return state->Top.Clips(x, approach, isPlateau, isStrike)
                | state->Bottom.Clips(-x, approach, isPlateau, isStrike);
        }
    }

    /// <summary>How a channel came to its present sample.</summary>
    private readonly record struct Approach(
        Vector<float> Arrival,
        Vector<float> SmallestStep,
        Vector<float> RecentMean,
        Vector<int> SinceChange,
        int Clock
    );

    /// <summary>
    /// The highest value so far, and how often it was struck. The bottom one is given the signal negated.
    /// </summary>
    private struct Rail
    {
        public Vector<float> Level;
        private Vector<float> _lastMean;
        private Vector<float> _meanBefore;
        private Vector<int> _touches;
        private Vector<int> _lastClock;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<int> Clips(Vector<float> x, Approach approach, Vector<int> isPlateau, Vector<int> isStrike)
        {
            var enough = new Vector<int>(TouchesOfARail);
            Vector<int> isBeyond = Vector.GreaterThan(x, Level);
            Vector<int> isAt = Vector.Equals(x, Level);

            // A periodic signal returns to its peak too, but always in the same one or two ways.
            Vector<float> novelty = Vector.MinNative(
                Vector.Abs(approach.RecentMean - _lastMean),
                Vector.Abs(approach.RecentMean - _meanBefore)
            );
            var clock = new Vector<int>(approach.Clock);
            Vector<int> isLater = Vector.GreaterThan(Vector.Abs(clock - _lastClock), new Vector<int>(TouchFrames));
            Vector<int> isNewTouch = isAt & isStrike & isLater & Vector.GreaterThan(novelty, approach.SmallestStep);
            _touches = Vector.ConditionalSelect(isAt & isPlateau, enough, Vector.Min(_touches - isNewTouch, enough));
            _touches = Vector.ConditionalSelect(isBeyond, Vector<int>.One, _touches);
            _meanBefore = Vector.ConditionalSelect(isNewTouch | isBeyond, _lastMean, _meanBefore);
            _lastMean = Vector.ConditionalSelect(isNewTouch | isBeyond, approach.RecentMean, _lastMean);
            _lastClock = Vector.ConditionalSelect(isNewTouch | isBeyond, clock, _lastClock);
            Level = Vector.ConditionalSelect(isBeyond, x, Level);
            return isAt & Vector.Equals(_touches, enough);
        }
    }

    private struct State
    {
        public Vector<float> Previous,
            Arrival,
            SmallestStep,
            RecentMean;
        public Vector<int> SinceChange,
            SinceStuck,
            SinceClip;
        public Rail Top,
            Bottom;
    }
}
