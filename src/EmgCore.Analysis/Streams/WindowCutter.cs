namespace EmgCore.Analysis;

/// <summary>Cuts a group's clean frames into windows. Those deep in a gap are passed over.</summary>
internal sealed class WindowCutter
{
    private readonly int _length;
    private readonly int _step;
    private readonly Action<long, ReadOnlySpan<float>> _take;
    private readonly FrameBuffer _buffer;
    private long _next;

    private WindowCutter(ChannelGroup group, int length, int step, Action<long, ReadOnlySpan<float>> take)
    {
        _length = length;
        _step = step;
        _take = take;
        _next = group.Span.First;
        _buffer = new FrameBuffer(group.Outputs.Count, _next, "One window", "Shorten it, or choose fewer --channels.");
    }

    /// <summary>Hands each window's first frame and its frames on, and returns how many windows fit the span.</summary>
    public static long Run(
        ChannelGroup group,
        (int Length, int Step, string Name) window,
        Action<long, ReadOnlySpan<float>> take,
        Action<double>? progress
    )
    {
        var cutter = new WindowCutter(group, window.Length, window.Step, take);
        long read = group.Silenced().ReadClean(new FrameSink(frames => cutter.Add(frames), cutter.Skip), progress);
        group.RequireLength(read, window.Length, window.Name);
        return (cutter._next - group.Span.First) / window.Step;
    }

    private void Add(ReadOnlySpan<float> frames)
    {
        _buffer.Add(frames);
        HandOn();
    }

    private void Skip(long frames)
    {
        long edge = Math.Min(frames, _length);
        _buffer.AddMissing(edge);
        HandOn();

        long rest = frames - edge;
        _next += Math.Max(0, _buffer.End + rest - _length - _next + _step) / _step * _step;
        _buffer.KeepFrom(_next);
        _buffer.AddMissing(rest);
    }

    private void HandOn()
    {
        for (; _next + _length <= _buffer.End; _next += _step)
        {
            _take(_next, _buffer.Frames(new FrameSpan(_next, _next + _length)));
        }

        _buffer.KeepFrom(_next);
    }
}
