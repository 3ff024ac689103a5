namespace EmgCore;

/// <summary>
/// Sums over segments of X(j) X(k) conj X(j+k), of |X(j) X(k)|^2 and of |X(j)|^2, on the triangle 1 ≤ k ≤ j, j + k ≤ n/2.
/// A batch of segments is summed in float registers, with j along the lanes, and the batches in double.
/// </summary>
internal sealed unsafe class TripleProducts
{
    private const int Batch = 40;
    private readonly SegmentTransform _transform;
    private readonly float* _spectra;
    private readonly double* _sums;
    private readonly nint _pitch;
    private readonly int _hop;

    public TripleProducts(Arena memory, int segmentLength, int hop, Taper taper)
    {
        Half = segmentLength / 2;
        _hop = hop;
        _pitch = Lanes.RoundUp(Half + 1) + Lanes.Floats;
        _transform = new SegmentTransform(memory, segmentLength, segmentLength, taper);
        _sums = memory.Allocate<double>(3 * _pitch * ((Half / 2) + 1));
        _spectra = memory.Allocate<float>(3 * _pitch * Batch);
    }

    /// <summary>The highest bin, n/2.</summary>
    public int Half { get; }

    public int Segments { get; private set; }

    /// <summary>The power of two that the signal was multiplied by, to keep fourth powers within a float's range.</summary>
    public double Scale { get; private set; }

    /// <summary>The sum of |X(j)|^2. It lives in row 0, which the triangle leaves free.</summary>
    public double* Power => _sums;

    public double* Re(int k) => _sums + (3 * _pitch * k);

    public double* Im(int k) => Re(k) + _pitch;

    public double* PairPower(int k) => Re(k) + (2 * _pitch);

    public void Accumulate(ReadOnlySpan<float> x)
    {
        Segments = ((x.Length - _transform.Length) / _hop) + 1;
        double deviation = Math.Sqrt(Sums.MeanAndVariance(x[..(((Segments - 1) * _hop) + _transform.Length)]).Variance);
        Scale = deviation > 0 ? Math.ScaleB(1, -Math.Clamp(Math.ILogB(deviation), -120, 120)) : 1;
        new Span<double>(Power, (int)_pitch).Clear();
        fixed (float* samples = x)
        {
            for (int first = 0; first < Segments; first += Batch)
            {
                int count = Math.Min(Batch, Segments - first);
                for (nint s = 0; s < count; s++)
                {
                    _transform.Run(samples + ((first + s) * _hop), (float)Scale, new Planes(_spectra + (3 * _pitch * s), _pitch, Power));
                }

                for (int k = 1; 2 * k <= Half; k++)
                {
                    AddRow(k, count, first == 0);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(double* sums, Vector<float> values, bool first)
    {
        Vector<double> low = Vector.WidenLower(values), high = Vector.WidenUpper(values);
        (first ? low : low + Vector.Load(sums)).Store(sums);
        (first ? high : high + Vector.Load(sums + Lanes.Doubles)).Store(sums + Lanes.Doubles);
    }

    private void AddRow(nint k, int segments, bool first)
    {
        nint pitch = _pitch;
        double* sums = Re((int)k);
        float* end = _spectra + (3 * pitch * segments);
        for (nint j = k & -Lanes.Floats; j <= Half - k; j += Lanes.Floats)
        {
            Vector<float> reRe = default, imIm = default, imRe = default, reIm = default, pairs = default;
            for (float* re = _spectra; re < end; re += 3 * pitch)
            {
                float* im = re + pitch, power = im + pitch;
                ComplexVector product = new ComplexVector(Vector.Load(re + j), Vector.Load(im + j)) * new ComplexVector(new(re[k]), new(im[k]));
                Vector<float> thirdRe = Vector.Load(re + j + k), thirdIm = Vector.Load(im + j + k);
                reRe = Lanes.MulAdd(product.Re, thirdRe, reRe);
                imIm = Lanes.MulAdd(product.Im, thirdIm, imIm);
                imRe = Lanes.MulAdd(product.Im, thirdRe, imRe);
                reIm = Lanes.MulAdd(product.Re, thirdIm, reIm);
                pairs = Lanes.MulAdd(Vector.Load(power + j), new Vector<float>(power[k]), pairs);
            }

            Add(sums + j, reRe + imIm, first);
            Add(sums + pitch + j, imRe - reIm, first);
            Add(sums + (2 * pitch) + j, pairs, first);
        }
    }

    private readonly struct Planes(float* spectrum, nint pitch, double* powerSums) : IBinSink
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Write(nint bin, ComplexVector values)
        {
            Vector<float> power = values.Power;
            values.Re.Store(spectrum + bin);
            values.Im.Store(spectrum + pitch + bin);
            power.Store(spectrum + (2 * pitch) + bin);
            Add(powerSums + bin, power, first: false);
        }

        public void Write(nint bin, float re, float im)
        {
            spectrum[bin] = re;
            spectrum[pitch + bin] = im;
            powerSums[bin] += spectrum[(2 * pitch) + bin] = (re * re) + (im * im);
        }
    }
}
