import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
AWKWARD = ["=1+1", "<script>alert(1)</script>", "50% R&D_{a}|b ^~\\", "[Größe] (μ+λ) – ř’s"]


@pytest.fixture(scope="session")
def freqlab():
    binary = os.environ.get("FREQLAB", ROOT / "target/debug/freqlab")
    return lambda *words: subprocess.run(
        [binary, *map(str, words)], check=True, capture_output=True, text=True
    )


@pytest.fixture(scope="session")
def awkward_results(freqlab, tmp_path_factory):
    """Results whose labels mean something in some format, with commas and with semicolons."""
    folders = {}
    for dialect in ("comma", "semicolon"):
        folder = folders[dialect] = tmp_path_factory.mktemp(dialect)
        lines = [
            f"csv = '{dialect}'",
            "seeds = 3",
            "instances = [{ generate = ['8.150.10', '8.150.20'] }]",
        ]
        for label, rate in zip(AWKWARD, (0.1, 0.2, 0.3, 0.4)):
            lines += [
                "[[algorithm]]",
                f"label = '{label}'",
                f"mutation_rate = {rate}",
                "generations = 300",
            ]
        (folder / "spec.toml").write_text("\n".join(lines))
        freqlab("run", folder / "spec.toml", "--out", folder)
    return folders
