namespace EmgCore;

/// <summary>One window of one channel, with the passes over it that features share. Each runs at most once, on first use.</summary>
internal sealed unsafe class FeatureWindow
{
    private readonly Welch? _welch;
    private readonly SampleEntropy? _entropy;
    private readonly double* _density;
    private float* _samples;
    private (double Mean, double Variance)? _spread;
    private (double Third, double Fourth)? _shape;
    private (double Sum, double MeanHz)? _bandSums;
    private bool _hasDensity;

    public FeatureWindow(Arena memory, double sampleRateHz, int length, Needs needs, FeatureOptions options)
    {
        Length = length;
        Options = options;
        if (needs.HasFlag(Needs.Spectrum))
        {
            int segment = Require.Range(options.SegmentLength ?? length / 2, 2, length, nameof(options.SegmentLength));
            _welch = new Welch(memory, new WelchOptions(sampleRateHz, segment) { FftLength = (int)BitOperations.RoundUpToPowerOf2((uint)segment), Taper = options.Taper });
            _density = memory.Allocate<double>(_welch.Bins);
            Band = new Band(_welch.Bins, _welch.BinWidthHz, options.LowHz ?? 0, options.HighHz ?? sampleRateHz / 2);
            if (Band.Count == 0)
            {
                throw Require.Error(nameof(options.LowHz), $"is {options.LowHz ?? 0}, and up to {options.HighHz ?? sampleRateHz / 2} Hz there is no bin of a spectrum {_welch.BinWidthHz} Hz apart; widen the band or lengthen the window");
            }
        }

        if (needs.HasFlag(Needs.Templates))
        {
            _entropy = new SampleEntropy(memory, length, options.EntropyM);
        }
    }

    public int Length { get; }

    public FeatureOptions Options { get; }

    public Band Band { get; }

    public ReadOnlySpan<float> Samples => new(_samples, Length);

    public double SumOfSquares { get; private set; }

    public double SumOfMagnitudes { get; private set; }

    public (double Mean, double Variance) Spread => _spread ??= Sums.MeanAndVariance(Samples);

    /// <summary>The third and fourth central moments.</summary>
    public (double Third, double Fourth) Shape => _shape ??= Sums.Of(Samples, new CubesAndFourths(Spread.Mean, 1.0 / Length));

    public (double Sum, double MeanHz) BandSums => _bandSums ??= Band.SumAndMean(Density);

    public ReadOnlySpan<double> Density
    {
        get
        {
            if (!_hasDensity)
            {
                _welch!.Run(_samples, Length, _density);
                _hasDensity = true;
            }

            return new ReadOnlySpan<double>(_density, _welch!.Bins);
        }
    }

    /// <summary>The entropies' r, in the signal's unit.</summary>
    public double Tolerance => Options.EntropyRIsAbsolute ? Options.EntropyR : Options.EntropyR * Math.Sqrt(Spread.Variance);

    public double SampleEntropy => _entropy!.Compute(Samples, Options.EntropyM, Tolerance, Options.MatchRule);

    public void Open(float* samples)
    {
        _samples = samples;
        (_spread, _shape, _bandSums, _hasDensity) = (null, null, null, false);
        (SumOfSquares, SumOfMagnitudes) = Sums.Of(Samples, default(SquaresAndMagnitudes));
    }

    private readonly struct SquaresAndMagnitudes : ITerms
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public (Vector<double> First, Vector<double> Second) Of(Vector<double> x) => (x * x, Vector.Abs(x));
    }

    private readonly struct CubesAndFourths(double mean, double weight) : ITerms
    {
        private readonly Vector<double> _mean = new(mean), _weight = new(weight);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public (Vector<double> First, Vector<double> Second) Of(Vector<double> x)
        {
            Vector<double> d = x - _mean, cube = d * d * (d * _weight);
            return (cube, cube * d);
        }
    }
}
