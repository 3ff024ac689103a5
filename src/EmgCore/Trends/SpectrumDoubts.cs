namespace EmgCore;

/// <summary>What else than the muscle can move a median frequency: the band's edge, and the noise under weak work.</summary>
/// <param name="LowHz">The low edge of the band in which it was measured.</param>
/// <param name="HighHz">The high edge.</param>
internal readonly record struct SpectrumDoubts(double LowHz, double HighHz)
{
    // Surface EMG has much of its power up to here.
    private const double LeastHighEdgeHz = 200;

    // White noise has its median in the band's middle. With as much EMG added, it falls to about this share of that.
    private const double NoisyShare = 0.7;

    // The median frequency of an idle channel drifts by less than this share.
    private const double IdleDrift = 0.1;

    // Stirrings in an idle channel can fake a fall of three standard errors, and seldom one of so many.
    private const double SteadyErrors = 5;

    public bool IsNarrow => HighHz < LeastHighEdgeHz;

    public static SpectrumDoubts Of(AnalyzerSettings settings)
    {
        FeatureSettings band = settings.ResolveFeatureSettings();
        return new SpectrumDoubts(band.LowHz ?? 0, band.HighHz ?? settings.SampleRateHz / 2);
    }

    /// <summary>
    /// Whether a median frequency falls as only a tiring muscle's does: further than an idle channel drifts. From
    /// as high as noise, it must also fall steadily, and not all the way to that of other EMG.
    /// </summary>
    public bool FallsAsInFatigue(Trend mdf)
    {
        bool isSteady = -mdf.ChangePercent > SteadyErrors * mdf.ChangeErrorPercent;
        bool staysHigh = mdf.End >= NoisyShare * mdf.Start;
        return FallsBeyondDrift(mdf) && (!IsAsHighAsNoise(mdf.Start) || (isSteady && staysHigh));
    }

    public CannotTellCause About(Trend rms, Trend mdf, QuietWindows quiet)
    {
        var (weak, strong) = ((Rms: rms.Start, Mdf: mdf.Start), (Rms: rms.End, Mdf: mdf.End));
        (weak, strong) = weak.Rms <= strong.Rms ? (weak, strong) : (strong, weak);
        bool isBrighterWhenWeak = rms.IsClear && mdf.IsClear && weak.Mdf > strong.Mdf;
        bool mayBeNoise = !quiet.AreRest && IsAsHighAsNoise(Math.Max(weak.Mdf, quiet.Mdf));
        bool noiseExplains = quiet.AreRest ? 2 * ShiftByNoise(quiet, weak, strong) > weak.Mdf - strong.Mdf : mayBeNoise;
        return IsNarrow ? CannotTellCause.NarrowBand
            : isBrighterWhenWeak && noiseExplains ? CannotTellCause.WorkNearNoise
            : mayBeNoise && !FallsBeyondDrift(mdf) ? CannotTellCause.NoClearWork
            : CannotTellCause.None;
    }

    private static bool FallsBeyondDrift(Trend mdf) => mdf.End < (1 - IdleDrift) * mdf.Start;

    private bool IsAsHighAsNoise(double mdfHz) => mdfHz >= NoisyShare * (LowHz + HighHz) / 2;

    /// <summary>
    /// How much further the frequency would fall from the weak end to the strong one if only the share of noise changed.
    /// That share goes as 1 / RMS², and the frequency of a mixture follows it about linearly.
    /// </summary>
    private static double ShiftByNoise(
        QuietWindows rest,
        (double Rms, double Mdf) weak,
        (double Rms, double Mdf) strong
    )
    {
        double weakShare = Math.Pow(rest.Rms / weak.Rms, 2);
        double strongShare = Math.Pow(rest.Rms / strong.Rms, 2);
        return (rest.Mdf - weak.Mdf) * (weakShare - strongShare) / Math.Max(0, 1 - weakShare);
    }
}
