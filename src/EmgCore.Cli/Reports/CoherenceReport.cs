namespace EmgCore.Cli;

/// <summary>What coherence says and draws.</summary>
internal sealed class CoherenceReport
{
    private const int MostDrawn = 12;
    private const int MostTold = 3;
    private const int FewSegments = 20;

    // A shared drive lies below this.
    private const double DriveTopHz = 60;

    private readonly CoherenceAnalysis _analysis;
    private readonly string _limitName;
    private readonly (double LowHz, double HighHz) _band;
    private readonly (PairCoherence Pair, Excess Excess)[] _ranked;

    public CoherenceReport(CoherenceAnalysis analysis, IReadOnlyList<PairCoherence> pairs, string limitName)
    {
        _analysis = analysis;
        _limitName = limitName;
        _band = analysis.Band;
        _ranked = [.. pairs.Select(pair => (pair, pair.Excess)).OrderByDescending(one => one.Excess.Share)];
    }

    public Summary Summarize()
    {
        string[] headings = ["Pair", "Highest", "At (Hz)", _limitName, "Bins above it", "Segments"];
        return new Summary([.. Findings()], [.. Warnings()], headings, [.. _ranked.Select(Cells)]);
    }

    public IEnumerable<Chart> Charts()
    {
        foreach (var (pair, _) in _ranked.Where(one => one.Excess.Count > 0).Take(MostDrawn))
        {
            var chart = new Chart(NameOf(pair), "Frequency (Hz)", "Squared coherence")
            {
                Size = _ranked.Length == 1 ? ChartSize.Wide : ChartSize.Half,
            };
            var points = _analysis.BinsFrom(_band.LowHz).Select(bin => (bin * _analysis.BinWidthHz, pair.Squared[bin]));
            yield return chart.Line(points).Limit(pair.Limit, _limitName);
        }
    }

    private static string NameOf(PairCoherence pair) => $"{pair.First.Name} and {pair.Second.Name}";

    private IEnumerable<string> Findings()
    {
        var coherent = Array.FindAll(_ranked, one => one.Pair.IsCoherent);
        int measured = _ranked.Count(one => one.Excess.Count > 0);
        if (measured > 0)
        {
            yield return $"Clearly coherent somewhere between {_band.LowHz:0.#} and {_band.HighHz:0.#} Hz: "
                + $"{coherent.Length} of {SummaryText.Counted(measured, "pair")}. "
                + $"Chance puts {100 * (1 - _analysis.Confidence):0.####} % of the bins above the {_limitName}.";
        }

        foreach (var (pair, excess) in coherent.Take(MostTold))
        {
            yield return $"{NameOf(pair)} pass it in {SummaryText.Percent(excess.Share)} of the bins, and reach "
                + $"{excess.Peak:0.00} at {excess.PeakPlace * _analysis.BinWidthHz:0.#} Hz.";
        }
    }

    private IEnumerable<string> Warnings()
    {
        string[] Names(Func<(PairCoherence Pair, Excess Excess), bool> which) =>
            [.. _ranked.Where(which).Select(one => NameOf(one.Pair))];
        if (
            Names(one => Excess.Of(one.Pair.Squared, _analysis.BinsFrom(DriveTopHz), one.Pair.Limit).Share > 0.5)
            is [_, ..] broad
        )
        {
            string pairs = SummaryText.Listed(broad, "pairs");
            yield return $"Coherence at most frequencies over {DriveTopHz} Hz, as in {pairs}, "
                + "points to crosstalk or a shared reference more than to a shared drive.";
        }

        if (Names(one => one.Pair.IsCoherent && IsAtMains(one.Excess.PeakPlace)) is [_, ..] humming)
        {
            yield return $"The peak of {SummaryText.Listed(humming, "pairs")} lies at a multiple of 50 or 60 Hz, "
                + "so it may be mains hum.";
        }

        if (Names(one => one.Excess.Count == 0) is [_, ..] undefined)
        {
            yield return $"No value is given for {SummaryText.Listed(undefined, "pairs")}: a channel is flat, "
                + "or fewer than two segments are whole.";
        }

        if (_ranked.Any(one => one.Excess.Count > 0 && one.Pair.Segments < FewSegments))
        {
            yield return $"With under {FewSegments} segments only strong coherence shows; try a shorter --segment.";
        }
    }

    private bool IsAtMains(int bin)
    {
        double hz = bin * _analysis.BinWidthHz;
        double away = Math.Min(Math.Abs(Math.IEEERemainder(hz, 50)), Math.Abs(Math.IEEERemainder(hz, 60)));
        return hz > 45 && away <= _analysis.BinWidthHz / 2;
    }

    private string[] Cells((PairCoherence Pair, Excess Excess) one) =>
        one.Excess.Count == 0
            ? [NameOf(one.Pair), "-", "-", "-", "-", $"{one.Pair.Segments}"]
            :
            [
                NameOf(one.Pair),
                $"{one.Excess.Peak:0.000}",
                $"{one.Excess.PeakPlace * _analysis.BinWidthHz:0.#}",
                SummaryText.Amount(one.Pair.Limit),
                SummaryText.Percent(one.Excess.Share),
                $"{one.Pair.Segments}",
            ];
}
