namespace EmgCore;

/// <summary>
/// Remembers how steep a vector of channels has been again and again. Needle EMG and stimulation give spikes that recur
/// in one size, and those are the signal. A pop is one step that is not taken back, and is never familiar.
/// </summary>
internal struct FamiliarSpikes
{
    // Spikes within one block count once. Stimuli come up to ten seconds apart, and two must be remembered.
    public const double BlockSeconds = 0.5;
    private const double MemorySeconds = 60;

    // The two phases of a spike differ by less than this factor.
    private const float MostLopsided = 4;

    private Vector<float> _ofBlock;
    private Vector<float> _largest;
    private Vector<float> _second;

    /// <summary>The largest step that is like those of two earlier blocks.</summary>
    public readonly Vector<float> Step => _second * 2;

    public void Add(Vector<float> step) => _ofBlock = Vector.MaxNative(_ofBlock, step);

    public void EndBlock()
    {
        const float Fading = (float)(1 - (BlockSeconds / MemorySeconds));
        Vector<float> step = _ofBlock + new Vector<float>(Lanes.Tiny);
        _second = Vector.MaxNative(_second * Fading, Vector.MinNative(_largest * Fading, step));
        _largest = Vector.MaxNative(_largest * Fading, step);
        _ofBlock = default;
    }

    /// <summary>Whether an event is such a spike, by its largest rise and its largest fall.</summary>
    public readonly Vector<int> Include(Vector<float> rise, Vector<float> fall)
    {
        Vector<float> larger = Vector.MaxNative(rise, fall);
        Vector<int> isTakenBack = Vector.GreaterThan(Vector.MinNative(rise, fall) * MostLopsided, larger);
        return isTakenBack & Vector.LessThan(larger, Step);
    }
}
