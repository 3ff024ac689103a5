namespace EmgCore.Analysis;

/// <summary>Parts the frames that are read into those before the wanted ones, those themselves, and the rest.</summary>
internal sealed class FrameTrimmer(Stretch stretch, int channels)
{
    private long _position = stretch.Read.First;

    /// <summary>
    /// Moves on by so many frames, and returns how many of them come before, and how many are wanted.
    /// </summary>
    public (long Before, long Wanted) Pass(long frames)
    {
        var passed = new FrameSpan(_position, _position + frames);
        FrameSpan wanted = stretch.Wanted.Within(passed);
        _position = passed.End;
        return (wanted.First - passed.First, wanted.Length);
    }

    /// <summary>Moves on by a block, and returns where its wanted samples lie.</summary>
    public Range Pass(ReadOnlySpan<float> frames)
    {
        var (before, wanted) = Pass(frames.Length / channels);
        return ((int)before * channels)..((int)(before + wanted) * channels);
    }

    /// <summary>A sink that hands each part of a stream to its own.</summary>
    public FrameSink Into(FrameSink wanted, FrameSink? lead, FrameSink? tail = null)
    {
        void Take(Span<float> frames)
        {
            Range range = Pass(frames);
            if (range.Start.Value > 0)
            {
                lead?.Take(frames[..range.Start]);
            }

            if (!frames[range].IsEmpty)
            {
                wanted.Take(frames[range]);
            }

            if (range.End.Value < frames.Length)
            {
                tail?.Take(frames[range.End..]);
            }
        }

        void Skip(long frames)
        {
            var (before, within) = Pass(frames);
            if (before > 0)
            {
                lead?.Skip(before);
            }

            if (within > 0)
            {
                wanted.Skip(within);
            }

            if (before + within < frames)
            {
                tail?.Skip(frames - before - within);
            }
        }

        return new FrameSink(Take, Skip);
    }
}
