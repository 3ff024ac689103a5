namespace EmgCore;

/// <summary>The features of windows of any length. One that a length does not allow is NaN there.</summary>
internal sealed class EpochFeatures(AnalyzerSettings settings) : IDisposable
{
    private readonly FeatureSettings _parameters = settings.ResolveFeatureSettings();
    private readonly int _columns = ColumnsOf(settings).Count;
    private readonly SortedSet<string> _lacking = new(StringComparer.Ordinal);
    private readonly List<(FeatureExtractor Extractor, int FirstColumn)> _parts = [];
    private int _length;

    public IEnumerable<string> Warnings =>
        _lacking.Count == 0
            ? []
            : [$"Some epochs are too short or too long for {string.Join(", ", _lacking)}, and give NaN."];

    /// <summary>The columns' names. It refuses settings that would suit no length.</summary>
    public static IReadOnlyList<string> ColumnsOf(AnalyzerSettings settings)
    {
        const int SuitsEveryFeature = 1 << 14;
        FeatureSettings parameters = settings.ResolveFeatureSettings();
        int length = Math.Max(SuitsEveryFeature, parameters.SegmentLength ?? 0);
        using var extractor = new FeatureExtractor(settings.SampleRateHz, length, settings.Features, parameters);
        return extractor.Columns;
    }

    public unsafe double[] Compute(ReadOnlySpan<float> window, bool isFlat)
    {
        if (window.Length != _length)
        {
            Prepare(window.Length);
        }

        double[] values = new double[_columns];
        Array.Fill(values, double.NaN);
        fixed (float* samples = window)
        {
            foreach (var (extractor, firstColumn) in _parts)
            {
                extractor.Run(samples, isFlat, values.AsSpan(firstColumn));
            }
        }

        return values;
    }

    public void Dispose()
    {
        _parts.ForEach(part => part.Extractor.Dispose());
        _parts.Clear();
    }

    private void Prepare(int length)
    {
        Dispose();
        _length = length;
        if (TryAdd(settings.Features, firstColumn: 0))
        {
            return;
        }

        int column = 0;
        foreach (Feature feature in settings.Features)
        {
            if (!TryAdd([feature], column))
            {
                _lacking.Add(feature.Name);
            }

            column += feature.ColumnCount(_parameters);
        }
    }

    private bool TryAdd(IReadOnlyList<Feature> features, int firstColumn)
    {
        try
        {
            _parts.Add((new FeatureExtractor(settings.SampleRateHz, _length, features, _parameters), firstColumn));
            return true;
        }
        catch (ArgumentException)
        {
            return false;
        }
    }
}
