namespace EmgCore;

/// <summary>
/// Sums up each 8 ms of a stream, before and after its filters, with a channel in each lane. The searches for
/// heartbeats and artifacts work on these ticks, and so cost little for each sample.
/// </summary>
internal sealed unsafe class TickMeter
{
    /// <summary>Under this, the slow band is most of the spectrum.</summary>
    public const double MinSampleRateHz = 100;

    // A tick is short beside a heartbeat, and long enough to make the work for each sample small.
    private const double TickHz = 125;

    // A QRS complex and a cable's swing have most of their power here, and EMG has little.
    private const double SlowBandLowHz = 8;
    private const double SlowBandHighHz = 25;

    /// <summary>The weight of the latest tick in a mean over about 80 ms, which follows a burst but not one spike.</summary>
    public const float SlowSmoothing = 0.1f;

    // The same over about 25 ms, half a period of the slow band.
    private const float Smoothing = 0.3f;

    // Beyond this a magnitude is no signal, and its square would overflow.
    private const float Largest = 1 / Lanes.Tiny;

    private readonly int _channels;
    private readonly Sums* _sums;
    private readonly Filter _slowBand;
    private readonly float* _means;

    public TickMeter(Arena memory, double sampleRateHz, int channels)
    {
        _channels = channels;
        Vectors = Lanes.RoundUp(channels) / Lanes.Floats;
        TickFrames = Math.Max(1, (int)Math.Round(sampleRateHz / TickHz));
        TickSeconds = TickFrames / sampleRateHz;
        _sums = memory.Allocate<Sums>(Vectors);
        Ticks = memory.Allocate<Tick>(Vectors);
        _means = memory.Allocate<float>(Vectors * Lanes.Floats);
        _slowBand = new Filter(
            memory,
            FilterDesign.BandPass(1 / TickSeconds, SlowBandLowHz, SlowBandHighHz, 2),
            channels
        );
        Reset();
    }

    public int Vectors { get; }

    public int TickFrames { get; }

    public double TickSeconds { get; }

    public int FramesLeft { get; private set; }

    /// <summary>How many ticks have ended.</summary>
    public long Count { get; private set; }

    /// <summary>The latest tick of each vector of channels.</summary>
    public Tick* Ticks { get; }

    /// <summary>The largest step of the tick that is under way.</summary>
    public Vector<float> LargestStepSoFar(int vector) => Vector.MaxNative(_sums[vector].Rise, -_sums[vector].Fall);

    public void Reset()
    {
        var unknown = new Vector<float>(float.NaN);
        new Span<Sums>(_sums, Vectors).Fill(new Sums { Previous = unknown, Level = unknown });
        new Span<Tick>(Ticks, Vectors).Clear();
        _slowBand.Reset();
        FramesLeft = TickFrames;
        Count = 0;
    }

    /// <summary>
    /// Takes at most <see cref="FramesLeft"/> frames, from buffers that may be read one vector past their end.
    /// </summary>
    /// <returns>Whether they ended a tick.</returns>
    public bool Add(float* unfiltered, float* filtered, int frames)
    {
        for (int vector = 0; vector < Vectors; vector++)
        {
            Add(
                _sums + vector,
                unfiltered + (vector * Lanes.Floats),
                filtered + (vector * Lanes.Floats),
                _channels,
                frames
            );
        }

        FramesLeft -= frames;
        if (FramesLeft > 0)
        {
            return false;
        }

        EndTick();
        return true;
    }

    private static void Add(Sums* sums, float* unfiltered, float* filtered, nint pitch, int frames)
    {
        Vector<float> previous = sums->Previous;
        Vector<float> total = sums->Unfiltered;
        Vector<float> steps = sums->Steps;
        Vector<float> rise = sums->Rise;
        Vector<float> fall = sums->Fall;
        Vector<float> level = sums->Level;
        Vector<float> filteredTotal = sums->Filtered;
        Vector<float> energy = sums->Energy;
        for (; frames > 0; frames--, unfiltered += pitch, filtered += pitch)
        {
            Vector<float> x = Vector.Load(unfiltered);
            Vector<float> step =
                (x - previous) & Vector.LessThan<float>(Vector.Abs(x - previous), new Vector<float>(Largest));
            total += x;
            steps += Vector.Abs(step);
            rise = Vector.MaxNative(rise, step);
            fall = Vector.MinNative(fall, step);
            previous = x;

            Vector<float> y = Vector.Load(filtered);
            filteredTotal += y;
            energy = Lanes.MulAdd(y - level, y - level, energy);
        }

        sums->Previous = previous;
        sums->Unfiltered = total;
        sums->Steps = steps;
        sums->Rise = rise;
        sums->Fall = fall;
        sums->Filtered = filteredTotal;
        sums->Energy = energy;
    }

    /// <summary>0 in place of a magnitude that is NaN or absurd.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> OrZero(Vector<float> magnitude) =>
        magnitude & Vector.LessThan<float>(magnitude, new Vector<float>(Largest));

    private void EndTick()
    {
        float perFrame = 1f / TickFrames;
        for (int vector = 0; vector < Vectors; vector++)
        {
            (_sums[vector].Unfiltered * perFrame).Store(_means + (vector * Lanes.Floats));
        }

        _slowBand.Run(_means, _means, _channels, 1);
        var least = new Vector<float>(Lanes.Tiny);
        for (int vector = 0; vector < Vectors; vector++)
        {
            Sums* sums = _sums + vector;
            Tick* tick = Ticks + vector;
            Vector<float> slow = Vector.Load(_means + (vector * Lanes.Floats));
            tick->Power = OrZero(sums->Energy * perFrame);
            tick->Rise = sums->Rise;
            tick->Fall = -sums->Fall;
            tick->MeanStep = sums->Steps * perFrame;
            tick->SmoothPower += (tick->Power + least - tick->SmoothPower) * Smoothing;
            tick->SlowPower += (OrZero(slow * slow) + least - tick->SlowPower) * Smoothing;

            // Without a high-pass the filtered signal keeps its offset, which is no power.
            Vector<float> mean = sums->Filtered * perFrame;
            Vector<float> level = sums->Level + ((mean + least - sums->Level) * SlowSmoothing);
            sums->Level = Vector.ConditionalSelect(
                Vector.LessThan(Vector.Abs(level), new Vector<float>(Largest)),
                level,
                mean
            );
            sums->Unfiltered = sums->Steps = sums->Rise = sums->Fall = sums->Filtered = sums->Energy = default;
        }

        FramesLeft = TickFrames;
        Count++;
    }

    /// <summary>What a vector of channels did in a tick. Missing samples give 0.</summary>
    public struct Tick
    {
        /// <summary>The filtered signal's power: in this tick, and smoothed over the last three or so.</summary>
        public Vector<float> Power,
            SmoothPower;

        /// <summary>The unfiltered signal's power from 8 to 25 Hz, smoothed likewise.</summary>
        public Vector<float> SlowPower;

        /// <summary>The unfiltered signal's steps from sample to sample: the largest each way, and their mean size.</summary>
        public Vector<float> Rise,
            Fall,
            MeanStep;

        public readonly Vector<float> LargestStep => Vector.MaxNative(Rise, Fall);
    }

    private struct Sums
    {
        public Vector<float> Previous,
            Unfiltered,
            Steps,
            Rise,
            Fall,
            Level,
            Filtered,
            Energy;
    }
}
