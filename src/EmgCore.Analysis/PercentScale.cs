namespace EmgCore.Analysis;

/// <summary>Gives rows of features as they would be for signals in percent of each channel's level.</summary>
internal sealed class PercentScale
{
    public const string Unit = "%";
    private readonly string[] _units;
    private readonly IReadOnlyList<float> _levels;

    public PercentScale(AnalyzerSettings settings, IReadOnlyList<float> reference, int channels)
    {
        Require.Range(reference.Count, channels, channels, "LevelCount");
        foreach (float level in reference)
        {
            Require.Positive(level, nameof(reference));
        }

        _levels = reference;
        _units =
        [
            .. settings.Features.SelectMany(feature =>
                Enumerable.Repeat(feature.Unit, feature.ColumnCount(settings.FeatureSettings))
            ),
        ];
    }

    public static OutputChannel InPercent(OutputChannel channel) => channel with { Unit = Unit };

    public SignalSummary Apply(int channel, SignalSummary summary)
    {
        double gain = 100.0 / _levels[channel];
        var (activity, fatigue) = summary;
        var (start, end, slope, error) = fatigue.Rms;
        return new SignalSummary(
            activity with
            {
                RestRms = gain * activity.RestRms,
                WorkRms = gain * activity.WorkRms,
            },
            fatigue with
            {
                WorkingRms = gain * fatigue.WorkingRms,
                Rms = new Trend(gain * start, gain * end, gain * slope, gain * error),
            }
        );
    }

    public void Apply(int channel, Span<double> row)
    {
        double gain = 100.0 / _levels[channel];
        for (int column = 0; column < row.Length; column++)
        {
            row[column] = _units[column].Split(' ') switch
            {
                ["x", ..] => row[column] * gain,
                ["x^2", ..] => row[column] * gain * gain,
                ["log10", "x"] => row[column] + Math.Log10(gain),
                _ => row[column],
            };
        }
    }
}
