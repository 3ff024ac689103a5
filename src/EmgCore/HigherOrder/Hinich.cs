namespace EmgCore;

/// <summary>The settings of <see cref="Hinich"/>.</summary>
/// <param name="SampleRateHz">Samples a second.</param>
/// <param name="MaxLength">The longest signal to be tested.</param>
public sealed record HinichSettings(double SampleRateHz, int MaxLength)
{
    /// <summary>Samples in a segment, at least 64.</summary>
    public int SegmentLength { get; init; } = 256;

    /// <summary>
    /// The order of the whitening autoregression. Much less than 48 lets band-passed Gaussian noise be rejected.
    /// </summary>
    public int WhiteningOrder { get; init; } = 48;

    /// <summary>
    /// The low edge of the signal's pass band, if it is known. The linearity test keeps within the band.
    /// </summary>
    public double LowHz { get; init; }

    /// <summary>The high edge of the signal's pass band, or 0 for none.</summary>
    public double HighHz { get; init; }
}

/// <summary>The outcome of Hinich's tests. A flat signal, or one with a non-finite sample, gives NaN.</summary>
/// <param name="Sg">The Gaussianity statistic: chi-square for a Gaussian signal.</param>
/// <param name="DegreesOfFreedom">Those of that chi-square.</param>
/// <param name="Pfa">The chance that a Gaussian signal gives an Sg this large.</param>
/// <param name="Sl">The linearity statistic |R - R'|; NaN if fewer than 4 boxes lie in the pass band.</param>
/// <param name="SlRatio">Sl over R', the interquartile range that a linear process would give.</param>
public readonly record struct HinichResult(double Sg, int DegreesOfFreedom, double Pfa, double Sl, double SlRatio)
{
    /// <summary>Whether <see cref="Pfa"/> is below 0.05.</summary>
    public bool IsNonGaussian => Pfa < 0.05;

    /// <summary>Whether <see cref="SlRatio"/> is above 2. This test is weak and fragile.</summary>
    public bool IsNonlinear => SlRatio > 2;
}

/// <summary>
/// Hinich's bispectral tests of Gaussianity and linearity, on the signal whitened by a fitted autoregression.
/// </summary>
public sealed unsafe class Hinich : NativeResource
{
    private readonly HinichSettings _settings;
    private readonly Burg _burg;
    private readonly TripleProducts _products;
    private readonly float* _white;
    private readonly double* _boxes;
    private readonly int _side;

    /// <summary>Prepares the tests.</summary>
    public Hinich(HinichSettings settings)
    {
        ArgumentNullException.ThrowIfNull(settings);
        _settings = settings;
        double nyquist = Require.SampleRate(settings.SampleRateHz) / 2;
        int n = Require.Range(settings.SegmentLength, 64, Limits.BispectrumSegmentLength);
        Require.Range(settings.WhiteningOrder, 0, 512);
        Require.Range(settings.MaxLength, MinLength, Limits.WindowLength);
        Require.Range(settings.HighHz, 0, nyquist);
        Require.Range(settings.LowHz, 0, settings.HighHz > 0 ? settings.HighHz : nyquist);
        _side = (int)Math.Pow(n, 0.51) | 1;
        _burg = new Burg(Memory, settings.MaxLength);
        _white = Memory.Allocate<float>(settings.MaxLength);
        _products = new TripleProducts(Memory, n, n, Taper.Rectangular);
        _boxes = Memory.Allocate<double>(n);
    }

    /// <summary>The shortest signal accepted: two segments after whitening. The tests want twenty or so.</summary>
    public int MinLength => (2 * _settings.SegmentLength) + _settings.WhiteningOrder;

    /// <summary>Runs both tests.</summary>
    public HinichResult Test(ReadOnlySpan<float> x)
    {
        using Call call = Enter();
        Require.Range(x.Length, MinLength, _settings.MaxLength, "length");
        ReadOnlySpan<double> residual = _burg.Fit(x, stackalloc double[_settings.WhiteningOrder]);
        var white = new Span<float>(_white, residual.Length);
        TensorPrimitives.ConvertTruncating(residual, white);
        _products.Accumulate(white);

        // From here on, Power holds the factor that gives a bin unit power.
        for (int j = 1; j <= _products.Half; j++)
        {
            _products.Power[j] = Math.Sqrt(_products.Segments / _products.Power[j]);
        }

        int top = (_settings.SegmentLength - 1) / 2;
        Span<double> z = Tile(1, top);
        double sg = TensorPrimitives.Sum<double>(z),
            binHz = _settings.SampleRateHz / _settings.SegmentLength;
        int boxes = z.Length;

        // Boxes laid from bin 1 would nearly all cross an edge of the pass band, so they are laid again
        // from its low edge.
        z = Tile(
            (int)Math.Max(1, Math.Ceiling(_settings.LowHz / binHz)),
            _settings.HighHz == 0 ? top : Math.Min(top, (int)(_settings.HighHz / binHz))
        );
        var (sl, ratio) = z.Length >= 4 && double.IsFinite(sg) ? Linearity(z) : (double.NaN, double.NaN);
        return new HinichResult(sg, 2 * boxes, ChiSquare.UpperTail(sg, boxes), sl, ratio);
    }

    private static (double Sl, double Ratio) Linearity(Span<double> z)
    {
        double sum = 0;
        foreach (double value in z)
        {
            sum += value;
        }

        Sorting.SortFew(z);
        double expected = ChiSquare.InterquartileRange(Math.Max(0, (sum / z.Length) - 2));
        double sl = Math.Abs(Quantile(z, 0.75) - Quantile(z, 0.25) - expected);
        return (sl, sl / expected);
    }

    private static double Quantile(ReadOnlySpan<double> sorted, double probability)
    {
        double place = probability * (sorted.Length - 1);
        return double.Lerp(sorted[(int)place], sorted[(int)place + 1], place % 1);
    }

    // z = 2 K |sum of b|^2 / Q for each box that has at least half of its cells, Q of them, in the triangle
    // low <= k < j, j + k <= high.
    private Span<double> Tile(int low, int high)
    {
        double* unit = _products.Power;
        int boxes = 0;
        for (int firstK = low; 2 * firstK < high; firstK += _side)
        {
            for (int firstJ = firstK; firstJ + firstK <= high; firstJ += _side)
            {
                double re = 0,
                    im = 0;
                int cells = 0;
                for (int k = firstK; k < firstK + _side; k++)
                {
                    for (int j = Math.Max(firstJ, k + 1); j < firstJ + _side && j + k <= high; j++, cells++)
                    {
                        double weight = unit[j] * unit[k] * unit[j + k];
                        re += _products.Re(k)[j] * weight;
                        im += _products.Im(k)[j] * weight;
                    }
                }

                if (2 * cells >= _side * _side)
                {
                    _boxes[boxes++] = 2 * ((re * re) + (im * im)) / ((double)_products.Segments * cells);
                }
            }
        }

        return new Span<double>(_boxes, boxes);
    }
}
