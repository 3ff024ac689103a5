import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture
def recordings():
    if not os.environ.get("EMGCORE_RECORDINGS"):
        pytest.skip("EMGCORE_RECORDINGS is not set.")
    return Path(os.environ["EMGCORE_RECORDINGS"])


@pytest.fixture
def emgcore_command(tmp_path):
    return lambda *args: subprocess.run(
        [ROOT / "build/bin/emgcore", *map(str, args)], cwd=tmp_path, check=True, stdout=subprocess.PIPE, text=True
    ).stdout


@pytest.fixture
def shell(tmp_path):
    outside = {
        name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "MAKEFLAGS", "MAKELEVEL")
    }
    return lambda line: subprocess.run(
        ["bash", "-euo", "pipefail", "-c", line],
        cwd=tmp_path,
        env=outside,
        check=True,
        stdout=subprocess.PIPE,
        text=True,
    ).stdout
