namespace EmgCore;

/// <summary>What one epoch of one channel shows.</summary>
/// <param name="Flags">What is wrong with it.</param>
/// <param name="Values">Its features.</param>
/// <param name="IsSound">Whether it has no flag, or is only barely clipped.</param>
internal readonly record struct EpochMeasures(SignalFlags Flags, double[] Values, bool IsSound);

/// <summary>Measures epochs, wherever their samples are held.</summary>
internal sealed class EpochMeter(AnalyzerSettings settings, FlagWindows windows, int channels) : IDisposable
{
    // With one sample in a hundred cut off, Gaussian EMG loses 1 % of its RMS.
    private const double MostOnRails = 0.01;

    // A sample is on a rail within this share of the epoch's range.
    private const double RailWidth = 0.02;

    public EpochFlags Flags { get; } = new(windows, channels);

    public EpochFeatures Features { get; } = new(settings);

    /// <summary>One channel of interleaved frames; the row has room for just that.</summary>
    public static Span<float> CopyChannel(ReadOnlySpan<float> frames, int channel, int channels, Span<float> row)
    {
        for (int i = 0; i < row.Length; i++)
        {
            row[i] = frames[(i * channels) + channel];
        }

        return row;
    }

    /// <param name="epoch">Its frames. The flags must be known to its end.</param>
    /// <param name="channel">Among the outputs.</param>
    /// <param name="clean">The epoch's clean frames.</param>
    /// <param name="copyRaw">Writes the channel's raw samples; null if it has none of its own, as under a montage.</param>
    public EpochMeasures Measure(FrameSpan epoch, int channel, ReadOnlySpan<float> clean, Action<Span<float>>? copyRaw)
    {
        using var memory = new Arena();
        Span<float> samples = CopyChannel(clean, channel, channels, memory.AllocateSpan<float>((int)epoch.Length));
        SignalFlags flags = Flags.Of(epoch, channel, samples);
        double[] values = Features.Compute(samples, isFlat: Flags.IsAllFlat(epoch, channel));
        if (flags != SignalFlags.Clipped || copyRaw is null)
        {
            return new EpochMeasures(flags, values, IsSound: flags == SignalFlags.None);
        }

        copyRaw(samples);
        return new EpochMeasures(flags, values, BarelyTouchesRails(samples));
    }

    public void Dispose() => Features.Dispose();

    /// <summary>Leaving every epoch that touches a rail out of a trend would drop just the strongest repetitions.</summary>
    private static bool BarelyTouchesRails(ReadOnlySpan<float> raw)
    {
        double lowest = TensorPrimitives.Min(raw);
        double highest = TensorPrimitives.Max(raw);
        double width = RailWidth * (highest - lowest);
        int onRails = 0;
        foreach (float sample in raw)
        {
            onRails += sample <= lowest + width || sample >= highest - width ? 1 : 0;
        }

        return onRails <= MostOnRails * raw.Length;
    }
}
