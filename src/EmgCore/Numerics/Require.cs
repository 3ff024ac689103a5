using System.Runtime.InteropServices;

namespace EmgCore;

/// <summary>
/// Argument checks. Each message starts with the argument's name, then gives its value and what is allowed.
/// </summary>
internal static class Require
{
    public const double MostSampleRateHz = 1e9;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Range(int value, int min, int max, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        if (value < min || value > max)
        {
            throw OutOfRange(name, value, min, max);
        }

        return value;
    }

    public static double Range(
        double value,
        double min,
        double max,
        [CallerArgumentExpression(nameof(value))] string name = ""
    ) => value >= min && value <= max ? value : throw OutOfRange(name, value, min, max);

    public static double Positive(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value > 0 && double.IsFinite(value) ? value : throw Error(name, $"is {value}; it must be finite and above 0");

    public static double NotNegative(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value >= 0 && double.IsFinite(value)
            ? value
            : throw Error(name, $"is {value}; it must be finite and at least 0");

    public static double Finite(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        double.IsFinite(value) ? value : throw Error(name, $"is {value}; it must be finite");

    /// <summary>A vanishing rate is refused too: a bin's width would round to 0, and indexes would overflow.</summary>
    public static bool IsSampleRate(double value) => value is >= 1e-30 and <= MostSampleRateHz;

    public static double SampleRate(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        IsSampleRate(value) ? value : throw Error(name, $"is {value}; it must be above 0, from 1e-30 to 1e9 Hz");

    public static double BelowNyquist(
        double value,
        double sampleRateHz,
        [CallerArgumentExpression(nameof(value))] string name = ""
    ) =>
        value > 0 && value < sampleRateHz / 2
            ? value
            : throw Error(
                name,
                $"is {value}; it must be above 0 and below half the sample rate, {sampleRateHz / 2} Hz"
            );

    public static T Defined<T>(T value, [CallerArgumentExpression(nameof(value))] string name = "")
        where T : struct, Enum =>
        Enum.IsDefined(value)
            ? value
            : throw Error(
                name,
                $"is {value}; it must be one of {string.Join(", ", Enum.GetValues<T>().Select(v => $"{v:D} ({v})"))}"
            );

    /// <summary>The whole number of frames nearest to a duration.</summary>
    public static int FramesIn(
        double seconds,
        double sampleRateHz,
        int min,
        int max,
        [CallerArgumentExpression(nameof(seconds))] string name = ""
    )
    {
        double frames = Math.Round(seconds * sampleRateHz, MidpointRounding.AwayFromZero);
        return frames >= min && frames <= max
            ? (int)frames
            : throw Error(
                name,
                $"is {seconds} s, which is {frames} samples at {sampleRateHz} Hz; it must be {min} to {max} samples"
            );
    }

    /// <summary>The number of frames in an interleaved block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int WholeFrames(int length, int frameLength, string name) =>
        length % frameLength == 0 ? length / frameLength : throw PartialFrame(name, length, frameLength);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Length(int length, long needed, string name)
    {
        if (length < needed)
        {
            throw TooShort(name, length, needed);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Apart<TA, TB>(ReadOnlySpan<TA> source, ReadOnlySpan<TB> destination, string name)
        where TA : unmanaged
        where TB : unmanaged
    {
        long offset = Unsafe.ByteOffset(
            ref Unsafe.As<TA, byte>(ref MemoryMarshal.GetReference(source)),
            ref Unsafe.As<TB, byte>(ref MemoryMarshal.GetReference(destination))
        );
        if (
            offset < (long)source.Length * sizeof(TA)
            && -offset < (long)destination.Length * sizeof(TB)
            && !source.IsEmpty
            && !destination.IsEmpty
        )
        {
            throw Overlap(name, offset);
        }
    }

    /// <summary>The frames of a block that is processed in place, or into a destination apart from it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Block(ReadOnlySpan<float> source, Span<float> destination, int channels)
    {
        Length(destination.Length, source.Length, nameof(destination));
        if (!Unsafe.AreSame(ref MemoryMarshal.GetReference(source), ref MemoryMarshal.GetReference(destination)))
        {
            Apart<float, float>(source, destination[..source.Length], nameof(destination));
        }

        return WholeFrames(source.Length, channels, nameof(source));
    }

    /// <summary>An error about the argument or property that <paramref name="expression"/> ends with.</summary>
    public static ArgumentException Error(string expression, FormattableString problem) =>
        new NamedArgumentException(
            expression[(expression.LastIndexOf('.') + 1)..],
            FormattableString.Invariant(problem)
        );

    private static ArgumentException OutOfRange(string name, double value, double min, double max) =>
        Error(name, $"is {value}; it must be {min} to {max}");

    private static ArgumentException PartialFrame(string name, int length, int frameLength) =>
        Error(name, $"holds {length} values; it must hold whole frames of {frameLength}");

    private static ArgumentException TooShort(string name, int length, long needed) =>
        Error(name, $"holds {length} values; it must hold at least {needed}");

    private static ArgumentException Overlap(string name, long offset) =>
        Error(name, $"overlaps another buffer of the call, {offset} bytes from its start; they must not overlap");
}

/// <summary>An argument error whose message opens with the name, so that a binding can respell it.</summary>
internal sealed class NamedArgumentException(string name, string problem) : ArgumentException(null, name)
{
    public string Problem => problem;

    /// <summary>The name as C and JSON spell it.</summary>
    public string SnakeName =>
        System
            .Text.Json.JsonNamingPolicy.SnakeCaseLower.ConvertName(ParamName!)
            .Replace("_seconds", "_s", StringComparison.Ordinal);

    public override string Message => $"{ParamName} {problem}.";
}
