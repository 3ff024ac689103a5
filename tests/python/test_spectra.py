"""spectrum, coherence, bicoherence and hinich, as commands and from Python."""
import html
import re

import numpy as np
import pytest
from lab import RATE, close, filtered, muscle, refusal, run, save
from scipy import signal

import emgcore

OWN = muscle(30, seed=1, channels=3)
X = np.column_stack([OWN[:, 0], OWN[:, 1] + np.roll(OWN[:, 0], 3), OWN[:, 2] + 0.4 * OWN[:, 2] ** 2]) + np.float32(9)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("spectra")
    save(folder / "x.csv", X)
    holed = X.copy()
    holed[2100, 0] = np.nan
    save(folder / "dirty.csv", holed, keep=np.r_[0:10_100, 20_200 : len(X)])
    return folder


def whole_segments(x, length, spoiled=()):
    """The transforms of Hann-tapered segments that overlap by half, without those that meet a spoiled span."""
    starts = [
        start
        for start in range(0, len(x) - length + 1, length - length // 2)
        if all(start + length <= first or start >= end for first, end in spoiled)
    ]
    segments = signal.detrend(np.array([x[start : start + length] for start in starts], float), type="constant")
    return np.fft.rfft(segments * signal.get_window("hann", length))


@pytest.mark.parametrize("segment", [500, 333])
def test_spectrum_equals_welch(folder, segment):
    option = "" if segment == 500 else "--segment 0.333"
    for band, x in [("", filtered(X)), ("--band none", X.astype(float))]:
        rows = run(folder, f"spectrum x.csv {band} {option} --from 5 --to 25")
        hz, density = signal.welch(x[5000:25_000], RATE, nperseg=segment, axis=0)
        assert rows.headings == ["channel", "frequency_hz", "density"]
        assert rows.texts("channel") == np.repeat(["a", "b", "c"], len(hz)).tolist()
        close(rows.numbers("frequency_hz"), np.tile(hz, 3), 1e-12)
        close(rows.numbers("density"), density.T.ravel())


def test_a_spectrogram_is_welch_of_each_window(folder):
    rows = run(folder, "spectrum x.csv --channels b --window 2 --step 7 --segment 0.25")
    expected = [signal.welch(filtered(X)[at : at + 2000, 1], RATE, nperseg=250)[1] for at in range(0, 28_001, 7000)]
    assert rows.headings == ["channel", "frequency_hz", "density", "time_s"]
    assert rows.numbers("time_s").tolist() == np.repeat([0, 7, 14, 21, 28], 126).tolist()
    close(rows.numbers("density"), np.ravel(expected))
    times, hz, density = emgcore.spectrogram(filtered(X)[:, 1], RATE, 2, 7, segment_length=250)
    assert times.tolist() == [0, 7, 14, 21, 28] and hz[-1] == 500
    close(density, expected)


def test_segments_that_miss_a_sample_are_left_out(folder):
    spoiled = [(2100, 2101), (10_100, 20_200)]
    first, second = (whole_segments(X[:, channel], 500, spoiled) for channel in (0, 1))
    power = np.mean(np.abs(first) ** 2, axis=0)
    spectrum = run(folder, "spectrum dirty.csv --band none --channels a")
    close(spectrum.numbers("density")[1:-1], 2 * power[1:-1] / (RATE * 500 * 3 / 8))
    assert f"{len(first)} of 119" in spectrum.messages and "miss a sample" in spectrum.messages

    expected = np.abs(np.mean(first.conj() * second, axis=0)) ** 2 / (power * np.mean(np.abs(second) ** 2, axis=0))
    # At half the rate these signals have no power but that of rounding.
    close(run(folder, "coherence dirty.csv --band none --between a,b").numbers("coherence")[:-1], expected[:-1], 2e-3)

    sliding = run(folder, "spectrum dirty.csv --band none --channels a --window 1")
    defined = sliding.numbers("time_s")[np.isfinite(sliding.numbers("density"))]
    assert sorted(set(defined)) == [0, 1, *range(3, 10), *range(21, 30)]


def test_coherence_equals_scipy(folder):
    rows = run(folder, "coherence x.csv")
    clean = filtered(X)
    pairs = [(0, 1), (0, 2), (1, 2)]
    assert rows.headings == ["first", "second", "frequency_hz", "coherence", "phase"]
    assert list(zip(rows.texts("first"), rows.texts("second")))[::251] == [("a", "b"), ("a", "c"), ("b", "c")]
    hz, cross = signal.csd(clean[:, 0], clean[:, 1], RATE, nperseg=500)
    expected = np.array([signal.coherence(clean[:, a], clean[:, b], RATE, nperseg=500)[1] for a, b in pairs])
    close(rows.numbers("coherence").reshape(3, -1)[:, 5:230], expected[:, 5:230], 1e-3)
    close(rows.numbers("phase")[10:70], np.angle(cross)[10:70], 1e-4)
    assert "1 of 3 pairs" in rows.messages and "a and b pass it" in rows.messages and "crosstalk" in rows.messages

    found = emgcore.coherence(clean[:, 0], clean[:, 1], RATE, segment_length=500)
    assert found.segments == 119 and found.frequencies_hz.tolist() == hz.tolist()
    close(found.squared[5:230], expected[0, 5:230], 1e-3)
    close(found.phase[10:70], np.angle(cross)[10:70], 1e-4)


def test_the_limit_of_coherence_is_welchs(folder):
    rows = run(folder, "coherence x.csv --between 3,1 --rectify --with-limit --confidence 0.99")
    rectified = np.abs(filtered(X))
    close(rows.numbers("coherence"), signal.coherence(rectified[:, 2], rectified[:, 0], RATE, nperseg=500)[1], 1e-3)
    independent = 119 / (1 + 2 * (118 / 119) / 36)
    np.testing.assert_allclose(rows.numbers("limit"), 1 - 0.01 ** (1 / (independent - 1)), rtol=0.01)


def test_bicoherence_equals_plain_numpy_and_finds_the_coupling(folder):
    rows = run(folder, "bicoherence dirty.csv --band none --segment 0.064 --channels c,b --with-limit")
    assert rows.headings == ["channel", "f1_hz", "f2_hz", "bicoherence", "biphase", "limit"]
    own = np.array(rows.texts("channel")) == "c"
    j, k = (np.rint(rows.numbers(column)[own] * 64 / RATE).astype(int) for column in ("f1_hz", "f2_hz"))
    assert sorted(zip(j, k)) == [(a, b) for a in range(1, 33) for b in range(1, a + 1) if a + b <= 32]
    bins = whole_segments(X[:, 2], 64, [(10_100, 20_200)])
    pairs, third = bins[:, j] * bins[:, k], bins[:, j + k]
    triple = np.mean(pairs * third.conj(), axis=0)
    powers = np.mean(np.abs(pairs) ** 2, axis=0) * np.mean(np.abs(third) ** 2, axis=0)
    close(rows.numbers("bicoherence")[own], np.abs(triple) ** 2 / powers, 1e-3)
    close(np.exp(1j * rows.numbers("biphase")[own]), triple / np.abs(triple), 1e-2)
    assert "coupled in c," in rows.messages and "No clear coupling of phases shows in b." in rows.messages


def test_pythons_bicoherence_has_its_level():
    maps = emgcore.bicoherence(np.random.default_rng(1).normal(size=60 * RATE), confidence=0.9)
    assert 0.08 < np.mean(maps.squared[np.isfinite(maps.squared)] > maps.limit) < 0.12


def test_hinich_rejects_the_skewed_channel_and_seldom_the_others(folder):
    rows = run(folder, "hinich x.csv --window 6 --step 3")
    assert rows.headings == ["time_s", "channel", "sg", "pfa", "sl", "sl_ratio"]
    assert rows.numbers("time_s").tolist() == np.repeat(np.arange(0, 25, 3), 3).tolist()
    pfa = rows.numbers("pfa").reshape(-1, 3)
    assert (pfa[:, 2] < 1e-6).all() and np.mean(pfa[:, :2] < 0.05) < 0.2
    in_python = emgcore.sliding_hinich(filtered(X)[:, 0], RATE, 6, 3, low_hz=20, high_hz=450)
    assert in_python["time_s"].tolist() == list(range(0, 25, 3))
    np.testing.assert_allclose(rows.numbers("sg")[::3], in_python["sg"], rtol=1e-2)
    whole = run(folder, "hinich x.csv --from 3 --to 9")
    assert whole.output.splitlines()[1:] == rows.output.splitlines()[4:7]


def test_hinich_knows_where_a_changing_amplitude_spoils_it(tmp_path):
    x = muscle(240, seed=2)
    x[120 * RATE :] *= np.where(np.arange(120 * RATE) % 3000 < 1000, 1, 0.1)[:, None]
    np.save(tmp_path / "x.npy", x)
    every = run(tmp_path, "hinich x.npy --rate 1000 --window 6")
    steady = run(tmp_path, "hinich x.npy --rate 1000 --window 6 --steady-only")
    assert (every.numbers("pfa")[20:] < 0.05).all() and "changes much within 20 windows" in every.messages
    assert steady.numbers("time_s").tolist() == list(range(0, 120, 6)) and np.mean(steady.numbers("pfa") < 0.05) < 0.2
    assert emgcore.sliding_hinich(x, RATE, 6)["is_steady"].tolist() == [True] * 20 + [False] * 20


def test_a_spectrum_that_one_moment_shapes_says_so(folder, tmp_path):
    popped = X.copy()
    popped[5000:5010, 1] += 300
    save(tmp_path / "x.csv", popped)
    assert "A moment holds much of the power of b." in run(tmp_path, "spectrum x.csv").messages
    assert "A moment" not in run(folder, "spectrum x.csv").messages


@pytest.mark.parametrize(
    "line, code, words",
    [
        ("spectrum x.csv --segment 31", 1, "Give a shorter --segment"),
        ("spectrum x.csv --window 31", 1, "Give a shorter --window"),
        ("spectrum x.csv --window 1 --segment 2", 2, "--window is 1 s"),
        ("spectrum x.csv --step 1", 2, "--step needs --window"),
        ("coherence x.csv --channels a", 1, "needs two channels"),
        ("coherence x.csv --between a,z", 2, '--between has "z"'),
        ("coherence x.csv --between a", 2, "two channels or more"),
        ("coherence x.csv --confidence 95", 2, "--confidence is 95"),
        ("bicoherence x.csv --segment 0.001", 2, "--segment is 0.001"),
        ("hinich x.csv --window 0.3", 2, "560"),
        ("hinich x.csv --to 0.3", 1, "the tests need 560"),
    ],
)
def test_refusals(folder, line, code, words):
    assert words in refusal(folder, line, code)


def test_hum_is_named_and_a_flat_channel_gives_no_value(tmp_path):
    hum = 30 * np.sin(2 * np.pi * 50 * np.arange(len(X)) / RATE)[:, None]
    save(tmp_path / "x.csv", np.column_stack([OWN[:, :2] + hum, np.zeros(len(X))]))
    assert "power of a, b is mains hum" in run(tmp_path, "spectrum x.csv").messages
    coherence = run(tmp_path, "coherence x.csv")
    assert "may be mains hum" in coherence.messages and np.isnan(coherence.numbers("coherence")[251:]).all()
    assert np.isnan(run(tmp_path, "bicoherence x.csv --channels c").numbers("bicoherence")).all()
    assert "no result for 1 window" in run(tmp_path, "hinich x.csv").messages


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    """From 20 s on, a is clipped, b holds a pop, and c is stuck for six seconds. Nothing is wrong with d."""
    folder = tmp_path_factory.mktemp("faulty")
    x = muscle(30, seed=3, channels=4)
    x[20_000:, 0] = np.clip(9 * x[20_000:, 0], -6, 6)
    x[25_000:25_100, 1] += 300 * np.exp(-np.arange(100) / 10)
    x[20_000:26_000, 2] = 0.3
    np.save(folder / "x.npy", x)
    save(folder / "x.csv", x)
    (folder / "steps.csv").write_text("\n".join(["time_s", *map(str, range(30))]))
    return folder


@pytest.mark.parametrize(
    "command",
    ["spectrum", "spectrum --window 5", "coherence", "bicoherence", "hinich", "bursts", "cycles --events steps.csv"],
)
def test_faults_in_what_was_measured_are_named(faulty, command):
    messages = run(faulty, f"{command} x.csv --from 10 --report page.html").messages
    page = re.sub("<.*?>", "", html.unescape((faulty / "page.html").read_text()))
    for text in (messages, page):
        assert re.search(r"is clipped at .* limits in (4\d|5[01]) % of the half-second windows of a;", text)
        assert re.search(r"leave an artifact in \d % of the half-second windows of b, c\.", text)
        assert "is flat in 29 % of the half-second windows of c;" in text
    assert "half-second" not in run(faulty, f"{command} x.csv --to 20").messages


def test_faults_are_named_in_a_live_stream_and_only_for_the_channels_compared(faulty):
    np.load(faulty / "x.npy").tofile(faulty / "x.raw")
    with open(faulty / "x.raw") as stream:
        line = "coherence - --raw float32 --raw-channels 4 --rate 1000 --between 1,4"
        messages = run(faulty, line, stdin=stream).messages
    assert "is clipped" in messages and "artifact" not in messages and "is flat" not in messages


def test_hinich_does_not_test_what_the_filters_leave_of_a_stuck_channel(faulty):
    rows = run(faulty, "hinich x.csv --channels c --window 2")
    assert rows.numbers("time_s")[np.isnan(rows.numbers("pfa"))].tolist() == [20, 22, 24]
    assert np.isnan(run(faulty, "hinich x.csv --channels c --from 21 --to 26").numbers("pfa")).all()


def test_real_muscles_that_are_shifted_apart_stay_under_the_limit(recordings):
    """Some repetitions later, two quadriceps muscles still work in bursts, but share no signal."""
    for name in "abc":
        x = np.load(recordings / f"emg/leg_press_{name}.npy")
        clean = filtered(x.reshape(len(x), -1))[:, 0]
        found = emgcore.coherence(clean[: -20 * RATE], clean[20 * RATE :], RATE, segment_length=500)
        assert np.mean(found.squared[10:225] > found.limit) < 0.12
