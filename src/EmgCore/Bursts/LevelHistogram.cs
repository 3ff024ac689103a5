namespace EmgCore;

/// <summary>How long a channel stays at each level, in steps of 1 dB, and the mean there of some value.</summary>
internal unsafe struct LevelHistogram
{
    // From an amplitude of 1e-12 to one of 1e12.
    private const int Bins = 480;

    // The level of steady noise or work stays within about this.
    private const int SteadyDb = 3;

    private fixed double _weights[Bins];
    private fixed double _sums[Bins];

    public double TotalWeight { get; private set; }

    /// <summary>The top of the highest step that has any weight.</summary>
    public readonly double HighestDb => BinOfShare(1) + 1 - (Bins / 2);

    public void Add(double levelDb, double value, double weight = 1)
    {
        int bin = BinOf(levelDb);
        _weights[bin] += weight;
        _sums[bin] += weight * value;
        TotalWeight += weight;
    }

    /// <summary>The mean value at a level and above it; where nothing is, at the highest level there is.</summary>
    public readonly double MeanFrom(double levelDb) => Mean(Math.Min(BinOf(levelDb), BinOfShare(1)), Bins);

    /// <summary>The mean value at the level that a share of the weight does not exceed.</summary>
    public readonly double MeanAtShare(double share) => Mean(BinOfShare(share), BinOfShare(share) + 1);

    /// <summary>
    /// The mean value about the lowest level that holds for some weight, or else for the most. That level is
    /// rest: ringing and ramps pass through theirs. The band is twice as wide as the one that found it, so that it takes
    /// in more than the low tail of a long rest.
    /// </summary>
    public readonly double MeanAtRest(double leastWeight, double aboveDb = double.NegativeInfinity)
    {
        int lowest = double.IsFinite(aboveDb) ? BinOf(aboveDb) + 1 : 0;
        double heaviest = 0;
        for (int bin = lowest; bin < Bins; bin++)
        {
            heaviest = Math.Max(heaviest, Weight(bin, bin + SteadyDb));
        }

        double needed = Math.Min(leastWeight, heaviest);
        while (lowest < Bins && (_weights[lowest] == 0 || Weight(lowest, lowest + SteadyDb) < needed))
        {
            lowest++;
        }

        return Mean(lowest, lowest + (2 * SteadyDb));
    }

    private static int BinOf(double levelDb) => (int)Math.Clamp(levelDb + (Bins / 2), 0, Bins - 1);

    private readonly int BinOfShare(double share)
    {
        int bin = Bins - 1;
        for (double above = _weights[bin]; bin > 0 && above <= (1 - share) * TotalWeight; above += _weights[bin])
        {
            bin--;
        }

        return bin;
    }

    private readonly double Weight(int first, int end)
    {
        double weight = 0;
        for (int bin = first; bin < Math.Min(end, Bins); bin++)
        {
            weight += _weights[bin];
        }

        return weight;
    }

    private readonly double Mean(int first, int end)
    {
        double sum = 0;
        for (int bin = first; bin < Math.Min(end, Bins); bin++)
        {
            sum += _sums[bin];
        }

        return sum / Weight(first, end);
    }
}
