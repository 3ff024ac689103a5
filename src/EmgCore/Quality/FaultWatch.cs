namespace EmgCore;

/// <summary>
/// Keeps, for each tick of the latest window, how much of the filtered power is owed to artifacts and to heartbeats. A
/// pop is a step far steeper than those before and after it. Surges are found by a <see cref="SurgeWatch"/>,
/// and <see cref="FamiliarSpikes"/> are neither. A tug or a
/// beat is power from 8 to 25 Hz, before the filters, that rivals all the power after them. Each flags a window only if
/// it holds a good part of that window's power.
/// </summary>
internal sealed unsafe class FaultWatch
{
    /// <summary>Over the mean step, the largest one of EMG stays well under this.</summary>
    public const float PopSteepness = 25;

    // Without hindsight a step must be this steep, which no onset is.
    private const float PlainSteepness = 200;

    // Dirt of this share of the power raises the RMS by 15 %.
    private const float FlaggedShare = 0.25f;

    // A heartbeat's slow power varies by less than this factor, and stands as far above the mean between beats.
    private const float BeatSpread = 4;

    // The default band-pass rings out by 60 dB in this time.
    private const double RingingSeconds = 0.15;

    // The smoothed power dips by less than this factor, unless the background itself has fallen.
    private const float MostOverPresent = 3;

    // The weight of a tick in a mean over seconds.
    private const float LongSmoothing = 0.003f;

    // A step proves to be a pop, and not a burst's onset, this many ticks later. The slow band lags by about as many.
    private const int Hindsight = 3;

    private readonly TickMeter _meter;
    private readonly BeatFinder _beats;
    private readonly SurgeWatch _surges;
    private readonly State* _states;
    private readonly Slot* _slots;
    private readonly int _windowTicks;
    private readonly int _slotCount;
    private readonly int _ringingTicks;
    private readonly int _blockTicks;
    private int _newest;

    public FaultWatch(Arena memory, TickMeter meter, BeatFinder beats, int windowLength)
    {
        _meter = meter;
        _beats = beats;
        _windowTicks = Math.Max(1, windowLength / meter.TickFrames);
        _slotCount = Math.Max(_windowTicks, Hindsight + 2);
        _ringingTicks = (int)(RingingSeconds / meter.TickSeconds);
        _blockTicks = (int)(FamiliarSpikes.BlockSeconds / meter.TickSeconds);
        _surges = new SurgeWatch(memory, meter);
        _states = memory.Allocate<State>(meter.Vectors);
        _slots = memory.Allocate<Slot>((long)_slotCount * meter.Vectors);
        Reset();
    }

    public void Reset()
    {
        new Span<State>(_states, _meter.Vectors).Fill(new State { SincePop = new Vector<int>(_ringingTicks) });
        _surges.Reset();
        System.Runtime.InteropServices.NativeMemory.Clear(
            _slots,
            (nuint)((long)_slotCount * _meter.Vectors * sizeof(Slot))
        );
    }

    public void TakeTick()
    {
        _newest = _newest + 1 < _slotCount ? _newest + 1 : 0;
        bool endsBlock = _meter.Count % _blockTicks == 0;
        for (int vector = 0; vector < _meter.Vectors; vector++)
        {
            TickMeter.Tick* tick = _meter.Ticks + vector;
            State* state = _states + vector;
            *SlotAt(vector, 0) = new Slot { Power = tick->Power };
            FollowBackground(state, SlotAt(vector, Hindsight + 1), tick);
            BookSurges(vector, state);
            WatchPops(vector, state, tick);
            WatchSlowBand(vector, state, tick);
            state->Spikes.Add(tick->LargestStep);
            if (endsBlock)
            {
                state->Spikes.EndBlock();
            }
        }
    }

    /// <summary>Writes the flags of the window that ends now, for a vector of channels.</summary>
    public void GetFlags(int vector, SignalFlags* flags)
    {
        Slot sum = default;
        for (int age = 0; age < _windowTicks; age++)
        {
            Slot* slot = SlotAt(vector, age);
            sum.Power += slot->Power;
            sum.Artifact += slot->Artifact;
            sum.Heart += slot->Heart;
        }

        // A pop in the window's very last frames has not reached a tick yet.
        Vector<float> usualStep = _states[vector].UsualStep;
        Vector<float> plainPop = Vector.MaxNative(usualStep * PlainSteepness, _states[vector].Spikes.Step);
        Vector<int> endsInPop =
            Vector.GreaterThan(_meter.LargestStepSoFar(vector), plainPop)
            & Vector.GreaterThan(usualStep, new Vector<float>(2 * Lanes.Tiny));
        Vector<int> hasArtifact = Vector.GreaterThan(sum.Artifact, sum.Power * FlaggedShare) | endsInPop;
        Vector<int> hasHeart = Vector.GreaterThan(sum.Heart, sum.Power * FlaggedShare);
        (
            (hasArtifact & new Vector<int>((int)SignalFlags.Artifact))
            | (hasHeart & new Vector<int>((int)SignalFlags.Ecg))
        ).Store((int*)flags);
    }

    // The power that is not in doubt. It follows slow-band ticks too, but over seconds, so that a steady sway is no
    // event.
    private void FollowBackground(State* state, Slot* settled, TickMeter.Tick* tick)
    {
        Vector<int> isClear = Vector.Equals(settled->Artifact, default) & Vector.Equals(settled->Heart, default);
        Vector<float> rate = Vector.ConditionalSelect(
            isClear,
            new Vector<float>(TickMeter.SlowSmoothing),
            new Vector<float>(LongSmoothing)
        );
        rate = Vector.ConditionalSelect(
            Vector.LessThan(state->SincePop, new Vector<int>(_ringingTicks)),
            default,
            rate
        );
        state->Background += (settled->Power + new Vector<float>(Lanes.Tiny) - state->Background) * rate;
        state->Background = Vector.MinNative(state->Background, tick->SmoothPower * MostOverPresent);
    }

    private Slot* SlotAt(int vector, int age)
    {
        int index = _newest >= age ? _newest - age : _newest - age + _slotCount;
        return _slots + ((nint)index * _meter.Vectors) + vector;
    }

    private void BookSurges(int vector, State* state)
    {
        Vector<int> isOver = _surges.Follow(vector, state->UsualStep, state->Background, out Vector<int> ages);
        if (isOver == Vector<int>.Zero)
        {
            return;
        }

        // What is left is the filter's ringing, as after a pop that has proved to be one.
        state->SincePop = Vector.ConditionalSelect(isOver, new Vector<int>(Hindsight), state->SincePop);
        state->Background = Vector.ConditionalSelect(isOver, _surges.BackgroundBefore(vector), state->Background);
        for (int age = 1; age < Math.Min(_surges.LongestTicks, _slotCount); age++)
        {
            Slot* slot = SlotAt(vector, age);
            Vector<int> wasInSurge = isOver & Vector.GreaterThanOrEqual(ages, new Vector<int>(age));
            slot->Artifact = Vector.ConditionalSelect(wasInSurge, slot->Power - state->Background, slot->Artifact);
        }
    }

    private void WatchPops(int vector, State* state, TickMeter.Tick* tick)
    {
        var hindsight = new Vector<int>(Hindsight);
        var longAgo = new Vector<int>(_ringingTicks);
        Vector<int> sincePop = Vector.Min(state->SincePop + Vector<int>.One, longAgo);
        Vector<int> isUndecided = Vector.LessThanOrEqual(sincePop, hindsight);
        state->PopRise = Vector.MaxNative(tick->Rise, Vector.ConditionalSelect(isUndecided, state->PopRise, default));
        state->PopFall = Vector.MaxNative(tick->Fall, Vector.ConditionalSelect(isUndecided, state->PopFall, default));
        Vector<int> isSteep = Vector.GreaterThan(tick->LargestStep, state->UsualStep * PopSteepness);
        sincePop = Vector.AndNot(sincePop, Vector.AndNot(isSteep, isUndecided));

        Vector<float> stepAfter = Vector.MinNative(tick->MeanStep, state->LastMeanStep);
        Vector<int> goesOn = Vector.LessThan(
            Vector.MaxNative(state->PopRise, state->PopFall),
            stepAfter * PopSteepness
        );
        Vector<int> isFamiliar = state->Spikes.Include(state->PopRise, state->PopFall);
        Vector<int> wasSignal = Vector.Equals(sincePop, hindsight) & (goesOn | isFamiliar);
        if (wasSignal != Vector<int>.Zero)
        {
            sincePop = Vector.ConditionalSelect(wasSignal, longAgo, sincePop);
            state->UsualStep = Vector.ConditionalSelect(wasSignal, tick->MeanStep, state->UsualStep);
            for (int age = 1; age <= Hindsight; age++)
            {
                SlotAt(vector, age)->Artifact = Vector.ConditionalSelect(
                    wasSignal,
                    default,
                    SlotAt(vector, age)->Artifact
                );
            }
        }

        Vector<float> counted = Vector.ConditionalSelect(
            Vector.LessThan(sincePop, hindsight),
            state->UsualStep,
            tick->MeanStep
        );
        state->UsualStep += (counted + new Vector<float>(Lanes.Tiny) - state->UsualStep) * TickMeter.SlowSmoothing;
        state->LastMeanStep = tick->MeanStep;
        state->SincePop = sincePop;
        SlotAt(vector, 0)->Artifact = Vector.ConditionalSelect(
            Vector.LessThan(sincePop, longAgo),
            tick->Power - state->Background,
            default
        );
    }

    private void WatchSlowBand(int vector, State* state, TickMeter.Tick* tick)
    {
        Vector<int> fitsHeart = Vector.LessThan(tick->SlowPower, _beats.BeatPowers(vector) * BeatSpread);
        state->MeanSlowPower += (tick->SlowPower - state->MeanSlowPower) * LongSmoothing;
        Vector<int> beatsStandOut = Vector.GreaterThan(_beats.BeatPowers(vector), state->MeanSlowPower * BeatSpread);
        Vector<int> isBeat = fitsHeart & beatsStandOut & Vector.GreaterThan(tick->SlowPower * 2, tick->SmoothPower);
        Vector<int> isTug = Vector.AndNot(Vector.GreaterThan(tick->SlowPower, tick->SmoothPower), fitsHeart);
        if ((isBeat | isTug) == Vector<int>.Zero)
        {
            return;
        }

        for (int age = 0; age <= Hindsight; age++)
        {
            Slot* slot = SlotAt(vector, age);
            Vector<float> excess = slot->Power - state->Background;
            slot->Heart = Vector.ConditionalSelect(isBeat, excess, slot->Heart);
            slot->Artifact = Vector.ConditionalSelect(isTug, excess, slot->Artifact);
        }
    }

    private struct State
    {
        public Vector<float> Background,
            UsualStep,
            LastMeanStep,
            PopRise,
            PopFall,
            MeanSlowPower;
        public FamiliarSpikes Spikes;
        public Vector<int> SincePop;
    }

    /// <summary>A tick's power, and what of it each cause adds to the background.</summary>
    private struct Slot
    {
        public Vector<float> Power,
            Artifact,
            Heart;
    }
}
