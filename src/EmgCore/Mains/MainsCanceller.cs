namespace EmgCore;

/// <summary>
/// Finds the mains at 50 or 60 Hz, follows it within ±1 Hz, and subtracts it with its harmonics. Each channel has its
/// own amplitudes, which are corrected once a cycle; all share one frequency, and all help to find it. Strong hum is
/// gone within a second, and hum that is weaker than the signal within about five. A non-finite sample comes out as
/// NaN, and teaches nothing.
/// </summary>
public sealed unsafe class MainsCanceller : NativeResource
{
    // An offset is followed over a few cycles, and a span of the search is whole cycles of either mains.
    private const double OffsetSeconds = 0.1;
    private const double SpanSeconds = 0.1;
    private const int CyclesPerLook = 5;

    // So many harmonics span most of the power of EMG.
    private const float CoveringHarmonics = 5;

    // The square of an amplitude under this is a denormal number, and slow.
    private const float LeastAmplitude = 1e-17f;

    // Single precision cancels hum no deeper than this share of its power.
    private const float LeastResidualShare = 1e-6f;

    private readonly double _sampleRateHz;
    private readonly double _widthHz;
    private readonly int _maxHarmonics;
    private readonly int _spanFrames;
    private readonly int _vectors;
    private readonly MainsWaves _waves;
    private readonly MainsSearch _search;
    private readonly Group* _groups;

    // For each vector of channels, a cosine's and a sine's for each harmonic.
    private readonly Vector<float>* _amplitudes;
    private readonly Vector<float>* _errorSums;
    private readonly Vector<float>* _meanErrors;

    private readonly Vector<float>* _samples;
    private readonly Vector<float>* _errors;
    private readonly Vector<float>* _centered;
    private MainsLock _lock;
    private int _harmonics;
    private int _cycleFrames;
    private int _leftInCycle;
    private int _leftInSpan;
    private int _lookedCycles;
    private int _lookedFrames;
    private float _steadyShare;

    /// <summary>Creates a canceller.</summary>
    public MainsCanceller(MainsSettings settings)
        : this(null, settings) { }

    internal MainsCanceller(Arena? owner, MainsSettings settings)
        : base(owner)
    {
        ArgumentNullException.ThrowIfNull(settings);
        _sampleRateHz = Require.Range(
            settings.SampleRateHz,
            MainsFrequency.LeastSampleRateHz,
            Require.MostSampleRateHz
        );
        Channels = Require.Range(settings.Channels, 1, Limits.Channels);
        _maxHarmonics = Require.Range(settings.Harmonics, 1, MainsSettings.MaxHarmonics);
        _widthHz = Require.Range(settings.WidthHz, MainsSettings.LeastWidthHz, 2);
        _spanFrames = (int)Math.Round(_sampleRateHz * SpanSeconds);
        _vectors = Lanes.RoundUp(Channels) / Lanes.Floats;
        _waves = new MainsWaves(Memory, _sampleRateHz, _maxHarmonics);
        _search = new MainsSearch(Memory, Channels, _spanFrames / _sampleRateHz);
        _groups = Memory.Allocate<Group>(_vectors);
        _amplitudes = Memory.Allocate<Vector<float>>(AllWaves);
        _errorSums = Memory.Allocate<Vector<float>>(AllWaves);
        _meanErrors = Memory.Allocate<Vector<float>>(AllWaves);
        _samples = Memory.Allocate<Vector<float>>(MainsWaves.TileFrames);
        _errors = Memory.Allocate<Vector<float>>(MainsWaves.TileFrames);
        _centered = Memory.Allocate<Vector<float>>(MainsWaves.TileFrames);
        Reset();
    }

    /// <summary>Samples in a frame.</summary>
    public int Channels { get; }

    /// <summary>The mains frequency now; NaN while no line stands clear of the signal.</summary>
    public double FrequencyHz => _lock.HasClearLine ? _lock.Hz : double.NaN;

    private int AllWaves => 2 * _maxHarmonics * _vectors;

    /// <summary>Cleans the next frames, in place or not.</summary>
    public void Process(ReadOnlySpan<float> source, Span<float> destination)
    {
        using Call call = Enter();
        int frames = Require.Block(source, destination, Channels);
        fixed (
            float* from = source,
                to = destination
        )
        {
            Run(from, to, frames);
        }
    }

    /// <summary>Forgets the stream and the mains.</summary>
    public void Reset()
    {
        using Call call = Enter();
        _waves.Reset();
        _search.Reset();
        new Span<Group>(_groups, _vectors).Fill(new Group { Origin = new Vector<float>(float.NaN) });
        new Span<Vector<float>>(_amplitudes, AllWaves).Clear();
        new Span<Vector<float>>(_errorSums, AllWaves).Clear();
        new Span<Vector<float>>(_meanErrors, AllWaves).Clear();
        _lock = new MainsLock();
        _leftInSpan = _spanFrames;
        _lookedCycles = _lookedFrames = 0;
        StartCycle();
    }

    internal void Run(float* source, float* destination, int frames)
    {
        while (frames > 0)
        {
            int count = Math.Min(Math.Min(frames, MainsWaves.TileFrames), Math.Min(_leftInCycle, _leftInSpan));
            _waves.NextTile(count);
            for (int vector = 0; vector < _vectors; vector++)
            {
                int channel = vector * Lanes.Floats;
                ChannelTile.Load(source + channel, Channels, Channels - channel, count, _samples);
                _waves.Combine(_amplitudes + FirstWave(vector), _harmonics, count, _errors);
                Subtract(_groups + vector, count);
                ChannelTile.Store(_samples, count, destination + channel, Channels, Channels - channel);
                _waves.Correlate(_harmonics, _errors, count, (ComplexVector*)(_errorSums + FirstWave(vector)));
                _search.Add(vector, _waves, _centered, count);
            }

            Advance(count);
            source += (nint)count * Channels;
            destination += (nint)count * Channels;
            frames -= count;
        }
    }

    private static Vector<float> Flushed(Vector<float> x) =>
        Vector.ConditionalSelect(Vector.LessThan(Vector.Abs(x), new Vector<float>(LeastAmplitude)), default, x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> IsUsable(Vector<float> x) =>
        Vector.LessThan<float>(Vector.Abs(x), new Vector<float>(Lanes.Huge));

    private nint FirstWave(int vector) => (nint)vector * 2 * _maxHarmonics;

    private void Advance(int frames)
    {
        _leftInSpan -= frames;
        _leftInCycle -= frames;
        if (_leftInSpan == 0)
        {
            _lock.Search(_spanFrames / _sampleRateHz, _search.EndSpan());
            _leftInSpan = _spanFrames;
        }

        if (_leftInCycle == 0)
        {
            EndCycle();
            StartCycle();
        }
    }

    private void EndCycle()
    {
        for (int vector = 0; vector < _vectors; vector++)
        {
            Learn(vector);
        }

        _lookedFrames += _cycleFrames;
        if (++_lookedCycles == CyclesPerLook)
        {
            FollowPhase();
            _lookedCycles = _lookedFrames = 0;
        }
    }

    // Over one cycle the harmonics are orthogonal, so each can be corrected on its own.
    private void StartCycle()
    {
        _leftInCycle = _cycleFrames = (int)Math.Round(_sampleRateHz / _lock.Hz);
        _harmonics = Math.Min(_maxHarmonics, (int)(((_sampleRateHz / 2) - _widthHz) / _lock.Hz));
        _steadyShare = (float)(Math.PI * _widthHz * _cycleFrames / _sampleRateHz);
        _waves.StartCycle(_lock.Hz, _cycleFrames);
    }

    /// <summary>
    /// Takes the hum, which <see cref="_errors"/> holds, out of the samples, and leaves the errors in its place.
    /// </summary>
    private void Subtract(Group* group, int frames)
    {
        // Learning raises the gain between the notches by half the share, as far up as the harmonics reach.
        float coverage = Math.Min(1, _harmonics / CoveringHarmonics);
        Vector<float> excessGain =
            Vector.MinNative(group->Learner.Share, new Vector<float>(_steadyShare)) * (coverage / 2);
        var offsetRate = new Vector<float>((float)(1 / (OffsetSeconds * _sampleRateHz)));

        // The offset is kept out of the learning, not removed.
        Vector<float> origin = FindOrigin(group, frames);
        Vector<float> offset = group->Offset;
        Vector<float> energy = group->ErrorEnergy;
        Vector<float>* samples = _samples;
        Vector<float>* errors = _errors;
        Vector<float>* centeredSamples = _centered;
        for (nint frame = 0; frame < frames; frame++)
        {
            Vector<float> hum = errors[frame];
            Vector<float> x = samples[frame];
            Vector<float> usable = IsUsable(x);
            Vector<float> cancelled = Vector.ConditionalSelect(usable, x - origin - hum, default);
            Vector<float> rate = offsetRate & usable;
            Vector<float> error = (cancelled - offset) & usable;
            Vector<float> centered = (error + hum) & usable;
            offset = Lanes.MulAdd(offset, Vector<float>.One - rate, cancelled * rate);
            energy = Lanes.MulAdd(error, error, energy);
            centeredSamples[frame] = centered;
            errors[frame] = error;

            // x - x is NaN for an infinity.
            samples[frame] = x - Lanes.MulAdd(error, excessGain, hum) + (x - x);
        }

        group->Offset = offset;
        group->ErrorEnergy = energy;
    }

    // Samples are counted from each channel's first usable one, which keeps their precision under a large offset.
    private Vector<float> FindOrigin(Group* group, int frames)
    {
        for (int frame = 0; frame < frames && !Vector.EqualsAll(group->Origin, group->Origin); frame++)
        {
            Vector<float> isFirst = Vector.IsNaN(group->Origin) & IsUsable(_samples[frame]);
            group->Origin = Vector.ConditionalSelect(isFirst, _samples[frame], group->Origin);
        }

        return group->Origin;
    }

    private void Learn(int vector)
    {
        Group* group = _groups + vector;
        Vector<float>* amplitudes = _amplitudes + FirstWave(vector);
        Vector<float>* sums = _errorSums + FirstWave(vector);
        Vector<float>* means = _meanErrors + FirstWave(vector);
        float toAmplitude = 2f / _cycleFrames;
        Vector<float> repeating = default;
        Vector<float> hum = default;
        for (int wave = 0; wave < 2 * _harmonics; wave++)
        {
            Vector<float> mean = Flushed(
                means[wave] + (((sums[wave] * toAmplitude) - means[wave]) * HumLearner.Smoothing)
            );
            means[wave] = mean;
            repeating = Lanes.MulAdd(mean, mean, repeating);
            hum = Lanes.MulAdd(amplitudes[wave], amplitudes[wave], hum);
        }

        Vector<float> errorPower = group->ErrorEnergy * (1f / _cycleFrames);
        group->Learner.Update(errorPower, repeating / 2, hum / 2, _steadyShare);
        group->Seen += new ComplexVector(
            amplitudes[0] + (sums[0] * toAmplitude),
            amplitudes[1] + (sums[1] * toAmplitude)
        );
        group->SeenErrorPower += errorPower;
        group->ErrorEnergy = default;
        group->Offset = Flushed(group->Offset);
        Vector<float> step = group->Learner.Share * toAmplitude;
        for (int wave = 0; wave < 2 * _harmonics; wave++)
        {
            amplitudes[wave] = Flushed(Lanes.MulAdd(sums[wave], step, amplitudes[wave]));
            sums[wave] = default;
        }
    }

    // Each channel counts by its hum's power over its error's, so that one pop cannot steer all.
    private void FollowPhase()
    {
        ComplexVector seen = default;
        ComplexVector turned = default;
        Vector<float> ratios = default;
        for (int vector = 0; vector < _vectors; vector++)
        {
            Group* group = _groups + vector;
            var now = new ComplexVector(_amplitudes[FirstWave(vector)], _amplitudes[FirstWave(vector) + 1]);
            ComplexVector before = group->Before;
            Vector<float> noise =
                (group->SeenErrorPower / CyclesPerLook)
                + (before.Power * LeastResidualShare)
                + new Vector<float>(Lanes.Tiny);
            var weighted = new ComplexVector(before.Re / noise, before.Im / noise);
            seen += weighted * new ComplexVector(group->Seen.Re, -group->Seen.Im);
            turned += weighted * new ComplexVector(now.Re, -now.Im);
            ratios += before.Power / noise;
            group->Before = now;
            group->Seen = default;
            group->SeenErrorPower = default;
        }

        // Under noise, the part along the amplitudes is better known from them than from one look.
        double ratio = Vector.Sum(ratios);
        double phase = Math.Atan2(Vector.Sum(seen.Im) / CyclesPerLook, ratio);
        _lock.Follow(
            _lookedFrames / _sampleRateHz,
            phase,
            Math.Atan2(Vector.Sum(turned.Im), Vector.Sum(turned.Re)),
            ratio,
            Channels
        );
    }

    /// <summary>What one vector of channels carries from frame to frame.</summary>
    private struct Group
    {
        public HumLearner Learner;
        public Vector<float> Origin,
            Offset,
            ErrorEnergy;

        /// <summary>
        /// The fundamental's amplitudes at the last look, and the sum of what each cycle since then showed.
        /// </summary>
        public ComplexVector Before,
            Seen;
        public Vector<float> SeenErrorPower;
    }
}
