namespace EmgCore;

/// <summary>
/// Raw frames in, clean frames out: gains, montage, mains canceller, causal filters and ECG removal. It is the first
/// half of an <see cref="Analyzer"/>, so the same settings give the very samples that the features are taken from. Give
/// NaN for frames that never arrived. How the stream is cut into calls never changes a bit of the result.
/// </summary>
public sealed unsafe class FrontEnd : NativeResource
{
    private readonly float* _gains;
    private readonly float* _unfiltered;
    private readonly float* _filtered;
    private readonly MainsCanceller? _canceller;
    private readonly Filter? _filter;
    private readonly TickMeter? _meter;
    private readonly BeatFinder? _beats;
    private readonly EcgRemover? _ecg;
    private readonly FlatSilencer? _silencer;
    private long _missingInARow;

    /// <summary>Creates a front end. The settings of windows, features and flags play no part.</summary>
    public FrontEnd(AnalyzerSettings settings)
        : this(null, settings, watchedWindow: null) { }

    /// <summary>Given a window's length, it also keeps <see cref="Faults"/> for windows of that length.</summary>
    internal FrontEnd(Arena? owner, AnalyzerSettings settings, int? watchedWindow)
        : base(owner)
    {
        ArgumentNullException.ThrowIfNull(settings);
        double sampleRateHz = Require.SampleRate(settings.SampleRateHz);
        InputChannels = Require.Range(settings.Channels, 1, Limits.Channels);
        FilterDesign? design = settings.DesignFilter();
        bool canMeter = sampleRateHz >= TickMeter.MinSampleRateHz;
        if (settings.RemoveEcg && !canMeter)
        {
            throw Require.Error(
                nameof(settings.SampleRateHz),
                $"is {sampleRateHz}; ECG removal needs at least {TickMeter.MinSampleRateHz} Hz"
            );
        }

        try
        {
            Montage = settings.Montage is null ? null : new Montage(Memory, settings.Montage, InputChannels);
            OutputChannels = Montage?.OutputChannels ?? InputChannels;
            ChunkFrames = Math.Clamp(4096 / InputChannels / 16 * 16, 16, 256);
            Chunk = Memory.Allocate<float>(ChunkFrames * InputChannels);
            _gains = settings.Gains is null ? null : RepeatGains(settings.Gains);
            _unfiltered = Memory.Allocate<float>(ChunkFrames * OutputChannels);
            _canceller = settings.CancelMains
                ? new MainsCanceller(Memory, settings.ResolveMains(OutputChannels))
                : null;
            _filter = design is null ? null : new Filter(Memory, design, OutputChannels);
            if (canMeter && (settings.RemoveEcg || watchedWindow is not null))
            {
                _meter = new TickMeter(Memory, sampleRateHz, OutputChannels);
                _beats = new BeatFinder(Memory, _meter, OutputChannels);
                Faults = watchedWindow is int length ? new FaultWatch(Memory, _meter, _beats, length) : null;
            }

            if (settings.RemoveEcg)
            {
                _filtered = Memory.Allocate<float>(ChunkFrames * OutputChannels);
                _ecg = new EcgRemover(Memory, sampleRateHz, OutputChannels, ChunkFrames, _meter!, _beats!);
            }

            // Without a high-pass, a flat stretch comes out as the value that it holds.
            bool silences = settings.SilencesFlatStretches && settings.ResolveBand().LowHz > 0;
            _silencer = silences ? new FlatSilencer(Memory, sampleRateHz, OutputChannels, ChunkFrames) : null;
            RestingGapFrames = Math.Max(ChunkFrames, (long)(Dropouts.RestingSeconds * sampleRateHz) + DelayFrames);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Samples in a frame that goes in.</summary>
    public int InputChannels { get; }

    /// <summary>Samples in a frame that comes out.</summary>
    public int OutputChannels { get; }

    /// <summary>How many frames are held back: about a third of a second's with ECG removal, and else none.</summary>
    public int DelayFrames => _ecg?.DelayFrames ?? 0;

    internal Montage? Montage { get; }

    internal FaultWatch? Faults { get; }

    internal int HeldFrames => _ecg?.HeldFrames ?? 0;

    /// <summary>
    /// After this many missing frames in a row the stages stand still, so the rest of a gap need not be handed in.
    /// </summary>
    internal long RestingGapFrames { get; }

    /// <summary>
    /// The frames that were loaded last, after the gains. There is room for <see cref="ChunkFrames"/>.
    /// </summary>
    internal float* Chunk { get; }

    internal int ChunkFrames { get; }

    /// <summary>
    /// Cleans the next frames, and returns how many it wrote: fewer than given until <see cref="DelayFrames"/> are held
    /// back. So the nth frame written is always the nth frame given. The destination needs room for as many as are
    /// given. It may be the source itself, unless the montage adds channels.
    /// </summary>
    public int Process(ReadOnlySpan<float> source, Span<float> destination) =>
        Process<float, Float32Format>(source, destination);

    /// <summary>As <see cref="Process(ReadOnlySpan{float}, Span{float})"/>, for an amplifier's counts.</summary>
    public int Process(ReadOnlySpan<short> source, Span<float> destination) =>
        Process<short, Int16Format>(source, destination);

    /// <inheritdoc cref="Process(ReadOnlySpan{short}, Span{float})"/>
    public int Process(ReadOnlySpan<int> source, Span<float> destination) =>
        Process<int, Int32Format>(source, destination);

    /// <summary>The same for signed samples of three bytes, the least significant first.</summary>
    public int ProcessInt24(ReadOnlySpan<byte> source, Span<float> destination) =>
        Process<byte, Int24Format>(source, destination);

    /// <summary>
    /// Writes the frames that are held back, and returns how many. The destination needs room for
    /// <see cref="DelayFrames"/>. Call it at the end of a stream: a heartbeat in these frames may not have been
    /// removed.
    /// </summary>
    public int Flush(Span<float> destination)
    {
        using Call call = Enter();
        Require.Length(destination.Length, (long)DelayFrames * OutputChannels, nameof(destination));
        int frames = HeldFrames;
        fixed (float* to = destination)
        {
            Release(to, frames);
        }

        return frames;
    }

    /// <summary>Forgets the stream so far, and the frames that are held back.</summary>
    public void Reset()
    {
        using Call call = Enter();
        _canceller?.Reset();
        _filter?.Reset();
        _meter?.Reset();
        _beats?.Reset();
        _ecg?.Reset();
        Faults?.Reset();
        _silencer?.Reset();
        _missingInARow = 0;
    }

    internal bool RemovesHeartbeats(int channel) => _ecg is not null && _ecg.HasLearned(channel);

    /// <summary>Writes the oldest of the frames that are held back.</summary>
    internal void Release(float* destination, int frames) => _ecg?.Give(destination, frames);

    /// <summary>Converts and scales frames into <see cref="Chunk"/>.</summary>
    internal void Load<TFormat>(byte* source, int frames)
        where TFormat : struct, ISampleFormat
    {
        var samples = new Span<float>(Chunk, frames * InputChannels);
        TFormat.ToFloats(source, Chunk, samples.Length);
        if (_gains is not null)
        {
            TensorPrimitives.Multiply(samples, new ReadOnlySpan<float>(_gains, samples.Length), samples);
        }
    }

    /// <summary>Loads frames that never arrived. They pass through every stage, which so keeps time.</summary>
    internal void LoadLost(int frames) => new Span<float>(Chunk, frames * InputChannels).Fill(float.NaN);

    /// <summary>Runs the loaded frames through the stages, and returns how many came out.</summary>
    internal int Clean(float* destination, int frames)
    {
        int missingFirst = _missingInARow + frames > RestingGapFrames ? MissingFrames(frames, fromEnd: false) : 0;
        int running = (int)Math.Clamp(RestingGapFrames - _missingInARow, 0, missingFirst);
        int missingLast = MissingFrames(frames, fromEnd: true);
        _missingInARow = missingLast == frames ? _missingInARow + frames : missingLast;
        if (running == missingFirst)
        {
            return RunStages(Chunk, destination, frames);
        }

        int written = RunStages(Chunk, destination, running);
        int still = missingFirst - running;
        new Span<float>(destination + (written * OutputChannels), still * OutputChannels).Fill(float.NaN);
        written += still;
        float* rest = Chunk + (missingFirst * InputChannels);
        return written + RunStages(rest, destination + (written * OutputChannels), frames - missingFirst);
    }

    /// <summary>How many frames at one end of the chunk have no sample at all.</summary>
    private int MissingFrames(int frames, bool fromEnd)
    {
        int samples = frames * InputChannels;
        int missing = 0;
        while (missing < samples && float.IsNaN(Chunk[fromEnd ? samples - 1 - missing : missing]))
        {
            missing++;
        }

        return missing < InputChannels ? 0 : missing / InputChannels;
    }

    private int RunStages(float* signal, float* destination, int frames)
    {
        if (frames == 0)
        {
            return 0;
        }

        if (Montage is not null)
        {
            Montage.Run(signal, _unfiltered, frames);
            signal = _unfiltered;
        }

        _silencer?.Find(signal, frames);
        if (_canceller is not null)
        {
            _canceller.Run(signal, _unfiltered, frames);
            signal = _unfiltered;
        }

        float* filtered = _ecg is null ? destination : _filtered;
        if (_filter is not null)
        {
            _filter.Run(signal, filtered, OutputChannels, frames);
        }
        else
        {
            Float32Format.ToFloats((byte*)signal, filtered, frames * OutputChannels);
        }

        _silencer?.Apply(filtered, frames);
        _ecg?.Take(filtered, frames);
        Watch(signal, filtered, frames);
        if (_ecg is null)
        {
            return frames;
        }

        int ready = Math.Max(0, HeldFrames - DelayFrames);
        Release(destination, ready);
        return ready;
    }

    private void Watch(float* unfiltered, float* filtered, int frames)
    {
        while (_meter is not null && frames > 0)
        {
            int count = Math.Min(frames, _meter.FramesLeft);
            if (_meter.Add(unfiltered, filtered, count))
            {
                _beats!.TakeTick();
                Faults?.TakeTick();
                _ecg?.TakeTick();
            }

            unfiltered += count * OutputChannels;
            filtered += count * OutputChannels;
            frames -= count;
        }
    }

    private float* RepeatGains(IReadOnlyList<float> gains)
    {
        const string Name = nameof(AnalyzerSettings.Gains);
        if (gains.Count != InputChannels)
        {
            throw Require.Error(
                Name,
                $"has {gains.Count} values; it must have one for each of the {InputChannels} channels"
            );
        }

        float* repeated = Memory.Allocate<float>(ChunkFrames * InputChannels);
        for (int i = 0; i < ChunkFrames * InputChannels; i++)
        {
            repeated[i] = (float)Require.Finite(gains[i % InputChannels], Name);
        }

        return repeated;
    }

    internal int Process<TSample, TFormat>(ReadOnlySpan<TSample> source, Span<float> destination)
        where TSample : unmanaged
        where TFormat : struct, ISampleFormat
    {
        using Call call = Enter();
        int frameBytes = InputChannels * TFormat.Bytes;
        int frames = Require.WholeFrames(source.Length, frameBytes / sizeof(TSample), nameof(source));
        Require.Length(destination.Length, (long)frames * OutputChannels, nameof(destination));
        fixed (TSample* from = source)
        fixed (float* to = destination)
        {
            bool isSafelyInPlace = (void*)from == to && OutputChannels * sizeof(float) <= frameBytes;
            if (!isSafelyInPlace)
            {
                Require.Apart<TSample, float>(source, destination[..(frames * OutputChannels)], nameof(destination));
            }

            int written = 0;
            for (nint done = 0; done < frames; done += ChunkFrames)
            {
                int count = (int)Math.Min(ChunkFrames, frames - done);
                Load<TFormat>((byte*)from + (done * frameBytes), count);
                written += Clean(to + ((nint)written * OutputChannels), count);
            }

            return written;
        }
    }
}
