using System.Runtime.InteropServices;

namespace EmgCore.Analysis;

/// <summary>Gathers the rows of epochs into series of repetitions: one a channel, or one a channel and label.</summary>
internal sealed class EpochTrends(IReadOnlyList<string> columns, bool byLabel)
{
    private readonly int _rmsColumn = columns.ToList().IndexOf(Feature.Rms.Name);
    private readonly int _mdfColumn = columns.ToList().IndexOf(Feature.Mdf.Name);
    private readonly int _sampEnColumn = columns.ToList().IndexOf(Feature.SampEn.Name);
    private readonly OrderedDictionary<(int Channel, string? Label), Series> _series = [];

    /// <summary>A row that is not sound is counted, and enters no trend.</summary>
    public void Add(EpochRow row)
    {
        var key = (row.Channel, byLabel ? row.Label : null);
        if (!_series.TryGetValue(key, out Series? series))
        {
            _series[key] = series = new Series();
        }

        series.Flags.Add(row.Flags);
        if (row.IsSound)
        {
            double sampEn = _sampEnColumn < 0 ? double.NaN : row.Values[_sampEnColumn];
            series.Points.Add(new Repetition(row.TimeSeconds, row.Values[_rmsColumn], row.Values[_mdfColumn], sampEn));
        }
    }

    public EpochTrend[] Fit(IReadOnlyList<ChannelSummary> channels, SpectrumDoubts band) =>
        [
            .. _series
                .OrderBy(series => series.Key.Channel)
                .ThenByDescending(series => series.Value.Flags.Windows)
                .Select(series => new EpochTrend(
                    series.Key.Label,
                    series.Value.Summarize(channels[series.Key.Channel], band)
                )),
        ];

    private sealed class Series
    {
        public FlagCounts Flags { get; } = new();

        public List<Repetition> Points { get; } = [];

        /// <summary>The channel's summary, with the flags and trends of these epochs in place of its windows'.</summary>
        public ChannelSummary Summarize(ChannelSummary channel, SpectrumDoubts band)
        {
            ChannelActivity activity = channel.Activity!.Value;
            FatigueReport trends = Repetitions.FitTrends(CollectionsMarshal.AsSpan(Points));
            trends = band.IsNarrow ? trends with { Doubt = CannotTellCause.NarrowBand } : trends;
            return Flags.Summarize(channel.Channel, activity.Judge(trends, band)) with
            {
                Activity = activity,
                HasRemovableHeartbeats = channel.HasRemovableHeartbeats,
            };
        }
    }
}
