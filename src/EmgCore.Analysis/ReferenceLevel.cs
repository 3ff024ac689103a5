namespace EmgCore.Analysis;

/// <summary>What a maximal contraction gives of one channel, for others to be in percent of.</summary>
/// <param name="Level">
/// Its highest envelope, away from artifacts if those reach a quarter higher; 0 if it is flat or never whole.
/// </param>
/// <param name="Peak">Its highest envelope anywhere.</param>
/// <param name="IsClipped">Whether it is clipped, so that the level may be too low.</param>
public readonly record struct ReferenceLevel(float Level, float Peak, bool IsClipped)
{
    // A quick, strong start is sometimes flagged too, so a flagged peak that is not far above the rest counts.
    private const float ClearlyHigher = 1.25f;

    /// <summary>Streams a recording through, and returns the level of each of the group's channels.</summary>
    /// <param name="group">The channels, and how they are cleaned.</param>
    /// <param name="configure">Given the envelope's default settings, returns those to use.</param>
    public static IReadOnlyList<ReferenceLevel> Of(
        ChannelGroup group,
        Func<EnvelopeSettings, EnvelopeSettings>? configure = null
    )
    {
        var envelopes = new EnvelopeAnalysis(group, configure);

        // A window that never fills would give too low a peak.
        bool hasWindow = envelopes.Settings.Kind == EnvelopeKind.MovingRms;
        group.RequireFit(hasWindow ? envelopes.MemoryFrames : 1);
        using var peaks = new StepPeaks(group, envelopes);
        new FeatureAnalysis(group.With(peaks.FlagSettings)).Run((rows, _) => peaks.AddFlags(rows), peaks.AddFrames);
        return [.. Enumerable.Range(0, group.Outputs.Count).Select(peaks.LevelOf)];
    }

    /// <summary>Each channel's highest envelope in each step of the short windows that give the flags.</summary>
    private sealed class StepPeaks : IDisposable
    {
        private readonly ChannelGroup _group;
        private readonly Envelope _envelope;
        private readonly int _step;
        private readonly int _spoiledSteps;
        private readonly List<float[]> _peaks = [];
        private readonly HashSet<(int Channel, long Step)> _spoiled = [];
        private readonly HashSet<int> _clipped = [];
        private long _frames;

        public StepPeaks(ChannelGroup group, EnvelopeAnalysis envelopes)
        {
            _group = group;
            _envelope = new Envelope(envelopes.Settings);
            (FlagSettings, int length) = group.FlagWindows();
            _step = length / 2;
            _spoiledSteps = ((length + envelopes.MemoryFrames - 1) / _step) + 1;
        }

        public AnalyzerSettings FlagSettings { get; }

        public void AddFrames(ReadOnlySpan<float> frames)
        {
            int channels = _envelope.Channels;
            float[] envelope = new float[frames.Length];
            _envelope.Process(frames, envelope);
            for (int first = 0; first < envelope.Length; first += channels, _frames++)
            {
                if (_frames % _step == 0)
                {
                    _peaks.Add(new float[channels]);
                }

                float[] peaks = _peaks[^1];
                for (int channel = 0; channel < channels; channel++)
                {
                    peaks[channel] = float.MaxNumber(peaks[channel], envelope[first + channel]);
                }
            }
        }

        public void AddFlags(ReadOnlySpan<FeatureRow> rows)
        {
            foreach (FeatureRow row in rows)
            {
                long firstStep = (FrameSpan.FrameAt(row.TimeSeconds, _group.SampleRateHz) - _group.Span.First) / _step;
                int steps = row.Flags.HasFlag(SignalFlags.Artifact) ? _spoiledSteps : 0;
                _spoiled.UnionWith(Enumerable.Range(0, steps).Select(later => (row.Channel, firstStep + later)));
                if (row.Flags.HasFlag(SignalFlags.Clipped))
                {
                    _clipped.Add(row.Channel);
                }
            }
        }

        public ReferenceLevel LevelOf(int channel)
        {
            float peak = _peaks.Max(step => step[channel]);
            var sound = _peaks.Where((_, step) => !_spoiled.Contains((channel, step)));
            float soundPeak = sound.Select(step => step[channel]).DefaultIfEmpty().Max();
            bool peakIsArtifact = soundPeak > 0 && peak > ClearlyHigher * soundPeak;
            return new ReferenceLevel(peakIsArtifact ? soundPeak : peak, peak, _clipped.Contains(channel));
        }

        public void Dispose() => _envelope.Dispose();
    }
}
