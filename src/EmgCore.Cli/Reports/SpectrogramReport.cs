namespace EmgCore.Cli;

/// <summary>Gathers the spectra of a group's windows in bounded memory, and draws them over time. Many are pooled by their mean.</summary>
internal sealed class SpectrogramReport(SpectrumAnalysis analysis, double windowSeconds, double stepSeconds)
{
    private const int MostDrawn = 8;
    private const int MostRows = 256;
    private const int MostColumns = 1200;
    private const double DrawnRangeDb = 50;

    private readonly int _binsPerRow = ((analysis.Bins - 1) / MostRows) + 1;
    private List<Column> _columns = [];
    private double? _firstMiddle;
    private long _windowsInAColumn = 1;
    private long _windows;
    private long _spoiled;

    private int Rows => analysis.Bins / _binsPerRow;

    private int Drawn => Math.Min(MostDrawn, analysis.Group.Outputs.Count);

    public static Summary Summarize(SpectrogramReport[] reports)
    {
        long spoiled = reports.Sum(report => report._spoiled);
        string[] warnings = spoiled == 0 ? [] : [$"Spectra that are NaN, for a missing sample: {spoiled}."];
        return new Summary([.. reports.Select(report => report.Scope())], warnings, [], []);
    }

    public void Add(double timeSeconds, ReadOnlySpan<double> densities)
    {
        for (int first = 0; first < densities.Length; first += analysis.Bins)
        {
            _spoiled += double.IsNaN(densities[first]) ? 1 : 0;
        }

        double middle = timeSeconds + (windowSeconds / 2);
        _firstMiddle ??= middle;
        _windows++;
        var column = new Column(
            (long)Math.Round((middle - _firstMiddle.Value) / stepSeconds) / _windowsInAColumn,
            Drawn * Rows
        );
        for (int cell = 0; cell < Drawn * Rows; cell++)
        {
            var (channel, row) = Math.DivRem(cell, Rows);
            column.Add(cell, densities.Slice((channel * analysis.Bins) + (row * _binsPerRow), _binsPerRow));
        }

        Append(column);
        while (_columns[^1].Place >= MostColumns)
        {
            Halve();
        }
    }

    public IEnumerable<Chart> Charts(IReadOnlyList<RecordingEvent> events)
    {
        if (_firstMiddle is not double firstMiddle)
        {
            yield break;
        }

        double spacing = _windowsInAColumn * stepSeconds;
        double start = firstMiddle + ((spacing - stepSeconds) / 2);
        Extent times = (start, start + (_columns[^1].Place * spacing));
        double lowestHz = (_binsPerRow - 1) / 2.0 * analysis.BinWidthHz;
        Extent frequencies = (lowestHz, lowestHz + ((Rows - 1) * _binsPerRow * analysis.BinWidthHz));
        foreach (var (channel, output) in analysis.Group.Outputs.Take(Drawn).Index())
        {
            double[,] map = MapLayer.Blank((int)_columns[^1].Place + 1, Rows);
            foreach (Column column in _columns)
            {
                for (int row = 0; row < Rows; row++)
                {
                    map[column.Place, row] = column.Decibels((channel * Rows) + row);
                }
            }

            double topDb = map.Cast<double>().Where(double.IsFinite).DefaultIfEmpty().Max();
            var chart = new Chart(output.Name, "Time (s)", "Frequency (Hz)")
            {
                Size = ChartSize.Wide,
                XRange = (times.From - (spacing / 2), times.To + (spacing / 2)),
            };
            string unit = $"Power density (dB of {SummaryText.UnitOrOwn(output.Unit)}²/Hz)";
            yield return chart.Map(map, times, frequencies, unit, (topDb - DrawnRangeDb, topDb)).Events(events);
        }
    }

    private void Append(Column column)
    {
        if (_columns is [.., Column last] && last.Place == column.Place)
        {
            last.Pool(column);
        }
        else
        {
            _columns.Add(column);
        }
    }

    private void Halve()
    {
        List<Column> narrow = _columns;
        _columns = [];
        _windowsInAColumn *= 2;
        foreach (Column column in narrow)
        {
            column.Place /= 2;
            Append(column);
        }
    }

    private string Scope() =>
        $"{SummaryText.Counted(_windows, "window")} of {windowSeconds} s in "
        + $"{SummaryText.Counted(analysis.Group.Outputs.Count, "channel")}, "
        + $"with bins {SummaryText.Amount(analysis.BinWidthHz, "Hz")} apart.";

    /// <summary>The sums of the densities that are known, and how many they are. A long gap has no columns.</summary>
    private sealed class Column(long place, int cells)
    {
        private readonly double[] _sums = new double[cells];
        private readonly float[] _counts = new float[cells];

        public long Place { get; set; } = place;

        public double Decibels(int cell) => 10 * Math.Log10(_sums[cell] / _counts[cell]);

        public void Add(int cell, ReadOnlySpan<double> densities)
        {
            foreach (double density in densities)
            {
                _sums[cell] += double.IsNaN(density) ? 0 : density;
                _counts[cell] += double.IsNaN(density) ? 0 : 1;
            }
        }

        public void Pool(Column other)
        {
            for (int cell = 0; cell < cells; cell++)
            {
                _sums[cell] += other._sums[cell];
                _counts[cell] += other._counts[cell];
            }
        }
    }
}
