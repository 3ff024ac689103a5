"""The summary and the methods of bursts, alike from the command and from Python, which calls C."""
import dataclasses

import numpy as np
import pytest
from lab import RATE, Outcome, lifts, muscle, refusal, run, save

import emgcore

METHODS = ["two-pass", "live", "threshold", "tkeo"]
MEASURES = [field.name for field in dataclasses.fields(emgcore.ChannelSummary) if field.type is float]
SETTINGS = emgcore.AnalyzerSettings(RATE, channels=2)


def summary_of(folder, line):
    messages = run(folder, f"analyze {line} --summary-out summary.csv").messages
    return Outcome(0, (folder / "summary.csv").read_text(), messages)


def hum(frames, peak):
    return peak * np.sin(2 * np.pi * 50.1 * np.arange(frames) / RATE)[:, None]


def dirty(seed):
    """Lifts with hum, a pop, a rail, a held value and gaps, each of a random size or place."""
    random = np.random.default_rng(seed)
    x = lifts(12, seed, channels=2)
    x = np.clip(x + hum(len(x), random.uniform(0, 3)), -400, 400).astype(np.float32)
    pop, held, short, long = random.integers(3000, len(x) - 3000, 4)
    x[pop : pop + 300, 0] += 300 * np.exp(-np.arange(300) / 30)
    x[held : held + 700, 1] = x[held, 1]
    x[short : short + 20, 0] = np.nan
    x[long : long + 1500] = np.nan
    return x


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_command_and_python_agree_on_dirty_input(tmp_path, seed, method):
    x = dirty(seed)
    save(tmp_path / "x.csv", x)
    table = summary_of(tmp_path, f"x.csv --method {method}")
    summaries = emgcore.summarize_recording(x, SETTINGS, method=method)
    for column in ("kind", "contractions", "reading"):
        assert table.texts(column) == [str(getattr(summary, column)) for summary in summaries]
    for column in MEASURES:
        np.testing.assert_allclose(table.numbers(column), [getattr(summary, column) for summary in summaries], rtol=1e-5)

    epochs = run(tmp_path, f"analyze x.csv --epochs bursts --method {method}")
    rows = emgcore.epochs(x, "bursts", SETTINGS, method=method)
    assert len(rows) >= 20
    for column in ("time_s", "duration_s", "rms", "mdf"):
        np.testing.assert_allclose(epochs.numbers(column), rows[column], rtol=1e-5)
    assert [bool(flags) for flags in epochs.texts("flags")] == (rows["flags"] != 0).tolist()


@pytest.mark.parametrize("method", METHODS)
def test_every_method_finds_the_lifts(tmp_path, method):
    x = lifts(8, seed=1)
    save(tmp_path / "x.csv", x)
    found = emgcore.find_bursts(x, RATE, method=method)
    np.testing.assert_allclose(found["onset_s"], 2 + 4 * np.arange(8), atol=0.05)
    np.testing.assert_allclose(run(tmp_path, f"bursts x.csv --method {method}").numbers("onset_s"), found["onset_s"])


def test_a_file_gets_two_pass_and_a_pipe_or_a_setting_of_live_gets_live(tmp_path):
    save(tmp_path / "x.csv", dirty(1))
    two_pass, live = (run(tmp_path, f"bursts x.csv --method {method}").output for method in METHODS[:2])
    assert run(tmp_path, "bursts x.csv").output == two_pass != live
    assert run(tmp_path, "bursts x.csv --threshold-db 5").output == live
    piped = run(tmp_path, "bursts - --raw float32 --rate 1000 --raw-channels 2", stdin=raw(tmp_path, dirty(1)))
    assert piped.texts("onset_s") == Outcome(0, live, "").texts("onset_s")
    assert "live" in refusal(tmp_path, "bursts x.csv --method two-pass --range-db 20")


def raw(folder, x):
    x.tofile(folder / "x.f32")
    return open(folder / "x.f32", "rb")


def test_a_rest_before_the_span_sets_the_threshold_within_it(tmp_path):
    save(tmp_path / "x.csv", lifts(8, seed=1))
    found = run(tmp_path, "bursts x.csv --method threshold --rest 0.5:1.5 --from 21")
    np.testing.assert_allclose(found.numbers("onset_s"), [22, 26, 30], atol=0.05)
    assert summary_of(tmp_path, "x.csv --method threshold --rest 0.5:1.5 --from 21").texts("contractions") == ["3"]


def test_a_study_of_many_files_ends_in_one_table(tmp_path):
    save(tmp_path / "long.csv", lifts(12, seed=1))
    save(tmp_path / "short.csv", lifts(1, seed=2)[1500:4500])
    table = summary_of(tmp_path, "long.csv short.csv --window 0.5 --step 0.25")
    assert (table.texts("file"), table.texts("contractions")) == (["long.csv", "short.csv"], ["12", "1"])
    assert table.texts("reading") == ["fatigue", "cannot_tell"]
    np.testing.assert_allclose(table.numbers("work_rms"), [128.7, 100], rtol=0.03)
    np.testing.assert_allclose(table.numbers("rest_rms"), np.sqrt(0.86), rtol=0.1)
    np.testing.assert_allclose(table.numbers("rms_change_pct"), [55, np.nan], atol=8)


def test_a_report_changes_no_output(tmp_path):
    x = lifts(17, seed=1)
    save(tmp_path / "x.csv", x + hum(len(x), 50), keep=np.r_[0:15_000, 45_000 : len(x)])
    for command in ("analyze --summary-out summary.csv", "bursts", "envelope", "spectrum", "analyze --epochs bursts"):
        for cleaning in ("--cancel-mains", "--notch 50 --remove-ecg"):
            plain = run(tmp_path, f"{command} x.csv {cleaning}").output, (tmp_path / "summary.csv").read_text()
            drawn = run(tmp_path, f"{command} x.csv {cleaning} --report x.html").output
            assert (drawn, (tmp_path / "summary.csv").read_text()) == plain


@pytest.mark.parametrize("montage", ["", "--grid 3x1 --montage bipolar"])
def test_channels_that_stick_at_a_rail_give_no_finding(tmp_path, montage):
    x = 100 * muscle(40, seed=1, channels=3)
    x[10 * RATE :] = [2047, -2048, 2047]
    save(tmp_path / "x.csv", x)
    assert "Clearly coherent" not in run(tmp_path, f"coherence x.csv --from 11 {montage}").messages
    assert "Phases are coupled" not in run(tmp_path, f"bicoherence x.csv --from 11 {montage}").messages


def test_an_epoch_of_one_held_value_has_no_spectrum():
    x = lifts(3, seed=1, channels=2)
    x[5000:9000, 0] = 7
    rows = emgcore.epochs(x, [[6, 8]], SETTINGS)
    assert np.isnan(rows["mdf"]).tolist() == [True, False]


def test_events_are_read_as_the_command_reads_them(tmp_path):
    x = lifts(3, seed=1, channels=2)
    save(tmp_path / "x.csv", x)
    (tmp_path / "events.csv").write_text("onset_s,offset_s,label\n2,4,Lift\n5,,go\n6,8,Lift\n")
    events = emgcore.read_events(tmp_path / "events.csv")
    for option, label in [("", None), ("--label lift", "lift")]:
        expected = run(tmp_path, f"analyze x.csv --epochs events.csv {option}").numbers("rms")
        np.testing.assert_allclose(emgcore.epochs(x, events, SETTINGS, label=label)["rms"], expected, rtol=1e-5)


def test_coarse_rest_is_not_clipped(tmp_path):
    loudness = np.repeat([0.4, 100, 0.4], 5 * RATE)[:, None]
    save(tmp_path / "x.csv", 80 * np.round(loudness * muscle(15, seed=1)))
    assert set(run(tmp_path, "analyze x.csv").texts("flags")) == {""}


def test_a_real_calf_tires(tmp_path, recordings):
    table = summary_of(tmp_path, f"{recordings}/emg/calf_hold.npy --rate 2000")
    assert table.texts("reading") == ["fatigue_or_less_force"]
    assert table.numbers("mdf_change_pct") == pytest.approx(100 * (187 / 236 - 1), abs=3)


def test_a_real_force_keeps_its_rows_and_gets_no_advice(tmp_path, recordings):
    file = f"{recordings}/emg/force_and_emg.npy --rate 2000"
    table = summary_of(tmp_path, file)
    assert table.texts("kind") == ["other", "emg"]
    (said,) = [line for line in table.messages.splitlines() if line.startswith("warning") and "ch1" in line]
    assert "does not look like raw EMG" in said
    assert set(run(tmp_path, f"analyze {file}").texts("channel")) == {"ch1", "ch2"}


def test_real_claps_get_no_advice_about_the_heart(tmp_path, recordings):
    assert "--remove-ecg" not in summary_of(tmp_path, f"{recordings}/emg/clapping.npy --rate 1000").messages


def test_real_gait_has_an_amplitude_for_every_muscle_and_no_advice_about_electrodes(tmp_path, recordings):
    trials = [recordings / "emg/walking.csv", *recordings.rglob("*.c3d")]
    assert len(trials) == 3
    for trial in trials:
        table = summary_of(tmp_path, trial)
        assert len(table.numbers("work_rms")) >= 13 and np.all(table.numbers("work_rms") > 0)
        assert "secure" not in table.messages and "--remove-ecg" not in table.messages
