namespace EmgCore.Native;

internal struct CSummary
{
    public nuint Size;
    public SignalKind Kind;
    public FatigueReading Reading;
    public CannotTellCause Cause;
    public int Reserved;
    public long Contractions;
    public double RestRms,
        WorkRms,
        WorkMdfHz,
        MdfChangePercent,
        MdfChangeErrorPercent,
        RmsChangePercent,
        RmsChangeErrorPercent;

    public static CSummary Of(SignalSummary summary) =>
        new()
        {
            Kind = summary.Activity.Kind,
            Reading = summary.Fatigue.Reading,
            Cause = summary.Fatigue.Cause,
            Contractions = summary.Activity.Contractions,
            RestRms = summary.Activity.RestRms,
            WorkRms = summary.Activity.WorkRms,
            WorkMdfHz = summary.Activity.WorkMdfHz,
            MdfChangePercent = summary.Fatigue.Mdf.ChangePercent,
            MdfChangeErrorPercent = summary.Fatigue.Mdf.ChangeErrorPercent,
            RmsChangePercent = summary.Fatigue.Rms.ChangePercent,
            RmsChangeErrorPercent = summary.Fatigue.Rms.ChangeErrorPercent,
        };
}

internal static unsafe class SummaryExports
{
    [UnmanagedCallersOnly(EntryPoint = "emg_summarize_recording")]
    public static int Summarize(
        CAnalyzerSettings* settings,
        CBurstSettings* bursts,
        float* recording,
        nuint frames,
        CSummary* summaries,
        nuint count,
        nuint size
    )
    {
        try
        {
            AnalyzerSettings analyzer = Sized.Read(settings).Settings();
            int channels = Require.Range(analyzer.Channels, 1, Limits.Channels);
            IReadOnlyList<SignalSummary> found = SignalSummary.Of(
                analyzer,
                Buffer(recording, frames, channels, nameof(recording)),
                bursts is null ? null : Sized.Read(bursts, nameof(bursts)).Settings()
            );
            Require.Range(Count(count), found.Count, found.Count, nameof(count));
            foreach (var (channel, summary) in found.Index())
            {
                Sized.Write((CSummary*)((byte*)summaries + ((nuint)channel * size)), size, CSummary.Of(summary));
            }

            return Ok;
        }
        catch (Exception e)
        {
            return Fail(e);
        }
    }
}
