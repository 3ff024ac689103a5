namespace EmgCore.Cli;

/// <summary>What a report draws of one clean channel, in bounded memory.</summary>
internal sealed class ChannelSketch(double startSeconds, AnalyzerSettings settings)
{
    public Outline Signal { get; } = new(startSeconds, 1 / settings.SampleRateHz);

    public StretchKeeper Strongest { get; } = new(startSeconds, settings.SampleRateHz);

    public Thinned<(double Time, SignalFlags Flags, double[] Values)> Rows { get; } = new();

    public Stretches Contractions { get; } = new();

    /// <summary>The windows that have any flag.</summary>
    public Stretches Flagged { get; } = new();

    public void Add(float sample)
    {
        Signal.Add(sample);
        Strongest.Add(sample);
    }

    public void AddRow(FeatureRow row, ReadOnlySpan<double> values)
    {
        Rows.Add((row.TimeSeconds, row.Flags, values.ToArray()));
        if (row.Flags != SignalFlags.None)
        {
            Flagged.Add(row.TimeSeconds, row.TimeSeconds + settings.WindowSeconds);
        }
    }
}
