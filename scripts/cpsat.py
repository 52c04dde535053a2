#!/usr/bin/env python3
"""OR-Tools CP-SAT as an external algorithm. Needs `pip install ortools`.

    cpsat.py INSTANCE K SEED SECONDS

It starts from a greedy hint, minimises the highest frequency on one thread, and prints its best
plan as CSV. It prints nothing if it has no plan within K.
"""

import sys
import time
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

Separations = dict[tuple[int, int], int]


def read(path: Path) -> tuple[list[int], Separations]:
    """Read the clean DIMACS file that freqlab hands over."""
    demands: list[int] = []
    separations: Separations = {}
    for kind, *fields in map(str.split, path.read_text().splitlines()):
        if kind == "p":
            demands = [1] * int(fields[1])
        elif kind == "n":
            demands[int(fields[0]) - 1] = int(fields[1])
        elif kind == "e":
            a, b, separation = map(int, [*fields, "1"][:3])
            separations[a - 1, b - 1] = separations[b - 1, a - 1] = separation
    return demands, separations


def greedy(demands: list[int], separations: Separations) -> list[list[int]]:
    """Give each frequency in turn to the cells that can take it, those with most left first."""
    plan: list[list[int]] = [[] for _ in demands]
    around: list[list[tuple[int, int]]] = [[(cell, 1)] for cell in range(len(demands))]
    for (a, b), separation in separations.items():
        around[a].append((b, separation))
    free_from = [1] * len(demands)
    while waiting := [cell for cell, held in enumerate(plan) if len(held) < demands[cell]]:
        cell = min(waiting, key=lambda c: (free_from[c], len(plan[c]) - demands[c]))
        plan[cell].append(free_from[cell])
        for other, separation in around[cell]:
            free_from[other] = max(free_from[other], plan[cell][-1] + separation)
    return plan


def solve(path: Path, k: int, seed: int, deadline: float) -> Iterator[tuple[int, int]]:
    # Loading takes a while, so it happens on the clock.
    from ortools.sat.python import cp_model

    demands, separations = read(path)
    hint = greedy(demands, separations)
    ceiling = max(frequency for held in hint for frequency in held)
    model = cp_model.CpModel()
    highest = model.new_int_var(1, ceiling, "highest")
    genes = [[model.new_int_var(1, ceiling, "") for _ in held] for held in hint]
    for cell, own in enumerate(genes):
        for lower, upper in pairwise(own):
            model.add(upper >= lower + separations.get((cell, cell), 1))
        for gene, frequency in zip(own, hint[cell], strict=True):
            model.add(gene <= highest)
            model.add_hint(gene, frequency)
    for (a, b), separation in separations.items():
        apart = cp_model.Domain(1 - separation, separation - 1).complement()
        for first in genes[a] if a < b else []:
            for second in genes[b]:
                model.add_linear_expression_in_domain(first - second, apart)
    model.add_hint(highest, ceiling)
    model.minimize(highest)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.random_seed = seed % 2**31
    solver.parameters.max_time_in_seconds = max(deadline - time.monotonic(), 0.01)
    # On large models, presolve alone would take all the time.
    solver.parameters.cp_model_presolve = False
    found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    plan = [[solver.value(gene) for gene in own] for own in genes] if found else hint
    if all(frequency <= k for held in plan for frequency in held):
        yield from ((cell + 1, frequency) for cell, held in enumerate(plan) for frequency in held)


def main() -> None:
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    # The program is killed at the limit, so it leaves itself time to print.
    deadline = time.monotonic() + 0.9 * float(sys.argv[4]) - 0.3
    rows = list(solve(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]), deadline))
    if rows:
        print("cell,frequency", *(f"{cell},{frequency}" for cell, frequency in rows), sep="\n")


if __name__ == "__main__":
    main()
