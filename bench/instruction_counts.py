"""Counts the instructions that a build of the library spends on each workload, with callgrind, on the AVX2 path."""
import os
import re
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

ROOT = Path(__file__).resolve().parents[1]
LONGEST_PUSH = "longest-push"
COUNTED_PATH = "x86-64-v3"
SOURCES = {"workloads": ["workloads.c", "main.c", "inputs.c"], "deadline": ["deadline.c", "inputs.c"]}
CALLGRIND = ["valgrind", "-q", "--tool=callgrind", "--compress-strings=no", "--compress-pos=no"]
ALLOCATOR = re.compile(r"^fn=(\w*(malloc|calloc|realloc|memalign|aligned_alloc)|mmap)\b", re.M)
TIMEOUT_S = 600


class Unusable(Exception):
    """A build that cannot be counted at all."""


@dataclass(frozen=True)
class Count:
    instructions: Optional[int] = None
    allocates: bool = False
    error: str = ""


def instructions_in(profile: str) -> int:
    """Without the dynamic linker's and the calling program's, which depend on how that program was built."""
    total = 0
    is_counted = True
    is_cost_of_a_call = False
    for line in profile.splitlines():
        if line.startswith("ob="):
            name = Path(line[3:]).name
            is_counted = name not in SOURCES and not name.startswith("ld-")
        elif line[:1].isdigit() and is_counted and not is_cost_of_a_call:
            total += sum(map(int, line.split()[1:]))
        is_cost_of_a_call = line.startswith("calls=")
    return total


class Build:
    """A library, by its package's folder or its own, with the workloads compiled for it into a scratch folder."""

    def __init__(self, folder: Path, scratch: Path) -> None:
        found = [place / "libemgcore.so.0" for place in (folder, folder / "lib") if (place / "libemgcore.so.0").exists()]
        if not found:
            raise Unusable(f"Neither {folder} nor its folder lib holds libemgcore.so.0.")
        self._library = found[0].absolute()
        self._scratch = scratch
        self._environment = {**os.environ, "LD_LIBRARY_PATH": str(self._library.parent)}
        scratch.mkdir()
        for program in SOURCES:
            self._compile(program)

        self.version, path = self._run("valgrind", "-q", "--tool=none", scratch / "workloads", "version").split()
        if path != COUNTED_PATH:
            raise Unusable(
                f"The gate counts the path {COUNTED_PATH}, and {self._library} runs {path} under valgrind. "
                "It needs a CPU with AVX2, and the folder glibc-hwcaps of the same version beside the library."
            )

    def workloads(self) -> list[str]:
        return [*self._run(self._scratch / "workloads", "gated").split(), LONGEST_PUSH]

    def count(self, workload: str) -> Count:
        try:
            return self._count_longest_push() if workload == LONGEST_PUSH else self._count_one_run(workload)
        except subprocess.CalledProcessError as failure:
            return Count(error=failure.stderr.strip().rpartition("\n")[2] or f"status {failure.returncode}")

    def _compile(self, program: str) -> None:
        """A function that an older build lacks is left to the dynamic linker, so that only its own workload fails."""
        flags = ["-std=c99", "-O2", "-Wall", "-Wextra", "-Werror", "-pedantic", f"-I{ROOT}/native/include"]
        binding = "-Wl,--unresolved-symbols=ignore-all,--export-dynamic,-z,lazy"
        sources = [ROOT / "bench/native" / name for name in SOURCES[program]]
        compiler = os.environ.get("CC", "cc")
        subprocess.run([compiler, *flags, *sources, self._library, "-lm", binding, "-o", self._scratch / program], check=True)

    def _run(self, *call: str | Path) -> str:
        return subprocess.run(
            call, cwd=ROOT, env=self._environment, check=True, capture_output=True, text=True, timeout=TIMEOUT_S
        ).stdout

    def _profile(self, function: str, *call: str | Path) -> tuple[str, list[str]]:
        """What a program prints, and a profile of each call of one of its functions."""
        with tempfile.TemporaryDirectory() as folder:
            options = [f"--toggle-collect={function}", f"--dump-after={function}", f"--callgrind-out-file={folder}/out"]
            output = self._run(*CALLGRIND, *options, *call)
            return output, [path.read_text() for path in Path(folder).iterdir()]

    def _count_one_run(self, workload: str) -> Count:
        heap_bytes, profiles = self._profile("counted", self._scratch / "workloads", "once", workload)
        allocates = int(heap_bytes) > 0 or any(map(ALLOCATOR.search, profiles))
        return Count(max(map(instructions_in, profiles)), allocates)

    def _count_longest_push(self) -> Count:
        """The longest push and read of an analyzer that spreads its work."""
        _, profiles = self._profile("take_block", self._scratch / "deadline", "--count")
        return Count(max(map(instructions_in, profiles)), any(map(ALLOCATOR.search, profiles)))
