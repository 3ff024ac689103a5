"""Builds the wheel: the package's files, the header, the compiled library and the command.

It needs nothing but Python, so an install from a git URL works without a package index.
"""
import base64
import hashlib
import os
import re
import shutil
import stat
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import Optional

ROOT = Path(__file__).resolve().parents[2]
HEADER = ROOT / "native/include/emgcore.h"
BUILT = {
    "linux": ["lib/libemgcore.so", "lib/glibc-hwcaps/*/*.so", "bin/emgcore", "lib/emgcore/**/*.so"],
    "windows": ["bin/**/*.dll", "bin/emgcore.exe"],
}
NOTICES = "share/doc/emgcore/NOTICES.txt"
ELF_MACHINE_OFFSET = 18
ELF_MACHINES = {62: "x86_64", 183: "aarch64"}
OLDEST_MANYLINUX = 17

# The installer puts its own interpreter in the first line. Not importing the package spares the command NumPy's start.
LAUNCHER = b"""#!python
import importlib.util
import os
import sys

package = importlib.util.find_spec("emgcore").submodule_search_locations[0]
os.execv(os.path.join(package, "bin", "emgcore"), sys.argv)
"""


def _is_for_windows(tree: Path) -> bool:
    return (tree / "bin/emgcore.exe").exists()


def _platform_tag(tree: Path, files: dict[str, bytes]) -> str:
    """On Linux it names the newest version of glibc that any of the binaries asks for."""
    if _is_for_windows(tree):
        return "win_amd64"
    machine = ELF_MACHINES[files["emgcore/lib/libemgcore.so"][ELF_MACHINE_OFFSET]]
    binaries = [data for data in files.values() if data.startswith(b"\x7fELF")]
    needed = [int(minor) for data in binaries for minor in re.findall(rb"\0GLIBC_2\.(\d+)", data)]
    return f"manylinux_2_{max(OLDEST_MANYLINUX, *needed)}_{machine}"


def _package_files(tree: Path) -> dict[str, bytes]:
    files = {}
    for source in sorted((ROOT / "native/python/emgcore").iterdir()):
        if source.is_file():
            files[f"emgcore/{source.name}"] = source.read_bytes()
    for pattern in BUILT["windows" if _is_for_windows(tree) else "linux"]:
        for built in sorted(tree.glob(pattern)):
            files[f"emgcore/{built.relative_to(tree)}"] = built.read_bytes()
    files["emgcore/emgcore.h"] = HEADER.read_bytes()
    return files


def _metadata(version: str) -> str:
    return (
        "Metadata-Version: 2.1\n"
        "Name: emgcore\n"
        f"Version: {version}\n"
        "Summary: Analysis and simulation of surface EMG\n"
        "License: MIT\n"
        "Requires-Python: >=3.10\n"
        "Requires-Dist: numpy>=1.22\n"
    )


def _record(files: dict[str, bytes], own_name: str) -> str:
    """Each file's hash and size. The record lists itself last, with neither."""
    lines = []
    for name, data in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")
        lines.append(f"{name},sha256={digest},{len(data)}\n")
    lines.append(f"{own_name},,\n")
    return "".join(lines)


def _entry(name: str) -> zipfile.ZipInfo:
    entry = zipfile.ZipInfo(name)
    is_program = name.endswith(("/bin/emgcore", "/scripts/emgcore"))
    entry.external_attr = (stat.S_IFREG | (0o755 if is_program else 0o644)) << 16
    return entry


def _make() -> None:
    """pip hides a build's output, so its progress goes straight to the terminal, if there is one."""
    if shutil.which("dotnet") is None:
        sys.exit("Building EmgCore needs the .NET 10 SDK, and dotnet is not on PATH. A wheel installs without it.")
    try:
        progress = open("/dev/tty", "w")
    except OSError:
        progress = open(os.devnull, "w")
    call = ["make", "--no-print-directory", "every-path", f"build/{NOTICES}"]
    with progress, subprocess.Popen(call, cwd=ROOT, stderr=subprocess.PIPE, text=True) as make:
        for line in make.stderr or []:
            sys.stderr.write(line)
            print(f"\n  emgcore: {line.strip()}", end=" ", file=progress, flush=True)
    if make.returncode != 0:
        sys.exit("EmgCore could not be built; the lines above say why.")


def _pack(tree: Path, wheel_directory: str) -> str:
    version = ".".join(re.findall(r"#define EMG_VERSION_\w+ (\d+)", HEADER.read_text()))
    info = f"emgcore-{version}.dist-info"
    files = _package_files(tree)
    tag = f"py3-none-{_platform_tag(tree, files)}"

    if _is_for_windows(tree):
        files[f"{info}/entry_points.txt"] = b"[console_scripts]\nemgcore = emgcore._files:_run_command\n"
    else:
        files[f"emgcore-{version}.data/scripts/emgcore"] = LAUNCHER
    files[f"{info}/NOTICES.txt"] = (tree / NOTICES).read_bytes()
    files[f"{info}/LICENSE"] = (ROOT / "LICENSE").read_bytes()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: emgcore\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    files[f"{info}/METADATA"] = _metadata(version).encode()
    files[f"{info}/RECORD"] = _record(files, f"{info}/RECORD").encode()

    wheel = Path(wheel_directory, f"emgcore-{version}-{tag}.whl")
    wheel.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(wheel, "w") as archive:
        for name, data in files.items():
            archive.writestr(_entry(name), data, zipfile.ZIP_DEFLATED)
    return wheel.name


def build_wheel(
    wheel_directory: str, config_settings: Optional[dict[str, str]] = None, metadata_directory: Optional[str] = None
) -> str:
    _make()
    return _pack(ROOT / "build", wheel_directory)


def build_sdist(sdist_directory: str, config_settings: Optional[dict[str, str]] = None) -> str:
    raise RuntimeError("There is no source distribution; build a wheel, or install from the git repository.")


if __name__ == "__main__":
    print(Path(sys.argv[1], _pack(Path(sys.argv[2]), sys.argv[1])))
