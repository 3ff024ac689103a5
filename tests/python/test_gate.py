"""The speed gate as a device team runs it. bench/gate-selftest shows that it can fail."""
import json
import os
import subprocess
import sys

import pytest
from conftest import ROOT

import emgcore

pytestmark = pytest.mark.skipif(emgcore.CPU_PATH not in ("x86-64-v3", "x86-64-v4"), reason="needs AVX2")


@pytest.fixture
def gate(tmp_path):
    def run(*arguments, **environment):
        call = [sys.executable, ROOT / "bench/gate.py", "--json", "gate.json", *arguments]
        result = subprocess.run(call, cwd=tmp_path, env={**os.environ, **environment}, capture_output=True, text=True)
        report = json.loads((tmp_path / "gate.json").read_text()) if result.returncode < 2 else None
        return result, report

    return run


def test_the_dynamic_linker_is_not_counted(gate):
    (_, lazy), (_, bound) = gate("fft-32"), gate("fft-32", LD_BIND_NOW="1")
    assert lazy["workloads"][0]["instructions"] == pytest.approx(bound["workloads"][0]["instructions"], abs=5)


def test_two_builds_are_compared(gate, tmp_path):
    result, report = gate("--before", ROOT / "build/lib", "--markdown", "tables/gate.md", "fft-64")
    (row,) = report["workloads"]
    assert result.returncode == 0 and report["passed"] and report["before"] == emgcore.__version__
    assert row["before"] == row["instructions"] > 64 and row["change_pct"] == 0
    assert f"| fft-64 | {row['before']:,} | {row['before']:,} | +0.0 % |  |" in (tmp_path / "tables/gate.md").read_text()


def test_a_workload_that_an_older_build_lacks_is_new_and_one_that_a_newer_lacks_fails(gate, tmp_path):
    """The stand-in renames one export in a copy of the library."""
    (tmp_path / "older").mkdir()
    (tmp_path / "older/glibc-hwcaps").symlink_to(ROOT / "build/lib/glibc-hwcaps")
    library = (ROOT / "build/lib/libemgcore.so.0").read_bytes()
    (tmp_path / "older/libemgcore.so.0").write_bytes(library.replace(b"emg_welch_create\0", b"emg_welch_absent\0", 1))

    result, report = gate("--before", "older", "fft-64", "welch-256")
    assert result.returncode == 0 and [row["before"] is None for row in report["workloads"]] == [False, True]
    result, report = gate("--library", "older", "fft-64", "welch-256")
    assert result.returncode == 1 and "emg_welch_create" in report["workloads"][1]["fault"]


def test_a_folder_without_the_avx2_build_is_refused(gate, tmp_path):
    assert "holds libemgcore.so.0" in gate("--library", ".")[0].stderr
    (tmp_path / "libemgcore.so.0").write_bytes((ROOT / "build/lib/libemgcore.so.0").read_bytes())
    result, _ = gate("--library", ".")
    assert result.returncode == 2 and "glibc-hwcaps" in result.stderr
