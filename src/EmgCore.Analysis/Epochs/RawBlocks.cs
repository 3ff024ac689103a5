namespace EmgCore.Analysis;

/// <summary>Holds the raw frames of the epochs that are under way. A gap takes no memory.</summary>
internal sealed class RawBlocks(ChannelGroup group)
{
    private readonly Queue<(FrameSpan Span, float[] Frames)> _blocks = [];
    private long _needed;

    // A montage's channel has no raw samples of its own.
    private bool HasRawSamples => group.Settings.Montage is null;

    public void Add(long first, ReadOnlySpan<float> frames)
    {
        var span = new FrameSpan(first, first + (frames.Length / group.Inputs.Count));
        if (HasRawSamples && span.End > _needed)
        {
            _blocks.Enqueue((span, frames.ToArray()));
        }
    }

    public void KeepFrom(long frame)
    {
        _needed = frame;
        while (_blocks.TryPeek(out var oldest) && oldest.Span.End <= frame)
        {
            _blocks.Dequeue();
        }
    }

    /// <summary>What writes a channel's samples of an epoch that has no gap; null if it has no raw ones.</summary>
    public Action<Span<float>>? Copier(FrameSpan epoch, int channel) =>
        HasRawSamples ? samples => Copy(epoch, channel, samples) : null;

    private void Copy(FrameSpan epoch, int channel, Span<float> samples)
    {
        int channels = group.Inputs.Count;
        foreach (var (block, frames) in _blocks.TakeWhile(block => block.Span.First < epoch.End))
        {
            FrameSpan part = block.Within(epoch);
            int skipped = (int)Math.Min(part.First - block.First, block.Length);
            Span<float> row = samples.Slice((int)(part.First - epoch.First), (int)part.Length);
            EpochMeter.CopyChannel(frames.AsSpan(skipped * channels), channel, channels, row);
        }
    }
}
