namespace EmgCore.Simulation;

/// <summary>
/// Each unit's potential at each channel, at each level of fatigue, as interleaved frames. A potential starts
/// <see cref="FilteredWave.Reach"/> frames before its discharge, since the low-pass has zero phase.
/// </summary>
internal sealed unsafe class UnitPotentials : IDisposable
{
    private const double MaxBytes = 4e9;
    private readonly Arena _memory = new();
    private readonly float* _values;
    private readonly int* _frames;
    private readonly int _levels;
    private readonly nint _pitch;

    public UnitPotentials(Scenario scenario, Anatomy anatomy)
    {
        FatigueEffects effects = scenario.FatigueEffects;
        (_levels, Channels) = (effects.Levels, scenario.Electrodes.Channels);
        int units = anatomy.Units.Length, electrodes = scenario.Electrodes.Rows * scenario.Electrodes.Columns;
        double rate = scenario.SampleRateHz, slowest = Enumerable.Range(0, units).Min(u => SlowestOf(anatomy, u));
        Muscle muscle = scenario.Muscle;
        double farthestMm = muscle.HalfLengthMm + muscle.TendonScatterMm + Math.Abs(muscle.EndPlateMm) + muscle.EndPlateScatterMm + (2 * Anatomy.StepMm);
        Wave[] extremes = [.. Enumerable.Range(0, _levels).Select(level => WaveAt(level, slowest))];
        Length = extremes.Max(FramesOf);
        double bytes = 4.0 * units * _levels * Length * Channels;
        if (bytes > MaxBytes)
        {
            throw Scenario.Error("scenario", FormattableString.Invariant(
                $"needs {bytes / 1e6:0} MB for its potentials; the limit is {MaxBytes / 1e6} MB, so lower muscle.units, the electrodes, sample_rate_hz or fatigue_effects.levels"));
        }

        _pitch = Transposition.Pitch(Length * Channels);
        _values = _memory.Allocate<float>(_pitch * units * _levels);
        _frames = _memory.Allocate<int>(units * _levels);
        using var scratch = new Arena();
        try
        {
            var lead = new MergedLead(scratch, scenario, anatomy.Fibers);
            var smooth = new FilteredWave(scratch, rate, extremes.Max(w => w.LengthMm / w.Velocity));
            var montage = new Montage(scratch, scenario.Electrodes.MontageOptions, electrodes);
            float* atElectrodes = scratch.Allocate<float>(lead.Steps * electrodes), atChannels = scratch.Allocate<float>(lead.Steps * Channels);
            float* weights = scratch.Allocate<float>(lead.Steps);
            for (int unit = 0; unit < units; unit++)
            {
                foreach (FiberClass fibers in anatomy.ClassesOf(unit))
                {
                    lead.Sum(fibers, atElectrodes, electrodes);
                    montage.Run(atElectrodes, atChannels, lead.Steps);
                    for (int level = 0; level < _levels && fibers.Count > 0; level++)
                    {
                        Wave wave = WaveAt(level, fibers.Velocity);
                        int slot = (level * units) + unit;
                        _frames[slot] = Math.Max(_frames[slot], FramesOf(wave));
                        smooth.Set(wave);
                        for (int n = 0; n < FramesOf(wave); n++)
                        {
                            double timeMs = (n - FilteredWave.Reach) * 1000 / rate, stepMs = Anatomy.StepMm / wave.Velocity;
                            for (int j = 0; j < lead.Steps; j++)
                            {
                                weights[j] = smooth.At(timeMs - ((j + 0.5) * stepMs));
                            }

                            AddFrame(weights, lead.Steps, atChannels, _values + (slot * _pitch) + ((nint)n * Channels));
                        }
                    }
                }
            }
        }
        catch
        {
            Dispose();
            throw;
        }

        Units = units;

        Wave WaveAt(int level, double velocity)
        {
            double fatigue = _levels == 1 ? scenario.Fatigue.Level : level / (_levels - 1.0);
            return new Wave(scenario.Source, double.Lerp(1, effects.WaveScale, fatigue), velocity * double.Lerp(1, effects.VelocityFactor, fatigue));
        }

        int FramesOf(Wave wave) => (int)((farthestMm + wave.LengthMm) / wave.Velocity * rate / 1000) + 1 + (2 * FilteredWave.Reach);
    }

    public int Units { get; }

    public int Channels { get; }

    /// <summary>Frames in the longest potential.</summary>
    public int Length { get; }

    /// <summary>Adds a unit's potential to frames that may be written one vector past <see cref="Length"/> of them.</summary>
    public void AddTo(float* signal, int unit, float fatigue)
    {
        float place = fatigue * (_levels - 1);
        int slot = ((int)place * Units) + unit;
        float* lower = _values + (slot * _pitch);
        if (place == (int)place)
        {
            for (float* end = lower + (_frames[slot] * Channels); lower < end; lower += Lanes.Floats, signal += Lanes.Floats)
            {
                (Vector.Load(signal) + Vector.Load(lower)).Store(signal);
            }

            return;
        }

        var share = new Vector<float>(place - (int)place);
        float* upper = lower + (Units * _pitch);
        for (nint i = 0, count = Math.Max(_frames[slot], _frames[slot + Units]) * Channels; i < count; i += Lanes.Floats)
        {
            Vector<float> from = Vector.Load(lower + i);
            (Vector.Load(signal + i) + Lanes.MulAdd(Vector.Load(upper + i) - from, share, from)).Store(signal + i);
        }
    }

    public void Dispose() => _memory.Dispose();

    private static double SlowestOf(Anatomy anatomy, int unit)
    {
        double slowest = double.MaxValue;
        foreach (FiberClass fibers in anatomy.ClassesOf(unit))
        {
            slowest = Math.Min(slowest, fibers.Velocity);
        }

        return slowest;
    }

    // frame[c] += sum over j of weights[j] leads[j, c], with channels along the lanes and two sums in flight.
    private void AddFrame(float* weights, int steps, float* leads, float* frame)
    {
        nint channels = Channels;
        for (nint c = 0; c < channels; c += Lanes.Floats)
        {
            Vector<float> even = default, odd = default;
            float* lead = leads + c;
            for (int j = 0; j + 1 < steps; j += 2, lead += 2 * channels)
            {
                even = Lanes.MulAdd(Vector.Load(lead), new Vector<float>(weights[j]), even);
                odd = Lanes.MulAdd(Vector.Load(lead + channels), new Vector<float>(weights[j + 1]), odd);
            }

            Vector<float> sum = even + odd + (steps % 2 == 1 ? Vector.Load(lead) * weights[steps - 1] : default);
            sum &= Vector.LessThan(Vector<int>.Indices, new Vector<int>((int)(channels - c))).As<int, float>();
            (Vector.Load(frame + c) + sum).Store(frame + c);
        }
    }
}
