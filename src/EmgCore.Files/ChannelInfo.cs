namespace EmgCore.Files;

/// <summary>One channel of a recording.</summary>
/// <param name="Name">Its name, unique within the recording.</param>
/// <param name="Unit">Its unit as the file spells it, or "".</param>
/// <param name="SampleRateHz">Its samples a second.</param>
/// <param name="Samples">How many are stored, gaps not counted; null for a live stream.</param>
public sealed record ChannelInfo(string Name, string Unit, double SampleRateHz, long? Samples)
{
    /// <summary>The kind of sensor, where the file says; else "".</summary>
    public string Sensor { get; init; } = "";
}
