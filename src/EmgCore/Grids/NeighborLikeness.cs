namespace EmgCore;

/// <summary>
/// Checks a layout against the signal. Along a fiber a potential keeps its shape, so with the right layout the next
/// electrode of a column is about as coherent with an electrode as any channel is.
/// </summary>
internal sealed unsafe class NeighborLikeness
{
    /// <summary>Coherence is summed over bands this wide, within which a delay hardly turns the phase.</summary>
    private const double SubbandHz = 32;

    /// <summary>A subband is a multiple of this many bins: whole vectors on every CPU path.</summary>
    private const int BinGroup = 16;

    /// <summary>At most this many electrodes are compared with all others.</summary>
    private const int MaxProbes = 64;

    // Noise has no coherent channels, and interference alone makes them all equally so.
    private const double LeastBest = 0.7;
    private const double LeastContrast = 0.15;

    private readonly BandSpectrum _band;
    private readonly ComplexVector* _spectra;
    private readonly float* _powers;
    private readonly bool* _usable;
    private readonly int* _map;
    private readonly int _places;
    private readonly int _columns;
    private readonly int _vectors;
    private readonly int _subbandVectors;

    public NeighborLikeness(Arena memory, BandSpectrum band, GridLayout grid, int* map)
    {
        _band = band;
        _map = map;
        _places = grid.Rows * grid.Columns;
        _columns = grid.Columns;
        _vectors = band.Vectors;
        double groups = Math.Clamp(Math.Round(SubbandHz / band.BinWidthHz / BinGroup), 1, _vectors);
        _subbandVectors = (int)groups * BinGroup / Lanes.Floats;
        _spectra = memory.Allocate<ComplexVector>((long)_places * _vectors);
        _powers = band.AllocatePowers(memory);
        _usable = memory.Allocate<bool>(_places);
    }

    public double Measure(ReadOnlySpan<float> window)
    {
        int electrodes = Transform(window);
        RemoveMean(electrodes);
        DampTones();
        Normalize();

        Span<float> neighbors = stackalloc float[MaxProbes];
        int pairs = _places - _columns;
        int spread = Math.Min(pairs, MaxProbes);
        int probes = 0;
        double best = 0;
        double any = 0;
        for (int i = 0; i < spread; i++)
        {
            int place = i * pairs / spread;
            if (_usable[place] && _usable[place + _columns])
            {
                neighbors[probes++] = Coherence(place, place + _columns);
                var (highest, sum) = CompareWithAll(place);
                best += highest;
                any += sum / (electrodes - 1);
            }
        }

        best /= probes;
        any /= probes;
        if (!(best >= LeastBest && best - any >= LeastContrast))
        {
            return double.NaN;
        }

        // The median passes over the zone, the tendons and a few bad contacts.
        Sorting.SortFew(neighbors[..probes]);
        return Math.Clamp((neighbors[probes / 2] - any) / (best - any), 0, 1);
    }

    private ComplexVector* SpectrumAt(int place) => _spectra + ((nint)place * _vectors);

    private Span<float> ValuesAt(int place) => new(SpectrumAt(place), 2 * _vectors * Lanes.Floats);

    private int Transform(ReadOnlySpan<float> window)
    {
        float scale = 0;
        int electrodes = 0;
        for (int place = 0; place < _places; place++)
        {
            ValuesAt(place).Clear();
            _usable[place] = _band.TryTake(window, _map[place], ref scale, SpectrumAt(place));
            electrodes += _usable[place] ? 1 : 0;
        }

        return electrodes;
    }

    // What all electrodes share says nothing about where they lie.
    private void RemoveMean(int electrodes)
    {
        for (int v = 0; v < _vectors; v++)
        {
            ComplexVector sum = default;
            for (int place = 0; place < _places; place++)
            {
                sum += ComplexVector.Load(SpectrumAt(place) + v);
            }

            var mean = new ComplexVector(sum.Re / electrodes, sum.Im / electrodes);
            for (int place = 0; place < _places; place++)
            {
                ComplexVector* values = SpectrumAt(place) + v;
                (ComplexVector.Load(values) - mean).Store(values);
            }
        }
    }

    private void DampTones()
    {
        for (int v = 0; v < _vectors; v++)
        {
            Vector<float> power = default;
            for (int place = 0; place < _places; place++)
            {
                power += _usable[place] ? SpectrumAt(place)[v].Power : default;
            }

            power.Store(_powers + (v * Lanes.Floats));
        }

        for (int v = 0; v < _vectors; v++)
        {
            Vector<float> gain = _band.ToneGain(_powers, v);
            for (int place = 0; place < _places; place++)
            {
                SpectrumAt(place)[v].Re *= gain;
                SpectrumAt(place)[v].Im *= gain;
            }
        }
    }

    private void Normalize()
    {
        for (int place = 0; place < _places; place++)
        {
            Span<float> values = ValuesAt(place);
            TensorPrimitives.Divide(values, TensorPrimitives.Norm<float>(values), values);
        }
    }

    private (float Highest, float Sum) CompareWithAll(int place)
    {
        float highest = 0;
        float sum = 0;
        for (int other = 0; other < _places; other++)
        {
            float coherence = other != place && _usable[other] ? Coherence(place, other) : 0;
            highest = Math.Max(highest, coherence);
            sum += coherence;
        }

        return (highest, sum);
    }

    // The sum over subbands of the cross-spectrum's magnitude: 1 for one signal with any short delay.
    private float Coherence(int first, int second)
    {
        ComplexVector* a = SpectrumAt(first);
        ComplexVector* b = SpectrumAt(second);
        float total = 0;
        for (int start = 0; start < _vectors; start += _subbandVectors)
        {
            ComplexVector cross = default;
            for (int v = start; v < Math.Min(start + _subbandVectors, _vectors); v++)
            {
                cross += ComplexVector.Load(a + v) * new ComplexVector(b[v].Re, -b[v].Im);
            }

            float re = Vector.Sum(cross.Re);
            float im = Vector.Sum(cross.Im);
            total += MathF.Sqrt((re * re) + (im * im));
        }

        return total;
    }
}
