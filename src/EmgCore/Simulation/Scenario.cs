namespace EmgCore.Simulation;

/// <summary>
/// Everything that defines a simulated recording. Start from a preset, such as <see cref="BicepsGrid"/>, and change it
/// with <c>with</c> or <see cref="WithJson"/>. In JSON the same names are in snake case.
/// </summary>
public sealed partial record Scenario
{
    /// <summary>Chooses the anatomy, the discharges and the noise, each from a random stream of its own.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>Another trial has the same anatomy, with other discharges, noise and random loss.</summary>
    public long Trial { get; init; }

    /// <summary>Frames a second, 100 to 100,000.</summary>
    public double SampleRateHz { get; init; } = 2048;

    /// <summary>The excitation of the pool, in percent of its maximum.</summary>
    public Profile DrivePct { get; init; } = 50;

    /// <summary>The level of fatigue, from 0 (fresh) to 1.</summary>
    public Profile Fatigue { get; init; } = 0;

    /// <summary>What full fatigue changes.</summary>
    public FatigueEffects FatigueEffects { get; init; } = new();

    /// <summary>The anatomy.</summary>
    public Muscle Muscle { get; init; } = new();

    /// <summary>The shape of the wave that travels along a fiber.</summary>
    public FiberSource Source { get; init; }

    /// <summary>The tissue between fibers and electrodes.</summary>
    public Conductor Conductor { get; init; } = new();

    /// <summary>The electrodes and their montage.</summary>
    public ElectrodeGrid Electrodes { get; init; } = new();

    /// <summary>The motor neurons.</summary>
    public Pool Pool { get; init; } = new();

    /// <summary>The units' twitches.</summary>
    public Twitch Twitch { get; init; } = new();

    /// <summary>Noise, interference and the converter.</summary>
    public Noise Noise { get; init; } = new();

    /// <summary>Pops, cable tugs, heartbeats, uneven hum and a start-up jolt; none by default.</summary>
    public Artifacts Artifacts { get; init; } = new();

    /// <summary>
    /// Reads a JSON object: an optional "version", a "preset" (by default biceps-grid), and any settings to change.
    /// </summary>
    /// <exception cref="ArgumentException">Names the key at fault and what is allowed.</exception>
    public static Scenario FromJson(string json) => BicepsGrid.WithJson(json);

    /// <summary>
    /// This scenario with the settings of a JSON object changed. A "preset" in it starts over from that preset.
    /// </summary>
    /// <exception cref="ArgumentException">Names the key at fault and what is allowed.</exception>
    public Scenario WithJson(string json) => ScenarioJson.Apply(this, json).Validate();

    /// <summary>The complete scenario as versioned JSON.</summary>
    public string ToJson() => ScenarioJson.Write(Validate());

    /// <summary>Checks every setting. An error names the setting by its JSON key.</summary>
    internal Scenario Validate()
    {
        Check("", this, static s =>
        {
            Require.Range(s.SampleRateHz, 100, 100_000);
            Require.Defined(s.Source);
        });
        Check("drive_pct.", DrivePct, static p => p.Validate(100));
        Check("fatigue.", Fatigue, static p => p.Validate(1));
        Check("fatigue_effects.", FatigueEffects, e => e.Validate(Fatigue));
        Check("conductor.", Conductor, static c => c.ValidateForMuscle());
        Check("muscle.", Muscle, m => m.Validate(Conductor));
        Check("electrodes.", Electrodes, e => e.Validate(Conductor));
        Check("pool.", Pool, static p => p.Validate());
        Check("twitch.", Twitch, static t => t.Validate());
        Check("artifacts.", Artifacts, static a => a.Validate());
        Check("noise.", Noise, n => n.Validate(SampleRateHz, Electrodes.Channels, Artifacts.HumPeakUv > 0));
        return this;
    }

    /// <summary>The scenario with this seed's subject drawn: its fat, its fibers and its strength.</summary>
    internal Scenario ForSubject()
    {
        var random = new RandomStream(Seed, (long)Purpose.Subject);
        double fat = 1 + (Conductor.FatVariation * random.Symmetric()),
            strength = 1 + (Muscle.StrengthVariation * random.Symmetric());
        return this with
        {
            Conductor = Conductor with { FatMm = Conductor.FatMm * fat },
            Muscle = Muscle with { Fibers = Math.Max(Muscle.Units, (int)Math.Round(Muscle.Fibers * strength)) },
            Twitch = Twitch with { Strength = Twitch.Strength * strength },
        };
    }

    /// <summary>An error about a JSON key, which no binding respells.</summary>
    internal static ArgumentException Error(string key, string problem) => new($"{key} {problem}.");

    private static void Check<T>(string path, T part, Action<T> validate)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(part, path.TrimEnd('.'));
        try
        {
            validate(part);
        }
        catch (NamedArgumentException e)
        {
            throw Error(path + e.SnakeName, e.Problem);
        }
    }
}

/// <summary>
/// The random streams of a scenario. Their numbers are part of what a seed means, and must never change.
/// </summary>
internal enum Purpose
{
    Subject = 1,
    Territories = 2,
    Fibers = 3,
    Discharges = 4,
    CommonTrain = 5,
    Loss = 6,
    WhiteNoise = 7,
    Baseline = 8,
    Episodes = 9,
    Pickup = 10,
}
