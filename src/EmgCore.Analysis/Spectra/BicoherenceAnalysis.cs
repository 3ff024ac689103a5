using System.Numerics;
using System.Numerics.Tensors;

namespace EmgCore.Analysis;

/// <summary>The <see cref="Bicoherence"/> of a group's channels over a whole recording.</summary>
public sealed class BicoherenceAnalysis
{
    private readonly int _length;

    /// <summary>Checks the settings against the recording. Nothing is read yet.</summary>
    /// <param name="group">The channels, and how they are cleaned.</param>
    /// <param name="segmentSeconds">
    /// The length of a segment. If null, 256 samples; above 2560 Hz, 512; and above 5120 Hz, 1024.
    /// </param>
    public BicoherenceAnalysis(ChannelGroup group, double? segmentSeconds = null)
    {
        ArgumentNullException.ThrowIfNull(group);
        Group = group;
        _length = SegmentLength(group, segmentSeconds, shortest: 4);
        group.RequireFit(_length, "segment");
    }

    /// <summary>The channels and their settings.</summary>
    public ChannelGroup Group { get; }

    /// <summary>Values in a row of a map; the cell of the bins j and k is at k times this, plus j.</summary>
    public int Columns => (_length / 2) + 1;

    /// <summary>The distance between bins.</summary>
    public double BinWidthHz => Group.SampleRateHz / _length;

    /// <summary>The probability with which chance stays under a channel's limit.</summary>
    public double Confidence
    {
        get;
        init => field = ChanceLimit.RequireConfidence(value);
    } = 0.95;

    /// <summary>The places of the triangle 1 ≤ k ≤ j, j + k ≤ n/2, by j and then by k.</summary>
    internal IEnumerable<int> Cells
    {
        get
        {
            int half = Columns - 1;
            for (int j = 1; j < half; j++)
            {
                for (int k = 1; k <= Math.Min(j, half - j); k++)
                {
                    yield return (k * Columns) + j;
                }
            }
        }
    }

    /// <summary>Streams the recording through, and returns each channel's maps.</summary>
    /// <param name="progress">Is told the share that is done, from 0 to 1.</param>
    public IReadOnlyList<ChannelBicoherence> Run(Action<double>? progress = null)
    {
        var channels = new List<SegmentSums>();
        try
        {
            channels.AddRange(Group.Outputs.Select(_ => new SegmentSums(_length)));
            WindowCutter.Run(Group, (_length, SegmentTransform.Hop(_length, null), "segment"), AddSegment, progress);
            return [.. channels.Select((sums, channel) => Tested(sums.Finish(Group.Outputs[channel], Confidence)))];
        }
        finally
        {
            channels.ForEach(sums => sums.Dispose());
        }

        void AddSegment(long start, ReadOnlySpan<float> frames)
        {
            for (int channel = 0; channel < channels.Count; channel++)
            {
                channels[channel].Add(frames, channel, channels.Count);
            }
        }
    }

    internal (double F1, double F2) FrequenciesOf(int cell) =>
        (cell % Columns * BinWidthHz, cell / Columns * BinWidthHz);

    internal bool IsInPassBand(int cell)
    {
        var (f1, f2) = FrequenciesOf(cell);
        var (lowHz, highHz) = Group.PassBand;
        return f2 >= lowHz && f1 + f2 <= highHz;
    }

    private ChannelBicoherence Tested(ChannelBicoherence maps)
    {
        var excess = Excess.Of(maps.Squared, Cells.Where(IsInPassBand), maps.Limit);
        return maps with { Excess = excess, IsCoupled = excess.IsBeyondChance(maps.Limit, Confidence) };
    }

    /// <summary>By default bins are at most 10 Hz apart, as far as a map of a reasonable size allows.</summary>
    internal static int SegmentLength(ChannelGroup group, double? segmentSeconds, int shortest) =>
        segmentSeconds is double given
            ? Require.FramesIn(
                given,
                group.SampleRateHz,
                shortest,
                Limits.BispectrumSegmentLength,
                nameof(segmentSeconds)
            )
            : (int)BitOperations.RoundUpToPowerOf2((uint)Math.Clamp(Math.Ceiling(group.SampleRateHz / 10), 256, 1024));

    /// <summary>Gathers a channel's whole segments, since the kernel is quickest on many at once.</summary>
    private sealed class SegmentSums(int length) : IDisposable
    {
        private readonly Bicoherence _bicoherence = new(new BicoherenceSettings(length));
        private readonly float[] _batch = new float[TripleProducts.Batch * length];
        private int _filled;
        private long _segments;

        public void Add(ReadOnlySpan<float> frames, int channel, int channels)
        {
            Span<float> segment = EpochMeter.CopyChannel(frames, channel, channels, _batch.AsSpan(_filled, length));
            if (!TensorPrimitives.IsFiniteAll<float>(segment))
            {
                return;
            }

            _segments++;
            _filled += length;
            if (_filled == _batch.Length)
            {
                AddBatch();
            }
        }

        public ChannelBicoherence Finish(OutputChannel channel, double confidence)
        {
            double[] squared = new double[_bicoherence.Rows * _bicoherence.Columns];
            double[] biphase = new double[squared.Length];

            // One segment alone is always wholly coupled.
            if (_segments < 2)
            {
                Array.Fill(squared, double.NaN);
                return new ChannelBicoherence(channel, squared, squared, double.NaN, _segments);
            }

            AddBatch();
            _bicoherence.Write(squared, biphase, bispectrum: []);
            return new ChannelBicoherence(channel, squared, biphase, _bicoherence.GetLimit(confidence), _segments);
        }

        public void Dispose() => _bicoherence.Dispose();

        private void AddBatch()
        {
            if (_filled > 0)
            {
                _bicoherence.AddSegments(_batch.AsSpan(0, _filled));
                _filled = 0;
            }
        }
    }
}
