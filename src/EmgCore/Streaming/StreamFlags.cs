namespace EmgCore;

/// <summary>
/// The flags that come from watching a stream as it arrives. They are noted when a window's last raw frame is in, and
/// kept until the front end has let that frame out.
/// </summary>
internal sealed unsafe class StreamFlags
{
    private readonly FrontEnd _front;
    private readonly InputMonitor _input;
    private readonly SettlingWatch? _settling;
    private readonly SignalFlags* _noted;
    private readonly int _pitch;
    private readonly int _capacity;
    private long _notes;
    private long _takes;

    public StreamFlags(Arena memory, AnalyzerSettings settings, FrontEnd front, int windowLength, int stepLength)
    {
        _front = front;
        _input = new InputMonitor(memory, settings, windowLength);
        if (settings.CancelMains || settings.NotchHz != 0)
        {
            double firstHz = settings.CancelMains ? 50 : settings.NotchHz;
            double secondHz = settings.CancelMains ? 60 : settings.NotchHz;
            _settling = new SettlingWatch(memory, settings.SampleRateHz, front.OutputChannels, firstHz, secondHz);
        }

        _pitch = Lanes.RoundUp(front.OutputChannels);
        _capacity = (front.DelayFrames / stepLength) + 2;
        _noted = memory.Allocate<SignalFlags>((long)_capacity * _pitch);
    }

    public void WatchRaw(float* frames, int count) => _input.Watch(frames, count);

    public void WatchClean(float* frames, int count) => _settling?.Watch(frames, count);

    /// <summary>Notes the flags of the window whose last raw frame has just arrived.</summary>
    public void Note(bool spansGap)
    {
        SignalFlags* flags = Slot(_notes++);
        new Span<SignalFlags>(flags, _pitch).Clear();
        for (int vector = 0; vector < _pitch / Lanes.Floats; vector++)
        {
            _front.Faults?.GetFlags(vector, flags + (vector * Lanes.Floats));
        }

        for (int channel = 0; channel < _front.OutputChannels; channel++)
        {
            flags[channel] &= _front.RemovesHeartbeats(channel) ? ~SignalFlags.Ecg : ~SignalFlags.None;
            flags[channel] |= ElectrodeFlags(channel) | (spansGap ? SignalFlags.Gap : 0);
        }
    }

    /// <summary>Takes the oldest note, which is that of the window that starts at a frame.</summary>
    public ReadOnlySpan<SignalFlags> Take(long windowStart)
    {
        var flags = new Span<SignalFlags>(Slot(_takes++), _front.OutputChannels);
        for (int channel = 0; channel < flags.Length && _settling is not null; channel++)
        {
            flags[channel] |= _settling.IsSettling(channel, windowStart) ? SignalFlags.Settling : 0;
        }

        return flags;
    }

    public void Reset()
    {
        _input.Reset();
        _settling?.Reset();
        _notes = _takes = 0;
    }

    private SignalFlags* Slot(long window) => _noted + (window % _capacity * _pitch);

    private SignalFlags ElectrodeFlags(int channel)
    {
        if (_front.Montage is null)
        {
            return _input.FlagsOf(channel);
        }

        SignalFlags flags = SignalFlags.None;
        foreach (int electrode in _front.Montage.SourcesOf(channel))
        {
            flags |= _input.FlagsOf(electrode);
        }

        return flags;
    }
}
