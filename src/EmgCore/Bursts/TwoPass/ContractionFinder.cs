namespace EmgCore;

/// <summary>The second pass of <see cref="BurstMethod.TwoPass"/>: chooses the scales of time and level for one channel.</summary>
internal readonly ref struct ContractionFinder
{
    // The level is smoothed over a fifth of a quick rhythm's period, and else so that a hold's tremor does not part it.
    private const double FinestSeconds = 0.06;
    private const double CoarsestSeconds = 0.35;
    private const int SmoothingsInAPeriod = 5;

    // Troughs and peaks must reach half of the range from rest to work, within these bounds. Noise alone stays under
    // the first, a hold's wandering under the second, and the stirrings of rest under the third.
    private const double LeastContrastDb = 6;
    private const double MostTroughDb = 9;
    private const double MostHeightDb = 13;

    // After a spike the default band-pass rings out by 10 dB in half of the finest smoothing, and no muscle stops so fast.
    private const double GlitchShare = 0.9;

    // A notch or a canceller has learned the hum by then.
    private const double SettlingSeconds = 1.5;

    private readonly Span<float> _powers;
    private readonly Span<float> _fine;
    private readonly Span<float> _levels;
    private readonly Span<float> _scratch;
    private readonly double _tickSeconds;
    private readonly double _workDb;
    private readonly int _finest;
    private readonly int _coarsest;

    private ContractionFinder(Arena memory, ReadOnlySpan<float> powers, double tickSeconds)
    {
        _powers = memory.AllocateSpan<float>(powers.Length);
        _fine = memory.AllocateSpan<float>(powers.Length);
        _levels = memory.AllocateSpan<float>(powers.Length);
        _scratch = memory.AllocateSpan<float>(powers.Length);
        _tickSeconds = tickSeconds;
        _finest = Smoothing.Width(FinestSeconds, tickSeconds);
        _coarsest = Smoothing.Width(CoarsestSeconds, tickSeconds);

        Smoothing.Mean(powers, Smoothing.Width(FinestSeconds / 2, tickSeconds), _fine);
        LevelHistogram histogram = default;
        foreach (ref float value in _fine)
        {
            value = (float)Decibels.Of(Math.Max(value, float.Epsilon));
            histogram.Add(value, value);
        }

        _workDb = histogram.MeanAtShare(LevelCurve.WorkShare);
        double floorDb = SilentDb - LeastContrastDb;
        TensorPrimitives.Max(_fine, (float)floorDb, _fine);
        TensorPrimitives.Max(powers, Math.Max(float.Epsilon, (float)Decibels.ToPower(floorDb)), _powers);
    }

    private double SilentDb => _workDb + (2 * Decibels.Of(Dropouts.SilentRatio));

    /// <summary>The contractions among each tick's power, in order.</summary>
    public static List<TickSpan> Find(ReadOnlySpan<float> powers, double tickSeconds)
    {
        using var memory = new Arena();
        return powers.IsEmpty ? [] : new ContractionFinder(memory, powers, tickSeconds).Find();
    }

    private static double ContrastDb(LevelCurve curve) => Math.Max(LeastContrastDb, curve.RangeDb / 2);

    private List<TickSpan> Find()
    {
        int width = SmoothingWidth();
        List<TickSpan> found = FindAbove(SilentDb, width);

        // Silence is a dead electrode, unless it keeps recurring without a contraction between: then the rest has no noise.
        bool isRestSilent = SilentStretches() > Math.Max(1, 2 * found.Count);
        return isRestSilent ? FindAbove(double.NegativeInfinity, width) : found;
    }

    private int SmoothingWidth()
    {
        double depthDb = Math.Min(ContrastDb(Smoothed(_coarsest, SilentDb)), MostHeightDb);

        // In amplitude the work outweighs heartbeats and the like, and clipped to its own level it outweighs glitches.
        for (int i = 0; i < _fine.Length; i++)
        {
            _levels[i] = (float)Decibels.ToPower(Math.Min(0, _fine[i] - _workDb) / 2);
        }

        int? period = Rhythm.PeriodOf(_levels, SmoothingsInAPeriod * _coarsest, depthDb, _scratch);
        return Math.Max(_finest, (period / SmoothingsInAPeriod ?? _coarsest) | 1);
    }

    private List<TickSpan> FindAbove(double silentDb, int width)
    {
        LevelCurve curve = Smoothed(width, silentDb);
        double contrastDb = ContrastDb(curve);
        List<TickSpan> found = curve.Contractions(
            Math.Min(contrastDb, MostTroughDb),
            Math.Min(contrastDb, MostHeightDb)
        );
        List<TickSpan> withTwitches = WithLoneTwitches(found, Twitches(silentDb));
        return WithoutGlitches(withTwitches, isQuickRhythm: width < _coarsest);
    }

    /// <summary>What the smoothing may hide: brief peaks that are about as strong as the work.</summary>
    private List<TickSpan> Twitches(double silentDb)
    {
        LevelCurve curve = Smoothed(_finest, silentDb);
        return curve.Contractions(MostHeightDb, Math.Max(MostHeightDb, curve.RangeDb - LeastContrastDb));
    }

    /// <summary>Both in order of time, without the twitches that lie in or near a contraction.</summary>
    private List<TickSpan> WithLoneTwitches(List<TickSpan> found, List<TickSpan> twitches)
    {
        var all = new List<TickSpan>();
        int next = 0;
        foreach (TickSpan twitch in twitches)
        {
            while (next < found.Count && IsWellBefore(found[next], twitch))
            {
                all.Add(found[next]);
                next++;
            }

            if (next == found.Count || IsWellBefore(twitch, found[next]))
            {
                all.Add(twitch);
            }
        }

        all.AddRange(found[next..]);
        return all;
    }

    private bool IsWellBefore(TickSpan earlier, TickSpan later) => earlier.End + _coarsest <= later.First;

    /// <summary>In a quick rhythm, brief bursts are the work and no spikes.</summary>
    private List<TickSpan> WithoutGlitches(List<TickSpan> spans, bool isQuickRhythm)
    {
        var contractions = new List<TickSpan>();
        foreach (TickSpan span in spans)
        {
            bool isGlitch = IsSettling(span) || (!isQuickRhythm && IsSpike(span));
            if (!isGlitch)
            {
                contractions.Add(span);
            }
        }

        return contractions;
    }

    /// <summary>The median keeps the edges and drops the spikes, and the mean then rounds off its stairs.</summary>
    private LevelCurve Smoothed(int width, double silentDb)
    {
        Smoothing.Median(_fine, width, _scratch);
        Smoothing.Mean(_scratch, (width / 2) | 1, _levels);
        return new LevelCurve(_powers, _levels, width, silentDb, restTicks: _coarsest);
    }

    /// <summary>Whether it is brief, and has nearly all of its energy in a moment.</summary>
    private bool IsSpike(TickSpan span)
    {
        ReadOnlySpan<float> powers = _powers[span.First..span.End];
        int moment = Smoothing.Width(FinestSeconds / 2, _tickSeconds) + 1;
        bool isBrief = span.Length < _coarsest + _finest;
        double most = 0;
        for (int i = 0; isBrief && i < powers.Length; i++)
        {
            most = Math.Max(most, TickSpan.Sum(powers[i..Math.Min(i + moment, powers.Length)]));
        }

        return most > GlitchShare * TickSpan.Sum(powers);
    }

    /// <summary>Whether it dies away from the recording's first moment, as a filter does while it settles.</summary>
    private bool IsSettling(TickSpan span)
    {
        if (span.First > 0 || span.End * _tickSeconds > SettlingSeconds)
        {
            return false;
        }

        ReadOnlySpan<float> powers = _powers[..span.End];
        double moment = 0;
        for (int i = 0; i < powers.Length; i++)
        {
            moment += (double)i * powers[i];
        }

        return moment < BurstRule.EarliestCenter * powers.Length * TickSpan.Sum(powers);
    }

    private int SilentStretches()
    {
        int stretches = 0;
        int silentTicks = 0;
        double silentDb = SilentDb;
        foreach (float level in _fine)
        {
            silentTicks = level <= silentDb ? silentTicks + 1 : 0;
            stretches += silentTicks == _finest ? 1 : 0;
        }

        return stretches;
    }
}
