namespace EmgCore;

/// <summary>
/// Pushes any amount into an analyzer, and hands on its rows, in whole windows, whenever some wait. Only the windows of
/// the wanted frames pass, with the recording's times. The analyzer must have been given the stretch's lead.
/// </summary>
internal sealed class RowStream(
    Analyzer analyzer,
    Stretch stretch,
    double sampleRateHz,
    Action<Span<FeatureRow>, Span<double>> take
)
{
    private readonly FeatureRow[] _rows = new FeatureRow[BatchRows(analyzer)];
    private readonly double[] _values = new double[BatchRows(analyzer) * analyzer.Columns.Count];
    private long _nextStart;

    public void Push(ReadOnlySpan<float> frames, long lostBefore)
    {
        analyzer.ReportLost(lostBefore);
        while (!frames.IsEmpty)
        {
            int taken = analyzer.Push(frames);
            frames = frames[(taken * analyzer.InputChannels)..];
            HandOn();
        }
    }

    public void Flush()
    {
        analyzer.Flush();
        HandOn();
    }

    private static int BatchRows(Analyzer analyzer) =>
        Math.Max(1, 4096 / analyzer.OutputChannels) * analyzer.OutputChannels;

    private void HandOn()
    {
        int columns = analyzer.Columns.Count;
        while (analyzer.Read(_rows, _values) is > 0 and int count)
        {
            int wanted = TimeWanted(_rows.AsSpan(0, count));
            if (wanted > 0)
            {
                take(_rows.AsSpan(0, wanted), _values.AsSpan(0, wanted * columns));
            }
        }
    }

    /// <summary>Gives the wanted rows their times, and returns how many they are. They come first.</summary>
    private int TimeWanted(Span<FeatureRow> rows)
    {
        int count = 0;
        while (count < rows.Length && stretch.Covers(_nextStart, analyzer.WindowLength))
        {
            foreach (ref FeatureRow row in rows.Slice(count, analyzer.OutputChannels))
            {
                row = row with { TimeSeconds = (stretch.Wanted.First + _nextStart) / sampleRateHz };
            }

            count += analyzer.OutputChannels;
            _nextStart += analyzer.StepLength;
        }

        return count;
    }
}
