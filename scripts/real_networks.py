#!/usr/bin/env python3
"""Measure `auto` on real networks, and write results/real-networks/STUDY.csv.

Run scripts/download.py first, and build with
`cargo build --release --bin freqlab --example baseline`. Every plan is checked by `freqlab verify`.
The study `towns` needs `pip install ortools networkx`.
"""

import argparse
import csv
import itertools
import json
import math
import os
import random
import re
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[1]
# The baseline's first temperature, last temperature and penalty. They were tuned on siemens1,
# siemens4 and Swisscom. Each other network takes those of the one with the most similar costs.
LIGHT = ["0.02", "0.0005", "0.22"]
HEAVY = ["0.1", "0.003", "0.7"]
BASELINE = {"siemens2": HEAVY, "siemens4": HEAVY, "Swisscom": ["1.5", "0.1", "10"]}
BANDED = [
    *(f"philadelphia/P{number}" for number in (1, 2, 5, 8)),
    *(f"geom/GEOM{name}" for name in ("60b", "90", "100a", "120b")),
    *(f"dimacs/{name}" for name in ("DSJC250.5", "le450_15c", "flat300_26_0", "wap06a")),
]

Row = dict[str, object]
Plan = set[tuple[int, int]]


@dataclass
class Bench:
    binaries: Path
    benchmarks: Path
    scratch: Path
    seconds: list[float]
    seeds: range
    only: str

    def published(self, folder: str) -> Iterator[dict[str, str]]:
        with (ROOT / "scripts/real_published.csv").open() as file:
            for row in csv.DictReader(file):
                if row["file"].startswith(folder) and re.search(self.only, row["file"]):
                    yield row

    def measure(self, command: list[str], network: Path, asked: list[str], plan: Path) -> Row:
        """Run a command that writes a plan, to that file or as its output, and check the plan."""
        plan.unlink(missing_ok=True)
        output = self.scratch / "output.csv"
        started = time.monotonic()
        with output.open("w") as file:
            process = subprocess.Popen(command, stdout=file)
            _, status, usage = os.wait4(process.pid, 0)
        wall = time.monotonic() - started
        if os.waitstatus_to_exitcode(status) not in (0, 1):
            raise SystemExit(f"this command failed: {' '.join(command)}")
        checked = plan if plan.exists() else output
        verify = [str(self.binaries / "freqlab"), "verify", str(network), str(checked)]
        verify += ["--json", *asked]
        score = json.loads(subprocess.run(verify, capture_output=True, check=False).stdout)
        return {
            "valid": "yes" if score["valid"] else "no",
            "value": score["value"],
            "wall_seconds": round(wall, 1),
            "cpu_seconds": round(usage.ru_utime + usage.ru_stime, 1),
            "megabytes": round(usage.ru_maxrss / 1024),
        }

    def solve(
        self, network: Path, asked: list[str], budget: float | str, seed: int, jobs: int = 1
    ) -> Row:
        """Run `auto` for so many seconds, or with a budget such as `evaluations=1000`."""
        plan = self.scratch / "plan.csv"
        limit = ["--set", budget] if isinstance(budget, str) else ["--time-limit", f"{budget:g}s"]
        command = [str(self.binaries / "freqlab"), "solve", str(network), *asked, *limit]
        command += ["--jobs", str(jobs), "--seed", str(seed), "--output", str(plan)]
        row: Row = {"threads": jobs, "budget": budget, "seed": seed}
        return row | self.measure(command, network, asked, plan)

    def solve_published(self, row: dict[str, str], seconds: float, seed: int, jobs: int = 1) -> Row:
        asked = ["--objective", row["objective"]]
        asked += ["--frequencies", row["channels"]] if row["channels"] else []
        return describe(row) | self.solve(self.benchmarks / row["file"], asked, seconds, seed, jobs)


def describe(row: dict[str, str]) -> Row:
    name: Row = {"network": Path(row["file"]).stem}
    return name | {key: row[key] for key in ("channels", "objective", "published", "source")}


def public_set(folder: str) -> Callable[[Bench], Iterator[Row]]:
    def study(bench: Bench) -> Iterator[Row]:
        for seconds, seed in itertools.product(bench.seconds, bench.seeds):
            for row in bench.published(folder):
                yield bench.solve_published(row, seconds, seed)

    return study


def versus(bench: Bench) -> Iterator[Row]:
    """`auto` beside the plain annealer, which gets six times as long and the first seed."""
    for row, seconds in itertools.product(bench.published("cost259"), bench.seconds):
        for seed in bench.seeds:
            yield {"method": "auto"} | bench.solve_published(row, seconds, seed)
        network = bench.benchmarks / row["file"]
        command = [str(bench.binaries / "examples/baseline"), str(network), f"{6 * seconds:g}"]
        command += [str(bench.seeds[0]), *BASELINE.get(network.stem, LIGHT)]
        run: Row = {"threads": 1, "budget": 6 * seconds, "seed": bench.seeds[0]}
        run |= bench.measure(command, network, [], bench.scratch / "plan.csv")
        yield {"method": "baseline"} | describe(row) | run


def threads(bench: Bench) -> Iterator[Row]:
    """Two threads beside one thread that gets 1.6 times as long."""
    for row, seconds, seed in itertools.product(
        bench.published("cost259/siemens"), bench.seconds, bench.seeds
    ):
        yield bench.solve_published(row, seconds, seed, jobs=2)
        yield bench.solve_published(row, round(1.6 * seconds, 3), seed)


def records(bench: Bench) -> Iterator[Row]:
    """One run on two threads, whose plan goes to results/records."""
    for row in bench.published("cost259/siemens"):
        result = bench.solve_published(row, bench.seconds[0], bench.seeds[0], jobs=2)
        record = ROOT / f"results/records/{result['network']}.csv"
        record.parent.mkdir(exist_ok=True)
        record.write_bytes((bench.scratch / "plan.csv").read_bytes())
        yield result


def bands(bench: Bench) -> Iterator[Row]:
    """The span with no band, in a band that binds nothing, and with a blocked channel in the way."""
    names = [name for name in BANDED if re.search(bench.only, name)]
    for name, seed in itertools.product(names, bench.seeds):
        network = bench.benchmarks / f"{name}.col"
        free = bench.solve(network, [], bench.seconds[0], seed)
        span = int(str(free["value"]))
        yield {"network": network.stem, "band": "", "blocked": ""} | free
        # The second band is too narrow for a plan to lie on one side of the blocked channel.
        for band, blocked in ((f"1-{2 * span}", ""), (f"1-{span + span // 3}", str(span // 2))):
            asked = ["--band", band] + (["--blocked", blocked] if blocked else [])
            row: Row = {"network": network.stem, "band": band, "blocked": blocked}
            yield row | bench.solve(network, asked, bench.seconds[0], seed)


def multiplied(scenario: str, copies: int) -> str:
    """Copies of a scenario, in which a tenth of the related pairs of cells join two copies."""
    head, rest = re.split(r"\bCELLS\s*\{", re.sub(r"#.*", "", scenario))
    cells, relations = re.split(r"\bCELL_RELATIONS\s*\{", rest)
    lines = [head, "CELLS {"]
    for cell, site, fields in re.findall(r"(\d+)\s*\{\s*([^;]*);([^}]*)\}", cells):
        lines += [f"{int(cell) * copies + i} {{ {site}x{i};{fields}}}" for i in range(copies)]
    lines += ["}", "CELL_RELATIONS {"]
    for first, second, fields in re.findall(r"(\d+)\s+(\d+)\s*\{([^}]*)\}", relations):
        a, b = int(first), int(second)
        shift = 0 if (a + b) % 10 else 1 if a < b else -1
        for i in range(copies):
            lines.append(f"{a * copies + i} {b * copies + (i + shift) % copies} {{{fields}}}")
    return "\n".join([*lines, "}\n"])


def scaling(bench: Bench) -> Iterator[Row]:
    """Larger and larger networks at the degree of siemens4, with the same work per carrier."""
    network = bench.scratch / "large.scen"
    for copies in (1, 3, 10):
        # A child's peak memory counts this process's at the start, so the text is made apart.
        if (writer := os.fork()) == 0:
            scenario = (bench.benchmarks / "cost259/siemens4.scen").read_text()
            network.write_text(multiplied(scenario, copies))
            os._exit(0)
        os.waitpid(writer, 0)
        budget = f"evaluations={copies * 400_000_000}"
        yield {"copies": copies} | bench.solve(network, [], budget, bench.seeds[0])


@dataclass
class Town:
    """40 sites at random. Near ones keep 1 or 2 channels apart, and a site's own carriers 3."""

    demands: list[int]
    weights: list[int]
    separations: dict[tuple[int, int], int]

    @staticmethod
    def draw(stream: random.Random) -> "Town":
        places = [(stream.random(), stream.random()) for _ in range(40)]
        pairs = itertools.combinations(range(40), 2)
        distances = {(a, b): math.dist(places[a], places[b]) for a, b in pairs}
        separations = {pair: 2 if d < 0.1 else 1 for pair, d in distances.items() if d < 0.22}
        demands = [stream.randint(1, 4) for _ in places]
        return Town(demands, [stream.randint(1, 3) for _ in places], separations)

    def write(self, folder: Path) -> None:
        cells = [f"s{i},{demand},3,{self.weights[i]}\n" for i, demand in enumerate(self.demands)]
        pairs = [f"s{a},s{b},{apart}\n" for (a, b), apart in self.separations.items()]
        folder.mkdir(exist_ok=True)
        (folder / "cells.csv").write_text("cell,demand,co-cell,weight\n" + "".join(cells))
        (folder / "pairs.csv").write_text("from,to,separation\n" + "".join(pairs))

    def first_fit(self) -> Plan:
        plan: Plan = set()
        for site, demand in enumerate(self.demands):
            apart = {a + b - site: s for (a, b), s in self.separations.items() if site in (a, b)}
            apart[site] = 3
            for _ in range(demand):
                channel = 1
                while any(abs(channel - c) < apart.get(other, 0) for other, c in plan):
                    channel += 1
                plan.add((site, channel))
        return plan

    def optimum(self, band: list[int], start: Plan | None) -> tuple[int | None, bool]:
        """CP-SAT's fewest changes from a start, or else least unserved weight, and if proven."""
        import networkx  # type: ignore[import-untyped, unused-ignore]
        from ortools.sat.python import cp_model

        model = cp_model.CpModel()
        sites = range(len(self.demands))
        uses = {key: model.new_bool_var("") for key in itertools.product(sites, band)}
        groups = [([site], 3) for site in sites]
        for apart in (1, 2):
            graph = networkx.Graph(pair for pair, s in self.separations.items() if s >= apart)
            groups += [(clique, apart) for clique in networkx.find_cliques(graph)]
        for (group, apart), low in itertools.product(groups, band):
            window = itertools.product(group, range(low, low + apart))
            model.add_at_most_one(uses[key] for key in window if key in uses)
        unserved = [self.demands[site] - sum(uses[site, c] for c in band) for site in sites]
        for lack in unserved:
            model.add(lack >= 0 if start is None else lack == 0)
        if start is None:
            model.minimize(sum(w * lack for w, lack in zip(self.weights, unserved, strict=True)))
        else:
            model.minimize(len(start) - sum(uses[row] for row in sorted(start) if row in uses))
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.linearization_level = 2
        solver.parameters.max_time_in_seconds = 10
        status = solver.solve(model)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return None, status == cp_model.INFEASIBLE
        return round(solver.objective_value), status == cp_model.OPTIMAL


def towns(bench: Bench) -> Iterator[Row]:
    """`traffic` in 12 channels, and `changes` after five sites grow and a channel is lost."""
    folder = bench.scratch / "town"
    start = bench.scratch / "start.csv"
    for number, objective in itertools.product(range(1, 11), ("traffic", "changes")):
        stream = random.Random(number)
        town = Town.draw(stream)
        asked = ["--objective", objective]
        band = list(range(1, 13))
        today = None
        if objective == "changes":
            today = town.first_fit()
            start.write_text("cell,frequency\n" + "".join(f"s{s},{c}\n" for s, c in sorted(today)))
            asked += ["--start", str(start)]
            band = [c for c in range(1, max(c for _, c in today) + 2) if c != 5]
            for site in stream.sample(range(40), 5):
                town.demands[site] += 1
        town.write(folder)
        value, is_proven = town.optimum(band, today)
        row: Row = {"town": number, "objective": objective, "cp_sat": value}
        row["proven"] = "yes" if is_proven else "no"
        asked += ["--band", ",".join(map(str, band))]
        yield row | bench.solve(folder, asked, bench.seconds[0], bench.seeds[0])


STUDIES = {name: public_set(name) for name in ("cost259", "calma", "fixed-spectrum")} | {
    study.__name__: study for study in (versus, threads, records, bands, scaling, towns)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", choices=STUDIES)
    parser.add_argument("--seconds", type=float, nargs="+", default=[10], help="for each run")
    parser.add_argument("--seeds", type=int, default=1, help="run the seeds from 1 to this")
    parser.add_argument("--only", default="", help="a pattern for the networks' file names")
    parser.add_argument("--append", action="store_true", help="keep the rows in the table")
    parser.add_argument("--binaries", type=Path, default=ROOT / "target/release")
    parser.add_argument("--benchmarks", type=Path, default=ROOT / "benchmarks")
    parser.add_argument("--out", type=Path, default=ROOT / "results/real-networks")
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    table = options.out / f"{options.study}.csv"
    with (
        tempfile.TemporaryDirectory() as scratch,
        table.open("a" if options.append else "w") as file,
    ):
        seeds = range(1, options.seeds + 1)
        bench = Bench(
            options.binaries,
            options.benchmarks,
            Path(scratch),
            options.seconds,
            seeds,
            options.only,
        )
        writer = csv.writer(file, lineterminator="\n")
        for row in STUDIES[options.study](bench):
            if file.tell() == 0:
                writer.writerow(row.keys())
            writer.writerow(row.values())
            file.flush()
            print(*row.values(), flush=True)


if __name__ == "__main__":
    main()
