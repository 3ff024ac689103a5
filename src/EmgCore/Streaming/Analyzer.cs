namespace EmgCore;

/// <summary>
/// Samples in, feature rows out: a <see cref="FrontEnd"/>, then sliding windows. Each window gives one row for each
/// channel. How the stream is cut into pushes never changes a bit of the result.
/// </summary>
public sealed unsafe class Analyzer : NativeResource
{
    private readonly double _sampleRateHz;
    private readonly FrontEnd _front;
    private readonly StreamFlags _flags;
    private readonly FrameRing _ring;
    private readonly WindowWork _work;
    private readonly int _spreadFrames;
    private readonly long _restingGapFrames;
    private readonly long _firstWindowEnd;

    // Frames that went into the front end and that came out of it, and where the next window ends for each.
    private long _rawPosition;
    private long _rawWindowEnd;
    private long _cleanPosition;
    private long _cleanWindowEnd;

    private long _lostAhead;
    private long _lostInARow;
    private long _afterLastLost;
    private bool _isFlushing;

    /// <summary>Creates an analyzer. All the memory that it will use is taken here.</summary>
    public Analyzer(AnalyzerSettings settings)
        : this(settings, threads: null) { }

    /// <summary>The lead's frames only pass the front end, and the first window starts after them.</summary>
    internal Analyzer(AnalyzerSettings settings, WindowWork.Threads? threads, long leadFrames = 0)
    {
        ArgumentNullException.ThrowIfNull(settings);
        _sampleRateHz = Require.SampleRate(settings.SampleRateHz);
        InputChannels = Require.Range(settings.Channels, 1, Limits.Channels);
        WindowLength = Require.FramesIn(settings.WindowSeconds, _sampleRateHz, 4, Limits.WindowLength);
        StepLength = Require.FramesIn(settings.StepSeconds, _sampleRateHz, 1, int.MaxValue);
        Require.Range(settings.QueueWindows, 1, 1 << 16);
        _firstWindowEnd = leadFrames + WindowLength;
        _rawWindowEnd = _cleanWindowEnd = _firstWindowEnd;
        _spreadFrames = settings.Spread ? Math.Min(StepLength, WindowLength) : 0;
        Notice = settings.DescribeLoweredEdge();
        try
        {
            _front = new FrontEnd(Memory, settings, WindowLength);
            OutputChannels = _front.OutputChannels;
            _ring = new FrameRing(Memory, OutputChannels, WindowLength, _spreadFrames);
            _work = new WindowWork(Memory, settings, _ring, _front.Montage, threads);
            _flags = new StreamFlags(Memory, settings, _front, WindowLength, StepLength);
            _restingGapFrames = _front.RestingGapFrames + WindowLength + _spreadFrames;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Samples in a frame that is pushed.</summary>
    public int InputChannels { get; }

    /// <summary>Channels after the montage, and so rows for each window.</summary>
    public int OutputChannels { get; }

    /// <summary>Frames in a window.</summary>
    public int WindowLength { get; }

    /// <summary>Frames from one window to the next.</summary>
    public int StepLength { get; }

    /// <summary>The name of each value in a row.</summary>
    public IReadOnlyList<string> Columns => _work.Columns;

    /// <summary>A sentence about a default that had to be changed, or null.</summary>
    public string? Notice { get; }

    /// <summary>Is shown the clean frames as they enter the windows.</summary>
    internal Action<Span<float>>? OnCleanFrames { get; set; }

    /// <summary>Is told of the frames deep in a gap, which are not made.</summary>
    internal Action<long>? OnLostFrames { get; set; }

    /// <summary>After so many lost frames, a longer gap only adds windows without values.</summary>
    internal long RestingGapFrames => _restingGapFrames;

    /// <summary>Is shown each window as it ends.</summary>
    internal Action<FrameRing>? OnWindow { get; set; }

    // A gap in a long lead may hold more frames than one step through it can count.
    private long LostAtOnce => Math.Min(_lostAhead, int.MaxValue);

    private long FramesSinceWindow => _cleanPosition - (_cleanWindowEnd - StepLength);

    /// <summary>
    /// Takes interleaved frames and returns how many it took. That is fewer than given only when the queue of rows is
    /// full: <see cref="Read"/> them, and push the rest.
    /// </summary>
    public int Push(ReadOnlySpan<float> source) => Push<float, Float32Format>(source);

    /// <inheritdoc cref="Push(ReadOnlySpan{float})"/>
    public int Push(ReadOnlySpan<short> source) => Push<short, Int16Format>(source);

    /// <inheritdoc cref="Push(ReadOnlySpan{float})"/>
    public int Push(ReadOnlySpan<int> source) => Push<int, Int32Format>(source);

    /// <summary>The same for signed samples of three bytes, the least significant first.</summary>
    public int PushInt24(ReadOnlySpan<byte> source) => Push<byte, Int24Format>(source);

    /// <summary>
    /// Reports frames that never arrived. Time stays true, and the windows that span them are flagged.
    /// </summary>
    public void ReportLost(long frames)
    {
        using Call call = Enter();
        _lostAhead += (long)Require.Range(frames, 0, (double)(Limits.Frames - _rawPosition - _lostAhead));
        CatchUp();
    }

    /// <summary>
    /// Finishes the work that is still owed, so that every window whose frames were pushed can be read. Call it at the
    /// end of a stream. More may be pushed afterwards, but a heartbeat in the last third of a second is not removed.
    /// </summary>
    public void Flush()
    {
        using Call call = Enter();
        _isFlushing = true;
        CatchUp();
    }

    /// <summary>Takes waiting rows, oldest first, and returns how many. None waits when it returns 0.</summary>
    /// <param name="rows">Each row's time, channel and flags.</param>
    /// <param name="values">Each row's values, one for each of <see cref="Columns"/>, row after row.</param>
    public int Read(Span<FeatureRow> rows, Span<double> values)
    {
        using Call call = Enter();
        int columns = Columns.Count;
        Require.Length(values.Length, (long)rows.Length * columns, nameof(values));
        Require.Apart<FeatureRow, double>(rows, values[..(rows.Length * columns)], nameof(values));
        int taken = _work.Take(rows, values);
        CatchUp();
        return taken;
    }

    /// <summary>Forgets the stream and any waiting rows. Time starts again at 0.</summary>
    public void Reset()
    {
        using Call call = Enter();
        _front.Reset();
        _flags.Reset();
        _ring.Reset();
        _work.Reset();
        _rawPosition = _cleanPosition = _lostAhead = _lostInARow = _afterLastLost = 0;
        _rawWindowEnd = _cleanWindowEnd = _firstWindowEnd;
        _isFlushing = false;
    }

    internal int Push<TSample, TFormat>(ReadOnlySpan<TSample> source)
        where TSample : unmanaged
        where TFormat : struct, ISampleFormat
    {
        using Call call = Enter();
        int frameBytes = InputChannels * TFormat.Bytes;
        int frames = Require.WholeFrames(source.Length, frameBytes / sizeof(TSample), nameof(source));
        int taken = 0;
        fixed (TSample* from = source)
        {
            // A gap or a flush that is not through yet has filled the queue, so nothing is taken ahead of it.
            while (NextChunk(frames - taken) is > 0 and int count)
            {
                _front.Load<TFormat>((byte*)from + ((nint)taken * frameBytes), count);
                _lostInARow = 0;
                Consume(count);
                taken += count;
            }
        }

        return taken;
    }

    /// <summary>Goes on with a gap and a flush, as far as the queue has room.</summary>
    private void CatchUp()
    {
        while (_lostAhead > 0 && _work.HasRoom)
        {
            // Deep in a gap every stage is at rest and holds nothing but NaN, so only the clocks need to move.
            bool isAtRest = _lostInARow >= _restingGapFrames;
            int lost = isAtRest ? SkipLost() : ConsumeLost();
            _lostAhead -= lost;
            _lostInARow += lost;
        }

        if (_isFlushing && _lostAhead == 0)
        {
            ContinueFlush();
        }
    }

    private int ConsumeLost()
    {
        long untilRest = _restingGapFrames - _lostInARow;
        int frames = NextChunk(untilRest > 0 ? Math.Min(LostAtOnce, untilRest) : LostAtOnce);
        _front.LoadLost(frames);
        _afterLastLost = _rawPosition + frames;
        Consume(frames);
        return frames;
    }

    private int SkipLost()
    {
        int frames = UntilNextEvent(Math.Min(LostAtOnce, _rawWindowEnd - _rawPosition));
        _afterLastLost = _rawPosition + frames;
        AdvanceRaw(frames);
        OnLostFrames?.Invoke(frames);
        AdvanceClean(frames);
        return frames;
    }

    private void ContinueFlush()
    {
        while (Math.Min(UntilNextEvent(_front.HeldFrames), _ring.Room) is > 0 and int frames)
        {
            _front.Release(_ring.Next, frames);
            Store(frames);
        }

        _isFlushing = _front.HeldFrames > 0;
        if (_work.IsOpen)
        {
            _work.Continue(OutputChannels);
        }
    }

    private int NextChunk(long wanted)
    {
        int fits = Math.Min(_front.ChunkFrames, _ring.Room);
        return Math.Min(fits, UntilNextEvent(Math.Min(wanted, _rawWindowEnd - _rawPosition)));
    }

    /// <summary>
    /// How many clean frames may pass before a window ends or its work is due; 0 while the queue is full.
    /// </summary>
    private int UntilNextEvent(long wanted)
    {
        long frames = Math.Min(wanted, _cleanWindowEnd - _cleanPosition);
        if (_work.IsOpen)
        {
            frames = Math.Min(frames, _spreadFrames - FramesSinceWindow);
        }

        return _work.HasRoom ? (int)frames : 0;
    }

    private void Consume(int frames)
    {
        _flags.WatchRaw(_front.Chunk, frames);
        int written = _front.Clean(_ring.Next, frames);
        AdvanceRaw(frames);
        Store(written);
    }

    private void Store(int frames)
    {
        _flags.WatchClean(_ring.Next, frames);
        OnCleanFrames?.Invoke(new Span<float>(_ring.Next, frames * OutputChannels));
        _ring.Advance(frames);
        AdvanceClean(frames);
    }

    private void AdvanceRaw(int frames)
    {
        _rawPosition += frames;
        if (_rawPosition == _rawWindowEnd)
        {
            _flags.Note(spansGap: _afterLastLost > _rawPosition - WindowLength);
            _rawWindowEnd += StepLength;
        }
    }

    private void AdvanceClean(int frames)
    {
        _cleanPosition += frames;
        if (_work.IsOpen)
        {
            _work.Continue((int)(OutputChannels * FramesSinceWindow / _spreadFrames));
        }

        if (_cleanPosition == _cleanWindowEnd)
        {
            OpenWindow(_cleanPosition - WindowLength);
            _cleanWindowEnd += StepLength;
        }
    }

    private void OpenWindow(long start)
    {
        _ring.MarkWindow();
        OnWindow?.Invoke(_ring);
        _work.Open(start / _sampleRateHz, _flags.Take(start));
        if (_spreadFrames == 0)
        {
            _work.Continue(OutputChannels);
        }
    }
}
