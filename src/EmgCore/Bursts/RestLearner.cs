namespace EmgCore;

/// <summary>
/// The mean and standard deviation of a channel at rest: over a stretch that is given, or else over the quietest two
/// blocks in a row that agree, and all later ones like them. A filter that rings out in a flat stretch agrees with nothing.
/// </summary>
internal struct RestLearner
{
    // Long enough that the means of two blocks of noise seldom differ by the ratio below.
    private const double BlockSeconds = 0.25;
    private const double AlikeRatio = 1.5;

    private Sums _rest;
    private Sums _block;
    private Sums _previous;

    /// <summary>NaN until it is known.</summary>
    public readonly RestLevel Level =>
        new(_rest.Mean, Math.Sqrt(Math.Max(0, (_rest.Squares / _rest.Count) - (_rest.Mean * _rest.Mean))));

    /// <summary>Takes the mean and the mean square of the tick that ends now.</summary>
    public void Add(double value, double square, double now, double tickSeconds, (double From, double To)? stretch)
    {
        var tick = new Sums(Count: 1, value, square);
        if (stretch is var (from, to))
        {
            _block += now > from && now <= to ? tick : default;
            _rest = now + tickSeconds > to ? _block : default;
            return;
        }

        _block += tick;
        if (_block.Count * tickSeconds >= BlockSeconds)
        {
            EndBlock();
        }
    }

    private static bool AreAlike(in Sums a, in Sums b) => a.Mean < AlikeRatio * b.Mean && b.Mean < AlikeRatio * a.Mean;

    private void EndBlock()
    {
        if (AreAlike(_block, _rest))
        {
            _rest += _block;
        }
        else if (AreAlike(_block, _previous) && !IsAboveRestOrSilent(_block))
        {
            _rest = _previous + _block;
        }

        _previous = _block;
        _block = default;
    }

    private readonly bool IsAboveRestOrSilent(in Sums block) =>
        block.Mean > _rest.Mean || block.Mean < Dropouts.SilentRatio * _rest.Mean;

    private readonly record struct Sums(double Count, double Values, double Squares)
    {
        public double Mean => Values / Count;

        public static Sums operator +(Sums a, Sums b) =>
            new(a.Count + b.Count, a.Values + b.Values, a.Squares + b.Squares);
    }
}
