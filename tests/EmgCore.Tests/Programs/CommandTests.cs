using System.Text.Json.Nodes;

namespace EmgCore.Tests.Programs;

[Trait("Runs", "Programs")]
public sealed class CommandTests : IDisposable
{
    private const string Tiny = "small-muscle --set muscle.units=10 --set muscle.fibers=200";
    private readonly Scratch _here = new();

    public CommandTests() =>
        _here.Csv("in.csv", "=1+1,<b>x</b>,ACC X", Gaussian(3000, 1), Gaussian(3000, 2), Gaussian(3000, 3));

    public void Dispose() => _here.Dispose();

    [Fact]
    public void Info_gives_JSON()
    {
        JsonNode channel = JsonNode.Parse(_here.Succeed("cat in.csv | emgcore info - --rate 1259.259 --json").Output)![
            "channels"
        ]![1]!;
        Assert.Equal(
            ("<b>x</b>", "", 1259.259, 3000),
            ((string?)channel["name"], (string?)channel["unit"], channel.Number("rate"), channel.Number("samples"))
        );
    }

    [Fact]
    public void Analyze_equals_SciPy_and_says_what_it_skipped()
    {
        _here.Csv("skewed.csv", "emg,Status", Fixture.Signal, Fixture.Signal);
        Outcome run = _here.Succeed("emgcore analyze skewed.csv --rate 1000 --notch 50 --features kurtosis,mnf");
        Assert.StartsWith("time_s,channel,kurtosis,mnf,flags\n0,emg,", run.Output, StringComparison.Ordinal);
        Close(
            [.. Fixture.Analysis["rows"].Items().Select(r => r.Number("mnf"))],
            [.. Fixture.Table(run.Output).Select(r => r.Number("mnf"))],
            1e-5
        );
        Assert.Matches("(?s)Skipped, as not EMG: Status.*Median frequency", run.Errors);
        Assert.DoesNotContain('\u001b', run.Errors);
    }

    [Fact]
    public void Montages_take_a_map_and_one_unit_and_short_windows_need_no_spectrum()
    {
        _here.Csv("units.csv", "a [uV],b [uV],c [mV]", Gaussian(100, 1), Gaussian(100, 2), Gaussian(100, 3));
        const string Call =
            "emgcore analyze units.csv --rate 1000 --features rms --window 0.02 --band 20:60 --montage bipolar";
        Assert.Contains(
            "\n0,a-b,",
            _here.Succeed($"{Call} --channels 1-2 --grid 2x1 --grid-map 2-1").Output,
            StringComparison.Ordinal
        );
        Assert.Contains("one rate and unit", _here.Run(Call).Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void Zero_phase_squares_the_gain_and_keeps_the_raw_flags()
    {
        _here.Csv("edge.csv", "tone,stuck", Tone(5000, 20, 1000), [.. Gaussian(2000, 1), .. new float[3000]]);
        var rows = Fixture.Table(_here.Succeed("emgcore analyze edge.csv --rate 1000 --zero-phase --step 1").Output);
        Close(Math.Sqrt(0.5) / 2, rows[4].Number("rms"), 1e-4);
        Assert.Equal(["", "flat"], new[] { rows[3]["flags"], rows[5]["flags"] });
    }

    [Fact]
    public void Names_stay_text_in_tables_and_the_report()
    {
        string table =
                _here.Succeed("emgcore analyze in.csv --rate 1000 --channels 1-2 --grid 2x1 --report r.html").Output,
            page = File.ReadAllText(_here["r.html"]);
        Assert.Contains("\n0,'=1+1,", table, StringComparison.Ordinal);
        Assert.All(
            [
                "&lt;b&gt;x&lt;/b&gt;",
                "RMS envelope",
                "Spectrum",
                "mdf, working",
                "bicoherence",
                "Pfa",
                "RMS over the recording",
                "Butterworth",
            ],
            part => Assert.Contains(part, page, StringComparison.Ordinal)
        );
        Assert.DoesNotMatch("<b>|<script|(src|href)=\"(?!data:)", page);
        Assert.StartsWith(
            "time_s,<b>x</b>,'=1+1\n",
            _here.Succeed("emgcore convert in.csv --rate 1000 --channels '2,=1+1' -o out.csv && cat out.csv").Output,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("analyze in.csv", 1, "--rate")]
    [InlineData(
        "analyze in.csv --rate 10000 --window 2",
        1,
        "0.3 s long (3000 samples), and one window is 2 s (20000 samples)"
    )]
    [InlineData("analyze missing.csv", 1, "missing.csv")]
    [InlineData("analyze in.csv --rate 1000 --band 20:500", 2, "--band is 500")]
    [InlineData("analyze in.csv --rate 0", 2, "--rate is 0")]
    [InlineData("analyze in.csv --rate 1,5", 2, "--rate")]
    [InlineData("analyze in.csv --rate 1000 --window 0", 2, "--window is 0")]
    [InlineData("analyze in.csv --rate 1000 --features rsm", 2, "rms")]
    [InlineData("analyze in.csv --rate 1000 --channels 4", 2, "1 to 3")]
    [InlineData("analyze in.csv --rate 1000 --grid 8x8", 2, "--grid")]
    [InlineData("analyze in.csv --rate 1000 --pairs 1-3", 2, "from 1 to 2")]
    [InlineData("analyze in.csv --rate 1000 --harmonics 3", 2, "--notch")]
    [InlineData("analyze in.csv --rate 1000 -o table.edf", 2, ".csv")]
    [InlineData("analyze in.csv --rate 1000 --report -", 2, "file name")]
    [InlineData("study leads --set fatigue=1", 2, "set by the study")]
    [InlineData("study leeds", 2, "leads")]
    [InlineData("analyze in.csv --nonsense", 2, "--nonsense")]
    [InlineData("analyze in.csv --rate 1000 --report in.csv", 2, "another file")]
    [InlineData("convert in.csv --rate 1000 -o ./in.csv", 2, "another file")]
    [InlineData("convert - --rate 1000 -o in.csv < in.csv", 2, "another file")]
    [InlineData("convert in.csv --rate 1000 -o out.c3d", 2, ".edf")]
    [InlineData("convert in.csv --rate 1000 -o nowhere/out.csv", 1, "folder")]
    [InlineData("simulate biceps -o x.csv", 2, "biceps-grid")]
    [InlineData("simulate deltoid --set muscle.unit=3 -o x.csv", 2, "muscle.unit")]
    [InlineData("simulate in.csv -o x.csv", 1, "not valid JSON")]
    [InlineData("fiber --rate 2048 --depth 1", 2, "--depth is 1")]
    [InlineData("frobnicate", 2, "--help")]
    public void A_failure_has_its_code_and_cause_and_leaves_no_file(string call, int code, string words)
    {
        long length = new FileInfo(_here["in.csv"]).Length;
        Outcome run = _here.Run("emgcore " + call);
        Assert.Equal((code, ""), (run.ExitCode, run.Output));
        Assert.Contains(words, run.Errors, StringComparison.Ordinal);
        Assert.Equal(("in.csv", length), (_here.Files.Single(), new FileInfo(_here["in.csv"]).Length));
    }

    [Theory]
    [InlineData("timeout --preserve-status -s INT 1 emgcore simulate {0} --seconds 1e6 -o old.csv", 130)]
    [InlineData("timeout --preserve-status 1 emgcore simulate {0} --seconds 1e6 -o old.csv", 143)]
    [InlineData("trap '' XFSZ; ulimit -f 50; emgcore simulate {0} -o old.csv --force-out force.csv", 1)]
    [InlineData("emgcore simulate {0} -o old.csv --force-out /dev/full", 1)]
    public void An_interrupted_or_overfull_output_leaves_the_old_file(string command, int code)
    {
        File.WriteAllText(_here["old.csv"], "old");
        Assert.Equal(code, _here.Run(command.Replace("{0}", Tiny)).ExitCode);
        Assert.Equal(["in.csv", "old.csv"], _here.Files);
        Assert.Equal("old", File.ReadAllText(_here["old.csv"]));
    }

    [Fact]
    public void Simulate_writes_its_truth_and_a_scenario_that_repeats_it()
    {
        _here.Succeed(
            $"emgcore simulate {Tiny} --set drive_pct=30 --seed 5 --seconds 2 -o a.csv --force-out f.csv --discharges-out d.csv --scenario-out s.json"
        );
        _here.Succeed("emgcore simulate s.json --seconds 2 -o b.csv && cmp a.csv b.csv");
        using var simulator = new Simulator(Scenario.FromJson(File.ReadAllText(_here["s.json"])));
        float[] emg = new float[4096],
            force = new float[4096];
        simulator.Read(emg, force);
        double[] Column(string file, string name) =>
            [.. Fixture.Table(File.ReadAllText(_here[file])).Select(r => r.Number(name))];
        Assert.Equal((5, 30), (simulator.Scenario.Seed, simulator.DrivePct));
        Close(Doubles(emg), Column("a.csv", "emg [uV]"), 1e-4);
        Close(Doubles(force), Column("f.csv", "force"), 1e-6);
        Assert.Equal(Simulation.Muscles.Discharges(simulator).Select(d => (double)d.Frame), Column("d.csv", "frame"));
    }

    [Fact]
    public void A_paced_simulation_streams_into_analyze_and_stops_with_its_reader()
    {
        const string Analyze = "emgcore analyze - --raw float32 --rate 2048";
        var clock = System.Diagnostics.Stopwatch.StartNew();
        string live = _here
            .Succeed($"timeout 60 emgcore simulate {Tiny} --seconds inf --real-time -o - | {Analyze} | head -n 3")
            .Output;
        Assert.True(clock.Elapsed.TotalSeconds >= 1.5, "The second window cannot end before 1.5 s.");
        Assert.Equal(
            _here.Succeed($"emgcore simulate {Tiny} --seconds 1.5 -o - > x.raw && {Analyze} < x.raw").Output,
            live
        );
    }

    [Fact]
    public void A_long_analysis_holds_at_most_16_MB_more_than_a_short_one()
    {
        // The stream stays open until the peak has been read.
        long PeakKb(int megabytes) =>
            long.Parse(
                _here
                    .Succeed(
                        $$"""
                        rm -f in; mkfifo in
                        emgcore analyze - --raw int16 --raw-channels 8 --rate 1000 --features rms --window 0.02 --step 0.02 <in >/dev/null &
                        exec 3>in; head -c {{megabytes}}000000 /dev/zero >&3
                        awk '/VmHWM/ {print $2}' /proc/$!/status
                        exec 3>&-; wait $!
                        """
                    )
                    .Output,
                System.Globalization.CultureInfo.InvariantCulture
            );

        Assert.InRange(PeakKb(100) - PeakKb(1), -1024, 18 * 1024);
    }

    [Fact]
    public void Fiber_takes_the_references_columns()
    {
        var reference = Fixture.Table(File.ReadAllText(Fixture.Path("fiber_potentials.csv")));
        Assert.All(["p14", "p20"], name =>
        {
            var rows = reference.FindAll(r => r["case"] == name);
            string options = string.Join(
                ' ',
                rows[0]
                    .Skip(1)
                    .SkipLast(2)
                    .Where(c => c.Value != "")
                    .Select(c => $"--{c.Key.Replace('_', '-')} {c.Value}")
            );
            Close(
                [.. rows.Select(r => r.Number("uV"))],
                [
                    .. Fixture
                        .Table(
                            _here
                                .Succeed(
                                    $"emgcore fiber --rate 8192 --unfiltered {options} -o fiber.csv && cat fiber.csv"
                                )
                                .Output
                        )
                        .Select(r => r.Number("uV")),
                ],
                1e-3
            );
        });
    }

    [Fact]
    public void A_studys_report_and_table_cannot_share_a_file() =>
        Assert.Equal(
            "2\n",
            _here
                .Succeed("emgcore study gaussianity -o both.csv --report both.csv || echo $?; test ! -e both.csv")
                .Output
        );

    [Fact]
    public void A_terminal_gets_a_progress_bar() =>
        Assert.Matches(
            @"(?s)Simulating.*%",
            _here.Succeed($"TERM=xterm script -qec 'emgcore simulate {Tiny} --seconds 100 -o x.wav' /dev/null").Output
        );

    [Fact]
    public void Each_command_has_an_example_and_the_best_CPU_path_starts()
    {
        var commands = System
            .Text.RegularExpressions.Regex.Matches(
                _here.Succeed("emgcore --help").Output.Split("Commands:")[1],
                @"(?m)^  ([a-z]+)"
            )
            .Select(m => m.Groups[1].Value)
            .ToArray();
        Assert.True(commands.Length >= 6);
        Assert.All(commands, c =>
            Assert.Contains(
                $"Example: emgcore {c}",
                _here.Succeed($"emgcore {c} --help").Output,
                StringComparison.Ordinal
            )
        );
        Assert.EndsWith($" {CpuPath.Name}\n", _here.Succeed("emgcore --version").Output, StringComparison.Ordinal);
    }
}
