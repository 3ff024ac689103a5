namespace EmgCore.Simulation;

/// <summary>
/// A fiber's place in the cross-section, its diameter, and its three z in steps of <see cref="Anatomy.StepMm"/>.
/// </summary>
internal record struct PlacedFiber(float X, float Y, float DiameterUm, int EndPlate, int LeftEnd, int RightEnd);

/// <summary>The fibers of one unit that share a velocity.</summary>
internal readonly record struct FiberClass(int First, int Count, double Velocity);

/// <summary>One drawn muscle: every unit and every fiber.</summary>
internal sealed unsafe class Anatomy : IDisposable
{
    /// <summary>The lattice along z. End plates lie on every second step.</summary>
    public const double StepMm = 0.25;

    private const double VelocityPerUm = 0.05;
    private readonly Arena _memory = new();
    private readonly PlacedFiber* _fibers;
    private readonly FiberClass* _classes;
    private readonly MotorUnit* _units;
    private readonly Muscle _muscle;

    public Anatomy(Scenario scenario)
    {
        Muscle muscle = _muscle = scenario.Muscle;
        _fibers = _memory.Allocate<PlacedFiber>(muscle.Fibers);
        _classes = _memory.Allocate<FiberClass>(muscle.Units * muscle.VelocityClasses);
        _units = _memory.Allocate<MotorUnit>(muscle.Units);
        var section = new CrossSection(muscle, scenario.Conductor);
        var places = new RandomStream(scenario.Seed, (long)Purpose.Territories);
        double total = Enumerable.Range(0, muscle.Units).Sum(i => Math.Pow(muscle.FiberCountRange, Rank(i))),
            running = 0;
        for (int unit = 0, first = 0; unit < muscle.Units; unit++)
        {
            // Rounding the running total keeps the sum exact; each unit has at least one fiber.
            running += Math.Pow(muscle.FiberCountRange, Rank(unit));
            int count = Math.Clamp(
                (int)Math.Round(muscle.Fibers * running / total) - first,
                1,
                muscle.Fibers - first - (muscle.Units - 1 - unit)
            );
            double radius = Math.Min(
                section.DiameterMm,
                muscle.TerritoryDiameterMm / 2 ?? Math.Sqrt(count / muscle.FiberDensityPerMm2 / Math.PI)
            );
            var (x, y) = PlaceTerritory(ref places, section, unit, radius);
            Span<PlacedFiber> fibers = Fibers.Slice(first, count);
            DrawFibers(new RandomStream(scenario.Seed, (long)Purpose.Fibers, unit), section, x, y, radius, fibers);
            double velocity =
                (muscle.VelocityMPerS ?? 2.2 + (VelocityPerUm * (MeanDiameter(fibers) - 25)))
                + (muscle.VelocityRiseMPerS * Rank(unit));
            SplitIntoClasses(unit, first, fibers, velocity);
            _units[unit] = new MotorUnit
            {
                Type = TypeOf(unit),
                Fibers = count,
                XMm = x,
                DepthMm = y,
                TerritoryRadiusMm = radius,
                VelocityMPerS = velocity,
            };
            first += count;
        }
    }

    public Span<PlacedFiber> Fibers => new(_fibers, _muscle.Fibers);

    public ReadOnlySpan<MotorUnit> Units => new(_units, _muscle.Units);

    public ReadOnlySpan<FiberClass> ClassesOf(int unit) =>
        new(_classes + (unit * _muscle.VelocityClasses), _muscle.VelocityClasses);

    public void Dispose() => _memory.Dispose();

    private static double MeanDiameter(ReadOnlySpan<PlacedFiber> fibers)
    {
        double sum = 0;
        foreach (PlacedFiber fiber in fibers)
        {
            sum += fiber.DiameterUm;
        }

        return sum / fibers.Length;
    }

    private double Rank(int unit) => unit / Math.Max(1.0, _muscle.Units - 1);

    private MotorUnitType TypeOf(int unit)
    {
        double place = ((unit + 0.5) / _muscle.Units) - _muscle.SlowShare;
        return place < 0 ? MotorUnitType.Slow
            : place < _muscle.ResistantShare ? MotorUnitType.FastResistant
            : place < _muscle.ResistantShare + _muscle.IntermediateShare ? MotorUnitType.FastIntermediate
            : MotorUnitType.FastFatigable;
    }

    private (double X, double Y) PlaceTerritory(ref RandomStream random, CrossSection section, int unit, double radius)
    {
        // In a muscle that spans radii 20 to 42, shallow placement draws from 22 + 10 f to 36 + 8 f.
        double f = Rank(unit);
        var (low, high) = _muscle.FastUnitsShallow ? ((2 + (10 * f)) / 22, Math.Min(1, (16 + (8 * f)) / 22)) : (0, 1);
        (double X, double Y) best = default;
        double bestRoom = -1;
        for (int candidate = 0; candidate < _muscle.PlacementCandidates; candidate++)
        {
            var (x, y) = section.DrawCenter(ref random, low, high, _muscle.TerritoriesInside ? radius : 0);
            double room = double.MaxValue;
            for (MotorUnit* other = _units; other < _units + unit && room > bestRoom; other++)
            {
                room = Math.Min(
                    room,
                    ((x - other->XMm) * (x - other->XMm)) + ((y - other->DepthMm) * (y - other->DepthMm))
                );
            }

            (best, bestRoom) = room > bestRoom ? ((x, y), room) : (best, bestRoom);
        }

        return best;
    }

    private void DrawFibers(
        RandomStream random,
        CrossSection section,
        double centerX,
        double centerY,
        double radius,
        Span<PlacedFiber> fibers
    )
    {
        Muscle m = _muscle;
        foreach (ref PlacedFiber fiber in fibers)
        {
            double u,
                v;
            do
            {
                (u, v) = (random.Symmetric(), random.Symmetric());
            } while (
                (u * u) + (v * v) > 1
                || (radius > 1e-6 && !section.Contains(centerX + (radius * u), centerY + (radius * v)))
            );

            fiber = new PlacedFiber(
                (float)(centerX + (radius * u)),
                (float)(centerY + (radius * v)),
                (float)(m.DiameterUm + (m.DiameterSdUm * Math.Clamp(random.NormalPair().First, -3, 3))),
                EndPlate: 2
                    * (int)Math.Round((m.EndPlateMm + (m.EndPlateScatterMm * random.Symmetric())) / (2 * StepMm)),
                LeftEnd: -(int)Math.Round((m.HalfLengthMm + (m.TendonScatterMm * random.Symmetric())) / StepMm),
                RightEnd: (int)Math.Round((m.HalfLengthMm + (m.TendonScatterMm * random.Symmetric())) / StepMm)
            );
        }
    }

    private void SplitIntoClasses(int unit, int first, Span<PlacedFiber> fibers, double velocity)
    {
        int classes = _muscle.VelocityClasses;
        if (classes > 1)
        {
            fibers.Sort(static (a, b) => (a.DiameterUm, a.X).CompareTo((b.DiameterUm, b.X)));
        }

        double mean = MeanDiameter(fibers);
        for (int c = 0; c < classes; c++)
        {
            int start = c * fibers.Length / classes,
                count = ((c + 1) * fibers.Length / classes) - start;
            double offset = count == 0 ? 0 : VelocityPerUm * (MeanDiameter(fibers.Slice(start, count)) - mean);
            _classes[(unit * classes) + c] = new FiberClass(
                first + start,
                count,
                Math.Max(velocity / 2, velocity + offset)
            );
        }
    }
}
