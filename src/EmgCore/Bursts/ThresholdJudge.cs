namespace EmgCore;

/// <summary>
/// <see cref="BurstMethod.Threshold"/> and <see cref="BurstMethod.Tkeo"/>. A burst is a run of crossings with no rest
/// between them, from the first to the last, whose time above the threshold is that of the shortest burst.
/// </summary>
internal sealed unsafe class ThresholdJudge : BurstJudge
{
    // The envelope is the mean of the latest ticks: 10 ms, which smooths as the usual low-pass at 50 Hz does.
    private const double TickSeconds = 0.002;
    private const int EnvelopeTicks = 5;

    // The standard deviations that the literature uses most.
    public const double UsualDeviations = 3;
    public const double UsualDeviationsOfTkeo = 15;

    private readonly BurstSettings _settings;
    private readonly RestLevel[]? _given;
    private readonly State* _states;
    private readonly double _deviations;
    private readonly double _minBurstSeconds;
    private readonly double _minRestSeconds;
    private readonly bool _isTkeo;

    public ThresholdJudge(Arena memory, BurstSettings settings)
        : base(new TickPowers(memory, settings, TickSeconds, MeasureOf(settings)))
    {
        _settings = settings;
        _isTkeo = settings.Method == BurstMethod.Tkeo;
        _deviations = settings.StandardDeviations ?? (_isTkeo ? UsualDeviationsOfTkeo : UsualDeviations);
        Require.Positive(_deviations, nameof(settings.StandardDeviations));
        _minBurstSeconds = settings.MinBurstSeconds;
        _minRestSeconds = settings.MinRestSeconds;
        _given = CheckedRest(settings);
        _states = memory.Allocate<State>(settings.Channels);
    }

    /// <summary>NaN until it is known.</summary>
    public RestLevel RestOf(int channel) => _given?[channel] ?? _states[channel].Rest.Level;

    public override Burst? Add(int channel, double now)
    {
        ref State state = ref _states[channel];
        double power = Ticks.Power(channel);
        double measure = Ticks.MeanMeasure(channel);
        if (!double.IsFinite(measure))
        {
            return null;
        }

        double envelope = state.Smooth(measure);
        if (_given is null)
        {
            // The deviation is that of the rectified samples, as Di Fabio has it, or of the smoothed energy, as Solnik.
            var (value, square) = _isTkeo ? (envelope, envelope * envelope) : (measure, power);
            state.Rest.Add(value, square, now, Ticks.TickSeconds, _settings.RestSeconds);
        }

        RestLevel rest = RestOf(channel);
        bool isAbove = envelope > rest.Mean + (_deviations * rest.StandardDeviation);
        state.Run.Add(isAbove, power, now, Ticks.TickSeconds);
        if (now - state.Run.LastAbove < _minRestSeconds)
        {
            return null;
        }

        Burst? ended = IsBurst(state.Run) ? state.Run.Ended : null;
        state.Run = default;
        return ended;
    }

    public override Burst? Current(int channel, double until) =>
        IsBurst(_states[channel].Run)
            ? _states[channel].Run.Ended with
            {
                OffsetSeconds = until,
                Open = OpenEnds.End,
            }
            : null;

    public override void Resume(int channel, double now) =>
        _states[channel] = new State { Rest = _states[channel].Rest };

    public override void Reset() => new Span<State>(_states, _settings.Channels).Clear();

    private static TickMeasure MeasureOf(BurstSettings settings) =>
        settings.Method == BurstMethod.Tkeo ? TickMeasure.TeagerKaiser : TickMeasure.Rectified;

    private static RestLevel[]? CheckedRest(BurstSettings settings)
    {
        if (settings.RestSeconds is var (from, to) && !(from >= 0 && to > from && settings.RestLevels is null))
        {
            throw Require.Error(
                nameof(settings.RestSeconds),
                $"is {from} to {to}; it must run forwards from 0 or later, and not be given beside levels of rest"
            );
        }

        RestLevel[]? levels = settings.RestLevels?.ToArray();
        bool IsImpossible(RestLevel level) => level.Mean < 0 || level.StandardDeviation < 0;
        if (levels is not null && (levels.Length != settings.Channels || levels.Any(IsImpossible)))
        {
            throw Require.Error(
                nameof(settings.RestLevels),
                $"must have a mean and a deviation, neither below 0, for each of the {settings.Channels} channels"
            );
        }

        return levels;
    }

    private bool IsBurst(in Crossings run) => run.SecondsAbove >= _minBurstSeconds;

    private struct State
    {
        public RestLearner Rest;
        public Crossings Run;
        private fixed double _latest[EnvelopeTicks];
        private int _next;

        public double Smooth(double measure)
        {
            _latest[_next] = measure;
            _next = _next + 1 < EnvelopeTicks ? _next + 1 : 0;
            double sum = 0;
            for (int i = 0; i < EnvelopeTicks; i++)
            {
                sum += _latest[i];
            }

            return sum / EnvelopeTicks;
        }
    }

    /// <summary>The ticks since the envelope first rose above the threshold.</summary>
    private struct Crossings
    {
        private double _onset;
        private double _energy;
        private double _seconds;
        private double _meanPowerToLast;

        public double SecondsAbove { get; private set; }

        public double LastAbove { get; private set; }

        public readonly Burst Ended => new(_onset, LastAbove, Math.Sqrt(_meanPowerToLast), 0, OpenEnds.None);

        public void Add(bool isAbove, double power, double now, double tickSeconds)
        {
            if (SecondsAbove == 0)
            {
                this = new Crossings { _onset = Math.Max(0, now - tickSeconds) };
            }

            _energy += power * tickSeconds;
            _seconds += tickSeconds;
            if (isAbove)
            {
                SecondsAbove += tickSeconds;
                LastAbove = now;
                _meanPowerToLast = _energy / _seconds;
            }
        }
    }
}
