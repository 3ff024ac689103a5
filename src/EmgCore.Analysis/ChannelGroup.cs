using System.Diagnostics;

namespace EmgCore.Analysis;

/// <summary>
/// Channels of a recording that share a rate, and the settings that they are processed with together.
/// </summary>
public sealed class ChannelGroup
{
    private const int BlockSamples = 1 << 17;
    private const int MostStepsInAPiece = 32;

    // In this time the filters settle.
    private const double SettlingSeconds = 10;

    // Removing a heartbeat takes the frames after it too.
    private const double HeartbeatSeconds = 1;
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromSeconds(0.2);
    private readonly Recording _recording;
    private readonly int[] _channels;
    private Hindsight? _hindsight;

    private ChannelGroup(Recording recording, int[] channels, AnalyzerSettings settings, IReadOnlyList<int> filled)
    {
        _recording = recording;
        _channels = channels;
        Inputs = [.. channels.Select(channel => recording.Channels[channel])];
        Settings = settings;
        if (filled.Count > 0 && Settings.Montage?.Grid is null)
        {
            throw Require.Error(nameof(filled), $"names electrodes, but the settings have no grid to fill them from");
        }

        Filled = [.. filled];
        Outputs = OutputChannel.Describe(Inputs, Settings.Montage);
    }

    /// <summary>The channels that are read.</summary>
    public IReadOnlyList<ChannelInfo> Inputs { get; }

    /// <summary>The channels that the montage makes of them.</summary>
    public IReadOnlyList<OutputChannel> Outputs { get; }

    /// <summary>How they are cleaned and analyzed.</summary>
    public AnalyzerSettings Settings { get; }

    /// <summary>
    /// The indexes, among <see cref="Inputs"/>, of the electrodes that are replaced by their neighbors.
    /// </summary>
    public IReadOnlyList<int> Filled { get; }

    /// <summary>
    /// The time of the first frame that is analyzed: 0, unless <see cref="During(double, double)"/> chose another.
    /// </summary>
    public double StartSeconds => Span.First / SampleRateHz;

    /// <summary>The band that the filters let through; with no edges, 0 Hz to half the rate.</summary>
    public (double LowHz, double HighHz) PassBand
    {
        get
        {
            var (lowHz, highHz) = Settings.ResolveBand();
            return (lowHz, highHz > 0 ? highHz : SampleRateHz / 2);
        }
    }

    internal double EndSeconds => Span.End / SampleRateHz;

    internal double SampleRateHz => Settings.SampleRateHz;

    internal Recording Recording => _recording;

    /// <summary>Whether the frames come from a pipe, and so can be read only once.</summary>
    internal bool IsLive => StoredFrames is null;

    /// <summary>It is shared with the groups that are made from this one.</summary>
    internal Hindsight Hindsight
    {
        get => _hindsight ??= new Hindsight(new ChannelGroup(_recording, _channels, Settings, Filled), _channels);
        private init => _hindsight = value;
    }

    /// <summary>The frames that are analyzed.</summary>
    internal FrameSpan Span { get; private init; } = FrameSpan.Whole;

    /// <summary>Is shown each block of raw frames before it is used, with the number of its first.</summary>
    private Action<long, ReadOnlySpan<float>>? OnRawFrames { get; init; }

    /// <summary>Is handed each channel's flags once the clean frames have been read.</summary>
    private Action<IReadOnlyList<ChannelSummary>>? OnFaults { get; init; }

    /// <summary>The frames that are stored, gaps not counted; null for a live stream.</summary>
    internal long? StoredFrames => Inputs.Max(input => input.Samples);

    /// <summary>
    /// Sorts channels into one group for each rate. The recording must stay open while the groups are used.
    /// </summary>
    /// <param name="recording">Where the channels are.</param>
    /// <param name="channels">Their indexes; all that may be EMG if null.</param>
    /// <param name="configure">Given a group's default settings, returns those to use.</param>
    /// <param name="filled">Bad electrodes of a grid, as indexes among the chosen channels.</param>
    public static IReadOnlyList<ChannelGroup> ByRate(
        Recording recording,
        IReadOnlyList<int>? channels = null,
        Func<AnalyzerSettings, AnalyzerSettings>? configure = null,
        IReadOnlyList<int>? filled = null
    )
    {
        ArgumentNullException.ThrowIfNull(recording);
        channels ??= recording.EmgChannels;
        foreach (int channel in channels)
        {
            Require.Range(channel, 0, recording.Channels.Count - 1, nameof(channels));
        }

        int kinds = channels
            .Select(channel => recording.Channels[channel])
            .DistinctBy(input => (input.SampleRateHz, input.Unit))
            .Count();
        var groups = new List<ChannelGroup>();
        foreach (var same in channels.GroupBy(channel => recording.Channels[channel].SampleRateHz))
        {
            var defaults = new AnalyzerSettings(same.Key, same.Count());
            AnalyzerSettings settings = configure?.Invoke(defaults) ?? defaults;
            if (settings.SampleRateHz != defaults.SampleRateHz || settings.Channels != defaults.Channels)
            {
                throw ShapeChanged();
            }

            if (settings.Montage is not null && kinds > 1)
            {
                throw new ArgumentException(
                    "A montage needs channels of one rate and unit; choose them with --channels."
                );
            }

            groups.Add(new ChannelGroup(recording, [.. same], settings, filled ?? []));
        }

        return groups;
    }

    /// <summary>
    /// The same group from one time up to, and not including, another. Results keep the recording's times. The filters
    /// run in on the ten seconds before, and the removal of hum and heartbeats on all that comes before, so the values
    /// are those of an analysis of the whole.
    /// </summary>
    public ChannelGroup During(double fromSeconds, double toSeconds = double.PositiveInfinity)
    {
        FrameSpan.RequireTimes(fromSeconds, toSeconds);
        ChannelGroup part = During(FrameSpan.Of(fromSeconds, toSeconds, SampleRateHz));

        // Only gaps could make the recording last until then.
        if (part.Span.First >= StoredFrames)
        {
            part.ReadRaw(new Stretch(part.Span, part.Span), (_, _) => { }, progress: null);
        }

        return part;
    }

    internal ChannelGroup During(FrameSpan span) =>
        new(_recording, _channels, Settings, Filled)
        {
            Span = span,
            OnFaults = OnFaults,
            Hindsight = Hindsight,
        };

    /// <summary>The same channels from the recording's start to its end, with no watcher.</summary>
    internal ChannelGroup Whole() => new(_recording, _channels, Settings, Filled) { Hindsight = Hindsight };

    /// <summary>The same group for a measure that ignores amplitude: its clean frames are 0 in flat stretches.</summary>
    internal ChannelGroup Silenced() => With(Settings with { SilencesFlatStretches = true }, OnRawFrames);

    /// <summary>The windows that give the flags where a measure has none of its own.</summary>
    internal FlagWindows FlagWindows()
    {
        long usualEnd = Span.First + EmgCore.FlagWindows.UsualLength(SampleRateHz);
        return EmgCore.FlagWindows.For(Settings, BeforeEnd(Span with { End = Math.Min(usualEnd, Span.End) }).Length);
    }

    internal ChannelGroup With(AnalyzerSettings settings, Action<long, ReadOnlySpan<float>>? onRawFrames = null) =>
        new(_recording, _channels, settings, Filled)
        {
            Span = Span,
            OnRawFrames = onRawFrames,
            OnFaults = OnFaults,
            Hindsight = Hindsight,
        };

    /// <summary>The same group, with a <see cref="FaultCensus"/> beside each reading of its clean frames.</summary>
    internal ChannelGroup Watched(Action<IReadOnlyList<ChannelSummary>> onFaults) =>
        new(_recording, _channels, Settings, Filled)
        {
            Span = Span,
            OnFaults = onFaults,
            Hindsight = Hindsight,
        };

    /// <summary>
    /// The part of some frames that comes before the recording's end; all of them in a live stream. Where gaps could
    /// decide it, the recording is read.
    /// </summary>
    internal FrameSpan BeforeEnd(FrameSpan frames)
    {
        if (StoredFrames is not long stored || frames.End <= stored)
        {
            return frames;
        }

        using var reader = new SpanReader(OpenReader(), frames);
        reader.CountFrames();
        return new FrameSpan(0, reader.Reached).Within(frames);
    }

    /// <summary>
    /// The span with room for the front end to settle. What it learns of the mains and of heartbeats depends on all
    /// that came before, so no shorter run-in gives the same frames.
    /// </summary>
    internal Stretch Settled()
    {
        bool learns = Settings.RemoveEcg || Settings.CancelMains;
        long first = learns ? 0 : SettledBothWays().Read.First;
        long lookAhead = Settings.RemoveEcg ? FrameSpan.FrameAt(HeartbeatSeconds, SampleRateHz) : 0;
        return new Stretch(Span, new FrameSpan(first, Span.End + lookAhead));
    }

    /// <summary>The span with room for filters that run forwards and backwards.</summary>
    internal Stretch SettledBothWays()
    {
        long settling = FrameSpan.FrameAt(SettlingSeconds, SampleRateHz);
        return new Stretch(Span, new FrameSpan(Math.Max(0, Span.First - settling), Span.End + settling));
    }

    /// <summary>Hands over the raw frames block by block, each with the length of the gap before it.</summary>
    /// <returns>How many of the wanted frames the recording has, gaps included.</returns>
    internal long ReadRaw(Stretch stretch, Action<ReadOnlySpan<float>, long> take, Action<double>? progress)
    {
        using var reader = new SpanReader(OpenReader(), stretch.Read);
        float[] block = new float[BlockSamples / Inputs.Count * Inputs.Count];
        long stored = 0;
        long lost = 0;
        int pieceFrames = 1;

        // Until the first window ends every piece is quick, so their pace alone would let them grow too long.
        double stepFrames = Math.Max(1, Settings.StepSeconds * SampleRateHz);
        int mostFrames = (int)double.MinNumber(MostStepsInAPiece * stepFrames, BlockSamples);
        while (reader.Read(block, out long lostBefore) is > 0 and int frames)
        {
            lost += lostBefore;
            ReadOnlySpan<float> left = block.AsSpan(0, frames * Inputs.Count);
            OnRawFrames?.Invoke(stretch.Read.First + stored + lost, left);
            while (!left.IsEmpty)
            {
                int count = Math.Min(pieceFrames, left.Length / Inputs.Count);
                long started = Stopwatch.GetTimestamp();
                take(left[..(count * Inputs.Count)], lostBefore);

                // Slow settings get small pieces, so that progress is told several times a second.
                bool wasQuick = Stopwatch.GetElapsedTime(started) < ProgressInterval;
                pieceFrames = Math.Clamp(wasQuick ? 2 * pieceFrames : pieceFrames / 2, 1, mostFrames);
                left = left[(count * Inputs.Count)..];
                lostBefore = 0;
                stored += count;
                long? total = StoredFrames - reader.StoredBefore;
                progress?.Invoke(total is null ? 0 : (double)stored / Math.Min(total.Value, stretch.Read.Length));
            }
        }

        return RequireSamples(stretch.Wanted, stretch.Read.First + stored + lost, reader.Reached);
    }

    /// <summary>
    /// Returns the wanted frames before the end of those that were handed on, and refuses an empty span.
    /// </summary>
    internal long RequireSamples(FrameSpan wanted, long end, long reached)
    {
        long frames = wanted.Within(new FrameSpan(0, end)).Length;
        return frames > 0 || wanted == FrameSpan.Whole ? frames : throw SpanReader.Empty(wanted, reached, SampleRateHz);
    }

    /// <summary>Hands over the span's frames as a <see cref="CleanStream"/> does, and returns how many.</summary>
    internal long ReadClean(FrameSink sink, Action<double>? progress) =>
        ReadClean(Settled(), sink, lead: null, progress);

    /// <summary>The same, with the frames before and after the wanted ones for a later stage that needs them.</summary>
    internal long ReadClean(
        Stretch stretch,
        FrameSink sink,
        FrameSink? lead,
        Action<double>? progress,
        FrameSink? tail = null
    )
    {
        using var stream = new CleanStream(Settings, new FrameTrimmer(stretch, Outputs.Count).Into(sink, lead, tail));
        using FaultCensus? census = OnFaults is null ? null : new FaultCensus(this, stretch);
        long frames = ReadRaw(stretch, Push, progress);
        stream.Flush();
        OnFaults?.Invoke(census!.Finish());
        return frames;

        void Push(ReadOnlySpan<float> raw, long lostBefore)
        {
            stream.Push(raw, lostBefore);
            census?.Push(raw, lostBefore);
        }
    }

    /// <summary>Where the output channels lie, for a montage on a grid that keeps its columns.</summary>
    internal GridLayout OutputGrid()
    {
        GridLayout electrodes = Settings.Montage!.Grid!;
        int rows = Settings.Montage.Kind == MontageKind.Bipolar ? electrodes.Rows - 1 : electrodes.Rows;
        int[] map = new int[rows * electrodes.Columns];
        Array.Fill(map, -1);
        foreach (var (channel, output) in Outputs.Index())
        {
            map[(output.Row * electrodes.Columns) + output.Column] = channel;
        }

        return new GridLayout(rows, electrodes.Columns) { ChannelMap = map };
    }

    /// <summary>Refuses the settings of a later stage that would not fit the clean frames.</summary>
    internal void RequireOutputShape(double sampleRateHz, int channels)
    {
        if (sampleRateHz != SampleRateHz || channels != Outputs.Count)
        {
            throw ShapeChanged();
        }
    }

    /// <summary>Refuses settings that no front end can have, and a span that is plainly too short.</summary>
    internal void RequireFit(int length, string unit = "window")
    {
        new FrontEnd(Settings).Dispose();
        RequireLength(Math.Min(StoredFrames ?? Span.Length, Span.Length), length, unit);
    }

    /// <summary>Refuses frames that are fewer than one window, or than whatever the unit and its option are.</summary>
    internal void RequireLength(long frames, int length, string unit = "window")
    {
        if (frames < length)
        {
            string what = Span == FrameSpan.Whole ? "recording" : "span";
            string has = Invariant($"{frames / SampleRateHz:0.####} s long ({frames} samples)");
            string needs = Invariant($"{length / SampleRateHz:0.####} s ({length} samples)");
            throw new InvalidDataException($"The {what} is {has}, and one {unit} is {needs}. Give a shorter --{unit}.");
        }
    }

    internal FrameReader OpenReader()
    {
        FrameReader reader = _recording.Read(_channels);
        return Filled.Count == 0 ? reader : new FillingReader(reader, Settings.Montage!.Grid!, [.. Filled]);
    }

    private static ArgumentException ShapeChanged() =>
        Require.Error("configure", $"changed the rate or the channels; they must stay as they are given");
}
