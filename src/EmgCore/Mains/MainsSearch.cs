namespace EmgCore;

/// <summary>
/// Finds the mains among 50 ± 1.2 and 60 ± 1.2 Hz. Each band is mixed down and summed over a span of a tenth of a
/// second, and a bank of fading sums, 0.1 Hz apart, watches the result. A loop alone could not pull in hum that lies 10
/// dB under the signal. Each span is scaled by its own RMS, so that a burst or a pop counts for no more than rest.
/// </summary>
internal sealed unsafe class MainsSearch
{
    // The bins span what a grid strays by, and a line is a few of them wide when the sums fade over this time.
    private const int Bins = 25;
    private const int CenterBin = Bins / 2;
    private const int LineHalfWidthBins = 3;
    private const double BinHz = 0.1;
    private const double MemorySeconds = 2.5;

    // Scaled sums are about 1. This addend keeps a silent channel's from fading into denormal numbers, and gives it
    // far less than this power.
    private const float SilentSum = 1e-12f;
    private const double LeastLinePower = 1e-6;

    // Powers within this ratio differ by rounding alone.
    private const float Rounding = 1.00001f;

    private readonly int _channels;
    private readonly int _binPitch;
    private readonly Sums* _sums;
    private readonly float* _turns;
    private readonly float* _bank;
    private readonly float* _powers;

    public MainsSearch(Arena memory, int channels, double spanSeconds)
    {
        _channels = channels;
        _binPitch = Lanes.RoundUp(Bins);
        _sums = memory.Allocate<Sums>(Lanes.RoundUp(channels) / Lanes.Floats);
        _turns = memory.Allocate<float>(2 * _binPitch);
        _bank = memory.Allocate<float>(BankLength);
        _powers = memory.Allocate<float>(MainsWaves.FixedWaves * _binPitch);
        for (int bin = 0; bin < Bins; bin++)
        {
            double radians = Math.Tau * (bin - CenterBin) * BinHz * spanSeconds;
            Complex turn = Complex.FromPolarCoordinates(Math.Exp(-spanSeconds / MemorySeconds), radians);
            _turns[bin] = (float)turn.Real;
            _turns[_binPitch + bin] = (float)turn.Imaginary;
        }
    }

    private int BankLength => _channels * MainsWaves.FixedWaves * 2 * _binPitch;

    /// <summary>Adds a tile of one vector of channels, whose offset has been taken out.</summary>
    public void Add(int vector, MainsWaves waves, Vector<float>* tile, int frames)
    {
        Sums* sums = _sums + vector;
        ComplexVector at50 = ComplexVector.Load(&sums->At50);
        ComplexVector at60 = ComplexVector.Load(&sums->At60);
        Vector<float> energy = sums->Energy;
        nint sine = waves.SineOffset;
        float* row = waves.Fixed;
        for (Vector<float>* end = tile + frames; tile < end; tile++, row += 2 * sine)
        {
            Vector<float> x = *tile;
            at50 = MainsWaves.AddProducts(at50, x, x, row, sine);
            at60 = MainsWaves.AddProducts(at60, x, x, row + 1, sine);
            energy = Lanes.MulAdd(x, x, energy);
        }

        at50.Store(&sums->At50);
        at60.Store(&sums->At60);
        sums->Energy = energy;
    }

    /// <summary>
    /// Ends a span. Returns the strongest line, and its power over the mean of the bins away from it.
    /// </summary>
    public (double Hz, double Prominence) EndSpan()
    {
        new Span<float>(_powers, MainsWaves.FixedWaves * _binPitch).Clear();
        float* cells = _bank;
        for (int channel = 0; channel < _channels; channel++, cells += 2 * MainsWaves.FixedWaves * _binPitch)
        {
            Sums* sums = _sums + (channel / Lanes.Floats);
            int lane = channel % Lanes.Floats;
            float energy = sums->Energy[lane];
            bool hasSignal = energy is > 0 and < float.PositiveInfinity;
            float scale = hasSignal ? 1 / MathF.Sqrt(energy) : 0;
            Advance(cells, Scaled(sums->At50.Re[lane], scale), Scaled(-sums->At50.Im[lane], scale), _powers);
            Advance(
                cells + (2 * _binPitch),
                Scaled(sums->At60.Re[lane], scale),
                Scaled(-sums->At60.Im[lane], scale),
                _powers + _binPitch
            );
        }

        ClearSums();
        var around50 = new ReadOnlySpan<float>(_powers, Bins);
        var around60 = new ReadOnlySpan<float>(_powers + _binPitch, Bins);
        int best50 = IndexOfLargest(around50);
        int best60 = IndexOfLargest(around60);
        return around50[best50] >= around60[best60]
            ? Line(around50, best50, MainsFrequency.LowHz)
            : Line(around60, best60, MainsFrequency.HighHz);
    }

    public void Reset()
    {
        ClearSums();
        new Span<float>(_bank, BankLength).Clear();
    }

    private static float Scaled(float sum, float scale) => (scale > 0 ? sum * scale : 0) + SilentSum;

    private static int IndexOfLargest(ReadOnlySpan<float> band)
    {
        int best = CenterBin;
        for (int bin = 0; bin < band.Length; bin++)
        {
            // After one span all bins are equal but for rounding, and the center is the best guess.
            best = band[bin] > band[best] * Rounding ? bin : best;
        }

        return best;
    }

    private static (double Hz, double Prominence) Line(ReadOnlySpan<float> band, int best, double centerHz)
    {
        int bin = Math.Clamp(best, 1, Bins - 2);

        // A fading sum's line is a Lorentzian, so its reciprocal is a parabola.
        double before = 1.0 / band[bin - 1];
        double at = 1.0 / band[bin];
        double after = 1.0 / band[bin + 1];
        double shift = (before - after) / (2 * (before - (2 * at) + after));
        double hz = centerHz + ((bin - CenterBin + (Math.Abs(shift) <= 1 ? shift : 0)) * BinHz);

        ReadOnlySpan<float> below = band[..Math.Max(0, bin - LineHalfWidthBins)];
        ReadOnlySpan<float> above = band[Math.Min(Bins, bin + LineHalfWidthBins + 1)..];
        double floor = (TensorPrimitives.Sum(below) + TensorPrimitives.Sum(above)) / (below.Length + above.Length);
        return (hz, band[best] > LeastLinePower ? band[best] / floor : 0);
    }

    private void ClearSums() => new Span<Sums>(_sums, Lanes.RoundUp(_channels) / Lanes.Floats).Clear();

    // One channel's cells of one band: each turns, fades and takes in the span's sum.
    private void Advance(float* cells, float real, float imaginary, float* powers)
    {
        for (nint bin = 0; bin < _binPitch; bin += Lanes.Floats)
        {
            var turn = new ComplexVector(Vector.Load(_turns + bin), Vector.Load(_turns + _binPitch + bin));
            var cell = new ComplexVector(Vector.Load(cells + bin), Vector.Load(cells + _binPitch + bin));
            cell = (cell * turn) + new ComplexVector(new Vector<float>(real), new Vector<float>(imaginary));
            cell.Re.Store(cells + bin);
            cell.Im.Store(cells + _binPitch + bin);
            (Vector.Load(powers + bin) + cell.Power).Store(powers + bin);
        }
    }

    private struct Sums
    {
        public ComplexVector At50,
            At60;
        public Vector<float> Energy;
    }
}
