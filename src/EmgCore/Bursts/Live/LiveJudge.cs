namespace EmgCore;

/// <summary><see cref="BurstMethod.Live"/>.</summary>
internal sealed unsafe class LiveJudge : BurstJudge
{
    // Fine enough to date an onset, and long enough to make the work for each sample small.
    private const double TickSeconds = 0.004;

    private readonly BurstRule _rule;
    private readonly BurstState* _states;
    private readonly int _channels;

    public LiveJudge(Arena memory, BurstSettings settings)
        : base(new TickPowers(memory, settings, TickSeconds))
    {
        _rule = new BurstRule(settings, Ticks.TickSeconds);
        _channels = settings.Channels;
        _states = memory.Allocate<BurstState>(_channels);
    }

    public override Burst? Add(int channel, double now) => _states[channel].Add(_rule, Ticks.Power(channel), now);

    public override Burst? Current(int channel, double until) => _states[channel].Current(until);

    public override void Resume(int channel, double now) => _states[channel].Resume(now);

    public override void Reset() => new Span<BurstState>(_states, _channels).Clear();
}
