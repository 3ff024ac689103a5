"""What the tests of the MATLAB package and of the C# declarations share: the archive, a manual and a way to run."""
import re
import subprocess
from pathlib import Path
from typing import Any

from conftest import ROOT

VERSION = ".".join(re.findall(r"#define EMG_VERSION_\w+ (\d+)", (ROOT / "native/include/emgcore.h").read_text()))
ABI = (ROOT / "native/abi.txt").read_text()


def run(*command: Any, **options: Any) -> str:
    """The output of a command that must succeed."""
    result = subprocess.run([str(word) for word in command], capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def unpack(folder: Path) -> Path:
    """The prefix that the archive unpacks to."""
    name = f"emgcore-{VERSION}-linux-x64"
    run("tar", "-xf", ROOT / f"build/dist/{name}.tar.gz", "-C", folder)
    return folder / name


def examples(page: str, language: str) -> list[str]:
    text = (ROOT / "docs" / page).read_text()
    return re.findall(rf"^```{language}\n(.*?)^```", text, flags=re.S | re.M)
