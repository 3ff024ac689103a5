namespace EmgCore;

/// <summary>
/// An epoch's flags, from those of the short windows whose middles lie in it. One clipped window is enough; another
/// fault must mark a quarter of those windows, or of their energy.
/// </summary>
internal sealed class EpochFlags(FlagWindows windows, int channels)
{
    private const double LeastShare = 0.25;
    private static readonly SignalFlags[] SharedFaults =
    [
        .. Enum.GetValues<SignalFlags>().Except([SignalFlags.None, SignalFlags.Missing, SignalFlags.Gap]),
    ];

    private readonly List<Window> _windows = [];

    /// <summary>The frame up to which an epoch's flags are settled.</summary>
    public long KnownUntil => _windows[^1].Middle;

    public void Add(ReadOnlySpan<FeatureRow> rows, ReadOnlySpan<double> values)
    {
        int columns = values.Length / rows.Length;
        for (int first = 0; first < rows.Length; first += channels)
        {
            var marks = new Mark[channels];
            for (int channel = 0; channel < channels; channel++)
            {
                double rms = values[(first + channel) * columns];
                marks[channel] = new Mark(rows[first + channel].Flags, double.IsFinite(rms) ? rms * rms : 0);
            }

            long start = FrameSpan.FrameAt(rows[first].TimeSeconds, windows.Settings.SampleRateHz);
            _windows.Add(new Window(start + (windows.Length / 2), marks));
        }
    }

    /// <summary>Lets go of the windows that no epoch from this frame on needs.</summary>
    public void KeepFrom(long frame)
    {
        int lastBefore = _windows.FindLastIndex(window => window.Middle < frame);
        _windows.RemoveRange(0, Math.Max(0, lastBefore));
    }

    public SignalFlags Of(FrameSpan epoch, int channel, ReadOnlySpan<float> samples)
    {
        Mark[] marks = MarksOf(epoch, channel);
        if (!TensorPrimitives.IsFiniteAll(samples))
        {
            bool spansGap = marks.Any(mark => mark.Flags.HasFlag(SignalFlags.Gap));
            return SignalFlags.Missing | (spansGap ? SignalFlags.Gap : SignalFlags.None);
        }

        return SharedFaults
            .Where(fault => Spoils(fault, marks))
            .Aggregate(SignalFlags.None, (all, fault) => all | fault);
    }

    public bool IsAllFlat(FrameSpan epoch, int channel) =>
        MarksOf(epoch, channel).All(mark => mark.Flags.HasFlag(SignalFlags.Flat));

    private static bool Spoils(SignalFlags fault, Mark[] marks)
    {
        Mark[] faulty = Array.FindAll(marks, mark => mark.Flags.HasFlag(fault));
        bool areMany = faulty.Length >= LeastShare * marks.Length;
        bool areLoud = faulty.Sum(mark => mark.Energy) > LeastShare * marks.Sum(mark => mark.Energy);
        return faulty.Length > 0 && (fault == SignalFlags.Clipped || areMany || areLoud);
    }

    // An epoch that is shorter than a step may hold no window's middle; the nearest one then stands for it.
    private Mark[] MarksOf(FrameSpan epoch, int channel)
    {
        if (_windows is [])
        {
            return [default];
        }

        List<Window> within = _windows.FindAll(window => window.Middle >= epoch.First && window.Middle < epoch.End);
        long middle = epoch.First + (epoch.Length / 2);
        return within.Count > 0
            ? [.. within.Select(window => window.Marks[channel])]
            : [_windows.MinBy(window => Math.Abs(window.Middle - middle))!.Marks[channel]];
    }

    private readonly record struct Mark(SignalFlags Flags, double Energy);

    private sealed record Window(long Middle, Mark[] Marks);
}
