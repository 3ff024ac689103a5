namespace EmgCore.Analysis;

/// <summary>
/// Counts the flagged <see cref="FlagWindows"/> of a span, beside a measure that sets no flags of its own. It is shown
/// the same raw frames, so a live stream is read only once. Windows that span a gap do not count.
/// </summary>
internal sealed class FaultCensus : IDisposable
{
    private readonly ChannelGroup _group;
    private readonly FrameTrimmer _trimmer;
    private readonly Analyzer _analyzer;
    private readonly RowStream _stream;
    private readonly FlagCounts[] _counts;

    public FaultCensus(ChannelGroup group, Stretch stretch)
    {
        _group = group;
        _trimmer = new FrameTrimmer(stretch, group.Inputs.Count);
        _analyzer = new Analyzer(
            group.Hindsight.WithRails(group.FlagWindows().Settings),
            threads: null,
            stretch.LeadFrames
        );
        _stream = new RowStream(_analyzer, stretch, group.SampleRateHz, (rows, _) => Count(rows));
        _counts = [.. group.Outputs.Select(_ => new FlagCounts())];
    }

    public void Push(ReadOnlySpan<float> frames, long lostBefore)
    {
        var (lostInLead, lostInSpan) = _trimmer.Pass(lostBefore);
        Range wanted = _trimmer.Pass(frames);
        _stream.Push(frames[..wanted.End], lostInLead + Math.Min(lostInSpan, _analyzer.RestingGapFrames));
    }

    /// <summary>Each output channel's flags. There are no trends.</summary>
    public ChannelSummary[] Finish()
    {
        _stream.Flush();
        return
        [
            .. _counts
                .Zip(_group.Outputs, (counts, output) => counts.Summarize(output, fatigue: default))
                .Select(_group.Hindsight.Checked),
        ];
    }

    public void Dispose() => _analyzer.Dispose();

    private void Count(ReadOnlySpan<FeatureRow> rows)
    {
        foreach (FeatureRow row in rows)
        {
            if (!row.Flags.HasFlag(SignalFlags.Gap))
            {
                _counts[row.Channel].Add(row.Flags);
            }
        }
    }
}
