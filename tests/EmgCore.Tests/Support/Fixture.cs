using System.Text.Json.Nodes;

namespace EmgCore.Tests;

internal static class Fixture
{
    public static string Root { get; } = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    public static JsonNode Analysis { get; } = Json("analysis.json");

    public static float[] Signal => [.. Analysis["signal"].Numbers().Select(v => (float)v)];

    public static string? Recordings =>
        Environment.GetEnvironmentVariable("EMGCORE_RECORDINGS") is { Length: > 0 } folder ? folder : null;

    public static string Path(string name) => System.IO.Path.Combine(Root, "fixtures", name);

    public static string Recording(string name) => System.IO.Path.Combine(Recordings!, name);

    public static JsonNode Json(string name) => JsonNode.Parse(File.ReadAllText(Path(name)))!;

    public static double[] Numbers(this JsonNode? node) => [.. node!.AsArray().Select(v => (double)v!)];

    public static IEnumerable<JsonNode> Items(this JsonNode? node) => node!.AsArray()!;

    public static double Number(this JsonNode node, string key) => (double)node[key]!;

    /// <summary>The rows of a plain CSV table, by column name.</summary>
    public static List<Dictionary<string, string>> Table(string text)
    {
        string[][] rows =
        [
            .. text.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Where(l => l[0] != '#')
                .Select(l => l.Split(',')),
        ];
        return [.. rows.Skip(1).Select(row => rows[0].Zip(row).ToDictionary())];
    }

    public static double Number(this Dictionary<string, string> row, string column) =>
        double.Parse(row[column], System.Globalization.CultureInfo.InvariantCulture);

    private static string FindRoot(DirectoryInfo folder) =>
        folder.GetFiles("EmgCore.sln").Length > 0 ? folder.FullName : FindRoot(folder.Parent!);
}

/// <summary>A test on other people's recordings, which are not part of the repository.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class RecordingFactAttribute : FactAttribute
{
    public RecordingFactAttribute() => Skip = Fixture.Recordings is null ? "EMGCORE_RECORDINGS is not set." : null;
}

public sealed class RecordingTheoryAttribute : TheoryAttribute
{
    public RecordingTheoryAttribute() => Skip = Fixture.Recordings is null ? "EMGCORE_RECORDINGS is not set." : null;
}
