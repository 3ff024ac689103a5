namespace EmgCore;

/// <summary>
/// Tells whether the mains holds more of a window's power than EMG could by chance: as one tone at 50 or 60 Hz, or as
/// anything that repeats with the mains' cycle, which also covers harmonics and a frequency that is off.
/// </summary>
internal sealed unsafe class HumCheck
{
    // By chance EMG gives one frequency about 2 % of a second's power, and more of a shorter piece's. So a tone must
    // hold this share of the power, and this many seconds' worth of a piece.
    private const double LeastToneShare = 0.25;
    private const double LeastToneSeconds = 0.15;

    // The share that must repeat, in a window of a second or more. Chance grows as the root of a shorter one.
    private const double LeastRepeatingShare = 0.33;
    private const double ChanceShareOfASecond = 0.3;

    // At a whole number of frames near two cycles, hum keeps at least this share of what repeats.
    private const double ShareAtNearestLag = 0.7;

    // A high harmonic's peak is narrow, so the cycle is tried up to two such shares longer and shorter.
    private const double CycleStep = 0.005;

    // This many lags in a cycle cancel all harmonics within the band of EMG.
    private const int MostLags = 24;

    private readonly float* _waves;
    private readonly nint _pitch;
    private readonly int _windowLength;
    private readonly int _pieces;
    private readonly int _pieceLength;
    private readonly double _toneShare;
    private readonly double _repeatingShare;
    private readonly double _cycle50;
    private readonly double _cycle60;

    public HumCheck(Arena memory, double sampleRateHz, int windowLength)
    {
        // Pieces of at most a second stay in step with mains that is a little off.
        _windowLength = windowLength;
        _pieces = (int)Math.Min(windowLength, Math.Ceiling((windowLength - 1) / sampleRateHz));
        _pieceLength = windowLength / _pieces;
        _toneShare =
            sampleRateHz < MainsFrequency.LeastSampleRateHz
                ? 2
                : Math.Max(LeastToneShare, LeastToneSeconds * sampleRateHz / _pieceLength);
        _repeatingShare = Math.Max(LeastRepeatingShare, ChanceShareOfASecond / Math.Sqrt(windowLength / sampleRateHz));
        _cycle50 = sampleRateHz / MainsFrequency.LowHz;
        _cycle60 = sampleRateHz / MainsFrequency.HighHz;
        _pitch = Transposition.Pitch(_pieceLength);
        _waves = memory.Allocate<float>(4 * _pitch);
        for (int i = 0; i < _pieceLength; i++)
        {
            (_waves[i], _waves[_pitch + i]) = float.SinCosPi((float)(2 * MainsFrequency.LowHz * i / sampleRateHz % 2));
            (_waves[(2 * _pitch) + i], _waves[(3 * _pitch) + i]) = float.SinCosPi(
                (float)(2 * MainsFrequency.HighHz * i / sampleRateHz % 2)
            );
        }
    }

    /// <summary>The samples may be read one vector past their end.</summary>
    public bool Finds(float* samples, double sumOfSquares)
    {
        if (_toneShare >= 1)
        {
            return false;
        }

        return ToneEnergy(samples) > _toneShare * sumOfSquares
            || Repeats(samples, _cycle50, sumOfSquares)
            || Repeats(samples, _cycle60, sumOfSquares);
    }

    private static double Square(double x) => x * x;

    private static double Products(float* a, float* b, int length)
    {
        Vector<float> even = default;
        Vector<float> odd = default;
        int i = 0;
        for (; i + (2 * Lanes.Floats) <= length; i += 2 * Lanes.Floats)
        {
            even = Lanes.MulAdd(Vector.Load(a + i), Vector.Load(b + i), even);
            odd = Lanes.MulAdd(Vector.Load(a + i + Lanes.Floats), Vector.Load(b + i + Lanes.Floats), odd);
        }

        double sum = Vector.Sum(even + odd);
        for (; i < length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    // What repeats after both two and three cycles repeats after one, and EMG has forgotten itself by then.
    private bool Repeats(float* samples, double cycleFrames, double sumOfSquares)
    {
        double needed = _repeatingShare * sumOfSquares / _windowLength;
        bool isWorthALook = MeanProduct(samples, (int)Math.Round(2 * cycleFrames)) > ShareAtNearestLag * needed;
        if (!isWorthALook)
        {
            return false;
        }

        double best = double.NegativeInfinity;
        for (int step = -2; step <= 2; step++)
        {
            double cycle = cycleFrames * (1 + (CycleStep * step));
            best = Math.Max(best, Math.Min(MeanProductAt(samples, 2 * cycle), MeanProductAt(samples, 3 * cycle)));
        }

        return best > needed && best - SlowPart(samples, cycleFrames) > needed;
    }

    // An offset or a slow wave repeats after any lag. Over a whole cycle of lags, hum's products sum to nothing.
    private double SlowPart(float* samples, double cycleFrames)
    {
        int lags = (int)Math.Min(Math.Round(cycleFrames), MostLags);
        double sum = 0;
        for (int i = 0; i < lags; i++)
        {
            sum += MeanProduct(samples, (int)Math.Round(cycleFrames * (2 + ((double)i / lags))));
        }

        return Math.Max(0, sum / lags);
    }

    // A parabola through the three nearest lags.
    private double MeanProductAt(float* samples, double lag)
    {
        int nearest = (int)Math.Round(lag);
        double before = MeanProduct(samples, nearest - 1);
        double at = MeanProduct(samples, nearest);
        double after = MeanProduct(samples, nearest + 1);
        double shift = lag - nearest;
        return at + (shift * (after - before) / 2) + (shift * shift * (before - (2 * at) + after) / 2);
    }

    private double MeanProduct(float* samples, int lag) =>
        Products(samples, samples + lag, _windowLength - lag) / (_windowLength - lag);

    // The waves are 0 past a piece's end.
    private double ToneEnergy(float* samples)
    {
        double at50 = 0;
        double at60 = 0;
        for (int piece = 0; piece < _pieces; piece++, samples += _pieceLength)
        {
            Vector<float> sin50 = default,
                cos50 = default,
                sin60 = default,
                cos60 = default;
            for (nint i = 0; i < _pieceLength; i += Lanes.Floats)
            {
                Vector<float> x = Vector.Load(samples + i);
                sin50 = Lanes.MulAdd(x, Vector.Load(_waves + i), sin50);
                cos50 = Lanes.MulAdd(x, Vector.Load(_waves + _pitch + i), cos50);
                sin60 = Lanes.MulAdd(x, Vector.Load(_waves + (2 * _pitch) + i), sin60);
                cos60 = Lanes.MulAdd(x, Vector.Load(_waves + (3 * _pitch) + i), cos60);
            }

            at50 += Square(Vector.Sum(sin50)) + Square(Vector.Sum(cos50));
            at60 += Square(Vector.Sum(sin60)) + Square(Vector.Sum(cos60));
        }

        return 2 * Math.Max(at50, at60) / _pieceLength;
    }
}
