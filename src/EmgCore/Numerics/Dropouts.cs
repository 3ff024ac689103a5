namespace EmgCore;

/// <summary>
/// The one policy for gaps and flat stretches. Lost frames and frames of NaN are both a gap. A flat
/// stretch is one in which an electrode holds a single value, and so measures nothing.
/// </summary>
internal static class Dropouts
{
    /// <summary>A muscle may switch on or off unseen in a longer gap, so that no burst reaches across it.</summary>
    public const double BreakSeconds = 0.25;

    /// <summary>The front end's stages run on for this much of a gap, and stand still for the rest of it.</summary>
    public const double RestingSeconds = 10;

    /// <summary>
    /// No amplifier's noise lies this far, 100 dB, under a signal's amplitude. Only a filter's ringing in a flat stretch does.
    /// </summary>
    public const double SilentRatio = 1e-5;

    // Coarsely quantized rest repeats a value by chance, but not for as long as both of these.
    private const double FlatSeconds = 0.25;
    private const int FewestFlatFrames = 32;

    /// <summary>How many frames in a row must repeat a value to be a flat stretch, in a window of some length.</summary>
    public static int FlatFrames(double sampleRateHz, int windowLength = int.MaxValue) =>
        Math.Max(FewestFlatFrames, (int)(FlatSeconds * Math.Min(windowLength, sampleRateHz)));
}
