namespace EmgCore;

/// <summary>The features of one contraction among many. A value that is not known is NaN.</summary>
/// <param name="TimeSeconds">When it began.</param>
/// <param name="Rms">Its RMS.</param>
/// <param name="MdfHz">Its median frequency.</param>
/// <param name="SampEn">Its sample entropy.</param>
public readonly record struct Repetition(double TimeSeconds, double Rms, double MdfHz, double SampEn = double.NaN);

/// <summary>Fatigue in cyclic work, where each contraction gives one point of a trend.</summary>
public static class Repetitions
{
    /// <summary>The fewest that give a trend.</summary>
    public static int Fewest => (int)FatigueTracker.LeastWork;

    /// <summary>
    /// Fits lines over time, as a <see cref="FatigueTracker"/> does to windows. Outliers among ten or more are left
    /// out, and so is a repetition without an RMS above 0. <see cref="FatigueReport.WorkingWindows"/> counts the
    /// others.
    /// </summary>
    public static FatigueReport FitTrends(ReadOnlySpan<Repetition> repetitions)
    {
        using var memory = new Arena();
        Span<WindowPoint> points = memory.AllocateSpan<WindowPoint>(repetitions.Length);
        for (int i = 0; i < points.Length; i++)
        {
            var (time, rms, mdf, sampEn) = repetitions[i];
            Require.Finite(time, nameof(Repetition.TimeSeconds));
            points[i] = new WindowPoint(time, rms, mdf, velocity: double.NaN, sampEn, isFlagged: false)
            {
                IsChosen = rms > 0 && double.IsFinite(rms),
            };
        }

        var amplitudes = new ChosenPoints(points, Measure.Rms);
        var spectra = new ChosenPoints(points, Measure.Mdf);
        var entropies = new ChosenPoints(points, Measure.SampEn);
        DropOutliers(amplitudes);
        DropOutliers(spectra);
        long used = amplitudes.Windows;
        Trend rmsTrend = Fit(amplitudes);
        if (double.IsNaN(rmsTrend.Start))
        {
            NoTrendCause cause = used < Fewest ? NoTrendCause.FewRepetitions : NoTrendCause.UnsteadyEffort;
            return FatigueReport.WithoutTrends(used, workingRms: 0, cause);
        }

        double startSeconds = amplitudes.FirstTime;
        Trend mdfTrend = Fit(spectra);
        DropOutliers(entropies);
        return new FatigueReport
        {
            WorkingWindows = used,
            TrendStartSeconds = startSeconds,
            Rms = rmsTrend,
            Mdf = mdfTrend,
            Velocity = FatigueReport.NoTrend,
            SampEn = Fit(entropies),
        };
    }

    private static void DropOutliers(ChosenPoints chosen)
    {
        // Among fewer points, a resistant line runs through most and makes outliers of the rest.
        if (chosen.Windows >= 2 * Fewest)
        {
            chosen.DropOutliers();
        }
    }

    // A slope counts beyond two standard errors, so those of few points are widened as Student's t is.
    private static Trend Fit(ChosenPoints chosen)
    {
        if (chosen.Windows < Fewest)
        {
            return FatigueReport.NoTrend;
        }

        Trend trend = chosen.Fit(overlap: 1);
        return trend with { StandardError = ChosenPoints.StudentWidening(chosen.Windows - 2) * trend.StandardError };
    }
}
