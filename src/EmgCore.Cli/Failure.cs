using System.Text.Json;
using System.Text.RegularExpressions;

namespace EmgCore.Cli;

/// <summary>Turns what went wrong into a message and an exit code.</summary>
internal static class Failure
{
    private const int BadDataCode = 1;
    private const int BadCallCode = 2;
    private const int BrokenPipeErrno = 32;
    private const int WindowsBrokenPipe = unchecked((int)0x8007006D);
    private const int WindowsPipeClosing = unchecked((int)0x800700E8);
    private const int WindowsPipeNotConnected = unchecked((int)0x800700E9);

    public static int BadCall(string message) => Fail(BadCallCode, message);

    public static int Report(Exception error)
    {
        var (code, message) = Describe(error);
        return code == 0 ? 0 : Fail(code, message);
    }

    public static (int Code, string Message) Describe(Exception error) =>
        error switch
        {
            AggregateException many => Describe(many.Flatten().InnerExceptions[0]),

            // The reader of a pipe has had enough, as head does.
            IOException { HResult: BrokenPipeErrno } => (0, ""),
            IOException { HResult: WindowsBrokenPipe or WindowsPipeClosing or WindowsPipeNotConnected } => (0, ""),
            ArgumentOutOfRangeException { ParamName: "value" } => (
                BadDataCode,
                "The output is larger than the system allows."
            ),
            ArgumentException refusal => (BadCallCode, InTermsOfOptions(refusal)),
            InvalidDataException or IOException or UnauthorizedAccessException or OutOfMemoryException => (
                BadDataCode,
                error.Message
            ),
            _ => (BadDataCode, $"This is a fault in EmgCore; please report it. {error}"),
        };

    /// <summary>What ends a run in which some files failed. It is a bad call only if the call suited none.</summary>
    public static Exception OfFiles(IReadOnlyList<Exception> errors, int files)
    {
        if (errors.Count < files)
        {
            return new InvalidDataException(
                $"{errors.Count} of {files} files failed; the rows of the others are written."
            );
        }

        const string Message = "No file could be analyzed.";
        bool isTheCallsFault = errors.All(error => Describe(error).Code == BadCallCode);
        return isTheCallsFault ? new ArgumentException(Message) : new InvalidDataException(Message);
    }

    private static int Fail(int code, string message)
    {
        Terminal.Say($"error: {message}");
        return code;
    }

    /// <summary>The library's messages start with a setting's name, where a user expects an option's.</summary>
    private static string InTermsOfOptions(ArgumentException error)
    {
        if (error.ParamName is not string setting || !error.Message.StartsWith(setting + " ", StringComparison.Ordinal))
        {
            return error.Message;
        }

        string complaint = error.Message[setting.Length..];
        return OptionFor(setting) + complaint.Replace($" (Parameter '{setting}')", "", StringComparison.Ordinal);
    }

    private static string OptionFor(string setting) =>
        JsonNamingPolicy.KebabCaseLower.ConvertName(setting) switch
        {
            "sample-rate-hz" => "--rate",
            "low-hz" => "The low edge of --band",
            "high-hz" => "The high edge of --band",
            "rows" or "columns" or "channel-map" => $"--grid: {setting}",
            "mains-harmonics" => "--harmonics",
            "kind" => "--montage",
            "decimal-mark" => "--decimal",
            "standard-deviations" => "--sd",
            "clip-low" => "--clip",
            "frames" or "length" => "The recording's length in frames",
            string name => "--" + WithoutUnit(name),
        };

    private static string WithoutUnit(string name) => Regex.Replace(name, "-(seconds|hz|mm|um|deg|[sm]-per-[ms])$", "");
}
