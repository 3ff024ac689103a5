namespace EmgCore;

/// <summary>
/// Finds the rails of a whole recording. A rail collects all the samples that would have lain beyond it, so a channel's
/// extreme is one if it holds more samples than the next values together. The tail of any signal holds fewer, even a sine's.
/// </summary>
internal sealed unsafe class RailSearch : IDisposable
{
    // A sine's peak outweighs three next values, and not four. Noise can put a few samples one step beyond a rail.
    private const int NextValues = 4;
    private const int Kept = NextValues + 2;

    private readonly Arena _memory = new();
    private readonly End* _ends;
    private readonly int _channels;

    public RailSearch(int channels)
    {
        _channels = channels;
        _ends = _memory.Allocate<End>(2L * channels);
        for (End* end = _ends; end < _ends + (2 * channels); end++)
        {
            new Span<float>(end->Values, Kept).Fill(float.MinValue);
        }
    }

    /// <summary>Whether a channel's extreme is a limit that is known beforehand, as from a file's header.</summary>
    public Func<int, float, bool> IsStated { get; init; } = (_, extreme) => IsEndOfAConverter(extreme);

    /// <summary>Whether a count is the highest or, with a sign, the lowest that some number of bits can hold.</summary>
    public static bool IsEndOfAConverter(double count)
    {
        double values = count > 0 ? count + 1 : -count;
        return values > sbyte.MaxValue && double.IsPow2(values);
    }

    public void Add(ReadOnlySpan<float> frames)
    {
        for (int channel = 0; channel < _channels; channel++)
        {
            End* top = _ends + (2 * channel);
            End* bottom = top + 1;
            for (int i = channel; i < frames.Length; i += _channels)
            {
                top->Add(frames[i]);
                bottom->Add(-frames[i]);
            }
        }
    }

    /// <summary>Before any gains; NaN where there is none.</summary>
    public (float Low, float High)[] Rails() =>
        [.. Enumerable.Range(0, _channels).Select(channel => (RailOf(channel, sign: -1), RailOf(channel, sign: 1)))];

    public void Dispose() => _memory.Dispose();

    private float RailOf(int channel, int sign)
    {
        End* end = _ends + (2 * channel) + (sign < 0 ? 1 : 0);
        float rail = float.NaN;
        for (int place = 0; place + NextValues < Kept; place++)
        {
            long next = TensorPrimitives.Sum(new ReadOnlySpan<long>(end->Counts + place + 1, NextValues));
            bool pilesUp = end->Counts[place + NextValues] > 0 && end->Counts[place] > next;
            rail = pilesUp ? sign * end->Values[place] : rail;
        }

        // An exporter may state a channel's own extremes as its range, and one sample then lies on each.
        float extreme = sign * end->Values[0];
        bool isStruckAgain = end->Counts[0] > 1;
        bool varies = end->Counts[1] > 0;
        return float.IsNaN(rail) && isStruckAgain && varies && IsStated(channel, extreme) ? extreme : rail;
    }

    /// <summary>The highest distinct values, the highest first, and how many samples have each.</summary>
    private struct End
    {
        public fixed float Values[Kept];
        public fixed long Counts[Kept];

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(float x)
        {
            if (x >= Values[Kept - 1] && x < float.PositiveInfinity)
            {
                Insert(x);
            }
        }

        private void Insert(float x)
        {
            int place = 0;
            while (Values[place] > x)
            {
                place++;
            }

            if (Values[place] != x)
            {
                for (int i = Kept - 1; i > place; i--)
                {
                    Values[i] = Values[i - 1];
                    Counts[i] = Counts[i - 1];
                }

                Values[place] = x;
                Counts[place] = 0;
            }

            Counts[place]++;
        }
    }
}
