namespace EmgCore;

/// <summary>The largest sizes the library accepts. A setting past one is refused before any work starts.</summary>
public static class Limits
{
    /// <summary>Channels in one stream.</summary>
    public static int Channels => 16_384;

    /// <summary>Samples in one window, segment or FFT.</summary>
    public static int WindowLength => 1 << 24;

    /// <summary>Second-order sections in one filter.</summary>
    public static int Sections => 128;

    /// <summary>Samples in one bispectrum segment. The result grows with its square.</summary>
    public static int BispectrumSegmentLength => 16_384;

    /// <summary>The template length m of the entropy measures.</summary>
    public static int TemplateLength => 10;

    /// <summary>Frames in a stream, which a double still counts exactly.</summary>
    internal const long Frames = 1L << 53;
}
