namespace EmgCore.Analysis;

/// <summary>The coherence of two channels over a whole recording. What is undefined is NaN.</summary>
/// <param name="First">One channel.</param>
/// <param name="Second">The other.</param>
/// <param name="Squared">The squared coherence, from 0 Hz to half the rate.</param>
/// <param name="Phase">The radians by which the second channel leads.</param>
/// <param name="Limit">What a bin of unrelated channels stays under, with the confidence that was asked for.</param>
/// <param name="Segments">The segments in which neither misses a sample.</param>
public sealed record PairCoherence(
    OutputChannel First,
    OutputChannel Second,
    IReadOnlyList<double> Squared,
    IReadOnlyList<double> Phase,
    double Limit,
    long Segments
)
{
    /// <summary>Whether far more bins of the pass band exceed the limit than chance gives, or one does so by far.</summary>
    public bool IsCoherent { get; init; }

    /// <summary>That of the pass band.</summary>
    internal Excess Excess { get; init; }
}
