namespace EmgCore.Simulation;

/// <summary>One occurrence of an artifact.</summary>
/// <param name="StartSeconds">When it starts; infinite if there is no more.</param>
/// <param name="Seconds">How long it lasts; infinite if it never ends.</param>
/// <param name="PeakUv">Its peak in its strongest channel.</param>
internal readonly record struct Episode(double StartSeconds, double Seconds, double PeakUv)
{
    public static Episode Never => new(double.PositiveInfinity, 0, 0);
}

/// <summary>
/// The model of one kind of artifact: episodes that follow one another, in each of which electrode e reads the sum over
/// k of weight[k, e] wave[k](t). The weights have a random stream of their own, so other electrodes meet the same
/// episodes.
/// </summary>
internal abstract class ArtifactSource(Scenario scenario, ArtifactKind kind, int waves)
{
    private protected RandomStream _episodes = new(scenario.Seed, (long)Purpose.Episodes, scenario.Trial, (long)kind);
    private protected RandomStream _pickup = new(scenario.Seed, (long)Purpose.Pickup, scenario.Trial, (long)kind);

    /// <summary>A decay ends after this many time constants.</summary>
    private protected const double DecayLength = 6;

    public ArtifactKind Kind => kind;

    public int Waves => waves;

    /// <summary>The time after which the waves repeat.</summary>
    public virtual double PeriodSeconds => double.PositiveInfinity;

    private protected int Electrodes { get; } = scenario.Electrodes.Rows * scenario.Electrodes.Columns;

    /// <summary>Draws the next episode, which starts after the last has ended.</summary>
    public abstract Episode Next();

    /// <summary>Writes this episode's weights, wave by wave, to any scale.</summary>
    public abstract void Weigh(Span<float> weights);

    /// <summary>Writes each wave's value at a time since this episode's start.</summary>
    public abstract void Sample(double seconds, Span<float> values);

    /// <summary>exp(-x), lowered and stretched so that it falls from 1 to exactly 0 at its end.</summary>
    private protected static double Decay(double x) =>
        (Math.Exp(-x) - Math.Exp(-DecayLength)) / (1 - Math.Exp(-DecayLength));

    private protected double Uniform(double low, double high) => double.Lerp(low, high, _episodes.Uniform());

    private protected double LogUniform(double low, double high) => low * Math.Pow(high / low, _episodes.Uniform());

    /// <summary>An exponential pause, such that pauses and episodes together keep a mean rate.</summary>
    private protected double PauseSeconds(double perMinute, double episodeSeconds) =>
        -Math.Log(1 - _episodes.Uniform()) * ((60 / perMinute) - episodeSeconds);
}
