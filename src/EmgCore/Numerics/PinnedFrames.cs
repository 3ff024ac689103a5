namespace EmgCore;

/// <summary>A caller's samples, while they are pinned. Unlike a span, this can be kept for a second pass.</summary>
internal readonly unsafe struct PinnedFrames(float* first, int length)
{
    public ReadOnlySpan<float> Span => new(first, length);
}
