namespace EmgCore;

/// <summary>A window's predictor x[n] = sum of a(k) x[n-k] + e[n], and the cepstrum of that model.</summary>
internal sealed unsafe class Autoregression(Arena memory, int maxLength, int order)
{
    private readonly Burg _burg = new(memory, maxLength);
    private readonly double* _values = memory.Allocate<double>(2 * order);

    public Span<double> Ar => new(_values, order);

    public Span<double> Cepstrum => new(_values + order, order);

    public void Fit(ReadOnlySpan<float> x)
    {
        _burg.Fit(x, Ar);
        TensorPrimitives.Negate<double>(Ar, Ar);
        for (int n = 1; n <= order; n++)
        {
            Cepstrum[n - 1] = Ar[n - 1];
            for (int k = 1; k < n; k++)
            {
                Cepstrum[n - 1] += (1 - ((double)k / n)) * Ar[k - 1] * Cepstrum[n - k - 1];
            }
        }
    }
}
