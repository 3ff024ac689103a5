namespace EmgCore;

/// <summary>Runs a <see cref="Summarizer"/> over a recording that is held in memory.</summary>
internal static unsafe class WholeSummary
{
    public static SignalSummary[] Of(AnalyzerSettings settings, ReadOnlySpan<float> recording, BurstSettings? bursts)
    {
        ArgumentNullException.ThrowIfNull(settings);
        double seconds = recording.Length / Math.Max(1, settings.Channels) / settings.SampleRateHz;
        bool isOneWindow = seconds < settings.WindowSeconds && seconds >= Summarizer.ShortestWindowSeconds;
        settings = isOneWindow ? settings with { WindowSeconds = seconds } : settings;
        fixed (float* first = recording)
        {
            var whole = new WholeRecording(settings, new PinnedFrames(first, recording.Length));
            bursts = BurstSearch.ForWhole(
                BurstSearch.ForClean(bursts, settings.SampleRateHz, whole.OutputChannels),
                search => whole.ReadClean(search.Push)
            );
            using var summarizer = new Summarizer(settings, bursts);
            summarizer.AddRaw(recording, lostBefore: 0);
            whole.Analyze(
                settings with
                {
                    Features = [Feature.Rms, Feature.Mdf],
                },
                frames => summarizer.AddClean(frames),
                (rows, values) =>
                {
                    for (int r = 0; r < rows.Length; r++)
                    {
                        summarizer.AddRow(rows[r], values[2 * r], values[(2 * r) + 1], sampEn: double.NaN);
                    }
                }
            );
            return summarizer.Finish();
        }
    }
}
