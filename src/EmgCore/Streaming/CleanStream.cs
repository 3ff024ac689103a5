namespace EmgCore;

/// <summary>
/// Pushes any amount through a front end, and hands on the clean frames. A gap comes out as NaN until the stages are at
/// rest; what is left of it is handed on as a count, and costs nothing.
/// </summary>
internal sealed class CleanStream : IDisposable
{
    private const int BlockSamples = 1 << 16;
    private readonly FrontEnd _front;
    private readonly FrameSink _sink;
    private readonly float[] _missing;
    private readonly float[] _clean;

    public CleanStream(AnalyzerSettings settings, FrameSink sink)
    {
        _front = new FrontEnd(settings);
        _sink = sink;
        int blockFrames = BlockSamples / Math.Max(_front.InputChannels, _front.OutputChannels);
        _clean = new float[Math.Max(blockFrames, _front.DelayFrames) * _front.OutputChannels];
        _missing = new float[blockFrames * _front.InputChannels];
        Array.Fill(_missing, float.NaN);
    }

    public void Push(ReadOnlySpan<float> frames, long lostBefore)
    {
        long passed = Math.Min(lostBefore, _front.RestingGapFrames);
        for (long left = passed * _front.InputChannels; left > 0; left -= _missing.Length)
        {
            Clean(_missing.AsSpan(0, (int)Math.Min(left, _missing.Length)));
        }

        if (lostBefore > passed)
        {
            _sink.Skip(lostBefore - passed);
        }

        for (int start = 0; start < frames.Length; start += _missing.Length)
        {
            Clean(frames.Slice(start, Math.Min(_missing.Length, frames.Length - start)));
        }
    }

    public bool RemovesHeartbeats(int channel) => _front.RemovesHeartbeats(channel);

    public void Flush() => HandOn(_front.Flush(_clean));

    public void Dispose() => _front.Dispose();

    private void Clean(ReadOnlySpan<float> frames) => HandOn(_front.Process(frames, _clean));

    private void HandOn(int frames) => _sink.Take(_clean.AsSpan(0, frames * _front.OutputChannels));
}
