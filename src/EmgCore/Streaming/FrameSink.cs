namespace EmgCore;

/// <summary>Where a stream goes: its frames, which the taker may change, and the lengths of its long gaps.</summary>
internal sealed record FrameSink(Action<Span<float>> Take, Action<long> Skip);
