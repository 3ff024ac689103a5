"""Fails if a workload takes 5 % more instructions than before, or if a processing call allocates.

Callgrind's counts repeat exactly where times do not. It needs valgrind and a C compiler, and no .NET.
"""
import argparse
import json
import os
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Optional

from instruction_counts import COUNTED_PATH, ROOT, Build, Count, Unusable

BASELINE = Path(__file__).with_name("instructions.json")
ALLOWED_CHANGE_PCT = 5


@dataclass(frozen=True)
class Row:
    workload: str
    before: Optional[int]
    instructions: Optional[int]
    change_pct: Optional[float]
    allocates: bool
    fault: str


def judge(workload: str, count: Count, before: Optional[int], may_be_new: bool) -> Row:
    change_pct = 100 * (count.instructions / before - 1) if count.instructions and before else None
    # A workload that creates an object must allocate, which shows that allocations are seen.
    should_allocate = workload.endswith("-create")
    fault = ""
    if count.error:
        fault = f"FAILS: {count.error}"
    elif count.allocates != should_allocate:
        fault = "ALLOCATES" if count.allocates else "NO ALLOCATION SEEN"
    elif change_pct is None and not may_be_new:
        fault = "NO BASELINE"
    elif change_pct is not None and change_pct >= ALLOWED_CHANGE_PCT:
        fault = "SLOWER"
    return Row(workload, before, count.instructions, change_pct, count.allocates, fault)


def count_all(build: Build, workloads: list[str]) -> dict[str, Count]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return dict(zip(workloads, pool.map(build.count, workloads)))


def instructions_of(counts: dict[str, Count]) -> dict[str, int]:
    return {workload: count.instructions for workload, count in counts.items() if count.instructions}


def renew_baseline(counts: dict[str, Count], workloads: list[str]) -> None:
    known = {**json.loads(BASELINE.read_text()), **instructions_of(counts)}
    BASELINE.write_text(json.dumps({name: known[name] for name in workloads if name in known}, indent=2) + "\n")


def number(value: Optional[int]) -> str:
    return "" if value is None else f"{value:,}"


def change(row: Row) -> str:
    return "" if row.change_pct is None else f"{row.change_pct:+.1f} %"


def total(rows: list[Row]) -> str:
    failed = sum(bool(row.fault) for row in rows)
    return f"{len(rows) - failed} passed, {failed} failed"


def as_markdown(rows: list[Row], version: str, before: str) -> str:
    """Faults come first, and then the largest changes."""
    lines = [
        f"Instructions of EmgCore {version} on {COUNTED_PATH}, against {before}: {total(rows)}.",
        "",
        "| Workload | Before | Now | Change | Fault |",
        "|---|--:|--:|--:|---|",
    ]
    for row in sorted(rows, key=lambda row: (not row.fault, -abs(row.change_pct or 0))):
        lines.append(f"| {row.workload} | {number(row.before)} | {number(row.instructions)} | {change(row)} | {row.fault} |")
    return "\n".join(lines) + "\n"


def as_json(rows: list[Row], version: str, before: str) -> str:
    report = {
        "version": version,
        "before": before,
        "cpu_path": COUNTED_PATH,
        "allowed_change_pct": ALLOWED_CHANGE_PCT,
        "passed": not any(row.fault for row in rows),
        "workloads": [asdict(row) for row in rows],
    }
    return json.dumps(report, indent=2) + "\n"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workloads", nargs="*", help="only these")
    parser.add_argument("--library", type=Path, default=ROOT / "build", help="a package's folder, or its lib")
    against = parser.add_mutually_exclusive_group()
    against.add_argument("--before", type=Path, help="another build, in place of the baseline")
    against.add_argument("--renew", action="store_true", help="write the baseline")
    parser.add_argument("--json", type=Path, help="write the results here")
    parser.add_argument("--markdown", type=Path, help="write a table of the changes here")
    return parser.parse_args()


def run(given: argparse.Namespace, scratch: Path) -> bool:
    build = Build(given.library, scratch / "now")
    earlier = Build(given.before, scratch / "before") if given.before else None
    workloads = given.workloads or build.workloads()
    counts = count_all(build, workloads)
    if given.renew:
        renew_baseline(counts, build.workloads())
    before = instructions_of(count_all(earlier, workloads)) if earlier else json.loads(BASELINE.read_text())
    if not before:
        raise Unusable(f"The build in {given.before} runs none of these workloads.")
    rows = [judge(name, count, before.get(name), may_be_new=earlier is not None) for name, count in counts.items()]

    for row in rows:
        print(f"{row.workload:28} {number(row.instructions):>14} {change(row):>9} {row.fault}")
    print(f"gate: {total(rows)}")
    for path, write in [(given.json, as_json), (given.markdown, as_markdown)]:
        if path:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(write(rows, build.version, earlier.version if earlier else "the baseline"))
    return not any(row.fault for row in rows)


def main() -> int:
    given = parse_arguments()
    try:
        with tempfile.TemporaryDirectory() as scratch:
            return 0 if run(given, Path(scratch)) else 1
    except Unusable as error:
        print(f"error: {error}", file=sys.stderr)
    except FileNotFoundError as error:
        print(f"error: {error.filename} is missing.", file=sys.stderr)
    return 2


if __name__ == "__main__":
    sys.exit(main())
