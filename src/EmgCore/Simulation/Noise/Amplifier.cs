namespace EmgCore.Simulation;

/// <summary>
/// Applies a <see cref="Noise"/> to clean frames. Every phase is computed from the frame number, so none drifts.
/// </summary>
internal sealed unsafe class Amplifier
{
    private readonly Noise _noise;
    private readonly NormalNoise _white;
    private readonly float* _offsets,
        _driftSin,
        _driftCos;
    private readonly int[] _dead;
    private readonly double _sampleRateHz,
        _humAmplitude;
    private readonly float _whiteUv;
    private readonly int _channels,
        _harmonics;

    public Amplifier(Arena memory, Scenario scenario, int channels, double signalPower)
    {
        Noise noise = _noise = scenario.Noise;
        (_sampleRateHz, _channels, _dead) = (scenario.SampleRateHz, channels, [.. noise.DeadChannels]);
        double Power(double uv, double? snrDb) =>
            (uv * uv) + (snrDb is double db ? signalPower * Math.Pow(10, -db / 10) : 0);
        _whiteUv = (float)Math.Sqrt(Power(noise.WhiteUv, noise.WhiteSnrDb));
        _harmonics = noise.HarmonicsThatFit(noise.HumHarmonics, _sampleRateHz);
        _humAmplitude = Math.Sqrt(
            2 * Power(noise.HumUv, noise.HumSnrDb) / Enumerable.Range(1, _harmonics).Sum(h => 1.0 / (h * h))
        );
        _white = new NormalNoise(memory, new RandomStream(scenario.Seed, (long)Purpose.WhiteNoise, scenario.Trial));
        _offsets = memory.Allocate<float>(channels);
        _driftSin = memory.Allocate<float>(channels);
        _driftCos = memory.Allocate<float>(channels);
        var random = new RandomStream(scenario.Seed, (long)Purpose.Baseline, scenario.Trial);
        for (int c = 0; c < channels; c++)
        {
            _offsets[c] = (float)(noise.OffsetUv * random.Symmetric());
            var (sin, cos) = double.SinCosPi(random.Symmetric());
            (_driftSin[c], _driftCos[c]) = ((float)(noise.DriftUv * sin), (float)(noise.DriftUv * cos));
        }
    }

    public void Apply(Span<float> frames, long firstFrame)
    {
        if (_whiteUv > 0)
        {
            _white.AddTo(frames, _whiteUv);
        }

        if (_humAmplitude + _noise.StimulatorUv + _noise.OffsetUv + _noise.DriftUv > 0)
        {
            for (int i = 0; i < frames.Length / _channels; i++)
            {
                AddInterference(frames.Slice(i * _channels, _channels), (firstFrame + i) / _sampleRateHz);
            }
        }

        if (_noise.AdcStepUv > 0)
        {
            TensorPrimitives.Divide(frames, (float)_noise.AdcStepUv, frames);
            TensorPrimitives.Round<float>(frames, frames);
            TensorPrimitives.Multiply(frames, (float)_noise.AdcStepUv, frames);
        }

        if (_noise.AdcRangeUv is double range)
        {
            TensorPrimitives.Clamp(frames, (float)-range, (float)range, frames);
        }

        foreach (int channel in _dead)
        {
            for (int i = channel; i < frames.Length; i += _channels)
            {
                frames[i] = 0;
            }
        }
    }

    // The stimulator and the hum, which every channel shares.
    private double CommonUv(double seconds)
    {
        double pulses = 50 * (seconds % (1.0 / 6));
        bool inPulse = pulses < 3 && pulses % 1 < 0.5;
        double sum = inPulse ? _noise.StimulatorUv : 0;
        if (_humAmplitude > 0)
        {
            double turn = _noise.MainsCycles(seconds) % 1;
            for (int h = 1; h <= _harmonics; h++)
            {
                sum += _humAmplitude / h * double.SinPi(2 * h * turn);
            }
        }

        return sum;
    }

    private void AddInterference(Span<float> frame, double seconds)
    {
        double common = CommonUv(seconds);
        var (sin, cos) = _noise.DriftUv > 0 ? double.SinCosPi(2 * _noise.DriftHz * seconds) : (0, 0);
        int c = 0;
        for (; c + Lanes.Floats <= frame.Length; c += Lanes.Floats)
        {
            Vector<float> baseline =
                Vector.Load(_offsets + c)
                + (Vector.Load(_driftSin + c) * (float)cos)
                + (Vector.Load(_driftCos + c) * (float)sin);
            (Vector.LoadUnsafe(in frame[c]) + (baseline + new Vector<float>((float)common))).StoreUnsafe(ref frame[c]);
        }

        for (; c < frame.Length; c++)
        {
            frame[c] += _offsets[c] + (_driftSin[c] * (float)cos) + (_driftCos[c] * (float)sin) + (float)common;
        }
    }
}
