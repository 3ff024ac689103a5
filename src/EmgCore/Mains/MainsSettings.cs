namespace EmgCore;

/// <summary>The settings of a <see cref="MainsCanceller"/>.</summary>
/// <param name="SampleRateHz">Frames a second, at least 130.</param>
/// <param name="Channels">Samples in a frame.</param>
public sealed record MainsSettings(double SampleRateHz, int Channels = 1)
{
    // The range of the settings: harmonics up to 3 kHz, and no notch narrower than the mains wanders.
    internal const int MaxHarmonics = 64;
    internal const double LeastWidthHz = 0.1;

    /// <summary>
    /// How many multiples of the mains are removed, of those below half the rate. The default covers the band of EMG.
    /// </summary>
    public int Harmonics { get; init; } = 10;

    /// <summary>
    /// The width of each notch on a steady signal. A wider one follows changing hum faster, and takes more of the
    /// signal.
    /// </summary>
    public double WidthHz { get; init; } = 0.6;
}
