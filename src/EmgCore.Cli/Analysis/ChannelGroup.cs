namespace EmgCore.Cli;

/// <summary>Channels of one rate, which are processed together, and the names of what their montage gives.</summary>
internal sealed record ChannelGroup(int[] Indexes, ChannelInfo[] Inputs, AnalyzerOptions Options)
{
    public double SampleRateHz => Options.SampleRateHz;

    /// <summary>The input channels that are replaced by their neighbors.</summary>
    public int[] Filled { get; init; } = [];

    public long? Frames => Inputs.Max(c => c.Samples);

    /// <summary>Each output channel's name, unit and place on the grid.</summary>
    public (string Name, string Unit, int Row, int Column)[] Outputs { get; } = Describe(Inputs, Options.Montage);

    public FrameReader Read(Recording recording) => Filled.Length == 0 ? recording.Read(Indexes) : new FillingReader(recording.Read(Indexes), Options.Montage!.Grid!, Filled);

    /// <summary>A buffer of whole frames.</summary>
    public float[] NewBlock() => new float[Math.Max(1, (1 << 17) / Inputs.Length) * Inputs.Length];

    private static (string, string, int, int)[] Describe(ChannelInfo[] inputs, MontageOptions? options)
    {
        if (options is null)
        {
            return [.. inputs.Select((c, i) => (c.Name, c.Unit, i, 0))];
        }

        using var montage = new Montage(options, inputs.Length);
        GridLayout grid = options.Grid ?? new GridLayout(inputs.Length, 1);
        string At(int row, int column) => inputs[grid.ChannelAt(row, column)].Name;
        return [.. Enumerable.Range(0, montage.OutputChannels).Select(montage.PlaceOf).Select(p => (options.Kind switch
        {
            MontageKind.Pairs => $"{inputs[options.Pairs![p.Row].Plus].Name}-{inputs[options.Pairs[p.Row].Minus].Name}",
            MontageKind.Bipolar => $"{At(p.Row + 1, p.Column)}-{At(p.Row, p.Column)}",
            MontageKind.BipolarAcross => $"{At(p.Row, p.Column + 1)}-{At(p.Row, p.Column)}",
            _ => At(p.Row, p.Column),
        }, inputs[0].Unit, p.Row, p.Column))];
    }
}
