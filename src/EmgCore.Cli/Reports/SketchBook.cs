namespace EmgCore.Cli;

/// <summary>
/// What a report draws of a group, gathered in bounded memory: some channels in detail, and the levels of all.
/// </summary>
internal sealed class SketchBook
{
    private const int MostSketched = 16;

    private readonly int _channels;
    private readonly int _columns;
    private readonly int _mdfColumn;

    public SketchBook(FeatureAnalysis analysis)
    {
        AnalyzerSettings settings = analysis.Group.Settings;
        double startSeconds = analysis.Group.StartSeconds;
        _channels = analysis.Group.Outputs.Count;
        _columns = analysis.Columns.Count;
        RmsColumn = analysis.Columns.ToList().IndexOf(Feature.Rms.Name);
        _mdfColumn = analysis.Columns.ToList().IndexOf(Feature.Mdf.Name);
        Levels = [.. analysis.Group.Outputs.Select(_ => new ChannelLevels())];
        Sketches = EvenlySpaced(_channels).ToDictionary(c => c, _ => new ChannelSketch(startSeconds, settings));
    }

    public int RmsColumn { get; }

    public IReadOnlyList<ChannelLevels> Levels { get; }

    /// <summary>By channel.</summary>
    public Dictionary<int, ChannelSketch> Sketches { get; }

    public Extent Times => Sketches.Values.First().Signal.Times;

    public void AddFrames(ReadOnlySpan<float> frames)
    {
        foreach (var (channel, sketch) in Sketches)
        {
            for (int i = channel; i < frames.Length; i += _channels)
            {
                sketch.Add(frames[i]);
            }
        }
    }

    public void AddRows(ReadOnlySpan<FeatureRow> rows, ReadOnlySpan<double> values)
    {
        for (int r = 0; r < rows.Length; r++)
        {
            ReadOnlySpan<double> own = values.Slice(r * _columns, _columns);
            double mdfHz = _mdfColumn < 0 ? double.NaN : own[_mdfColumn];
            Levels[rows[r].Channel].Add(rows[r].Flags, own[RmsColumn], mdfHz);
            Sketches.GetValueOrDefault(rows[r].Channel)?.AddRow(rows[r], own);
        }
    }

    public void AddContraction(Burst burst) =>
        Sketches.GetValueOrDefault(burst.Channel)?.Contractions.Add(burst.OnsetSeconds, burst.OffsetSeconds);

    private static IEnumerable<int> EvenlySpaced(int channels)
    {
        int count = Math.Min(channels, MostSketched);
        return Enumerable.Range(0, count).Select(i => i * (channels - 1) / Math.Max(1, count - 1));
    }
}
