namespace EmgCore.Cli;

/// <summary>What decompose and decode say and draw.</summary>
/// <param name="group">The channels.</param>
/// <param name="trains">The discharges.</param>
/// <param name="units">What is known of each unit.</param>
/// <param name="forceChannel">The force's name and unit, or null.</param>
/// <param name="force">Its value at each frame, or none.</param>
internal sealed class UnitReport(
    ChannelGroup group,
    UnitTrains trains,
    UnitDescription[] units,
    ChannelInfo? forceChannel,
    float[] force
)
{
    private const string Unproved =
        "Decomposition is proved on simulation only, so look at each unit's rate and potential before you trust it.";
    private const string NoUnits =
        "No motor unit was found. That takes a steady or slowly rising contraction, a dense grid, "
        + "little noise and no clipping.";
    private const int MostInRaster = 40;
    private const int MostPotentials = 24;
    private const int RatesInAChart = 6;
    private const int MostRatePoints = 600;
    private const double NotableShare = 0.02;
    private const double NearlyAlways = 0.6;
    private const double OftenDoubtful = 0.25;

    // A rate is that of ten intervals, and a longer interval than this is a pause.
    private const int SmoothedIntervals = 10;
    private const double PauseSeconds = 0.25;

    private Extent Times => (group.StartSeconds, TimeOf(trains.Frames));

    // The order of recruitment, as far as the discharges show it.
    private IEnumerable<UnitDescription> Drawn =>
        units.Where(unit => unit.Discharges.Length > 0).Take(MostInRaster).OrderBy(unit => unit.Discharges[0]);

    public Summary Summarize(IEnumerable<string> warnings)
    {
        string[] headings =
        [
            "Unit",
            "Discharges",
            "Rate (Hz)",
            "CoV of intervals",
            "Silhouette",
            "Recruited at",
            "Velocity (m/s)",
        ];
        return new Summary([.. Findings()], [.. warnings, .. Warnings()], headings, [.. units.Select(Cells)])
        {
            MostRows = MostInRaster,
        };
    }

    public IEnumerable<Chart> Charts(IReadOnlyList<RecordingEvent> events)
    {
        if (Drawn.Any())
        {
            yield return Raster().Events(events);
        }

        // A unit has the color of its row in the raster, which counts them from the top.
        int rows = Drawn.Count();
        foreach (var some in Drawn.Index().Chunk(RatesInAChart))
        {
            var chart = new Chart("Smoothed rates", "Time (s)", "Discharges a second") { XRange = Times };
            Array.ForEach(some, one =>
                chart.Line(Rates(one.Item.Discharges), NameOf(one.Item), Ink.OfSeries(rows - 1 - one.Index))
            );
            yield return chart;
        }

        foreach (UnitDescription unit in units.Where(unit => unit.Potential.Any(float.IsFinite)).Take(MostPotentials))
        {
            yield return PotentialMap(unit);
        }
    }

    private static string NameOf(UnitDescription unit) => $"unit {unit.Unit}";

    private static string Range(IEnumerable<double> values, string unit)
    {
        double[] known = [.. values.Where(double.IsFinite)];
        return known switch
        {
            [] => "",
            [double only] => SummaryText.Amount(only, unit),
            _ => $"{SummaryText.Amount(known.Min())} to {SummaryText.Amount(known.Max(), unit)}",
        };
    }

    private double TimeOf(long frame) => (group.Span.First + frame) / group.SampleRateHz;

    private string ShareOfTime(long frames) => $"{SummaryText.Percent((double)frames / trains.Frames)} of the time";

    private IEnumerable<string> Findings()
    {
        if (units is [])
        {
            yield return NoUnits;
            yield break;
        }

        string discharges = SummaryText.Counted(units.Sum(unit => unit.Discharges.LongLength), "discharge");
        string times = $"from {Times.From:0.##} to {Times.To:0.##} s";
        yield return $"{SummaryText.Counted(units.Length, "motor unit")}, with {discharges} {times}.";
        (string Name, string Range)[] measures =
        [
            ("Rates", Range(units.Select(unit => unit.Firing.RateHz), "Hz")),
            (
                "Forces at recruitment",
                Range(units.Select(unit => unit.Firing.RecruitmentForce), forceChannel?.Unit ?? "")
            ),
            ("Conduction velocities", Range(units.Select(unit => unit.VelocityMPerS), "m/s")),
        ];
        foreach (var (name, range) in measures.Where(measure => measure.Range != ""))
        {
            yield return $"{name}: {range}.";
        }

        yield return Unproved;
    }

    private IEnumerable<string> OnFlaggedFrames()
    {
        var (blanked, aboveRange, belowRange, doubtful) = trains.Flagged;
        if (aboveRange > 0)
        {
            yield return $"For {ShareOfTime(aboveRange)} the signal is outside the model's range. "
                + "The discharges are then wrong, and are left out. "
                + "The drive is higher, the grid has moved, an electrode has failed, or the muscle has tired.";
        }

        if (doubtful > NotableShare * trains.Frames)
        {
            yield return $"For {ShareOfTime(doubtful)} many units have faded or are irregular, "
                + "so discharges are missed, and rates and thresholds are wrong. "
                + "If the muscle tires, decode --adapt follows it.";
        }

        if (belowRange > NearlyAlways * trains.Frames)
        {
            yield return $"For {ShareOfTime(belowRange)} the signal is far weaker than in training. "
                + "Either the muscle rests, or the unit of measure or the gain is another.";
        }

        if (blanked > NotableShare * trains.Frames)
        {
            yield return $"For {ShareOfTime(blanked)} no discharge is sought, "
                + "because of gaps, missing samples, artifacts, or a far stronger signal than in training.";
        }
    }

    private IEnumerable<string> Warnings()
    {
        foreach (string warning in units is [] ? [] : OnFlaggedFrames())
        {
            yield return warning;
        }

        string[] doubtful =
        [
            .. units
                .Zip(trains.DoubtfulShares)
                .Where(one => one.Second > OftenDoubtful)
                .Select(one => NameOf(one.First)),
        ];
        if (doubtful is not [])
        {
            yield return $"The pulses of {SummaryText.Listed(doubtful, "units")} are far weaker or less regular "
                + "than in training, so discharges are probably missed or added.";
        }

        string[] unused =
        [
            .. group.Outputs.Where((_, channel) => !trains.Model.UsesChannel(channel)).Select(one => one.Name),
        ];
        if (unused is not [])
        {
            yield return $"Not used, as flat or mostly missing in training: {SummaryText.Listed(unused)}.";
        }
    }

    private string[] Cells(UnitDescription unit) =>
        [
            $"{unit.Unit}",
            $"{unit.Discharges.Length}",
            SummaryText.AmountOrDash(unit.Firing.RateHz),
            SummaryText.AmountOrDash(unit.Firing.IntervalCov),
            SummaryText.AmountOrDash(unit.Silhouette),
            SummaryText.AmountOrDash(unit.Firing.RecruitmentForce, forceChannel?.Unit ?? ""),
            SummaryText.AmountOrDash(unit.VelocityMPerS),
        ];

    private Chart Raster()
    {
        string label = forceChannel is null ? "" : $"{forceChannel.Name} ({SummaryText.UnitOrOwn(forceChannel.Unit)})";
        var chart = new Chart("Discharges", "Time (s)", label) { Size = ChartSize.Wide, XRange = Times };
        chart.Raster(
            Drawn.Select(unit => (NameOf(unit), (IReadOnlyList<double>)Array.ConvertAll(unit.Discharges, TimeOf)))
        );
        if (forceChannel is null)
        {
            return chart;
        }

        var outline = new Outline(group.StartSeconds, 1 / group.SampleRateHz);
        Array.ForEach(force, value => outline.Add(value));
        return chart.Line(outline.Means, forceChannel.Name, Ink.Black);
    }

    private IEnumerable<(double Time, double Hz)> Rates(long[] discharges)
    {
        int stride = 1 + (discharges.Length / MostRatePoints);
        for (int first = 0; first + SmoothedIntervals < discharges.Length; first += stride)
        {
            double[] times = Array.ConvertAll(discharges[first..(first + SmoothedIntervals + 1)], TimeOf);
            bool pauses = times.Zip(times.Skip(1)).Any(pair => pair.Second - pair.First >= PauseSeconds);
            yield return ((times[0] + times[^1]) / 2, pauses ? double.NaN : SmoothedIntervals / (times[^1] - times[0]));
        }
    }

    private Chart PotentialMap(UnitDescription unit)
    {
        int channels = group.Outputs.Count;
        int frames = unit.Potential.Length / channels;
        bool hasGrid = group.Settings.Montage?.Grid is not null;
        int across = (int)Math.Ceiling(Math.Sqrt(channels));
        (int Row, int Column, float[] Samples) Place(OutputChannel output, int channel)
        {
            float[] samples = new float[frames];
            EpochMeter.CopyChannel(unit.Potential, channel, channels, samples);
            return hasGrid ? (output.Row, output.Column, samples) : (channel / across, channel % across, samples);
        }

        string layout = hasGrid ? "Row, along the fibers" : "Channels in their order; --grid places them";
        var chart = new Chart($"Potential of {NameOf(unit)}", "Column", layout) { Size = ChartSize.Third };
        return chart.Waveforms(
            group.Outputs.Select(Place),
            frames / group.SampleRateHz,
            SummaryText.UnitOrOwn(group.Outputs[0].Unit)
        );
    }
}
