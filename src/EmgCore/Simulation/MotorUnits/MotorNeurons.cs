namespace EmgCore.Simulation;

/// <summary>A unit that discharges, and the frames since it last did.</summary>
internal readonly record struct Firing(int Unit, long IntervalFrames);

/// <summary>
/// The pool in time, counted in frames. Each unit runs a renewal process of its own, and always knows its next
/// discharge. A lost unit runs too, unheard, so that the common train and the other units stay as they were.
/// </summary>
internal sealed unsafe class MotorNeurons
{
    private const long Silent = -1;
    private const long NoEvent = 0;
    private const int EventsKept = 2048;
    private readonly Pool _pool;
    private readonly FatigueEffects _effects;
    private readonly double _sampleRateHz,
        _minRateHz;
    private readonly int _units;
    private readonly Neuron* _neurons;
    private readonly long* _due;
    private readonly Firing* _firings;
    private readonly double* _events;
    private RandomStream _common;
    private long _newestEvent;
    private long _now = -1;
    private int _active;
    private double _drive,
        _fatigue;

    public MotorNeurons(Arena memory, Scenario scenario)
    {
        _pool = scenario.Pool;
        _effects = scenario.FatigueEffects;
        _sampleRateHz = scenario.SampleRateHz;
        _units = scenario.Muscle.Units;
        _minRateHz = _pool.Strategy == FiringStrategy.FixedInterval ? 1000 / _pool.IntervalMs : _pool.MinRateHz;
        _neurons = memory.Allocate<Neuron>(_units);
        _due = memory.Allocate<long>(_units);
        _firings = memory.Allocate<Firing>(_units);
        _events = memory.Allocate<double>(EventsKept);
        _events[0] = double.NegativeInfinity;
        _common = new RandomStream(scenario.Seed, (long)Purpose.CommonTrain, scenario.Trial);
        var loss = new RandomStream(scenario.Seed, (long)Purpose.Loss, scenario.Trial);
        int toLose = (int)Math.Round(_pool.LossShare * _units, MidpointRounding.AwayFromZero);
        for (int unit = 0; unit < _units; unit++)
        {
            ref Neuron neuron = ref _neurons[unit];
            (neuron.ThresholdPct, neuron.Gain, neuron.PeakHz) = _pool.RateLaw(unit, _units);
            neuron.Random = new RandomStream(scenario.Seed, (long)Purpose.Discharges, scenario.Trial, unit);
            neuron.Last = long.MinValue / 2;
            neuron.Lost = _pool.LossPattern switch
            {
                LossPattern.Smallest => toLose > 0,
                LossPattern.Largest => toLose == _units - unit,
                _ => loss.Uniform() * (_units - unit) < toLose,
            };
            toLose -= neuron.Lost ? 1 : 0;
        }
    }

    public double ThresholdPct(int unit) => _neurons[unit].ThresholdPct;

    public bool IsLost(int unit) => _neurons[unit].Lost;

    /// <summary>Moves to the next frame, and returns its discharges in the order of their units.</summary>
    public ReadOnlySpan<Firing> Advance(double drivePct, double fatigue)
    {
        _drive = drivePct;
        _fatigue = fatigue;
        _now++;
        Recruit();
        int heard = 0;
        foreach (Firing firing in FindDue())
        {
            ref Neuron neuron = ref _neurons[firing.Unit];
            neuron.Natural += MeanInterval(firing.Unit) * Spread(neuron.Random.NormalPair().First);
            Schedule(firing.Unit, _now + 1);
            if (!neuron.Lost)
            {
                _firings[heard++] = firing;
            }
        }

        return new ReadOnlySpan<Firing>(_firings, heard);
    }

    private void Recruit()
    {
        while (_active > 0 && !Reaches(_active - 1))
        {
            _due[--_active] = Silent;
        }

        int first = _active;
        while (_active < _units && Reaches(_active))
        {
            _active++;
        }

        for (int unit = first; unit < _active; unit++)
        {
            // The first discharge has a random phase, but a drive that dithers about the threshold cannot hurry it.
            ref Neuron neuron = ref _neurons[unit];
            double interval = MeanInterval(unit);
            neuron.Natural = Math.Max(_now + (neuron.Random.Uniform() * interval), neuron.Last + interval);
            Schedule(unit, _now);
        }
    }

    // A large pool does not stay in the cache. In a loop this short, the due neurons are fetched side by side.
    private ReadOnlySpan<Firing> FindDue()
    {
        int count = 0;
        int next = 0;
        while (new ReadOnlySpan<long>(_due + next, _active - next).IndexOf(_now) is >= 0 and int found)
        {
            int unit = next + found;
            _firings[count++] = new Firing(unit, _now - _neurons[unit].Last);
            _neurons[unit].Last = _now;
            next = unit + 1;
        }

        return new ReadOnlySpan<Firing>(_firings, count);
    }

    private bool Reaches(int unit) => _drive > 0 && _drive >= _neurons[unit].ThresholdPct;

    private double Spread(double normal) => 1 + (_pool.IntervalCv * Math.Clamp(normal, -3.9, 3.9));

    private double RateHz(int unit) =>
        Math.Min(_neurons[unit].PeakHz, _minRateHz + (_neurons[unit].Gain * (_drive - _neurons[unit].ThresholdPct)));

    private double MeanInterval(int unit) =>
        _sampleRateHz / RateHz(unit) * double.Lerp(1, _effects.IntervalFactor, _fatigue);

    // Turns the unit's natural time into its next discharge. One that lands on the same event as the last, or before
    // the last, becomes one with it, and the next natural time takes its place.
    private void Schedule(int unit, long earliest)
    {
        ref Neuron neuron = ref _neurons[unit];
        double share = double.Lerp(_pool.Synchronization, _effects.Synchronization, _fatigue);
        while (true)
        {
            double time = neuron.Natural;
            long joined = NoEvent;
            if (neuron.Random.Uniform() < share)
            {
                joined = NearestEvent(time);
                double jitter = neuron.Random.NormalPair().First * _pool.JitterMs * _sampleRateHz / 1000;
                time = EventTime(joined) + jitter;
            }

            _due[unit] = (long)Math.Round(time);
            bool joinsLast = joined != NoEvent && joined == neuron.Event;
            if (_due[unit] >= earliest && !joinsLast)
            {
                neuron.Event = joined == NoEvent ? neuron.Event : joined;
                return;
            }

            neuron.Natural += MeanInterval(unit) * Spread(neuron.Random.NormalPair().First);
        }
    }

    private ref double EventTime(long number) => ref _events[number % EventsKept];

    // The common train is drawn only as far ahead as it is needed.
    private long NearestEvent(double time)
    {
        while (EventTime(_newestEvent) < time)
        {
            DrawEvent();
        }

        long oldest = Math.Max(1, _newestEvent - EventsKept + 1);
        long nearest = _newestEvent;
        while (nearest > oldest && time - EventTime(nearest - 1) < EventTime(nearest) - time)
        {
            nearest--;
        }

        return nearest;
    }

    // The common train has the rate of the fastest active unit. After a pause it starts with a random phase.
    private void DrawEvent()
    {
        int fastest = 0;
        for (int unit = 1; unit < _active; unit++)
        {
            fastest = RateHz(unit) > RateHz(fastest) ? unit : fastest;
        }

        double interval = MeanInterval(fastest);
        double newest = EventTime(_newestEvent);
        bool hasPaused = newest < _now - (2 * interval);
        _newestEvent++;
        EventTime(_newestEvent) = hasPaused
            ? _now + (_common.Uniform() * interval)
            : newest + (interval * Spread(_common.NormalPair().First));
    }

    private struct Neuron
    {
        public double ThresholdPct,
            Gain,
            PeakHz;

        /// <summary>When the next discharge would be without synchronization.</summary>
        public double Natural;
        public long Last,
            Event;
        public bool Lost;
        public RandomStream Random;
    }
}
