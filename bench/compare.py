"""Time the published library beside its peers, on one thread, and print Markdown tables for docs/performance.md."""
import argparse
import subprocess
from pathlib import Path
from typing import Optional

from rows import AVX2, AVX512, COSTS, RACES, WORKLOADS, Cost, Race
from timers import Side, median_seconds

Environments = dict[str, dict[str, str]]


def cpu_paths() -> Environments:
    """The paths to time, by name, each with the environment that makes the loader choose it."""
    best = subprocess.run([*WORKLOADS, "version"], check=True, stdout=subprocess.PIPE, text=True).stdout.split()[1]
    if best == "x86-64-v4":
        return {AVX512: {}, AVX2: {"GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX512F"}}
    return {AVX2 if best == "x86-64-v3" else best: {}}


def number(value: float) -> str:
    """Three significant digits, with no exponent."""
    return f"{float(f'{value:.3g}'):g}"


def duration(seconds: float) -> str:
    for unit, size in [("s", 1), ("ms", 1e-3), ("µs", 1e-6)]:
        if seconds >= size:
            return f"{number(seconds / size)} {unit}"
    return f"{number(seconds * 1e9)} ns"


def verdict(target: str, missed_on: list[str]) -> str:
    return f"{target}, **missed** on {' and '.join(missed_on)}" if missed_on else target


def print_row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def print_heading(*cells: str) -> None:
    print()
    print_row(*cells)
    print("|---" * len(cells) + "|")


def print_race(race: Race, paths: Environments) -> None:
    sides = [Side(race.program, race.workload, environment) for environment in paths.values()]
    if isinstance(race.peer_side, Side):
        peer, *ours = median_seconds([race.peer_side, *sides])
    else:
        peer, ours = race.peer_side, median_seconds(sides)
    cells = []
    missed_on = []
    for path, seconds in zip(paths, ours):
        cells += [duration(seconds), number(peer / seconds)]
        if race.target and path in race.paths and peer / seconds < race.target:
            missed_on.append(path)
    target = verdict(number(race.target), missed_on) if race.target else ""
    print_row(race.work, race.peer, duration(peer), *cells, target)


def other_side(cost: Cost, environment: dict[str, str], before: Optional[Path]) -> Optional[Side]:
    if cost.other_workload:
        return Side(WORKLOADS, cost.other_workload, environment)
    return Side(WORKLOADS, cost.workload, {**environment, "LD_LIBRARY_PATH": str(before)}) if before else None


def print_cost(cost: Cost, paths: Environments, before: Optional[Path]) -> None:
    cells = []
    missed_on = []
    is_compared = cost.other_workload or before
    for path, environment in paths.items():
        own_side = Side(WORKLOADS, cost.workload, environment)
        other = other_side(cost, environment, before)
        if other is None:
            cells += [duration(*median_seconds([own_side])), ""]
            continue
        seconds, other_seconds = median_seconds([own_side, other])
        cells += [duration(seconds), number(seconds / other_seconds)]
        if path in cost.paths and seconds / other_seconds > cost.target:
            missed_on.append(path)
    target = number(cost.target) + (f" on {cost.paths[0]}" if len(cost.paths) == 1 else "")
    print_row(cost.work, cost.other if is_compared else "", *cells, verdict(target, missed_on) if is_compared else "")


def peak_megabytes(*command: str) -> float:
    return int(subprocess.run(["time", "-f", "%M", *command], check=True, capture_output=True, text=True).stderr) / 1000


def library_folder(text: str) -> Path:
    folder = Path(text).resolve()
    if not (folder / "libemgcore.so.0").exists():
        raise argparse.ArgumentTypeError(f"{text} holds no libemgcore.so.0")
    return folder


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="the beginnings of the names of workloads; by default, all")
    parser.add_argument("--before", type=library_folder, help="the folder of libraries of an earlier build")
    arguments = parser.parse_args()
    prefixes = tuple(arguments.only) or ""
    races = [race for race in RACES if race.workload.startswith(prefixes)]
    costs = [cost for cost in COSTS if cost.workload.startswith(prefixes)]
    paths = cpu_paths()
    if races:
        columns = [heading for path in paths for heading in (path, "Times as fast")]
        print_heading("Work", "Peer", "Peer's time", *columns, "Target, at least")
    for race in races:
        print_race(race, paths)
    if costs:
        columns = [heading for path in paths for heading in (path, "Times as long")]
        print_heading("Work", "Beside", *columns, "Target, at most")
    for cost in costs:
        print_cost(cost, paths, arguments.before)
    if "grid-stream".startswith(prefixes):
        print(f"\n`biceps-grid` peaks at {peak_megabytes(*WORKLOADS, 'once', 'grid-stream'):.0f} MB.")


if __name__ == "__main__":
    main()
