namespace EmgCore;

/// <summary>
/// Finds the onsets and offsets of activity in a stream, by any <see cref="BurstMethod"/> but two-pass. How the stream
/// is cut into pushes never changes the result. Activity that never pauses cannot be told from a baseline.
/// </summary>
public sealed unsafe class BurstDetector : NativeResource
{
    // Bursts: a host that reads every few seconds loses none.
    private const int QueuedPerChannel = 64;

    private readonly BurstJudge _judge;
    private readonly TickPowers _ticks;
    private readonly Sight* _sights;
    private readonly Burst* _queue;
    private int _waiting;

    /// <summary>Creates a detector.</summary>
    public BurstDetector(BurstSettings settings)
    {
        ArgumentNullException.ThrowIfNull(settings);
        settings = settings.Resolved(isWholeRecording: false);
        Channels = settings.Channels;
        try
        {
            _judge = settings.Method switch
            {
                BurstMethod.Live => new LiveJudge(Memory, settings),
                BurstMethod.TwoPass => throw Require.Error(
                    nameof(settings.Method),
                    $"is two-pass, which needs the whole recording; a stream takes live, threshold or tkeo"
                ),
                _ => new ThresholdJudge(Memory, settings),
            };
            _ticks = _judge.Ticks;
            _sights = Memory.Allocate<Sight>(Channels);
            _queue = Memory.Allocate<Burst>(QueuedPerChannel * Channels);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Samples in a frame.</summary>
    public int Channels { get; }

    private bool HasRoom => _waiting <= (QueuedPerChannel - 1) * Channels;

    /// <summary>
    /// The bursts of a whole recording, in order of onset, by any method. A threshold is set before the search starts,
    /// so it holds from the first frame.
    /// </summary>
    /// <param name="settings">The method, and the shape of the frames.</param>
    /// <param name="recording">Interleaved frames, with NaN in the gaps.</param>
    public static IReadOnlyList<Burst> Find(BurstSettings settings, ReadOnlySpan<float> recording)
    {
        var bursts = new List<Burst>();
        BurstSearch.Run(settings, recording, bursts.Add);
        return [.. bursts.OrderBy(burst => burst.OnsetSeconds).ThenBy(burst => burst.Channel)];
    }

    /// <summary>
    /// Takes interleaved frames and returns how many it took. That is fewer than given only when the queue of bursts is
    /// full: <see cref="Read"/> them, and push the rest.
    /// </summary>
    public int Push(ReadOnlySpan<float> source)
    {
        using Call call = Enter();
        int frames = Require.WholeFrames(source.Length, Channels, nameof(source));
        int taken = 0;
        fixed (float* from = source)
        {
            while (taken < frames && HasRoom)
            {
                taken += _ticks.Take(from + ((nint)taken * Channels), frames - taken);
                if (_ticks.HasEnded)
                {
                    JudgeTick();
                }
            }
        }

        return taken;
    }

    /// <summary>
    /// Reports frames that never arrived, which is the same as pushing them as NaN. Time stays true. A burst goes on
    /// across a gap of up to 0.25 s; a longer one gives the bursts beside it open ends.
    /// </summary>
    public void ReportLost(long frames)
    {
        using Call call = Enter();
        _ticks.ReportLost(frames);
    }

    /// <summary>
    /// Takes the bursts that have ended, in the order in which that became clear, and returns how many.
    /// </summary>
    public int Read(Span<Burst> bursts)
    {
        using Call call = Enter();
        var waiting = new Span<Burst>(_queue, _waiting);
        int count = Math.Min(bursts.Length, _waiting);
        waiting[..count].CopyTo(bursts);
        waiting[count..].CopyTo(waiting);
        _waiting -= count;
        return count;
    }

    /// <summary>
    /// The burst that is under way in a channel, up to now; null at rest. At a recording's end, this is its last.
    /// </summary>
    public Burst? Current(int channel)
    {
        using Call call = Enter();
        Sight sight = _sights[Require.Range(channel, 0, Channels - 1)];
        double until = IsBrokenOff(sight, _ticks.Now) ? sight.Until : _ticks.Now;
        return _judge.Current(channel, until) is Burst burst ? Placed(burst, channel) : null;
    }

    /// <summary>What a channel's threshold is set by. It is NaN until it is learned, and for the live method.</summary>
    public RestLevel GetRestLevel(int channel)
    {
        using Call call = Enter();
        Require.Range(channel, 0, Channels - 1);
        return (_judge as ThresholdJudge)?.RestOf(channel) ?? new RestLevel(double.NaN, double.NaN);
    }

    /// <summary>Forgets the stream, what it learned of rest, and any waiting bursts.</summary>
    public void Reset()
    {
        using Call call = Enter();
        _ticks.Reset();
        _judge.Reset();
        new Span<Sight>(_sights, Channels).Clear();
        _waiting = 0;
    }

    private bool IsBrokenOff(Sight sight, double now) => now - sight.Until > Dropouts.BreakSeconds + _ticks.TickSeconds;

    private void JudgeTick()
    {
        double now = _ticks.Now;
        for (int channel = 0; channel < Channels; channel++)
        {
            if (!double.IsFinite(_ticks.Power(channel)))
            {
                continue;
            }

            if (IsBrokenOff(_sights[channel], now))
            {
                Resume(channel, now - _ticks.TickSeconds);
            }

            _sights[channel].Until = now;
            if (_judge.Add(channel, now) is Burst ended)
            {
                _queue[_waiting++] = Placed(ended, channel);
            }
        }
    }

    private void Resume(int channel, double now)
    {
        if (_judge.Current(channel, _sights[channel].Until) is Burst cut)
        {
            _queue[_waiting++] = Placed(cut, channel);
        }

        _judge.Resume(channel, now);
        _sights[channel].Since = now;
    }

    /// <summary>Gives a burst its channel, and an open start if too little came before it to be a rest.</summary>
    private Burst Placed(Burst burst, int channel)
    {
        double since = _sights[channel].Since;
        bool wasUnderWay = burst.OnsetSeconds < since + BurstSettings.DefaultMinBurstSeconds;
        return burst with
        {
            Channel = channel,
            OnsetSeconds = wasUnderWay ? since : burst.OnsetSeconds,
            Open = burst.Open | (wasUnderWay ? OpenEnds.Start : OpenEnds.None),
        };
    }

    /// <summary>The latest stretch in which a channel had no long gap.</summary>
    private struct Sight
    {
        public double Since,
            Until;
    }
}
