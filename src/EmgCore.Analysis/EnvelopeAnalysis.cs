namespace EmgCore.Analysis;

/// <summary>The envelopes of a group's channels over a whole recording.</summary>
public sealed class EnvelopeAnalysis
{
    /// <summary>Checks the settings. Nothing is read yet.</summary>
    /// <param name="group">The channels, and how they are cleaned.</param>
    /// <param name="configure">Given the envelope's default settings, returns those to use.</param>
    public EnvelopeAnalysis(ChannelGroup group, Func<EnvelopeSettings, EnvelopeSettings>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(group);
        Group = group;
        var defaults = new EnvelopeSettings(group.SampleRateHz, group.Outputs.Count);
        Settings = configure?.Invoke(defaults) ?? defaults;
        group.RequireOutputShape(Settings.SampleRateHz, Settings.Channels);
        new Envelope(Settings).Dispose();
        new FrontEnd(group.Settings).Dispose();
    }

    /// <summary>The channels and their settings.</summary>
    public ChannelGroup Group { get; }

    /// <summary>The frames from one value that is handed on to the next.</summary>
    public long StepFrames
    {
        get;
        init => field = (long)Require.Range(value, 1, (double)(1L << 53), nameof(StepFrames));
    } = 1;

    internal EnvelopeSettings Settings { get; }

    /// <summary>
    /// The frames for which the envelope remembers a sample: its window, or two periods of its low-pass.
    /// </summary>
    internal int MemoryFrames =>
        Settings.Kind == EnvelopeKind.MovingRms
            ? Require.FramesIn(Settings.WindowSeconds, Settings.SampleRateHz, 1, Limits.WindowLength)
            : (int)Math.Min(2 * Settings.SampleRateHz / Settings.SmoothingHz, Limits.WindowLength);

    /// <summary>
    /// Streams the recording through, and returns each channel's highest envelope, unscaled. For a reference, take
    /// <see cref="ReferenceLevel.Of"/>, which passes over artifacts.
    /// </summary>
    /// <param name="onFrames">
    /// Is handed the envelope at every step from the start, some frames at a time, with NaN in the gaps.
    /// </param>
    /// <param name="reference">A level for each channel, to give the envelope in percent of; none if null.</param>
    /// <param name="progress">Is told the share that is done, from 0 to 1.</param>
    public IReadOnlyList<float> Run(
        Action<ReadOnlySpan<float>>? onFrames = null,
        IReadOnlyList<float>? reference = null,
        Action<double>? progress = null
    )
    {
        using var envelope = new Envelope(Settings);
        envelope.SetReference([.. reference ?? []]);
        var steps = new StepPicker(envelope.Channels, StepFrames, onFrames);
        Group.ReadClean(
            Group.Settled(),
            new FrameSink(Take, steps.AddMissing),
            new FrameSink(RunIn, _ => { }),
            progress
        );

        float[] peaks = new float[envelope.Channels];
        envelope.GetPeaks(peaks);
        return peaks;

        void RunIn(Span<float> frames)
        {
            envelope.Process(frames, frames);
            envelope.ForgetPeaks();
        }

        void Take(Span<float> frames)
        {
            envelope.Process(frames, frames);
            steps.Add(frames);
        }
    }

    /// <summary>Hands on every so many frames of a stream.</summary>
    private sealed class StepPicker(int channels, long stepFrames, Action<ReadOnlySpan<float>>? take)
    {
        private const int MissingBlockFrames = 256;
        private long _untilNext;

        /// <summary>The picked frames are moved to the front of those that are given.</summary>
        public void Add(Span<float> frames)
        {
            int count = frames.Length / channels;
            int picked = 0;
            for (; _untilNext < count; _untilNext += stepFrames, picked++)
            {
                frames.Slice((int)_untilNext * channels, channels).CopyTo(frames[(picked * channels)..]);
            }

            _untilNext -= count;
            if (picked > 0)
            {
                take?.Invoke(frames[..(picked * channels)]);
            }
        }

        public void AddMissing(long frames)
        {
            long picked = (frames - _untilNext + stepFrames - 1) / stepFrames;
            _untilNext += (picked * stepFrames) - frames;
            float[] missing = new float[MissingBlockFrames * channels];
            Array.Fill(missing, float.NaN);
            for (; picked > 0 && take is not null; picked -= MissingBlockFrames)
            {
                take(missing.AsSpan(0, (int)Math.Min(picked, MissingBlockFrames) * channels));
            }
        }
    }
}
