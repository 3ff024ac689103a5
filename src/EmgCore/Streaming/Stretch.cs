namespace EmgCore;

/// <summary>
/// The frames that results are wanted for, within those that are read so that the filters can settle.
/// </summary>
internal readonly record struct Stretch(FrameSpan Wanted, FrameSpan Read)
{
    /// <summary>The frames that are read before the wanted ones.</summary>
    public long LeadFrames => Wanted.First - Read.First;

    /// <summary>Whether a window ends within the wanted frames, by its start among those.</summary>
    public bool Covers(long start, int length) => start + length <= Wanted.Length;
}
