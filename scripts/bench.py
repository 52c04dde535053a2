#!/usr/bin/env python3
"""Measure the shipped build, beside the plain GA and any peers that are given as binaries.

Each ratio is from one run, with the two sides taking turns, on one thread each.
docs/performance.md has the method and the figures.
"""

import argparse
import csv
import json
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import mean, median, stdev

ROOT = Path(__file__).resolve().parent.parent
FREQLAB = os.environ.get("FREQLAB", str(ROOT / "target/release/freqlab"))
PLAIN = ROOT / "target/release/examples/paper"
OPERATORS: dict[str, dict[str, object]] = {
    "SM": {"crossover": "none"},
    "O1": {"crossover": "one-point"},
    "U1": {"crossover": "uniform"},
    "O2": {"crossover": "one-point", "crossover_unit": "cell"},
    "U2": {"crossover": "uniform", "crossover_unit": "cell"},
    "CB": {"crossover": "conflict-based"},
}
M_AND_S = {"selection": "elitist", "elite_rate": 0.98, "mutation_rate": 1.0, "accept_worse": 0.3}
Rows = list[dict[str, str]]


@dataclass
class Peers:
    yardstick: Path | None
    head: Path | None
    benchmarks: Path


@dataclass
class Outcome:
    attempts: Rows
    runs: Rows
    seconds: list[float]

    def rate(self) -> float:
        return sum(int(row["iterations"]) for row in self.attempts) / sum(self.seconds)


def write_spec(
    folder: str, instance: object, seeds: object, protocol: str, keys: dict[str, object]
) -> str:
    listed = json.dumps(str(instance)) if isinstance(instance, Path) else instance
    lines = [f"instances = [{listed}]", f"seeds = {seeds}", "[protocol]", protocol, "[[algorithm]]"]
    lines += [f"{key} = {json.dumps(value)}" for key, value in keys.items()]
    Path(folder, "spec.toml").write_text("\n".join(lines))
    return f"{folder}/spec.toml"


def ours(instance: object, k: int | None, seeds: object, **keys: object) -> Outcome:
    """Run one algorithm at a fixed K, or in one descent of `time_limit`."""
    protocol = f'kind = "fixed"\nfrequencies = {k}' if k else f'time_limit = "{keys["time_limit"]}"'
    with tempfile.TemporaryDirectory() as out:
        return run(write_spec(out, instance, seeds, protocol, keys), out)


def run(spec: str, out: str) -> Outcome:
    subprocess.run([FREQLAB, "run", spec, "--out", out, "-j1"], check=True, capture_output=True)
    attempts, runs, timings = (
        list(csv.DictReader(Path(out, f"{name}.csv").read_text().splitlines()))
        for name in ("attempts", "runs", "timings")
    )
    return Outcome(attempts, runs, [float(row["cpu_seconds"] or "nan") for row in timings])


def peer(*command: object) -> tuple[str, float]:
    """Run a program on one thread, and return its output and CPU seconds."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    one_thread = {**os.environ, "OMP_NUM_THREADS": "1"}
    output = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, env=one_thread, check=False
    )
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return output.stdout, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def figure(name: str, output: str) -> int:
    found = re.search(rf"{name}\D+(\d+)", output)
    if not found:
        sys.exit(f"the peer printed no `{name}`: is it the right binary?\n{output}")
    return int(found[1])


def with_error(counts: list[int]) -> str:
    """The mean and its standard error."""
    return f"{mean(counts):.2f} ± {stdev(counts) / len(counts) ** 0.5:.2f}"


def stand_in(name: str) -> Path:
    return next(ROOT.glob(f"instances/*/{name}.col"))


def plain(path: Path, k: int, method: str, seeds: int) -> tuple[Rows, float]:
    """The tries of the plain GA, and their CPU seconds."""
    if not PLAIN.exists():
        sys.exit("the plain GA is not built: run `cargo build --release --example paper`")
    output, seconds = peer(PLAIN, path, k, method, seeds)
    return list(csv.DictReader(output.splitlines())), seconds


def yardstick(binary: Path, path: Path, k: int, method: str, tries: int) -> tuple[str, float]:
    """Run another plain GA, which calls SM `none`, and prints totals."""
    return peer(binary, path, k, "none" if method == "SM" else method, 20_000, tries, 1)


def ga(peers: Peers) -> None:
    """Generations per second at K = 18, in whole tries: the median and range of three rounds."""
    for name in ("15.300.30", "8.150.15.30"):
        path = stand_in(name)
        for method, keys in OPERATORS.items():
            tries = 4 if method == "SM" else 1
            rates = []
            ratios = []
            for _ in range(3):
                rates.append(ours(path, 18, 10, **keys).rate())
                if peers.yardstick:
                    output, seconds = yardstick(peers.yardstick, path, 18, method, tries)
                    generations = figure("generations", output)
                else:
                    rows, seconds = plain(path, 18, method, tries)
                    generations = sum(int(row["generations"]) for row in rows)
                ratios.append(rates[-1] * seconds / generations)
            print(
                f"{name} {method}: {median(rates):,.0f}/s, {median(ratios):.1f}x the plain GA"
                f" ({min(ratios):.1f} to {max(ratios):.1f})",
                flush=True,
            )


def mean_evaluations(tries: Rows) -> float:
    """Of the solved tries. A try that gets stuck would outweigh a hundred of them."""
    return mean(int(row["evaluations"]) for row in tries if row["solved"] in ("1", "true"))


def failures(tries: Rows) -> int:
    return sum(row["solved"] not in ("1", "true") for row in tries)


def agreement(peers: Peers) -> None:
    """Mean evaluations over 200 seeds at an easy K, and how far they are from the plain GA's."""
    for name, k in (("15.150.10", 15), ("8.75.05.10", 20)):
        path = stand_in(name)
        for method, keys in {**OPERATORS, "M&S": M_AND_S}.items():
            tries = ours(path, k, 200, **keys).attempts
            tuned = mean_evaluations(tries)
            failed = f"{failures(tries)} failed"
            if peers.yardstick and method in OPERATORS:
                output, _ = yardstick(peers.yardstick, path, k, method, 200)
                theirs = float(figure("mean_evaluations", output))
            else:
                plain_tries = plain(path, k, method, 200)[0]
                theirs = mean_evaluations(plain_tries)
                failed += f" against {failures(plain_tries)}"
            print(f"{name} {method}: {tuned:.0f}, {tuned / theirs - 1:+.1%}, {failed}", flush=True)


def tabu(peers: Peers) -> None:
    """Iterations per second, and mean conflicts after 500,000, over a hundred seeds."""
    for name, k in (("DSJC250.5", 27), ("DSJC500.5", 47), ("le450_25c", 25)):
        path = peers.benchmarks / f"dimacs/{name}.col"
        rates, conflicts, theirs = [], [], []
        for seed in range(1, 101):
            outcome = ours(path, k, [seed], kind="tabu", iterations=500_000)
            rates.append(outcome.rate())
            conflicts.append(int(outcome.attempts[0]["conflicts"]))
            if peers.head:
                output, seconds = peer(peers.head, "-t", "-q", "-i", 500_000, "-d", seed, path, k)
                theirs.append((rates[-1] * seconds / 500_000, figure("conflicted edges", output)))
        line = f"{name}: {median(rates):,.0f}/s, {with_error(conflicts)} conflicts"
        if theirs:
            ratio, left = median(t[0] for t in theirs), with_error([t[1] for t in theirs])
            line += f"; {ratio:.1f}x TabuCol, with {left}"
        print(line, flush=True)


def memetic(peers: Peers) -> None:
    """Median seconds to a solution over ten seeds. A failure counts as for ever."""
    for name, k in (("DSJC250.5", 28), ("DSJC500.5", 49)):
        path = peers.benchmarks / f"dimacs/{name}.col"
        times, theirs = [], []
        for seed in range(1, 11):
            outcome = ours(path, k, [seed], kind="memetic", time_limit="30s")
            times.append(outcome.seconds[0] if outcome.runs[0]["solved"] == "1" else float("inf"))
            if peers.head:
                output, seconds = peer(peers.head, "-q", "-s", 30, "-d", seed, path, k)
                theirs.append(seconds if figure("conflicted edges", output) == 0 else float("inf"))
        versus = (
            f", HEAD {median(theirs):.2f} s, ratio {median(times) / median(theirs):.2f}"
            if theirs
            else ""
        )
        print(f"{name}: {median(times):.2f} s{versus}")


def cpsat(peers: Peers) -> None:
    """Frequencies after 1 s, beside CP-SAT's after 20 s."""
    command = [sys.executable, str(ROOT / "scripts/cpsat.py")]
    for path in (peers.benchmarks / "geom/GEOM120a.col", stand_in("P1")):
        found = ours(path, None, 1, kind="auto", time_limit="1s").runs[0]["frequencies"]
        # The script keeps a tenth of its limit in hand.
        theirs = ours(path, 10_000, 1, kind="external", command=command, time_limit="23s").runs[0]
        print(f"{path.stem}: {found}, CP-SAT {theirs['frequencies'] or 'none'}")


def measure(*arguments: str) -> tuple[float, float]:
    """The seconds and the peak megabytes of one freqlab command."""
    started = time.monotonic()
    child = subprocess.Popen(
        [FREQLAB, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit(f"freqlab {' '.join(arguments)} failed")
    return time.monotonic() - started, usage.ru_maxrss / 1024


def overhead(_: Peers) -> None:
    """The whole command, tables and plans included, for jobs that do next to nothing."""
    for jobs in (10_000, 100_000):
        with tempfile.TemporaryDirectory() as out:
            tiny = "{ classes = 2, cells = 4, density = 50 }"
            spec = write_spec(out, tiny, jobs, 'kind = "fixed"\nexcess = 1', {"kind": "greedy"})
            seconds, megabytes = measure("run", spec, "--out", out)
        print(f"{jobs} jobs: {1000 * seconds / jobs:.3f} ms each, {megabytes:.0f} MB")


def tables(_: Peers) -> None:
    """The paper's tables by the clock."""
    for name, threads in (("table1", 1), ("table1", 2), ("table2", 2)):
        with tempfile.TemporaryDirectory() as out:
            seconds, megabytes = measure(
                "run", str(ROOT / f"experiments/{name}.toml"), "--out", out, f"-j{threads}"
            )
        print(f"{name} on {threads} threads: {seconds:.1f} s, {megabytes:.0f} MB")


def growth(_: Peers) -> None:
    """A whole try with ten times the cells at the same degree: the median of five rounds."""
    small = "{ classes = 15, cells = 300, density = 30 }"
    large = "{ classes = 15, cells = 3000, density = 3 }"
    tabu_search: dict[str, object] = {"kind": "tabu", "iterations": 200_000}
    for label, keys in (
        ("SM", OPERATORS["SM"]),
        ("SCM(U)", OPERATORS["U1"]),
        ("tabu", tabu_search),
    ):
        # No plan has 14 frequencies, so every try spends its whole budget.
        rounds = [
            (mean(ours(small, 14, 5, **keys).seconds), ours(large, 14, [seed], **keys).seconds[0])
            for seed in range(1, 6)
        ]
        at_300, at_3000 = (median(seconds) for seconds in zip(*rounds, strict=True))
        ratios = sorted(second / first for first, second in rounds)
        print(
            f"{label}: {at_300:.3f} s at 300 cells, {at_3000:.3f} s at 3000,"
            f" {median(ratios):.1f}x ({ratios[0]:.1f} to {ratios[-1]:.1f})"
        )


def grid(_: Peers) -> None:
    """The default solver on a large sparse network."""
    with tempfile.TemporaryDirectory() as out:
        # A 100 x 100 grid of cells, each with demand 3 and constrained by those within 2 steps.
        steps = [(x, y) for x in range(3) for y in range(-2, 3) if (x, y) >= (0, 0)]
        edges = [
            f"e {100 * a + b + 1} {100 * (a + x) + b + y + 1} {3 - max(x, abs(y))}"
            for a in range(100)
            for b in range(100)
            for x, y in steps
            if a + x < 100 and 0 <= b + y < 100
        ]
        demands = [f"n {cell} 3" for cell in range(1, 10_001)]
        Path(out, "grid.col").write_text(
            "\n".join([f"p band 10000 {len(edges)}", *edges, *demands])
        )
        seconds, megabytes = measure("solve", f"{out}/grid.col", "--output", f"{out}/plan.csv")
        verdict, _seconds = peer(FREQLAB, "verify", f"{out}/grid.col", f"{out}/plan.csv")
        print(f"10,000 cells: {seconds:.1f} s, {megabytes:.0f} MB, {verdict.splitlines()[0]}")


def general(peers: Peers) -> None:
    """The GA's evaluations per second on siemens1: the median of three seeds."""
    for method in ("SM", "O1", "U1", "CB"):
        with tempfile.TemporaryDirectory() as out:
            network = peers.benchmarks / "cost259/siemens1.scen"
            keys = OPERATORS[method]
            rows = run(write_spec(out, network, 3, "evaluations = 2_000_000", keys), out)
        rates = [
            int(row["evaluations"]) / s for row, s in zip(rows.attempts, rows.seconds, strict=True)
        ]
        print(f"{method}: {median(rates):,.0f}/s", flush=True)


def diagnostics(_: Peers) -> None:
    """The CPU time with diagnostics, over that without: the median and range of five rounds."""
    pool: dict[str, object] = {"kind": "memetic", "population": 10, "iterations": 200_000}
    town = f'{{ path = {json.dumps(str(ROOT / "instances/town"))}, band = "62-92" }}'
    for label, instance, protocol, keys in (
        ("SM, easy tries", stand_in("15.150.10"), "", OPERATORS["SM"]),
        ("SM", stand_in("15.300.30"), "", OPERATORS["SM"]),
        ("SCM(U)", stand_in("15.300.30"), "tries = 1", OPERATORS["U1"]),
        ("memetic", stand_in("15.300.30"), 'kind = "fixed"\nfrequencies = 14', pool),
        ("SCM(U) on the town", town, "evaluations = 300_000", OPERATORS["U1"]),
        ("annealing on the town", town, "evaluations = 2e7", pool | {"local_search": "annealing"}),
    ):
        ratios = []
        for _round in range(5):
            seconds = []
            for head in ("", "diagnostics = true\n"):
                with tempfile.TemporaryDirectory() as out:
                    spec = Path(write_spec(out, instance, 5, protocol, keys))
                    spec.write_text(head + spec.read_text())
                    seconds.append(sum(run(str(spec), out).seconds))
            ratios.append(seconds[1] / seconds[0])
        print(f"{label}: {median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})", flush=True)


def main() -> None:
    local: list[Callable[[Peers], None]] = [
        ga,
        agreement,
        overhead,
        tables,
        growth,
        grid,
        diagnostics,
    ]
    known = {part.__name__: part for part in [*local, tabu, memetic, general, cpsat]}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of: {', '.join(known)}")
    parser.add_argument("--yardstick", type=Path, help="another plain GA, in place of ours")
    parser.add_argument("--head", type=Path, help="the binary of graphcoloring/HEAD")
    parser.add_argument("--benchmarks", type=Path, default=ROOT / "benchmarks")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(known):
        parser.error(f"no part is called {', '.join(unknown)}: use any of {', '.join(known)}")

    peers = Peers(options.yardstick, options.head, options.benchmarks.resolve())
    for name in options.parts or [name for name in known if name != "cpsat"]:
        print(f"\n{name}: {known[name].__doc__}", flush=True)
        if known[name] in local or peers.benchmarks.is_dir():
            known[name](peers)
        else:
            print("skipped: run scripts/download.py first")


if __name__ == "__main__":
    main()
