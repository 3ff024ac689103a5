namespace EmgCore.Analysis;

/// <summary>What the whole of a file tells about its flags. Each answer takes a pass, made when it is first needed.</summary>
/// <param name="whole">The group from the recording's start to its end.</param>
/// <param name="channels">Its inputs among the recording's channels.</param>
internal sealed class Hindsight(ChannelGroup whole, int[] channels)
{
    private (float Low, float High)[]? _rails;
    private bool[]? _removesHeartbeats;

    /// <summary>Settings for an analyzer whose flags are to know the file's rails.</summary>
    public AnalyzerSettings WithRails(AnalyzerSettings settings) =>
        whole.IsLive || settings.ClipLevels is not null ? settings : settings.WithRails(_rails ??= FindRails());

    /// <summary>Tells a summary that has the flag of heartbeats whether their removal would act on its channel.</summary>
    public ChannelSummary Checked(ChannelSummary summary, int channel)
    {
        bool isInQuestion = summary.FlaggedWindows.ContainsKey(SignalFlags.Ecg) && !whole.Settings.RemoveEcg;
        return isInQuestion && !whole.IsLive
            ? summary with
            {
                HasRemovableHeartbeats = (_removesHeartbeats ??= TryRemoval())[channel],
            }
            : summary;
    }

    private (float Low, float High)[] FindRails()
    {
        using var search = new RailSearch(channels.Length) { IsStated = IsStatedRail };
        whole.ReadRaw(whole.Settled(), (frames, _) => search.Add(frames), progress: null);
        return search.Rails();
    }

    private bool IsStatedRail(int input, float extreme)
    {
        Quantization? scale = whole.Recording.QuantizationOf(channels[input]);
        double count = scale?.ToStored(extreme) ?? extreme;
        return scale?.Range is var (min, max) ? count <= min || count >= max : RailSearch.IsEndOfAConverter(count);
    }

    private bool[] TryRemoval()
    {
        bool[] removes = new bool[whole.Outputs.Count];
        using var stream = new CleanStream(whole.Settings with { RemoveEcg = true }, new FrameSink(_ => { }, _ => { }));
        whole.ReadRaw(whole.Settled(), Push, progress: null);
        return removes;

        void Push(ReadOnlySpan<float> frames, long lostBefore)
        {
            stream.Push(frames, lostBefore);
            for (int channel = 0; channel < removes.Length; channel++)
            {
                removes[channel] |= stream.RemovesHeartbeats(channel);
            }
        }
    }
}
