namespace EmgCore.Analysis;

/// <summary>One channel's maps over a whole recording, laid out as those of <see cref="Bicoherence"/>.</summary>
/// <param name="Channel">The channel.</param>
/// <param name="Squared">The squared bicoherence, from 0 to 1; all NaN with fewer than two segments.</param>
/// <param name="Biphase">The bispectrum's angle, in radians.</param>
/// <param name="Limit">What a cell with no coupling stays under, with the confidence that was asked for.</param>
/// <param name="Segments">The segments that miss no sample.</param>
public sealed record ChannelBicoherence(
    OutputChannel Channel,
    IReadOnlyList<double> Squared,
    IReadOnlyList<double> Biphase,
    double Limit,
    long Segments
)
{
    /// <summary>Whether far more cells of the pass band exceed the limit than chance gives, or one does so by far.</summary>
    public bool IsCoupled { get; init; }

    /// <summary>That of the cells whose three frequencies lie in the pass band.</summary>
    internal Excess Excess { get; init; }
}
