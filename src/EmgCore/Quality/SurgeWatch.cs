namespace EmgCore;

/// <summary>
/// Finds surges, as from a lost contact. One starts as steeply as a pop, and is soon over. Unlike a quick movement or
/// an evoked response it jumps again and again, or it dwarfs the signal before it.
/// </summary>
internal sealed unsafe class SurgeWatch
{
    // A contraction is seldom over so soon.
    private const double LongestSeconds = 0.45;

    // Over its mean step, the third largest step of a Gaussian burst is about 3.5. The largest two may be its edges.
    private const float MostStepOfEmg = 5;

    // No contraction starts with steps 60 dB over those just before it.
    private const float MostRiseOfEmg = 1000;

    private readonly TickMeter _meter;
    private readonly State* _states;

    public SurgeWatch(Arena memory, TickMeter meter)
    {
        _meter = meter;
        LongestTicks = (int)(LongestSeconds / meter.TickSeconds);
        _states = memory.Allocate<State>(meter.Vectors);
        Reset();
    }

    /// <summary>What lasts this long is no surge.</summary>
    public int LongestTicks { get; }

    public void Reset() =>
        new Span<State>(_states, _meter.Vectors).Fill(new State { SinceStart = new Vector<int>(LongestTicks) });

    /// <summary>The background power at the start of each channel's latest surge.</summary>
    public Vector<float> BackgroundBefore(int vector) => _states[vector].BackgroundBefore;

    /// <summary>Takes the latest tick of a vector of channels, and returns those in which a surge ends now.</summary>
    /// <param name="vector">Which channels.</param>
    /// <param name="usualStep">Their mean step of late.</param>
    /// <param name="background">Their power of late.</param>
    /// <param name="ages">How many ticks ago each of those surges started.</param>
    public Vector<int> Follow(int vector, Vector<float> usualStep, Vector<float> background, out Vector<int> ages)
    {
        State* state = _states + vector;
        TickMeter.Tick* tick = _meter.Ticks + vector;
        var tooLong = new Vector<int>(LongestTicks);
        ages = Vector.Min(state->SinceStart + Vector<int>.One, tooLong);
        Vector<int> isSteep = Vector.GreaterThan(tick->LargestStep, usualStep * (2 * FaultWatch.PopSteepness));
        Vector<int> knowsUsual = Vector.GreaterThan(usualStep, new Vector<float>(2 * Lanes.Tiny));
        Vector<int> starts = Vector.Equals(ages, tooLong) & isSteep & knowsUsual;
        ages = Vector.AndNot(ages, starts);
        if (ages == tooLong)
        {
            state->SinceStart = ages;
            return Vector<int>.Zero;
        }

        state->StepBefore = Vector.ConditionalSelect(starts, usualStep, state->StepBefore);
        state->BackgroundBefore = Vector.ConditionalSelect(starts, background, state->BackgroundBefore);
        state->Steps.Clear(starts);
        state->Steps.Add(tick);

        Vector<float> stepNow = Vector.MaxNative(tick->MeanStep, state->LastTicksStep);
        state->LastTicksStep = tick->MeanStep;
        Vector<int> hasDiedDown = Vector.LessThan(stepNow * FaultWatch.PopSteepness, state->Steps.MostMean);
        Vector<int> isOver = Vector.LessThan(ages, tooLong) & hasDiedDown;
        state->SinceStart = Vector.ConditionalSelect(isOver, tooLong, ages);

        Vector<int> jumps = Vector.GreaterThan(
            state->Steps.Third * Vector.ConvertToSingle(ages),
            state->Steps.SumOfMeans * MostStepOfEmg
        );
        Vector<int> dwarfs = Vector.GreaterThan(state->Steps.Third, state->StepBefore * MostRiseOfEmg);
        return isOver & (jumps | dwarfs);
    }

    private struct State
    {
        public Steps Steps;
        public Vector<float> LastTicksStep,
            StepBefore,
            BackgroundBefore;
        public Vector<int> SinceStart;
    }

    /// <summary>Since a surge started: its ticks' mean steps, and the three largest of their largest steps.</summary>
    private struct Steps
    {
        public Vector<float> SumOfMeans,
            MostMean,
            First,
            Second,
            Third;

        public void Clear(Vector<int> lanes)
        {
            Vector<float> cleared = Vector.AsVectorSingle(lanes);
            SumOfMeans = Vector.AndNot(SumOfMeans, cleared);
            MostMean = Vector.AndNot(MostMean, cleared);
            First = Vector.AndNot(First, cleared);
            Second = Vector.AndNot(Second, cleared);
            Third = Vector.AndNot(Third, cleared);
        }

        public void Add(TickMeter.Tick* tick)
        {
            SumOfMeans += tick->MeanStep;
            MostMean = Vector.MaxNative(MostMean, tick->MeanStep);
            Third = Vector.MaxNative(Third, Vector.MinNative(Second, tick->LargestStep));
            Second = Vector.MaxNative(Second, Vector.MinNative(First, tick->LargestStep));
            First = Vector.MaxNative(First, tick->LargestStep);
        }
    }
}
