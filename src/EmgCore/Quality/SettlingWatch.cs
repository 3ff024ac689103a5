namespace EmgCore;

/// <summary>
/// Finds how long each channel of a stream's start still holds the hum that a notch or the canceller is learning: for
/// as many tenths of a second in a row as one tone has most of the power, and four more.
/// </summary>
internal sealed unsafe class SettlingWatch
{
    // A span is whole cycles of either mains, and has enough frames to tell a tone from noise.
    private const double SpanSeconds = 0.1;
    private const int LeastSpanFrames = 8;

    // Hum that outlasts the first is not being learned. The second lets the last of it fall under the noise.
    private const int MostSpans = 50;
    private const int MarginSpans = 4;

    // EMG seldom has this share of a span's power at one frequency.
    private const float ToneShare = 0.6f;

    private readonly State* _states;
    private readonly int _channels;
    private readonly int _vectors;
    private readonly int _spanFrames;
    private readonly double _firstTurnsPerFrame;
    private readonly double _secondTurnsPerFrame;
    private long _position;
    private bool _isDone;

    /// <summary>Watches for a tone at either of two frequencies.</summary>
    public SettlingWatch(Arena memory, double sampleRateHz, int channels, double firstHz, double secondHz)
    {
        _channels = channels;
        _vectors = Lanes.RoundUp(channels) / Lanes.Floats;
        _spanFrames = Math.Max(LeastSpanFrames, (int)Math.Round(SpanSeconds * sampleRateHz));
        _firstTurnsPerFrame = firstHz / sampleRateHz;
        _secondTurnsPerFrame = secondHz / sampleRateHz;
        _states = memory.Allocate<State>(_vectors);
    }

    public void Reset()
    {
        new Span<State>(_states, _vectors).Clear();
        _position = 0;
        _isDone = false;
    }

    /// <summary>Whether a window that starts at a frame starts before its channel has settled.</summary>
    public bool IsSettling(int channel, long start)
    {
        int spans = _states[channel / Lanes.Floats].ToneSpans[channel % Lanes.Floats];
        return spans > 0 && start < (long)(spans + MarginSpans) * _spanFrames;
    }

    /// <summary>Takes clean frames, from a buffer that may be read one vector past its end.</summary>
    public void Watch(float* frames, int count)
    {
        for (; count > 0 && !_isDone; count--, frames += _channels)
        {
            AddFrame(frames);
            _position++;
            if (_position % _spanFrames == 0)
            {
                EndSpan((int)(_position / _spanFrames));
            }
        }
    }

    private void AddFrame(float* frame)
    {
        var (firstSin, firstCos) = float.SinCosPi((float)(2 * _firstTurnsPerFrame * _position % 2));
        var (secondSin, secondCos) = float.SinCosPi((float)(2 * _secondTurnsPerFrame * _position % 2));
        for (State* state = _states; state < _states + _vectors; state++, frame += Lanes.Floats)
        {
            Vector<float> x = Vector.Load(frame);
            state->First += new ComplexVector(x * firstCos, x * firstSin);
            state->Second += new ComplexVector(x * secondCos, x * secondSin);
            state->Energy += x * x;
        }
    }

    private void EndSpan(int spans)
    {
        bool anyGoesOn = false;
        for (State* state = _states; state < _states + _vectors; state++)
        {
            Vector<float> toneEnergy = Vector.Max(state->First.Power, state->Second.Power) * (2f / _spanFrames);
            Vector<int> isUnbroken = Vector.Equals(state->ToneSpans, new Vector<int>(spans - 1));
            Vector<int> goesOn = isUnbroken & Vector.GreaterThan(toneEnergy, state->Energy * ToneShare);
            *state = new State
            {
                ToneSpans = Vector.ConditionalSelect(goesOn, new Vector<int>(spans), state->ToneSpans),
            };
            anyGoesOn |= goesOn != Vector<int>.Zero;
        }

        _isDone = !anyGoesOn || spans == MostSpans;
    }

    private struct State
    {
        public ComplexVector First,
            Second;
        public Vector<float> Energy;
        public Vector<int> ToneSpans;
    }
}
