namespace EmgCore;

/// <summary>Finds the channels of a grid that are unlike their four neighbors, in amplitude or in shape.</summary>
internal sealed unsafe class NeighborCheck
{
    // Sound electrodes side by side differ in RMS by less than this factor, and correlate by more than this.
    private const double AmplitudeRatio = 3;
    private const double AlikeCorrelation = 0.7;
    private const int Above = 0,
        Below = 1,
        Left = 2,
        Right = 3,
        Sides = 4;
    private const int None = -1;

    private readonly float* _windows;
    private readonly int* _neighbors;
    private readonly double* _norms;
    private readonly double* _correlations;
    private readonly int _length;

    public NeighborCheck(Arena memory, Montage montage, GridLayout grid, int windowLength)
    {
        int channels = montage.OutputChannels;
        _length = windowLength;
        _windows = memory.Allocate<float>((long)channels * windowLength);
        _norms = memory.Allocate<double>(channels);
        _correlations = memory.Allocate<double>(Sides * channels);
        _neighbors = memory.Allocate<int>(Sides * channels);
        new Span<int>(_neighbors, Sides * channels).Fill(None);
        for (int channel = 0; channel < channels; channel++)
        {
            // Channels are in row order, so the ones above and to the left are at most a row back.
            var (row, column) = montage.Place(channel);
            for (int other = Math.Max(0, channel - grid.Columns); other < channel; other++)
            {
                if (montage.Place(other) == (row - 1, column))
                {
                    Neighbor(channel, Above) = other;
                    Neighbor(other, Below) = channel;
                }
                else if (montage.Place(other) == (row, column - 1))
                {
                    Neighbor(channel, Left) = other;
                    Neighbor(other, Right) = channel;
                }
            }
        }
    }

    /// <summary>Keeps a channel's window. One that is not usable is no one's neighbor.</summary>
    public void Add(int channel, float* samples, double sumOfSquares, bool usable)
    {
        _norms[channel] = usable ? Math.Sqrt(sumOfSquares) : double.NaN;
        TensorPrimitives.Divide(new ReadOnlySpan<float>(samples, _length), (float)_norms[channel], Window(channel));
    }

    /// <summary>
    /// Compares a channel with its neighbors among the earlier ones. All of those must have been added.
    /// </summary>
    public void Compare(int channel)
    {
        Compare(channel, Above, Below);
        Compare(channel, Left, Right);
    }

    public bool IsUnlike(int channel)
    {
        int count = 0;
        int muchLower = 0;
        int muchHigher = 0;
        int agreeElsewhere = 0;
        double agreement = Math.Max(AlikeCorrelation, 2 * BestCorrelation(channel));
        for (int side = 0; side < Sides; side++)
        {
            int other = Neighbor(channel, side);
            if (other != None && _norms[other] > 0 && _norms[channel] > 0)
            {
                count++;
                muchLower += _norms[other] * AmplitudeRatio < _norms[channel] ? 1 : 0;
                muchHigher += _norms[other] > AmplitudeRatio * _norms[channel] ? 1 : 0;
                agreeElsewhere += BestCorrelation(other) > agreement ? 1 : 0;
            }
        }

        // A quiet or odd channel must differ from all: over the innervation zone, a whole row of differences is both.
        bool isLoud = 2 * muchLower > count;
        bool isQuietOrOdd = muchHigher == count || agreeElsewhere == count;
        return count >= 2 && (isLoud || isQuietOrOdd);
    }

    private ref int Neighbor(int channel, int side) => ref _neighbors[(Sides * channel) + side];

    private ref double Correlation(int channel, int side) => ref _correlations[(Sides * channel) + side];

    private Span<float> Window(int channel) => new(_windows + ((nint)channel * _length), _length);

    private void Compare(int channel, int side, int opposite)
    {
        int other = Neighbor(channel, side);
        if (other != None)
        {
            Correlation(channel, side) = Correlation(other, opposite) = TensorPrimitives.Dot<float>(
                Window(channel),
                Window(other)
            );
        }
    }

    private double BestCorrelation(int channel)
    {
        double best = -1;
        for (int side = 0; side < Sides; side++)
        {
            best = Neighbor(channel, side) == None ? best : double.MaxNumber(best, Correlation(channel, side));
        }

        return best;
    }
}
