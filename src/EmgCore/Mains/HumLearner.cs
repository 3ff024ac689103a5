namespace EmgCore;

/// <summary>
/// Decides, once a cycle and for a vector of channels, what share of the cycle's error the amplitudes take up. It is a
/// Kalman filter with one variance for all of a channel's amplitudes: the share is that variance over the error's
/// power. So a burst, whose power is far above it, teaches almost nothing, and what it did teach goes as soon as it
/// ends.
/// </summary>
internal struct HumLearner
{
    /// <summary>The weight of one cycle in the running means.</summary>
    public const float Smoothing = 0.1f;

    // Shares of a cycle's error: more than the first would overshoot, and the second starts the learning.
    private const float MaxShare = 0.5f;
    private const float FirstShare = 0.1f;

    // An error of which this part repeats from cycle to cycle is hum that has yet to be learned.
    private const float RepeatingPart = 0.5f;

    // The quiet level may rise by 1 dB a second.
    private const float QuietRise = 1.0046f;

    // From cycle to cycle the power of a steady signal changes by less than this factor.
    private const float PowerSpread = 4;

    // By chance a steady signal's share falls by less than this factor, and rises by less than its power does.
    private const float ShareDip = 6;

    // The error's power is still followed up to these multiples of its quiet level, of the hum's and of its own.
    private const float FollowedQuiet = 3;
    private const float FollowedHum = 10;
    private const float FollowedError = 0.003f;

    /// <summary>The share that the last cycle was given.</summary>
    public Vector<float> Share;

    private Vector<float> _meanPower;
    private Vector<float> _variance;
    private Vector<float> _heldPower;
    private Vector<float> _steadyPower;
    private Vector<float> _quietPower;

    /// <summary>Takes a cycle's powers, and sets <see cref="Share"/>.</summary>
    /// <param name="errorPower">Of what was left in this cycle.</param>
    /// <param name="repeatingPower">Of the error's running mean over cycles.</param>
    /// <param name="humPower">Of what is subtracted.</param>
    /// <param name="steadyShare">The share that gives the notches their set width.</param>
    public void Update(
        Vector<float> errorPower,
        Vector<float> repeatingPower,
        Vector<float> humPower,
        float steadyShare
    )
    {
        Vector<float> power = errorPower + new Vector<float>(Lanes.Tiny);
        StartAfterSilence(power);
        _meanPower += (power - _meanPower) * Smoothing;
        _heldPower = Vector.MaxNative(power, _heldPower * (1 / PowerSpread));
        _steadyPower += (Vector.MinNative(power, _steadyPower * PowerSpread) - _steadyPower) * Smoothing;
        _quietPower = Vector.MinNative(_quietPower * QuietRise, _steadyPower);

        Vector<int> isUnlearnedHum = Vector.GreaterThan(repeatingPower, _meanPower * RepeatingPart);
        _variance = Vector.MaxNative(
            _variance,
            Vector.MinNative(repeatingPower, power) & Vector.AsVectorSingle(isUnlearnedHum)
        );
        Share = SteadyIfNear(
            Vector.MinNative(_variance / _heldPower, new Vector<float>(MaxShare)),
            new Vector<float>(steadyShare)
        );

        // The notches keep their width unless the error is far above both its quiet level and the hum.
        Vector<float> worthFollowing =
            (_quietPower * FollowedQuiet) + (humPower * FollowedHum) + (_steadyPower * FollowedError);
        Vector<float> drift = Vector.MinNative(Vector.MinNative(_heldPower, _steadyPower), worthFollowing);
        _variance = (_variance * (Vector<float>.One - Share)) + (drift * (steadyShare * steadyShare));
    }

    // A share that followed each cycle's chance power would make the notches shallow.
    private static Vector<float> SteadyIfNear(Vector<float> share, Vector<float> steady)
    {
        Vector<int> isNear =
            Vector.GreaterThan(share * ShareDip, steady) & Vector.LessThan(share, steady * PowerSpread);
        return Vector.ConditionalSelect(isNear, steady, share);
    }

    private void StartAfterSilence(Vector<float> power)
    {
        Vector<int> wasSilent = Vector.LessThan(_steadyPower, new Vector<float>(PowerSpread * Lanes.Tiny));
        _variance = Vector.ConditionalSelect(wasSilent, power * FirstShare, _variance);
        _steadyPower = Vector.ConditionalSelect(wasSilent, power, _steadyPower);
        _quietPower = Vector.ConditionalSelect(wasSilent, power, _quietPower);
        _meanPower = Vector.ConditionalSelect(wasSilent, power, _meanPower);
    }
}
