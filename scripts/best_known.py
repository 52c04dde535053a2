#!/usr/bin/env python3
"""Print the results of the public benchmarks beside their published figures, as Markdown."""

import csv
from itertools import groupby
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def rows(path: str) -> list[dict[str, str]]:
    return list(csv.DictReader((ROOT / path).read_text("utf-8-sig").splitlines()))


def main() -> None:
    print(
        "# Public benchmarks\n\n`just benchmarks` writes this. docs/algorithms.md has the method and sources."
    )
    for spec, known in groupby(rows("experiments/best-known.csv"), lambda row: row["spec"]):
        found = {
            run["instance"]: int(run["frequencies"]) for run in rows(f"results/{spec}/runs.csv")
        }
        table = [
            (k["instance"], found[k["instance"]], int(k["published"]), k["source"]) for k in known
        ]
        met = sum(ours <= theirs for _, ours, theirs, _ in table)
        sums = [sum(row[1] for row in table), sum(row[2] for row in table)]
        print(f"\n## {spec}\n\nAt or below the published figure on {met} of {len(table)}.", end=" ")
        print(f"Ours sum to {sums[0]}, and the published to {sums[1]}.\n")
        if spec == "geom":
            print("These figures are from 2006, and later papers improve on them.\n")
        print(
            "| instance | ours | published | difference | source |\n| --- | --- | --- | --- | --- |"
        )
        for name, ours, theirs, source in table:
            difference = f"**miss, +{ours - theirs}**" if ours > theirs else str(ours - theirs)
            print(f"| {name} | {ours} | {theirs} | {difference} | {source} |")


if __name__ == "__main__":
    main()
