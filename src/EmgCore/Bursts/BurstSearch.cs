namespace EmgCore;

/// <summary>
/// Takes any amount of a recording, and hands on its bursts by any method: each once it has ended, or with two-pass all
/// at the end.
/// </summary>
internal sealed class BurstSearch : IDisposable
{
    /// <summary>The filter for frames that are clean already.</summary>
    public static readonly FilterDesign PassAll = FilterDesign.FromSos([1, 0, 0, 1, 0, 0]);

    private readonly Action<Burst> _onBurst;
    private readonly Burst[] _ended;

    /// <param name="settings">Resolved ones.</param>
    /// <param name="onBurst">Is handed each burst.</param>
    public BurstSearch(BurstSettings settings, Action<Burst> onBurst)
    {
        _onBurst = onBurst;
        _ended = new Burst[settings.Channels];
        Levels = settings.Method == BurstMethod.TwoPass ? new LevelRecord(settings) : null;
        Detector = Levels is null ? new BurstDetector(settings) : null;
    }

    /// <summary>Null unless the method is two-pass.</summary>
    public LevelRecord? Levels { get; }

    /// <summary>Null if it is.</summary>
    public BurstDetector? Detector { get; }

    /// <summary>A method and its settings, or the defaults, for frames that a front end has cleaned.</summary>
    public static BurstSettings ForClean(BurstSettings? settings, double sampleRateHz, int channels) =>
        (settings ?? new BurstSettings(sampleRateHz)) with
        {
            SampleRateHz = sampleRateHz,
            Channels = channels,
            Filter = PassAll,
        };

    /// <summary>Resolves the settings for a recording that can be read again, and learns a threshold's rest from it.</summary>
    /// <param name="settings">As they were given.</param>
    /// <param name="read">Pushes the whole recording into a search.</param>
    public static BurstSettings ForWhole(BurstSettings settings, Action<BurstSearch> read)
    {
        settings = settings.Resolved(isWholeRecording: true);
        if (!settings.SetsAThreshold || settings.RestLevels is not null)
        {
            return settings;
        }

        using var learning = new BurstSearch(settings, _ => { });
        read(learning);
        RestLevel[] levels = [.. Enumerable.Range(0, settings.Channels).Select(learning.Detector!.GetRestLevel)];
        if (settings.RestSeconds is var (from, to) && levels.All(level => double.IsNaN(level.Mean)))
        {
            throw Require.Error(
                nameof(settings.RestSeconds),
                $"is {from} to {to}, which holds too few samples of the recording"
            );
        }

        return settings with
        {
            RestLevels = levels,
            RestSeconds = null,
        };
    }

    public static unsafe void Run(BurstSettings settings, ReadOnlySpan<float> recording, Action<Burst> onBurst)
    {
        ArgumentNullException.ThrowIfNull(settings);
        fixed (float* first = recording)
        {
            var frames = new PinnedFrames(first, recording.Length);
            using var search = new BurstSearch(ForWhole(settings, learning => learning.Push(frames.Span)), onBurst);
            search.Push(recording);
            search.Finish();
        }
    }

    public void Push(ReadOnlySpan<float> frames)
    {
        Levels?.Push(frames);
        while (Detector is not null && !frames.IsEmpty)
        {
            int taken = Detector.Push(frames);
            frames = frames[(taken * Detector.Channels)..];
            while (Detector.Read(_ended) is > 0 and int count)
            {
                Array.ForEach(_ended[..count], _onBurst);
            }
        }
    }

    public void ReportLost(long frames)
    {
        Levels?.ReportLost(frames);
        Detector?.ReportLost(frames);
    }

    /// <summary>Hands on the bursts that are left after the last frame.</summary>
    public void Finish()
    {
        for (int channel = 0; channel < _ended.Length; channel++)
        {
            Levels?.FindBursts(channel, _onBurst);
            if (Detector?.Current(channel) is Burst underWay)
            {
                _onBurst(underWay);
            }
        }
    }

    public void Dispose()
    {
        Levels?.Dispose();
        Detector?.Dispose();
    }
}
