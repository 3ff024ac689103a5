namespace EmgCore;

/// <summary>
/// Sets the filters' output to 0 in flat stretches. It is only their ringing and rounding there, which a measure that
/// ignores amplitude would take for a signal.
/// </summary>
internal sealed unsafe class FlatSilencer(Arena memory, double sampleRateHz, int channels, int mostFrames)
{
    private readonly int _flatFrames = Dropouts.FlatFrames(sampleRateHz);
    private readonly Run* _runs = memory.Allocate<Run>(channels);
    private readonly bool* _isFlat = memory.Allocate<bool>(mostFrames * channels);

    /// <summary>Notes which samples are flat, before any stage has changed them.</summary>
    public void Find(float* unfiltered, int frames)
    {
        for (int channel = 0; channel < channels; channel++)
        {
            Run run = _runs[channel];
            for (int i = channel; i < frames * channels; i += channels)
            {
                run = new Run(unfiltered[i], unfiltered[i] == run.Value ? Math.Min(run.Frames + 1, _flatFrames) : 0);
                _isFlat[i] = run.Frames == _flatFrames;
            }

            _runs[channel] = run;
        }
    }

    public void Apply(float* filtered, int frames)
    {
        var isFlat = new ReadOnlySpan<bool>(_isFlat, frames * channels);
        for (int i = isFlat.IndexOf(true); i >= 0 && i < isFlat.Length; i++)
        {
            filtered[i] = isFlat[i] ? 0 : filtered[i];
        }
    }

    public void Reset() => new Span<Run>(_runs, channels).Clear();

    private readonly record struct Run(float Value, int Frames);
}
