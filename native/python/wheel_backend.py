"""Builds the wheel: the package's files, the header and the compiled library.

It needs nothing but Python, so an install from a git URL works without a package index.
"""
import base64
import hashlib
import platform
import re
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import Optional

ROOT = Path(__file__).resolve().parents[2]


def build_wheel(wheel_directory: str, config_settings: Optional[dict[str, str]] = None, metadata_directory: Optional[str] = None) -> str:
    subprocess.run(["make", "--no-print-directory", "library"], cwd=ROOT, check=True)
    version = re.findall(r"<Version>(.*)</Version>", (ROOT / "Directory.Build.props").read_text())[0]
    tag, info, library = f"py3-none-linux_{platform.machine()}", f"emgcore-{version}.dist-info", ROOT / "build/lib"
    files = {f"emgcore/{p.name}": p.read_bytes() for p in sorted((ROOT / "native/python/emgcore").iterdir()) if p.is_file()}
    files |= {f"emgcore/lib/{p.relative_to(library)}": p.read_bytes() for p in [library / "libemgcore.so", *sorted(library.glob("glibc-hwcaps/*/*.so"))]}
    files["emgcore/emgcore.h"] = (ROOT / "native/include/emgcore.h").read_bytes()
    files[f"{info}/LICENSE"] = (ROOT / "LICENSE").read_bytes()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: emgcore\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    files[f"{info}/METADATA"] = (f"Metadata-Version: 2.1\nName: emgcore\nVersion: {version}\nSummary: Analysis and simulation of surface EMG\nLicense: MIT\n"
                                 "Requires-Python: >=3.10\nRequires-Dist: numpy>=1.22\n").encode()
    record = "".join(f"{name},sha256={base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip('=')},{len(data)}\n" for name, data in files.items())
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()

    wheel = Path(wheel_directory, f"emgcore-{version}-{tag}.whl")
    wheel.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(wheel, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return wheel.name


def build_sdist(sdist_directory: str, config_settings: Optional[dict[str, str]] = None) -> str:
    raise RuntimeError("There is no source distribution; build a wheel, or install from the git repository.")


if __name__ == "__main__":
    print(Path(sys.argv[1], build_wheel(sys.argv[1])))
