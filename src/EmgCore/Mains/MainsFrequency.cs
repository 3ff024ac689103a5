namespace EmgCore;

/// <summary>The nominal frequencies of the world's power lines.</summary>
internal static class MainsFrequency
{
    public const double LowHz = 50;
    public const double HighHz = 60;

    /// <summary>Half of this rate lies clear above both.</summary>
    public const double LeastSampleRateHz = 130;
}
