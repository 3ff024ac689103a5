namespace EmgCore.Files;

/// <summary>What a column of time stamps says about the rate and about gaps.</summary>
internal sealed partial class TimeAxis(double[] firstSteps, bool isClock, double? unitSeconds)
{
    private const int MaxGaps = 100_000;
    private readonly double _usualStep = firstSteps.Length == 0 ? 0 : firstSteps.Order().ElementAt((firstSteps.Length - 1) / 2);
    private readonly List<(long Row, double Excess)> _jumps = [];
    private double _first = double.NaN, _last, _dayOffset;
    private long _firstRow, _lastRow, _shortSteps, _doubleSteps;

    public bool IsClock => isClock;

    /// <summary>The largest step backwards, in the column's unit, and its row.</summary>
    public (double Size, long Row) Setback { get; private set; }

    public double LongestStep { get; private set; }

    /// <summary>The column's unit; null if neither its heading nor its values tell.</summary>
    public double? UnitSeconds => unitSeconds ?? _first switch
    {
        > 9e17 and < 5e18 => 1e-9,
        > 9e14 and < 5e15 => 1e-6,
        > 9e11 and < 5e12 => 1e-3,
        _ when Step is > 0 and < 0.05 => 1,
        _ => null,
    };

    public double MeanStep => (_last - _first) / (_lastRow - _firstRow);

    /// <summary>
    /// Whether the stamps are even apart from some gaps. Jitter has short steps too, and a coarse clock has many double
    /// ones; neither marks lost samples.
    /// </summary>
    public bool IsEven => _usualStep > 0 && _shortSteps == 0 && _jumps.Count < MaxGaps && _doubleSteps <= Math.Max(2, (_lastRow - _firstRow) / 200);

    /// <summary>Whether time goes back by more than jitter can explain.</summary>
    public bool RunsBackwards => Setback.Size > 100 * Math.Abs(MeanStep) || MeanStep < 0;

    /// <summary>The rate over the whole span, gaps aside, to 9 digits; null if it cannot be told.</summary>
    public double? Rate
    {
        get
        {
            double rate = 1 / (Step * UnitSeconds) ?? double.NaN;
            return rate > 0 && double.IsFinite(rate) && !RunsBackwards ? double.Parse(Invariant($"{rate:G9}"), CultureInfo.InvariantCulture) : null;
        }
    }

    private double Step => IsEven && _jumps.Count > 0 ? (_last - _first - _jumps.Sum(j => j.Excess + _usualStep)) / (_lastRow - _firstRow - _jumps.Count) : MeanStep;

    /// <summary>The time of day in a cell such as "12:00:53.329" or "2024-05-01T12:00:53.329Z", in seconds.</summary>
    public static double? ParseClock(ReadOnlySpan<char> cell)
    {
        static double Part(Group group) => double.Parse(group.Value.Replace(',', '.'), CultureInfo.InvariantCulture);
        return cell.Length < 50 && cell.Contains(':') && Clock().Match(cell.ToString()) is { Success: true } m ? (3600 * Part(m.Groups[1])) + (60 * Part(m.Groups[2])) + Part(m.Groups[3]) : null;
    }

    public void Add(long row, double time)
    {
        if (!double.IsFinite(time))
        {
            return;
        }

        _dayOffset += isClock && time + _dayOffset < _last - 43_200 ? 86_400 : 0;
        time += _dayOffset;
        if (double.IsNaN(_first))
        {
            (_first, _firstRow) = (time, row);
        }
        else
        {
            double step = time - _last, excess = step - ((row - _lastRow) * _usualStep);
            _shortSteps += excess < -0.45 * _usualStep ? 1 : 0;
            if (excess > 0.75 * _usualStep && _jumps.Count < MaxGaps)
            {
                _jumps.Add((row, excess));
                _doubleSteps += excess < 1.5 * _usualStep ? 1 : 0;
            }

            Setback = -step > Setback.Size ? (-step, row) : Setback;
            LongestStep = Math.Max(LongestStep, step);
        }

        (_last, _lastRow) = (time, row);
    }

    /// <summary>For each row that follows a gap, the frames lost before it.</summary>
    public Dictionary<long, long> Gaps() => IsEven && Step > 0
        ? _jumps.ToDictionary(j => j.Row, j => (long)Math.Clamp(Math.Round((j.Excess + _usualStep) / Step) - 1, 0, 1e12))
        : [];

    [GeneratedRegex(@"(?:^|[ T])([0-9]{1,2}):([0-9]{2}):([0-9]{2}(?:[.,][0-9]+)?)(?:Z|[-+][0-9:]{2,5})?$")]
    private static partial Regex Clock();
}
