namespace EmgCore.Native;

internal struct CEpoch
{
    public long FirstFrame,
        EndFrame;
    public int Channel;
    public SignalFlags Flags;
    public int IsSound;
    public int Reserved;
}

internal static unsafe class EpochExports
{
    [UnmanagedCallersOnly(EntryPoint = "emg_measure_epochs")]
    public static int Measure(
        CAnalyzerSettings* settings,
        float* recording,
        nuint frames,
        int zeroPhase,
        CEpoch* epochs,
        nuint count,
        double* values
    )
    {
        try
        {
            AnalyzerSettings analyzer = Sized.Read(settings).Settings();
            int channels = Require.Range(analyzer.Channels, 1, Limits.Channels);
            int columns = EpochFeatures.ColumnsOf(analyzer).Count;
            var raw = new PinnedFrames(recording, Buffer(recording, frames, channels, nameof(recording)).Length);
            CEpoch[] given = [.. Buffer(epochs, count, 1, nameof(epochs))];
            Buffer(values, count, columns, nameof(values));

            using var whole = new WholeEpochs(analyzer, raw, zeroPhase != 0);
            whole.Measure(
                [.. given.Select(one => (new FrameSpan(one.FirstFrame, one.EndFrame), one.Channel))],
                (index, found) =>
                {
                    epochs[index].Flags = found.Flags;
                    epochs[index].IsSound = found.IsSound ? 1 : 0;
                    found.Values.CopyTo(new Span<double>(values + (index * columns), columns));
                }
            );
            return Ok;
        }
        catch (Exception e)
        {
            return Fail(e);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "emg_average_cycles")]
    public static int Average(
        CEnvelopeSettings* settings,
        float* envelope,
        nuint frames,
        double* events,
        nuint eventCount,
        int keepOdd,
        double* mean,
        double* deviation,
        long* counts,
        int* isUsed
    )
    {
        try
        {
            EnvelopeSettings shape = Sized.Read(settings).Settings();
            new Envelope(shape).Dispose();
            Span<float> samples = Buffer(envelope, frames, shape.Channels, nameof(envelope));
            Require.Range(Count(frames), 1, int.MaxValue, nameof(frames));
            Cycle[] all = CyclesOf([.. Buffer(events, eventCount, 1, "events_s")], shape.SampleRateHz, Count(frames));
            Cycle[] regular = keepOdd != 0 ? all : Cycle.WithoutOdd(all);
            var averager = new CycleAverager(shape, firstFrame: 0, regular);
            averager.Add(samples);
            averager.Finish();

            Span<double> means = Buffer(mean, CycleAverager.Points, shape.Channels, nameof(mean));
            Span<double> deviations = Buffer(deviation, CycleAverager.Points, shape.Channels, "sd");
            for (int channel = 0; channel < shape.Channels; channel++)
            {
                var profile = averager.ProfileOf(channel);
                profile.Mean.CopyTo(means[(channel * CycleAverager.Points)..]);
                profile.StandardDeviation.CopyTo(deviations[(channel * CycleAverager.Points)..]);
                Offer(counts is null ? null : counts + channel, profile.Cycles);
            }

            HashSet<Cycle> used = [.. regular];
            for (int cycle = 0; isUsed is not null && cycle < all.Length; cycle++)
            {
                isUsed[cycle] = used.Contains(all[cycle]) ? 1 : 0;
            }

            return Ok;
        }
        catch (Exception e)
        {
            return Fail(e);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "emg_cocontraction")]
    public static int CoContraction(double* first, double* second, int areInPercent, double* result)
    {
        try
        {
            Out(result) = Cycle.CoContraction(
                Buffer(first, CycleAverager.Points, 1, nameof(first)).ToArray(),
                Buffer(second, CycleAverager.Points, 1, nameof(second)).ToArray(),
                areInPercent != 0
            );
            return Ok;
        }
        catch (Exception e)
        {
            return Fail(e);
        }
    }

    private static Cycle[] CyclesOf(double[] events, double sampleRateHz, int frames)
    {
        Cycle[] cycles = [.. events.Zip(events.Skip(1), (start, end) => new Cycle(start, end))];
        bool IsRecorded(double seconds) =>
            FrameSpan.FrameAt(seconds, sampleRateHz) is >= 0 and long frame && frame <= frames;
        if (cycles is [] || !events.All(IsRecorded) || !cycles.All(cycle => cycle.Seconds > 0))
        {
            throw Require.Error("events_s", $"must be two or more rising times within the envelope's frames");
        }

        return cycles;
    }
}
