namespace EmgCore.Cli;

/// <summary>The part of a report on a channel's strongest stretch: Hinich's tests, spectrum and bicoherence.</summary>
internal static class StretchReport
{
    private const double SpectrumRange = 1e-6;
    private const string Unsteady =
        "Its amplitude changes too much for Hinich's tests, which would reject a Gaussian signal too.";

    public static void Add(HtmlPage page, StretchKeeper stretch, string unit, AnalyzerSettings settings)
    {
        var (samples, start) = stretch.Get();
        if (StretchAnalysis.Of(samples, settings) is not var (test, isSteady, density, bicoherence))
        {
            int needed = StretchAnalysis.FewestSamples;
            page.Paragraph($"There is no spectrum or bicoherence: they need {needed} unbroken samples that vary.");
            return;
        }

        double rate = settings.SampleRateHz;
        string tests = isSteady ? $"Hinich's tests: {Gaussianity(test)}; {Linearity(test)}." : Unsteady;
        page.Paragraph($"The strongest stretch, {start:0.#} to {start + (samples.Length / rate):0.#} s. {tests}");
        page.Figure(SpectrumChart(density, rate, unit));
        page.Figure(
            new Chart("Squared bicoherence", "f1 (Hz)", "f2 (Hz)").Map(bicoherence, (0, rate / 2), (0, rate / 4), "")
        );
    }

    private static string Gaussianity(HinichResult test)
    {
        string finding = test.IsNonGaussian ? "not Gaussian" : "consistent with Gaussian";
        return $"{finding} (Sg = {test.Sg:0.#}, {test.DegreesOfFreedom} degrees of freedom, Pfa = {test.Pfa:G2})";
    }

    private static string Linearity(HinichResult test)
    {
        if (double.IsNaN(test.SlRatio))
        {
            return "the pass band is too narrow to test linearity";
        }

        string finding = test.IsNonlinear ? "not linear" : "consistent with linear";
        return $"{finding} (Sl/R' = {test.SlRatio:0.##}; a weak test)";
    }

    private static Chart SpectrumChart(double[] density, double sampleRateHz, string unit)
    {
        double binWidthHz = sampleRateHz / 2 / (density.Length - 1);
        double floor = density.Max() * SpectrumRange;
        var points = density.Select((power, bin) => (bin * binWidthHz, Math.Max(power, floor)));
        string label = $"Power density ({SummaryText.UnitOrOwn(unit)}²/Hz)";
        return new Chart("Spectrum", "Frequency (Hz)", label) { LogY = true }.Line(points);
    }
}
