set positional-arguments

freqlab := "cargo run --release --quiet --"

# List the recipes
default:
    @just --list

# Regenerate the paper's Table 1
table1: (run "experiments/table1.toml")

# Regenerate the paper's Table 2
table2: (run "experiments/table2.toml")

# Run a spec, or what is left of it
run SPEC *FLAGS:
    {{ freqlab }} run "$@"

# Run every study on the stand-ins. It needs no download
reproduce:
    for study in table1 table2 spread1 spread2 crossover sensitivity speed speed-tuned rivals \
        exact tuning encoding memetic why; do \
        {{ freqlab }} run experiments/$study.toml || exit; done
    {{ freqlab }} replay results/why --instance 8.150.20 --seed 1 --out results/why/generations \
        --algorithm SM --algorithm 'SCM(O)' --algorithm 'SCM(U)' --algorithm 'SCM(CB)' > /dev/null

# Ask whether crossover helps on public networks, after scripts/download.py
reproduce-public:
    for spec in experiments/public-*.toml; do {{ freqlab }} run $spec || exit; done

# Measure the memetic algorithm's parts, after scripts/download.py
parts: (run "experiments/galinier-hao.toml") (run "experiments/control.toml")

# Run the default solver on the public benchmarks, after scripts/download.py
benchmarks:
    for set in philadelphia geom-single geom dimacs; do \
        {{ freqlab }} run experiments/$set.toml || exit; done
    scripts/best_known.py > results/best-known.md

# Measure `auto` on real networks, after scripts/download.py. It takes an hour and a half
real-networks:
    cargo build --release --bin freqlab --example baseline
    scripts/real_networks.py cost259 --seconds 60 --seeds 3
    scripts/real_networks.py versus --seconds 10 --seeds 3
    scripts/real_networks.py threads --seconds 10 --seeds 3
    scripts/real_networks.py records --seconds 120
    scripts/real_networks.py fixed-spectrum --seconds 10
    scripts/real_networks.py calma --seconds 60
    scripts/real_networks.py towns --seconds 10
    scripts/real_networks.py bands --seconds 2 --seeds 3
    scripts/real_networks.py scaling

# Run the tests that need only cargo
test:
    cargo test

# Follow the three tutorials, as a reader would
test-tutorials:
    cargo test --test cli tutorials -- --ignored

# Test `freqlab submit` on a one-node Slurm, as root
test-slurm:
    cargo test --test cli --no-run
    scripts/with-slurm.sh cargo test --test cli slurm -- --ignored

# Open the outputs in Chromium, LibreOffice, pdfLaTeX and poppler
test-viewers:
    cargo build
    python3 -m pytest scripts/tests/check_viewers.py scripts/tests/check_pictures.py

# Check formatting, lints and types
lint:
    cargo fmt --check
    cargo clippy --all-targets -- -D warnings
    ruff check .
    ruff format --check .
    mypy scripts/*.py

# Measure speed, beside the plain GA; --head takes a peer's binary
bench *ARGS:
    cargo build --release --bin freqlab --example paper
    scripts/bench.py "$@"

# Show where the genetic algorithm spends its time, with perf and addr2line
profile:
    cargo build --profile profiling
    scripts/hotspots.py target/profiling/freqlab

# Read files written by numpy, pandas, networkx, SciPy and LibreOffice
test-files:
    cargo build
    python3 -m pytest scripts/tests/check_files.py

# Fuzz one reader with cargo-fuzz. Each folder in fuzz/seeds names one
fuzz READER SECONDS="600":
    mkdir -p fuzz/corpus/{{ READER }}
    READER={{ READER }} cargo fuzz run --sanitizer none readers fuzz/corpus/{{ READER }} \
        fuzz/seeds/{{ READER }} -- -max_total_time={{ SECONDS }} -max_len=2048 -timeout=20
