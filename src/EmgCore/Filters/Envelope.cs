namespace EmgCore;

/// <summary>How an envelope is taken.</summary>
public enum EnvelopeKind
{
    /// <summary>The RMS of the latest window, with zeros before the stream.</summary>
    MovingRms,

    /// <summary>|x|, low-passed.</summary>
    Rectified,

    /// <summary>|x[n-1]² - x[n] x[n-2]|, low-passed; its unit is the signal's, squared.</summary>
    TeagerKaiser,
}

/// <summary>The settings of an <see cref="Envelope"/>.</summary>
/// <param name="SampleRateHz">Frames a second.</param>
/// <param name="Channels">Samples in a frame.</param>
public sealed record EnvelopeSettings(double SampleRateHz, int Channels = 1)
{
    /// <summary>How it is taken.</summary>
    public EnvelopeKind Kind { get; init; }

    /// <summary>The window of the moving RMS.</summary>
    public double WindowSeconds { get; init; } = 0.1;

    /// <summary>The edge of the other kinds' Butterworth low-pass.</summary>
    public double SmoothingHz { get; init; } = 6;

    /// <summary>That low-pass's order. Above 1 it can undershoot, a little below 0.</summary>
    public int SmoothingOrder { get; init; } = 2;

    /// <summary>The frames by which the envelope of a slow change comes late.</summary>
    internal double DelayFrames
    {
        get
        {
            if (Kind == EnvelopeKind.MovingRms)
            {
                return (Require.FramesIn(WindowSeconds, SampleRateHz, 1, Limits.WindowLength) - 1) / 2.0;
            }

            var smoother = FilterDesign.LowPass(SampleRateHz, SmoothingHz, SmoothingOrder);
            int lookAhead = Kind == EnvelopeKind.TeagerKaiser ? 1 : 0;
            return (smoother.GroupDelaySeconds(SampleRateHz, 0) * SampleRateHz) + lookAhead;
        }
    }
}

/// <summary>
/// The causal envelope of a stream that is already band-passed. A non-finite sample makes the moving RMS NaN for one
/// window, and the other kinds where it enters.
/// </summary>
public sealed unsafe class Envelope : NativeResource
{
    private readonly EnvelopeKind _kind;
    private readonly Filter? _smoother;
    private readonly float* _scales;
    private readonly float* _peaks;
    private MovingRms _movingRms;
    private TeagerKaiser _teagerKaiser;

    /// <summary>Creates an envelope in the signal's own unit.</summary>
    public Envelope(EnvelopeSettings settings)
    {
        ArgumentNullException.ThrowIfNull(settings);
        double rate = Require.SampleRate(settings.SampleRateHz);
        Channels = Require.Range(settings.Channels, 1, Limits.Channels);
        _kind = Require.Defined(settings.Kind);
        int vectors = (Channels + Lanes.Doubles - 1) / Lanes.Doubles;
        if (_kind == EnvelopeKind.MovingRms)
        {
            int length = Require.FramesIn(settings.WindowSeconds, rate, 1, Limits.WindowLength);
            _movingRms = new MovingRms(Memory, length, vectors);
        }
        else
        {
            double edgeHz = Require.BelowNyquist(settings.SmoothingHz, rate);
            int order = Require.Range(settings.SmoothingOrder, 1, 8);
            _smoother = new Filter(Memory, FilterDesign.LowPass(rate, edgeHz, order), Channels);
            _teagerKaiser = new TeagerKaiser(Memory, vectors);
        }

        _peaks = Memory.Allocate<float>(Channels);
        _scales = Memory.Allocate<float>(Channels);
        SetReference([]);
    }

    /// <summary>Samples in a frame.</summary>
    public int Channels { get; }

    /// <summary>Gives the envelope of the next frames, in place or not.</summary>
    public void Process(ReadOnlySpan<float> source, Span<float> destination)
    {
        using Call call = Enter();
        int frames = Require.Block(source, destination, Channels);
        fixed (float* from = source)
        fixed (float* to = destination)
        {
            switch (_kind)
            {
                case EnvelopeKind.MovingRms:
                    RunFrames(ref _movingRms, from, to, frames);
                    break;
                case EnvelopeKind.TeagerKaiser:
                    RunFrames(ref _teagerKaiser, from, to, frames);
                    break;
                default:
                    TensorPrimitives.Abs(source, destination);
                    break;
            }

            _smoother?.Run(to, to, Channels, frames);
            NotePeaksAndScale(to, frames);
        }
    }

    /// <summary>
    /// Each channel's highest envelope since the last reset, unscaled: after a reference contraction, its levels.
    /// </summary>
    public void GetPeaks(Span<float> peaks)
    {
        using Call call = Enter();
        Require.Length(peaks.Length, Channels, nameof(peaks));
        new ReadOnlySpan<float>(_peaks, Channels).CopyTo(peaks);
    }

    /// <summary>
    /// From now on gives the envelope in percent of a level for each channel; with none, in its own unit again.
    /// </summary>
    public void SetReference(ReadOnlySpan<float> levels)
    {
        using Call call = Enter();
        Require.Range(levels.IsEmpty ? Channels : levels.Length, Channels, Channels, "LevelCount");
        foreach (float level in levels)
        {
            Require.Positive(level, nameof(levels));
        }

        for (int c = 0; c < Channels; c++)
        {
            _scales[c] = levels.IsEmpty ? 1 : 100 / levels[c];
        }
    }

    internal void ForgetPeaks() => new Span<float>(_peaks, Channels).Clear();

    /// <summary>Forgets the stream and its peaks, and keeps the reference.</summary>
    public void Reset()
    {
        using Call call = Enter();
        if (_smoother is null)
        {
            _movingRms.Reset();
        }
        else
        {
            _smoother.Reset();
            _teagerKaiser.Reset();
        }

        new Span<float>(_peaks, Channels).Clear();
    }

    private void RunFrames<TStep>(ref TStep step, float* source, float* destination, int frames)
        where TStep : struct, IFrameStep
    {
        int channels = Channels;
        for (int frame = 0; frame < frames; frame++, source += channels, destination += channels)
        {
            nint vector = 0;
            for (int c = 0; c < channels; c += Lanes.Doubles, vector++)
            {
                Vector<double> x = Lanes.LoadWidened(source + c, channels - c);
                Lanes.StoreNarrowed(step.Next(vector, x), destination + c, channels - c);
            }

            step.EndFrame();
        }
    }

    // A NaN is greater than nothing, so it is never a peak.
    private void NotePeaksAndScale(float* samples, int frames)
    {
        nint channels = Channels;
        float* peaks = _peaks;
        float* scales = _scales;
        for (int frame = 0; frame < frames; frame++, samples += channels)
        {
            nint c = 0;
            for (; c + Lanes.Floats <= channels; c += Lanes.Floats)
            {
                Vector<float> x = Vector.Load(samples + c);
                Vector<float> peak = Vector.Load(peaks + c);
                Vector.ConditionalSelect(Vector.GreaterThan(x, peak), x, peak).Store(peaks + c);
                (x * Vector.Load(scales + c)).Store(samples + c);
            }

            for (; c < channels; c++)
            {
                if (samples[c] > peaks[c])
                {
                    peaks[c] = samples[c];
                }

                samples[c] *= scales[c];
            }
        }
    }

    private readonly struct TeagerKaiser(Arena memory, int vectors) : IFrameStep
    {
        // For each vector of channels, the last sample and the one before it.
        private readonly Vector<double>* _past = memory.Allocate<Vector<double>>(2L * vectors);

        public void Reset() => new Span<Vector<double>>(_past, 2 * vectors).Clear();

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector<double> Next(nint vector, Vector<double> x)
        {
            Vector<double>* past = _past + (2 * vector);
            Vector<double> last = past[0];
            Vector<double> energy = (last * last) - (x * past[1]);
            past[1] = last;
            past[0] = x;
            return Vector.Abs(energy);
        }

        public void EndFrame() { }
    }
}
