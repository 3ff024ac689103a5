namespace EmgCore;

/// <summary>
/// Gathers each channel's <see cref="SignalSummary"/> from the raw frames, the clean frames and the rows of an analyzer.
/// Its memory is fixed, but for the levels that the two-pass method holds.
/// </summary>
internal sealed unsafe class Summarizer : IDisposable
{
    /// <summary>A recording of less than a window is taken as one, down to two cycles of the band's low edge.</summary>
    public const double ShortestWindowSeconds = 0.1;

    /// <summary>Work has at least this many times the RMS of rest.</summary>
    public const double WorkOverRest = 2;

    // Rest is a level that holds for three blocks, as it does between the steps of a walk.
    private const double BlockSeconds = 0.1;
    private const int RestBlocks = 3;

    private readonly Arena _memory = new();
    private readonly ContentCheck? _content;
    private readonly TickPowers _blocks;
    private readonly BurstSearch _search;
    private readonly FatigueTracker _tracker;
    private readonly SpectrumDoubts _band;
    private readonly double _windowSeconds;
    private readonly Channel* _channels;
    private readonly Action<Burst>? _onContraction;

    /// <param name="settings">Those of the analyzer.</param>
    /// <param name="bursts">Resolved settings for its clean frames.</param>
    /// <param name="onContraction">Is handed each burst, with times from the first clean frame.</param>
    public Summarizer(AnalyzerSettings settings, BurstSettings bursts, Action<Burst>? onContraction = null)
    {
        // A montage's channel has no raw samples of its own.
        _content = settings.Montage is null
            ? new ContentCheck(_memory, settings.SampleRateHz, settings.Channels)
            : null;
        _blocks = new TickPowers(_memory, bursts, BlockSeconds);
        _channels = _memory.Allocate<Channel>(bursts.Channels);
        _search = new BurstSearch(bursts, AddContraction);
        _tracker = FatigueTracker.For(settings, bursts.Channels);
        _band = SpectrumDoubts.Of(settings);
        _windowSeconds = settings.WindowSeconds;
        _onContraction = onContraction;
    }

    public void AddRaw(ReadOnlySpan<float> frames, long lostBefore)
    {
        if (lostBefore > 0)
        {
            _content?.ReportLost();
        }

        _content?.Add(frames);
    }

    public void AddClean(ReadOnlySpan<float> frames)
    {
        _search.Push(frames);
        fixed (float* first = frames)
        {
            int taken = 0;
            while (taken < frames.Length)
            {
                taken += _tracker.Channels * _blocks.Take(first + taken, (frames.Length - taken) / _tracker.Channels);
                for (int channel = 0; _blocks.HasEnded && channel < _tracker.Channels; channel++)
                {
                    _channels[channel].AddBlock(_blocks.Power(channel));
                }
            }
        }
    }

    public void ReportLost(long cleanFrames)
    {
        _search.ReportLost(cleanFrames);
        _blocks.ReportLost(cleanFrames);
    }

    public void AddRow(FeatureRow row, double rms, double mdfHz, double sampEn)
    {
        _tracker.AddRow(row, rms, mdfHz, sampEn: sampEn);
        if (rms > 0 && double.IsFinite(mdfHz))
        {
            // A window with an artifact counts only where there is no other.
            double weight = row.Flags.HasFlag(SignalFlags.Artifact) ? float.Epsilon : 1;
            _channels[row.Channel].Windows.Add(2 * Decibels.Of(rms), mdfHz, weight);
        }
    }

    /// <summary>After the last frame and row.</summary>
    public SignalSummary[] Finish()
    {
        _search.Finish();
        return [.. Enumerable.Range(0, _tracker.Channels).Select(Summarize)];
    }

    public void Dispose()
    {
        _search.Dispose();
        _tracker.Dispose();
        _memory.Dispose();
    }

    private void AddContraction(Burst burst)
    {
        ref Channel channel = ref _channels[burst.Channel];
        double seconds = burst.OffsetSeconds - burst.OnsetSeconds;
        channel.Contractions++;
        channel.WorkSeconds += seconds;
        channel.WorkEnergy += seconds * burst.Rms * burst.Rms;
        _onContraction?.Invoke(burst);
    }

    private SignalSummary Summarize(int index)
    {
        ref Channel channel = ref _channels[index];
        bool works = channel.Contractions > 0;
        double workPower = works
            ? channel.WorkEnergy / channel.WorkSeconds
            : channel.Blocks.MeanFrom(double.NegativeInfinity);
        double restPower = works ? Math.Min(channel.RestPower(workPower), workPower) : workPower;
        double workMdfHz = works
            ? channel.WorkMdfHz(workPower, restPower, _windowSeconds)
            : channel.Windows.MeanFrom(double.NegativeInfinity);
        var activity = new ChannelActivity(
            _content?.KindOf(index) ?? SignalKind.Emg,
            channel.Contractions,
            Math.Sqrt(restPower),
            Math.Sqrt(workPower),
            workMdfHz
        );
        return new SignalSummary(activity, activity.Judge(_tracker.GetReport(index), _band));
    }

    private struct Channel
    {
        /// <summary>The power of the blocks, by their level.</summary>
        public LevelHistogram Blocks;

        /// <summary>The median frequency of the windows, by their level.</summary>
        public LevelHistogram Windows;

        public long Contractions;
        public double WorkSeconds,
            WorkEnergy;

        public void AddBlock(double power)
        {
            if (double.IsFinite(power))
            {
                Blocks.Add(Decibels.Of(power), power);
            }
        }

        /// <summary>The mean over the windows that hold work; NaN if none does.</summary>
        public readonly double WorkMdfHz(double workPower, double restPower, double windowSeconds)
        {
            // A window that a burst fills by a quarter has half of its RMS.
            double partOfWork = workPower / 2 / 2;
            double workingPower = Math.Max(partOfWork, WorkOverRest * WorkOverRest * restPower);

            // Where bursts are briefer than that, a window must hold half of one.
            double halfABurst = WorkEnergy / Contractions / 2 / windowSeconds;
            bool isAnyWindowWork = Windows.HighestDb >= Decibels.Of(Math.Min(partOfWork, halfABurst));
            return isAnyWindowWork ? Windows.MeanFrom(Decibels.Of(workingPower)) : double.NaN;
        }

        /// <summary>Silence is rest only where nothing else lies under the work.</summary>
        public readonly double RestPower(double workPower)
        {
            double silentDb = Decibels.Of(workPower * Dropouts.SilentRatio * Dropouts.SilentRatio);
            double lowest = Blocks.MeanAtRest(RestBlocks, silentDb);
            return 2 * lowest < workPower ? lowest : Blocks.MeanAtRest(RestBlocks);
        }
    }
}
