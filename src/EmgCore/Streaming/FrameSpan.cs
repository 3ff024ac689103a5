namespace EmgCore;

/// <summary>Frames from the first up to, and not including, the end. They count from 0, gaps included.</summary>
internal readonly record struct FrameSpan(long First, long End)
{
    /// <summary>Later than any frame.</summary>
    public const long Never = Limits.Frames;

    public static FrameSpan Whole => new(0, Never);

    public long Length => End - First;

    /// <summary>The frames whose times lie from one time up to, and not including, another.</summary>
    public static FrameSpan Of(double fromSeconds, double toSeconds, double sampleRateHz) =>
        new(FrameAt(fromSeconds, sampleRateHz), FrameAt(toSeconds, sampleRateHz));

    /// <summary>The first frame at or after a time, which may have been rounded when it was written.</summary>
    public static long FrameAt(double seconds, double sampleRateHz)
    {
        const double RoundingFrames = 0.01;
        return (long)Math.Clamp(Math.Ceiling((seconds * sampleRateHz) - RoundingFrames), -Never, Never);
    }

    public static void RequireTimes(double fromSeconds, double toSeconds)
    {
        Require.NotNegative(fromSeconds);
        if (!(toSeconds > fromSeconds))
        {
            throw Require.Error(nameof(toSeconds), $"is {toSeconds}; it must be later than the start, {fromSeconds}");
        }
    }

    /// <summary>The frames that it shares with another span; none if the length is 0.</summary>
    public FrameSpan Within(FrameSpan other)
    {
        long first = Math.Clamp(First, other.First, other.End);
        return new FrameSpan(first, Math.Clamp(End, first, other.End));
    }
}
