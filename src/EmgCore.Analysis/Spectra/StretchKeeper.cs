namespace EmgCore.Analysis;

/// <summary>
/// Cuts a channel into unbroken stretches of one length, and keeps the strongest, or else the longest. Strength is the
/// sum of magnitudes, in which a pop counts for less than in a sum of squares.
/// </summary>
internal sealed class StretchKeeper(double startSeconds, double sampleRateHz)
{
    private const int Length = 5168;

    private readonly List<float> _current = [];
    private double _currentStrength;
    private long _position;
    private Stretch _best = new([], Strength: -1, End: 0);

    public (float[] Samples, double StartSeconds) Get()
    {
        Close();
        return (_best.Samples, startSeconds + ((_best.End - _best.Samples.Length) / sampleRateHz));
    }

    public void Add(float sample)
    {
        if (!float.IsFinite(sample))
        {
            Close();
            _position++;
            return;
        }

        _position++;
        _current.Add(sample);
        _currentStrength += Math.Abs(sample);
        if (_current.Count == Length)
        {
            Close();
        }
    }

    private void Close()
    {
        bool isLonger = _current.Count > _best.Samples.Length;
        bool isAsLongAndStronger = _current.Count == _best.Samples.Length && _currentStrength > _best.Strength;
        if (_current.Count > 0 && (isLonger || isAsLongAndStronger))
        {
            _best = new Stretch([.. _current], _currentStrength, _position);
        }

        _current.Clear();
        _currentStrength = 0;
    }

    private readonly record struct Stretch(float[] Samples, double Strength, long End);
}
