namespace EmgCore.Native;

internal struct FatigueOutcome
{
    public nuint Size;
    public FatigueVerdict Verdict;
    public int Reserved;
    public long WorkingWindows;
    public double WorkingRms;
    public Trend Rms,
        Mdf,
        Velocity,
        SampEn;
    public FatigueReading Reading;
    public CannotTellCause Cause;

    public static FatigueOutcome Of(FatigueReport report) =>
        new()
        {
            Verdict = report.Verdict,
            WorkingWindows = report.WorkingWindows,
            WorkingRms = report.WorkingRms,
            Rms = report.Rms,
            Mdf = report.Mdf,
            Velocity = report.Velocity,
            SampEn = report.SampEn,
            Reading = report.Reading,
            Cause = report.Cause,
        };
}

internal static unsafe class FatigueExports
{
    [UnmanagedCallersOnly(EntryPoint = "emg_fatigue_create")]
    public static int Create(nuint channels, double windowSeconds, nint* result)
    {
        try
        {
            Out(result) = Handles.Add(new FatigueTracker(Count(channels), windowSeconds));
            return Ok;
        }
        catch (Exception e)
        {
            return Fail(e);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "emg_fatigue_set_band")]
    public static int SetBand(nint fatigue, double lowHz, double highHz)
    {
        try
        {
            using var use = Handles.Enter<FatigueTracker>(fatigue);
            use.Target.Band = (lowHz, highHz);
            return Ok;
        }
        catch (Exception e)
        {
            return Fail(e);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "emg_fatigue_add")]
    public static int Add(
        nint fatigue,
        nuint channel,
        double timeSeconds,
        double rms,
        double mdfHz,
        double velocityMPerS,
        double sampEn
    )
    {
        try
        {
            using var use = Handles.Enter<FatigueTracker>(fatigue);
            use.Target.Add(Count(channel), timeSeconds, rms, mdfHz, velocityMPerS, sampEn);
            return Ok;
        }
        catch (Exception e)
        {
            return Fail(e);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "emg_fatigue_add_row")]
    public static int AddRow(
        nint fatigue,
        FeatureRow* row,
        double rms,
        double mdfHz,
        double velocityMPerS,
        double sampEn
    )
    {
        try
        {
            using var use = Handles.Enter<FatigueTracker>(fatigue);
            use.Target.AddRow(*NotNull(row, nameof(row)), rms, mdfHz, velocityMPerS, sampEn);
            return Ok;
        }
        catch (Exception e)
        {
            return Fail(e);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "emg_fatigue_get_report")]
    public static int GetReport(nint fatigue, nuint channel, FatigueOutcome* result, nuint size)
    {
        try
        {
            using var use = Handles.Enter<FatigueTracker>(fatigue);
            Sized.Write(result, size, FatigueOutcome.Of(use.Target.GetReport(Count(channel))));
            return Ok;
        }
        catch (Exception e)
        {
            return Fail(e);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "emg_fatigue_reset")]
    public static int Reset(nint fatigue) => Handles.Call<FatigueTracker>(fatigue, &Reset);

    [UnmanagedCallersOnly(EntryPoint = "emg_fatigue_destroy")]
    public static void Destroy(nint fatigue) => Handles.Destroy<FatigueTracker>(fatigue);

    [UnmanagedCallersOnly(EntryPoint = "emg_fit_repetitions")]
    public static int FitRepetitions(Repetition* repetitions, nuint count, FatigueOutcome* result, nuint size)
    {
        try
        {
            FatigueReport report = Repetitions.FitTrends(Buffer(repetitions, count, 1, nameof(repetitions)));
            Sized.Write(result, size, FatigueOutcome.Of(report));
            return Ok;
        }
        catch (Exception e)
        {
            return Fail(e);
        }
    }

    private static void Reset(FatigueTracker fatigue) => fatigue.Reset();
}
