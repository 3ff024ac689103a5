namespace EmgCore.Native;

internal unsafe struct CBurstSettings : ISized<CBurstSettings>
{
    public nuint Size;
    public double SampleRateHz;
    public nuint Channels;
    public double* Sos;
    public nuint Sections;
    public double ThresholdDb,
        RangeDb,
        MinBurstSeconds,
        MinRestSeconds;
    public BurstMethod Method;
    public int HasRestStretch;
    public double RestFromSeconds,
        RestToSeconds;
    public RestLevel* RestLevels;
    public double ThresholdDeviations,
        TkeoDeviations;

    public static CBurstSettings Defaults =>
        new()
        {
            Channels = 1,
            ThresholdDb = BurstSettings.DefaultThresholdDb,
            RangeDb = BurstSettings.DefaultRangeDb,
            MinBurstSeconds = BurstSettings.DefaultMinBurstSeconds,
            MinRestSeconds = BurstSettings.DefaultMinRestSeconds,
            ThresholdDeviations = ThresholdJudge.UsualDeviations,
            TkeoDeviations = ThresholdJudge.UsualDeviationsOfTkeo,
        };

    public readonly BurstSettings Settings() =>
        new(SampleRateHz, Count(Channels))
        {
            Filter = Sections == 0 ? null : FilterExports.Sections(Sos, Sections),
            Method = Method,
            GivenThresholdDb = Changed(ThresholdDb, BurstSettings.DefaultThresholdDb),
            GivenRangeDb = Changed(RangeDb, BurstSettings.DefaultRangeDb),
            GivenMinBurstSeconds = Changed(MinBurstSeconds, BurstSettings.DefaultMinBurstSeconds),
            GivenMinRestSeconds = Changed(MinRestSeconds, BurstSettings.DefaultMinRestSeconds),
            RestSeconds = HasRestStretch == 0 ? null : (RestFromSeconds, RestToSeconds),
            RestLevels = RestLevels is null ? null : new CallerList<RestLevel>(RestLevels, Count(Channels)),
            StandardDeviations = Method switch
            {
                BurstMethod.Threshold => ThresholdDeviations,
                BurstMethod.Tkeo => TkeoDeviations,
                _ => null,
            },
        };

    private static double? Changed(double value, double usual) => value == usual ? null : value;
}

internal static unsafe class BurstExports
{
    [UnmanagedCallersOnly(EntryPoint = "emg_bursts_settings_init")]
    public static int Init(CBurstSettings* settings, nuint size) => Sized.Init(settings, size);

    [UnmanagedCallersOnly(EntryPoint = "emg_bursts_create")]
    public static int Create(CBurstSettings* settings, nint* result)
    {
        try
        {
            Out(result) = Handles.Add(new BurstDetector(Sized.Read(settings).Settings()));
            return Ok;
        }
        catch (Exception e)
        {
            return Fail(e);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "emg_bursts_push")]
    public static int Push(nint bursts, float* input, nuint frames, nuint* taken)
    {
        try
        {
            ref nuint result = ref Out(taken, nameof(taken));
            using var use = Handles.Enter<BurstDetector>(bursts);
            result = (nuint)use.Target.Push(Buffer(input, frames, use.Target.Channels, "in"));
            return Ok;
        }
        catch (Exception e)
        {
            return Fail(e);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "emg_bursts_report_lost")]
    public static int ReportLost(nint bursts, ulong frames)
    {
        try
        {
            using var use = Handles.Enter<BurstDetector>(bursts);
            use.Target.ReportLost((long)Require.Range(frames, 0, (double)(1L << 53)));
            return Ok;
        }
        catch (Exception e)
        {
            return Fail(e);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "emg_bursts_read")]
    public static int Read(nint bursts, Burst* output, nuint capacity, nuint* count)
    {
        try
        {
            ref nuint result = ref Out(count, nameof(count));
            using var use = Handles.Enter<BurstDetector>(bursts);
            result = (nuint)use.Target.Read(Buffer(output, capacity, 1, "out"));
            return Ok;
        }
        catch (Exception e)
        {
            return Fail(e);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "emg_bursts_current")]
    public static int Current(nint bursts, nuint channel, Burst* output, nuint* count)
    {
        try
        {
            ref nuint result = ref Out(count, nameof(count));
            using var use = Handles.Enter<BurstDetector>(bursts);
            Burst? current = use.Target.Current(Count(channel));
            Offer(output, current ?? default);
            result = current is null ? 0u : 1u;
            return Ok;
        }
        catch (Exception e)
        {
            return Fail(e);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "emg_bursts_get_rest_level")]
    public static int GetRestLevel(nint bursts, nuint channel, RestLevel* result)
    {
        try
        {
            using var use = Handles.Enter<BurstDetector>(bursts);
            Out(result) = use.Target.GetRestLevel(Count(channel));
            return Ok;
        }
        catch (Exception e)
        {
            return Fail(e);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "emg_find_bursts")]
    public static int Find(
        CBurstSettings* settings,
        float* recording,
        nuint frames,
        Burst* output,
        nuint capacity,
        nuint* count
    )
    {
        try
        {
            ref nuint result = ref Out(count, nameof(count));
            BurstSettings given = Sized.Read(settings).Settings();
            int channels = Require.Range(given.Channels, 1, Limits.Channels);
            Span<Burst> room = Buffer(output, capacity, 1, "out");
            IReadOnlyList<Burst> found = BurstDetector.Find(
                given,
                Buffer(recording, frames, channels, nameof(recording))
            );
            found.Take(room.Length).ToArray().CopyTo(room);
            result = (nuint)found.Count;
            return Ok;
        }
        catch (Exception e)
        {
            return Fail(e);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "emg_bursts_reset")]
    public static int Reset(nint bursts) => Handles.Call<BurstDetector>(bursts, &Reset);

    [UnmanagedCallersOnly(EntryPoint = "emg_bursts_destroy")]
    public static void Destroy(nint bursts) => Handles.Destroy<BurstDetector>(bursts);

    private static void Reset(BurstDetector bursts) => bursts.Reset();
}
