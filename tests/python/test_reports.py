"""The pages that --report writes: that a browser shows all their text, and that they show what is in the signal."""
import base64
import html
import re
import shlex
import struct
import subprocess
import zlib

import numpy as np
import pytest
from scipy import signal

import browser
import lab
from conftest import ROOT

RATE = 1000
GRID = "grid.csv --rate 1000 --grid 6x4"

# Each is run with --report in the folder that `write_inputs` fills. A new command with a report needs a line here.
REPORTS = {
    "analyze": "analyze lifts.edf",
    "analyze, long names": "analyze names.csv --rate 1000 --features rms,power,sm,dimitrov,mfl",
    "analyze, far from 1": "analyze magnitudes.csv --rate 1000 --features rms,var,mdf",
    "analyze, a grid": f"analyze {GRID} --features rms,mdf",
    "analyze, many channels": "analyze grid.csv --rate 1000 --features rms",
    "analyze, epochs": "analyze lifts.edf --epochs bursts",
    "analyze, labeled epochs": "analyze lifts.edf --epochs annotations --after 2 --reference 200",
    "analyze, several files": "analyze lifts.edf names.csv grid.csv --rate 1000 --features rms",
    "filter": "filter names.csv --rate 1000 -o clean.csv",
    "spectrum": "spectrum magnitudes.csv --rate 1000",
    "spectrum, a grid": f"spectrum {GRID}",
    "spectrum, sliding": "spectrum lifts.edf --window 0.5",
    "coherence": "coherence names.csv --rate 1000",
    "bicoherence": "bicoherence names.csv --rate 1000 --segment 0.1",
    "hinich": "hinich lifts.edf --window 2",
    "cycles": "cycles names.csv --rate 1000 --events steps.csv --between 1-3",
    "decompose": "decompose simulated.bdf --grid 8x6 --spacing 5 --force-file hold_force.csv",
    "bursts": "bursts lifts.edf",
    "bursts, long names": "bursts names.csv --rate 1000",
    "envelope": "envelope names.csv --rate 1000",
    "envelope, a grid": f"envelope {GRID} --step 0.1",
    "grid": "grid simulated.bdf --grid 8x6 --spacing 5",
    "study gaussianity": "study gaussianity",
    "study mu-loss": "study mu-loss",
    "study, long loads": "study load-fatigue --manifest long_loads.csv",
    "study, many loads": "study load-fatigue --manifest many_loads.csv",
}

# Between these two are the narrowest pages that have two charts abreast, and three.
PHONE, LAPTOP = 320, 1366
WIDTHS = [PHONE, 760, 1040, LAPTOP]

# The kind of fault that must be found, and what is added to a good page to cause it.
PLANTED = {
    "a sign cut off": ("clipped", "<style>.y-ticks { overflow: hidden; width: 30px; min-width: 0 }</style>"),
    "a legend cut off": ("clipped", "<style>.legend span { overflow: hidden; width: 3em; white-space: pre }</style>"),
    "a title over ticks": ("overlap", "<style>.x-title { margin-top: -16px; text-align: left }</style>"),
    "ticks over each other": ("overlap", "<style>.x-ticks { width: 40px }</style>"),
    "a page too wide": ("sideways", "<style>figure { min-width: 1500px }</style>"),
    "text beyond an svg": ("clipped", '<svg width="99" height="30"><text x="-6" y="20">-2000</text></svg>'),
    "text shrunk with an svg": ("small", '<svg width="280" viewBox="0 0 1120 90"><text y="50">Time</text></svg>'),
}

NAMES = ["<script>alert(1)</script>", "'><img src=x>&amp;", "W" * 90, "Musculus biceps brachii caput longum " * 3 + "1"]
LIFTS = [(2 + 5 * lift, 5 + 5 * lift) for lift in range(8)]
EVENTS = [(1.0, "go"), (21.0, "go"), (31.0, "<b>stop</b> " + "W" * 40)]
CLIPPED_LIFT = LIFTS[3]

needs_chromium = pytest.mark.skipif(browser.CHROMIUM is None, reason="Chromium is not on the PATH.")


def muscle(seconds, seed, top_hz=150):
    """Noise in the band of EMG, with an RMS of 1."""
    band = signal.butter(4, [40, top_hz], "bandpass", fs=RATE, output="sos")
    noise = signal.sosfilt(band, np.random.default_rng(seed).normal(size=seconds * RATE))
    return noise / noise.std()


def lifts(seconds):
    """Contractions that grow stronger and slower, over a faint noise."""
    time = np.arange(seconds * RATE) / RATE
    is_on = sum((time >= onset) & (time < offset) for onset, offset in LIFTS)
    late = time / seconds
    work = np.sqrt(1 - late) * muscle(seconds, 1) + np.sqrt(late) * muscle(seconds, 2, top_hz=90)
    return is_on * (300 + 200 * late) * work + 3 * np.random.default_rng(3).normal(size=len(time))


def write_csv(path, names, channels):
    np.savetxt(path, np.transpose(channels), "%.7g", ",", header=",".join(names), comments="")


def write_edf(path, samples):
    """EDF+ in one record: a channel in whole microvolts, and the events."""
    seconds = len(samples) // RATE
    notes = "+0\x14\x14\0" + "".join(f"+{time}\x14{label}\x14\0" for time, label in EVENTS)
    fields = [("0", 8), ("X X X X", 80), ("Startdate X X X X", 80), ("01.01.20", 8), ("00.00.00", 8), (768, 8)]
    fields += [("EDF+C", 44), (1, 8), (seconds, 8), (2, 4), ("biceps", 16), ("EDF Annotations", 16), ("", 160)]
    fields += [("uV", 16), *[(-32768, 8), (-32768, 8), (32767, 8), (32767, 8)] * 2, ("", 160)]
    fields += [(len(samples), 8), (100, 8), ("", 64)]
    header = "".join(str(value).ljust(width) for value, width in fields)
    path.write_bytes(header.encode() + np.round(samples).astype("<i2").tobytes() + notes.encode().ljust(200, b"\0"))


def write_manifest(path, loads):
    """Two subjects under loads whose names will stand along an axis."""
    trials = enumerate((subject, load) for subject in "ab" for load in loads)
    rows = [f"hold.csv,{RATE},{subject},{load},{n / 4},{21 + n / 3}\n" for n, (subject, load) in trials]
    path.write_text("file,rate,subject,load,start_s,end_s\n" + "".join(rows))


def write_inputs(folder):
    biceps = lifts(42)
    clipped = slice(CLIPPED_LIFT[0] * RATE, CLIPPED_LIFT[1] * RATE)
    biceps[clipped] = np.clip(10 * biceps[clipped], -2500, 2500)
    write_edf(folder / "lifts.edf", biceps)
    write_csv(folder / "names.csv", NAMES, [lifts(12)] * len(NAMES))
    (folder / "steps.csv").write_text("time_s\n1\n6\n11\n")
    write_csv(folder / "magnitudes.csv", ["tiny", "huge", "flat"], np.outer([1e-11, 1e9, 0], muscle(8, 4)))

    # The amplitude rises down the rows and, less, along the columns.
    gains = [100 + 20 * row + 5 * column for row in range(6) for column in range(4)]
    write_csv(folder / "grid.csv", [f"e{n + 1}" for n in range(24)], np.outer(gains, muscle(8, 5)))
    write_csv(folder / "hold.csv", ["deltoid"], [100 * muscle(32, 8)])
    write_manifest(folder / "long_loads.csv", ["none", "a dumbbell of one kilogram in the right hand", "W" * 30])
    write_manifest(folder / "many_loads.csv", [f"{load} kilograms" for load in range(15)])
    small = "--set electrodes.rows=8 --set electrodes.columns=6 --set muscle.fibers=6000"
    run(folder, f"simulate biceps-grid --seconds 7 {small} -o simulated.bdf --force-out hold_force.csv")


def run(folder, command):
    """Returns what the command says on standard error."""
    call = [ROOT / "build/bin/emgcore", *shlex.split(command)]
    done = subprocess.run(call, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return done.stderr


def report(folder, command, name="report"):
    run(folder, f"{command} --report '{name}.html'")
    return (folder / f"{name}.html").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    inputs = tmp_path_factory.mktemp("reports")
    write_inputs(inputs)
    return inputs


@pytest.fixture(scope="module")
def pages(folder):
    return {name: report(folder, command, name) for name, command in REPORTS.items()}


@pytest.fixture(scope="module")
def faults(pages, folder):
    spoiled = {name: pages["analyze"].replace("</body>", f"{added}</body>") for name, (_, added) in PLANTED.items()}
    views = [(name, page, width) for name, page in pages.items() for width in WIDTHS]
    views += [(name, page, width) for name, page in spoiled.items() for width in (PHONE, LAPTOP)]
    return browser.layout_faults(views, folder)


def text_of(markup):
    return html.unescape(re.sub(r"<[^>]*>", " ", markup))


def figure(page, title):
    return re.search(rf"<figcaption>{re.escape(title)}</figcaption>.*?</figure>", page, re.S)[0]


def scale(chart, ticks):
    """Turns a place in the plot's SVG into the value that a reader would take from the labels of this class."""
    labels = re.search(rf'class="{ticks}[^"]*">(.*?)</div>', chart)[1]
    percents, values = zip(*re.findall(r':([-\d.]+)%">([^<]+)<', labels.replace("−", "-")))
    width, height = map(int, re.search(r'viewBox="0 0 (\d+) (\d+)"', chart).groups())
    size = width if ticks == "x-ticks" else height
    return np.poly1d(np.polyfit(np.array(percents, float) * size / 100, np.array(values, float), 1))


def path_of(chart, name):
    """The first shape of the plot that has the color of this entry of the legend."""
    color = re.search(rf'stroke="(#\w+)"[^>]*/></svg><span>{re.escape(html.escape(name))}', chart)[1]
    return re.search(rf'<path d="([^"]*)"[^>]*stroke="{color}"', chart)[1]


def spans_of(chart, name):
    return scale(chart, "x-ticks")(np.array(re.findall(r"M(\d+) \d+H(\d+)", path_of(chart, name)), float))


def pixels_of(chart):
    """A heat map's palette indexes, from the top row down."""
    png = base64.b64decode(re.search(r"base64,([^\"]+)", chart)[1])
    chunks, at = {}, 8
    while at < len(png):
        end = at + 8 + int.from_bytes(png[at : at + 4], "big")
        assert zlib.crc32(png[at + 4 : end]) == int.from_bytes(png[end : end + 4], "big")
        chunks[png[at + 4 : at + 8]] = png[at + 8 : end]
        at = end + 4
    _, height = struct.unpack(">II", chunks[b"IHDR"][:8])
    return np.frombuffer(zlib.decompress(chunks[b"IDAT"]), np.uint8).reshape(height, -1)[:, 1:].astype(float)


@needs_chromium
@pytest.mark.parametrize("name", REPORTS)
def test_all_text_can_be_read_at_every_width(faults, name):
    assert {width: faults[name, width] for width in WIDTHS} == {width: [] for width in WIDTHS}


@needs_chromium
@pytest.mark.parametrize("name", PLANTED)
def test_a_planted_fault_is_found(faults, name):
    for width in (PHONE, LAPTOP):
        assert PLANTED[name][0] in [fault.split(":")[0] for fault in faults[name, width]]


@pytest.mark.parametrize("name", REPORTS)
def test_a_page_has_charts_and_runs_and_fetches_nothing(pages, name):
    assert "<figure" in pages[name]
    assert not re.search(r'<(script|img|link|b)\b|(src|href)="(?!data:)|url\(|@import', pages[name])
    assert not re.search(r"NaN|Infinity", re.sub(r"base64,[^\"]+|<td.*?</td>", "", pages[name]))
    assert "p = NaN" not in pages[name]


@pytest.mark.parametrize("name", [name for name, command in REPORTS.items() if "names.csv" in command])
def test_names_stay_text(pages, name):
    assert [channel for channel in NAMES if channel not in text_of(pages[name])] == []


def test_a_report_opens_with_what_was_found_and_what_is_wrong(pages):
    opening = text_of(re.split("<figure|<table", pages["analyze"])[0])
    assert re.search(r"biceps shows fatigue: median frequency falls .* RMS rises", opening)
    assert re.search(r"biceps has 8 contractions, of (3|2\.9\d|3\.0\d) s on average", opening)
    assert re.search(r"clipped .* in \d % of the windows of biceps", opening)


def test_contractions_flags_and_events_are_marked_where_they_are(pages):
    chart = figure(pages["analyze"], "biceps")
    np.testing.assert_allclose(spans_of(chart, "contraction"), LIFTS, atol=0.15)
    np.testing.assert_allclose(spans_of(chart, "flagged: clipped"), [CLIPPED_LIFT], atol=1)
    np.testing.assert_allclose(spans_of(chart, "go")[:, 0], [1, 21], atol=0.05)
    np.testing.assert_allclose(spans_of(chart, EVENTS[2][1])[:, 0], [31], atol=0.05)


def test_a_part_of_a_recording_keeps_its_times(folder):
    page = report(folder, "analyze lifts.edf --from 15.5 --to 36")
    chart = figure(page, "biceps")
    np.testing.assert_allclose(spans_of(chart, "contraction"), LIFTS[3:7], atol=0.15)
    np.testing.assert_allclose(spans_of(chart, "go")[:, 0], [21], atol=0.05)

    # The first of these lifts is clipped, so the trend runs from the second to the last.
    chart = figure(page, "mdf, working windows")
    lefts = np.array(re.split("[ML ]", path_of(chart, "trend"))[1::2], float)
    np.testing.assert_allclose(scale(chart, "x-ticks")(lefts[[0, -1]]), [LIFTS[4][0], LIFTS[6][1] - 1], atol=1.1)


def test_bursts_are_drawn_where_they_are(pages):
    chart = figure(pages["bursts"], "When each channel is on")
    bars = re.findall(r"M(\d+) [1-9]\d*H(\d+)", chart)
    np.testing.assert_allclose(scale(chart, "x-ticks")(np.array(bars, float)), LIFTS, atol=0.15)


@pytest.mark.parametrize("channel, factor, rms", [("tiny", "×10⁻¹²", 10), ("huge", "×10⁹", 1)])
def test_an_axis_reads_true_at_any_magnitude(pages, channel, factor, rms):
    chart = figure(pages["analyze, far from 1"], channel)
    tops = np.array(re.split("[ML ]", path_of(chart, "RMS envelope"))[2::2], float)
    assert factor in text_of(chart)
    assert np.median(scale(chart, "y-ticks")(tops)) == pytest.approx(rms, rel=0.1)


@pytest.mark.parametrize("feature, unit", [("rms", "uV"), ("mdf", "Hz"), ("sampen", "no unit")])
def test_a_feature_has_its_unit(pages, feature, unit):
    assert f'"y-title">{unit}<' in figure(pages["analyze"], f"{feature}, working windows")


def test_a_map_has_each_electrode_in_its_place(pages):
    pixels = pixels_of(figure(pages["analyze, a grid"], "RMS over the recording"))
    gains = np.add.outer(20 * np.arange(6), 5 * np.arange(4))
    np.testing.assert_allclose((pixels - pixels.min()) / np.ptp(pixels), gains / gains.max(), atol=0.01)


def test_a_grid_has_one_short_summary(pages, folder):
    unfolded = re.sub("<details>.*?</details>", "", pages["analyze, a grid"].split("<h2>Settings")[0], flags=re.S)
    assert unfolded.count("<tr>") <= 4
    assert "The strongest channel is e24, in row 6 and column 4" in unfolded
    for name, whole in [("analyze, a grid", "24 channels"), ("grid", "columns")]:
        said = run(folder, REPORTS[name])
        assert whole in said
        assert len([line for line in said.splitlines() if line.strip()]) <= 9


def test_a_short_recording_is_told_why_it_has_no_trend(folder):
    write_csv(folder / "short.csv", ["brief"], [muscle(4, 6)])
    assert "Fatigue cannot be judged in brief: a trend needs 5 s" in run(folder, "analyze short.csv --rate 1000")


def test_contractions_are_not_counted_under_hum(folder):
    hum = 200 * np.sin(2 * np.pi * 50 * np.arange(12 * RATE) / RATE)
    write_csv(folder / "hum.csv", ["clean", "humming"], [lifts(12), lifts(12) + hum])
    text = text_of(report(folder, "analyze hum.csv --rate 1000 --features rms"))
    assert "clean has 2 contractions" in text
    assert "Contractions are not counted in humming" in text
    assert re.search(r"Mains hum is strong in .* of humming; add +--cancel-mains", text)


@pytest.mark.parametrize("command", ["analyze --features rms", "bursts", "envelope --step 0.02"])
def test_an_hour_makes_a_small_page(folder, command):
    is_on = np.arange(10 * RATE) % 500 < 250
    np.save(folder / "hour.npy", np.tile(muscle(10, 7) * (1 + 50 * is_on), 360).astype(np.float32))
    assert len(report(folder, f"{command} hour.npy --rate 1000")) < 250_000


def test_a_long_spectrogram_pools_its_windows(tmp_path):
    # The windows of one second lie wholly in rest and mostly in work by turns.
    works = np.arange(21 * 60 * lab.RATE)[:, None] % 2000 >= 1200
    x = lab.muscle(21 * 60, seed=1) * np.where(works, 100, 1)
    x[len(x) // 2 :] = lab.muscle(21 * 30, seed=2)
    np.save(tmp_path / "x.npy", x.astype(np.float32))
    pixels = pixels_of(re.search("<figure(?:(?!<figure).)*base64.*?</figure>", report(tmp_path, "spectrum x.npy --rate 1000 --window 1"), re.S)[0])
    first_half, second_half = np.array_split(pixels.max(axis=0), 2)
    assert first_half[:-2].min() > second_half[2:].max() + 20


def test_gaussian_noise_in_bursts_is_not_called_non_gaussian(tmp_path):
    lab.save(tmp_path / "x.csv", lab.lifts(6, seed=1))
    said = text_of(report(tmp_path, "analyze x.csv"))
    assert "changes too much for Hinich's tests" in said and "not Gaussian" not in said


def test_a_unit_has_one_color(pages):
    from_the_bottom = re.findall(r'<path [^>]*fill="(#\w+)"', figure(pages["decompose"], "Discharges"))
    rates = re.findall(r'stroke="(#\w+)"[^>]*/></svg><span>', figure(pages["decompose"], "Smoothed rates"))
    assert len(set(rates)) > 2 and rates == from_the_bottom[: len(rates)]
