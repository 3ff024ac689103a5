namespace EmgCore;

/// <summary>Lays a template on a stretch of one channel: where it fits best, how well, and at what size.</summary>
internal sealed unsafe class BeatMatcher
{
    // A template holds a QRS complex with the filter's ringing, and its core the complex alone.
    private const double HalfSeconds = 0.12;
    private const double CoreHalfSeconds = 0.06;

    // A peak is dated to four ticks, and the taper leaves no step where a beat is taken out.
    private const double SearchSeconds = 0.032;
    private const double TaperSeconds = 0.03;

    // A beat has little power above a quarter of this rate, so the first search skips samples.
    private const double CoarseRateHz = 400;

    // No two beats are more alike than this share of their energy, so that none outweighs all others in the template.
    private const double LeastResidualShare = 0.002;

    private const double HalfASample = 0.5;

    private readonly int _search;
    private readonly int _coarseStep;
    private readonly int _taperLength;
    private readonly Range _core;
    private readonly float* _stretch;
    private readonly float* _beat;
    private readonly float* _slopes;
    private readonly float* _taper;
    private readonly float* _ramp;

    public BeatMatcher(Arena memory, double sampleRateHz)
    {
        int half = (int)(HalfSeconds * sampleRateHz);
        int coreHalf = (int)(CoreHalfSeconds * sampleRateHz);
        _search = (int)(SearchSeconds * sampleRateHz);
        _coarseStep = Math.Max(1, (int)(sampleRateHz / CoarseRateHz));
        _taperLength = (int)(TaperSeconds * sampleRateHz);
        _core = (half - coreHalf)..(half + coreHalf);
        Length = 2 * half;
        _stretch = memory.Allocate<float>(StretchLength);
        _beat = memory.Allocate<float>(Length);
        _slopes = memory.Allocate<float>(Length);
        _ramp = memory.Allocate<float>(StretchLength);
        for (int i = 0; i < StretchLength; i++)
        {
            _ramp[i] = i;
        }

        _taper = memory.Allocate<float>(Length);
        for (int i = 0; i < Length; i++)
        {
            double fromEnd = Math.Min(i, Length - 1 - i) + HalfASample;
            _taper[i] = (float)Math.Pow(double.SinPi(Math.Min(1, fromEnd / _taperLength) / 2), 2);
        }
    }

    /// <summary>Samples in a template.</summary>
    public int Length { get; }

    public int StretchLength => Length + (2 * _search);

    /// <summary>Where the caller puts the samples around a peak.</summary>
    public Span<float> Stretch => new(_stretch, StretchLength);

    /// <summary>The part of the stretch that was cut out last, level at its ends and tapered.</summary>
    public Span<float> Beat => new(_beat, Length);

    public void CutOutMiddle() => CutOut(_search);

    /// <summary>Finds the template in the stretch, and cuts that part out.</summary>
    public Fit Match(ReadOnlySpan<float> template)
    {
        Level(Stretch);
        int coarse = BestStart(template, 0, 2 * _search, _coarseStep);
        int start = BestStart(
            template,
            Math.Max(0, coarse - _coarseStep),
            Math.Min(2 * _search, coarse + _coarseStep),
            1
        );
        CutOut(start);

        // The template's slope is orthogonal to it, and takes up a shift of less than a sample.
        var slopes = new Span<float>(_slopes, Length);
        TensorPrimitives.Subtract(template[2..], template[..^2], slopes[1..^1]);
        double templateEnergy = Dot(template, template);
        double beatEnergy = Dot(Beat, Beat);
        double along = Dot(Beat, template);
        double shift = Math.Clamp(Dot(Beat, slopes) / Dot(slopes, slopes), -HalfASample, HalfASample);
        double explained = (along * along / templateEnergy) + (shift * shift * Dot(slopes, slopes));
        double correlation = Math.Sign(double.IsNaN(along) ? 0 : along) * Math.Sqrt(explained / beatEnergy);
        return new Fit(
            start,
            correlation,
            along / templateEnergy,
            shift,
            Math.Max(beatEnergy - explained, LeastResidualShare * beatEnergy),
            beatEnergy / templateEnergy
        );
    }

    /// <summary>Replaces <see cref="Beat"/> by the template as it was last matched.</summary>
    public void Model(ReadOnlySpan<float> template, in Fit fit)
    {
        TensorPrimitives.Multiply(template, (float)fit.Gain, Beat);
        TensorPrimitives.MultiplyAdd(new ReadOnlySpan<float>(_slopes, Length), (float)fit.Shift, Beat, Beat);
    }

    // A plain loop over vectors, since a library's sum could depend on the buffers' addresses.
    private double Dot(ReadOnlySpan<float> a, ReadOnlySpan<float> b)
    {
        a = a[_core];
        b = b[_core];
        Vector<float> sums = default;
        int i = 0;
        for (; i + Lanes.Floats <= a.Length; i += Lanes.Floats)
        {
            sums = Lanes.MulAdd(new Vector<float>(a[i..]), new Vector<float>(b[i..]), sums);
        }

        double sum = Vector.Sum(sums);
        for (; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    private int BestStart(ReadOnlySpan<float> template, int first, int last, int step)
    {
        int best = first;
        double bestProduct = double.NegativeInfinity;
        for (int start = first; start <= last; start += step)
        {
            double product = Dot(Stretch[start..], template);
            if (product > bestProduct)
            {
                best = start;
                bestProduct = product;
            }
        }

        return best;
    }

    private void CutOut(int start)
    {
        Stretch.Slice(start, Length).CopyTo(Beat);
        Level(Beat);
        TensorPrimitives.Multiply(Beat, new ReadOnlySpan<float>(_taper, Length), Beat);
    }

    // Takes out the straight line through the means of the two ends.
    private void Level(Span<float> samples)
    {
        double head = Sums.MeanAndVariance(samples[.._taperLength]).Mean;
        double tail = Sums.MeanAndVariance(samples[^_taperLength..]).Mean;
        double slope = (tail - head) / (samples.Length - _taperLength);
        double start = head - (slope * (_taperLength - 1) / 2);
        TensorPrimitives.Subtract(samples, (float)start, samples);
        TensorPrimitives.MultiplyAdd(new ReadOnlySpan<float>(_ramp, samples.Length), (float)-slope, samples, samples);
    }

    /// <param name="Start">Where in the stretch the template begins.</param>
    /// <param name="Correlation">Over the template's middle half; NaN if a sample is missing.</param>
    /// <param name="Gain">The beat's size over the template's.</param>
    /// <param name="Shift">How much of the template's slope is added.</param>
    /// <param name="NoiseEnergy">What the template leaves unexplained.</param>
    /// <param name="EnergyRatio">All the energy there, over the template's.</param>
    public readonly record struct Fit(
        int Start,
        double Correlation,
        double Gain,
        double Shift,
        double NoiseEnergy,
        double EnergyRatio
    );
}
