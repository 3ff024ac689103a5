namespace EmgCore;

/// <summary>
/// A table of cosines and sines, a row for each frame of a tile. Its first two waves are at exactly 50 and 60 Hz, and
/// the rest are the harmonics of the mains. Within a cycle they are turned in single precision, all in one vector; each
/// cycle starts afresh from phases that are kept in double.
/// </summary>
internal sealed unsafe class MainsWaves
{
    /// <summary>So many frames of every wave stay in the first-level cache.</summary>
    public const int TileFrames = 32;
    public const int FixedWaves = 2;

    private readonly double _sampleRateHz;
    private readonly int _harmonics;
    private readonly float* _now;
    private readonly float* _steps;
    private readonly float* _table;
    private Oscillator _at50;
    private Oscillator _at60;
    private Oscillator _mains;

    public MainsWaves(Arena memory, double sampleRateHz, int harmonics)
    {
        _sampleRateHz = sampleRateHz;
        _harmonics = harmonics;
        SineOffset = Lanes.RoundUp(FixedWaves + harmonics);
        _now = memory.Allocate<float>(RowPitch);
        _steps = memory.Allocate<float>(RowPitch);
        _table = memory.Allocate<float>(RowPitch * TileFrames);
    }

    /// <summary>From a wave's cosine to its sine.</summary>
    public nint SineOffset { get; }

    private nint RowPitch => 2 * SineOffset;

    /// <summary>The fundamental's cosine in the first row.</summary>
    private float* Harmonics => _table + FixedWaves;

    /// <summary>The cosine at 50 Hz in the first row.</summary>
    public float* Fixed => _table;

    public void Reset() => _at50 = _at60 = _mains = new Oscillator { Phase = 1 };

    /// <summary>Starts a cycle where the last one ended.</summary>
    public void StartCycle(double hz, int frames)
    {
        if (
            _at50.Tune(MainsFrequency.LowHz / _sampleRateHz, frames)
            | _at60.Tune(MainsFrequency.HighHz / _sampleRateHz, frames)
            | _mains.Tune(hz / _sampleRateHz, frames)
        )
        {
            FillRow(_steps, _at50.Step, _at60.Step, _mains.Step);
        }

        FillRow(_now, _at50.TakeCycle(), _at60.TakeCycle(), _mains.TakeCycle());
    }

    /// <summary>Fills the table's first rows with the next frames of the cycle.</summary>
    public void NextTile(int frames)
    {
        nint sine = SineOffset;
        for (nint wave = 0; wave < sine; wave += Lanes.Floats)
        {
            Vector<float> cos = Vector.Load(_now + wave);
            Vector<float> sin = Vector.Load(_now + sine + wave);
            Vector<float> stepCos = Vector.Load(_steps + wave);
            Vector<float> stepSin = Vector.Load(_steps + sine + wave);
            float* row = _table + wave;
            for (int frame = 0; frame < frames; frame++, row += 2 * sine)
            {
                cos.Store(row);
                sin.Store(row + sine);
                Vector<float> nextCos = Lanes.MulSub(sin, stepSin, cos * stepCos);
                sin = Lanes.MulAdd(cos, stepSin, sin * stepCos);
                cos = nextCos;
            }

            cos.Store(_now + wave);
            sin.Store(_now + sine + wave);
        }
    }

    /// <summary>
    /// Writes, for each frame of the tile, the sum of the harmonics: a cosine's and a sine's amplitude for each.
    /// </summary>
    /// <remarks>It takes four frames at a time, and may write that many past the last.</remarks>
    public void Combine(Vector<float>* amplitudes, int harmonics, int frames, Vector<float>* hum)
    {
        nint sine = SineOffset;
        nint pitch = RowPitch;
        float* firstRow = Harmonics;
        for (Vector<float>* end = hum + frames; hum < end; hum += 4, firstRow += 4 * pitch)
        {
            ComplexVector a = default,
                b = default,
                c = default,
                d = default;
            Vector<float>* amplitude = amplitudes;
            for (float* wave = firstRow; wave < firstRow + harmonics; wave++, amplitude += 2)
            {
                Vector<float> ofCos = amplitude[0];
                Vector<float> ofSin = amplitude[1];
                a = AddProducts(a, ofCos, ofSin, wave, sine);
                b = AddProducts(b, ofCos, ofSin, wave + pitch, sine);
                c = AddProducts(c, ofCos, ofSin, wave + (2 * pitch), sine);
                d = AddProducts(d, ofCos, ofSin, wave + (3 * pitch), sine);
            }

            hum[0] = a.Re + a.Im;
            hum[1] = b.Re + b.Im;
            hum[2] = c.Re + c.Im;
            hum[3] = d.Re + d.Im;
        }
    }

    /// <summary>
    /// Adds a tile's products with the first harmonics to their sums, a cosine's and a sine's for each. The frames are
    /// added in order, so the sums do not depend on where tiles end.
    /// </summary>
    public void Correlate(int waves, Vector<float>* tile, int frames, ComplexVector* sums)
    {
        float* wave = Harmonics;
        for (; waves >= 5; waves -= 5, wave += 5, sums += 5)
        {
            CorrelateFive(wave, tile, frames, sums);
        }

        for (; waves > 0; waves--, wave++, sums++)
        {
            nint sine = SineOffset;
            ComplexVector sum = ComplexVector.Load(sums);
            float* row = wave;
            for (Vector<float>* x = tile; x < tile + frames; x++, row += 2 * sine)
            {
                sum = AddProducts(sum, *x, *x, row, sine);
            }

            sum.Store(sums);
        }
    }

    /// <summary>
    /// Adds one factor times a wave's cosine to the sum's real part, and another times its sine to the imaginary.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexVector AddProducts(
        ComplexVector sum,
        Vector<float> withCos,
        Vector<float> withSin,
        float* cosine,
        nint sine
    ) =>
        new(
            Lanes.MulAdd(withCos, new Vector<float>(cosine[0]), sum.Re),
            Lanes.MulAdd(withSin, new Vector<float>(cosine[sine]), sum.Im)
        );

    // Ten sums side by side hide the latency of each.
    private void CorrelateFive(float* row, Vector<float>* tile, int frames, ComplexVector* sums)
    {
        nint sine = SineOffset;
        ComplexVector a = ComplexVector.Load(sums),
            b = ComplexVector.Load(sums + 1),
            c = ComplexVector.Load(sums + 2),
            d = ComplexVector.Load(sums + 3),
            e = ComplexVector.Load(sums + 4);
        for (Vector<float>* end = tile + frames; tile < end; tile++, row += 2 * sine)
        {
            Vector<float> x = *tile;
            a = AddProducts(a, x, x, row, sine);
            b = AddProducts(b, x, x, row + 1, sine);
            c = AddProducts(c, x, x, row + 2, sine);
            d = AddProducts(d, x, x, row + 3, sine);
            e = AddProducts(e, x, x, row + 4, sine);
        }

        a.Store(sums);
        b.Store(sums + 1);
        c.Store(sums + 2);
        d.Store(sums + 3);
        e.Store(sums + 4);
    }

    private void FillRow(float* row, Complex at50, Complex at60, Complex fundamental)
    {
        Put(row, at50);
        Put(row + 1, at60);
        Complex harmonic = fundamental;
        for (int h = 0; h < _harmonics; h++, harmonic *= fundamental)
        {
            Put(row + FixedWaves + h, harmonic);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Put(float* cosine, Complex value)
    {
        cosine[0] = (float)value.Real;
        cosine[SineOffset] = (float)value.Imaginary;
    }

    private struct Oscillator
    {
        public Complex Phase;
        public Complex Step;
        private Complex _cycleTurn;
        private double _turnsPerFrame;
        private int _frames;

        /// <summary>Returns whether anything changed.</summary>
        public bool Tune(double turnsPerFrame, int frames)
        {
            if (turnsPerFrame == _turnsPerFrame && frames == _frames)
            {
                return false;
            }

            _turnsPerFrame = turnsPerFrame;
            _frames = frames;
            Step = Complex.FromPolarCoordinates(1, Math.Tau * turnsPerFrame);
            _cycleTurn = Complex.FromPolarCoordinates(1, Math.Tau * turnsPerFrame * frames);
            return true;
        }

        /// <summary>Returns the phase at the cycle's start, and moves on to its end.</summary>
        public Complex TakeCycle()
        {
            Complex start = Phase;
            Complex end = start * _cycleTurn;

            // One Newton step keeps the magnitude at 1.
            Phase = end * (1.5 - (0.5 * ((end.Real * end.Real) + (end.Imaginary * end.Imaginary))));
            return start;
        }
    }
}
