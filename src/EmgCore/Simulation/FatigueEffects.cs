namespace EmgCore.Simulation;

/// <summary>Where full fatigue takes each quantity. Each moves there linearly with the level.</summary>
public sealed record FatigueEffects
{
    /// <summary>The factor on conduction velocity.</summary>
    public double VelocityFactor { get; init; } = 3.2 / 3.7;

    /// <summary>The a of V(a s): below 1, the wave along the fiber is longer.</summary>
    public double WaveScale { get; init; } = 0.75;

    /// <summary>The share of synchronized discharges.</summary>
    public double Synchronization { get; init; } = 1;

    /// <summary>The factor on the interval between discharges.</summary>
    public double IntervalFactor { get; init; } = 120.0 / 90;

    /// <summary>
    /// At how many levels from 0 to 1 the potentials are computed, to be interpolated between. With 1 they are computed
    /// at the scenario's constant level alone, which saves time and memory, and fatigue cannot change.
    /// </summary>
    public int Levels { get; init; } = 9;

    internal void Validate(Profile fatigue)
    {
        Require.Range(VelocityFactor, 0.25, 2);
        Require.Range(WaveScale, 0.25, 2);
        Require.Range(Synchronization, 0, 1);
        Require.Range(IntervalFactor, 0.25, 4);
        Require.Range(Levels, fatigue.Shape == ProfileShape.Constant ? 1 : 2, 65);
    }
}
