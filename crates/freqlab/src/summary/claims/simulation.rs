//! How often a verdict is wrong, on studies that are drawn again and again from the shipped ones.
//!
//! Each pair of algorithms and each measure gives a population of real differences. The margin is
//! put at that population's mean, so that every claim is only just false.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use freqlab_core::Random;
use rayon::prelude::*;

use super::sample::Sample;
use super::sides::Compared;
use super::{Purpose, Verdict, lean};
use crate::grid::Job;
use crate::journal::Try;
use crate::spec::{Claim, Measure, Over, Relation};
use crate::summary::made_up::{DESCENT, FIXED, Study, job, scored, tried};
use crate::summary::statistics::{ALPHA, mean, variance};
use crate::summary::{JobResult, Results, Unit};

/// How often each instance's seeds are drawn again, to make the pool that trials pick from. For a
/// list of one instance, a rate is only as fine as this pool.
const RESAMPLES: usize = 300;
/// The real instances that stand for the draws of one recipe. Real draws are more alike.
const DRAWS_IN_A_POOL: usize = 4;

/// Power is a mean over many populations, so it is measured on only one trial in this many.
const POWER_EVERY: usize = 10;

/// A simulated study.
#[derive(Clone, Copy, Debug)]
struct Design {
    over: Over,
    /// So many instances, draws of each recipe, or seeds.
    size: usize,
    /// The fixed list has only so many recipes or instances, and those the noisiest.
    list: usize,
}

const fn design(over: Over, size: usize, list: usize) -> Design {
    Design { over, size, list }
}

const DESIGNS: [Design; 17] = [
    design(Over::Instances, 6, 1),
    design(Over::Instances, 8, 1),
    design(Over::Instances, 12, 1),
    design(Over::Instances, 25, 1),
    design(Over::Instances, 50, 1),
    design(Over::Instances, 100, 1),
    design(Over::Recipes, 6, 1),
    design(Over::Recipes, 3, 2),
    design(Over::Recipes, 3, 6),
    design(Over::Recipes, 15, 6),
    design(Over::Seeds, 10, 1),
    design(Over::Seeds, 25, 1),
    design(Over::Seeds, 3, 2),
    design(Over::Seeds, 3, 6),
    design(Over::Seeds, 3, 12),
    design(Over::Seeds, 10, 12),
    design(Over::Seeds, 3, 25),
];

type Row = BTreeMap<String, String>;

fn rows(path: PathBuf) -> Vec<Row> {
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

fn distinct<'a>(rows: &'a [Row], column: &str) -> Vec<&'a str> {
    let mut values = vec![];
    for row in rows {
        if !values.contains(&row[column].as_str()) {
            values.push(row[column].as_str());
        }
    }
    values
}

/// A shipped study, from its tables.
fn load(folder: &Path) -> Study {
    let runs = rows(folder.join("runs.csv"));
    let attempts = rows(folder.join("attempts.csv"));
    let is_same_job =
        |a: &Row, b: &Row| ["algorithm", "instance", "seed"].iter().all(|&k| a[k] == b[k]);
    let mut jobs = runs.iter().zip(attempts.chunk_by(is_same_job));
    let is_fixed = attempts
        .chunk_by(is_same_job)
        .all(|t| t[0]["frequencies"] == t[t.len() - 1]["frequencies"]);
    let study = Study::new(
        if is_fixed { FIXED } else { DESCENT },
        &distinct(&runs, "algorithm"),
        &distinct(&runs, "instance"),
        distinct(&runs, "seed").len(),
    );
    let is_general = runs[0].contains_key("violations");
    let attempt = |row: &Row| Try {
        conflicts: row["conflicts"].parse().ok(),
        evaluations: row["evaluations"].parse().ok(),
        checks: row["checks"].parse().ok(),
        ..tried(row["frequencies"].parse().unwrap(), 1, 0)
    };
    if is_general { study.with_objective() } else { study }.filled(|_| {
        let (run, tries) = jobs.next().unwrap();
        if is_general {
            return run["objective"].parse().map_or(scored(1, 0.0), |value| scored(0, value));
        }
        let mut record = job(Vec::from_iter(tries.iter().map(attempt)));
        record.plan = run["frequencies"].parse::<u16>().into_iter().collect();
        record
    })
}

/// The real differences of one pair of algorithms in one measure.
struct Population {
    name: String,
    unit: Unit,
    /// Each instance's difference, as it was measured.
    measured: Vec<Compared>,
    /// For a number of seeds, and for each instance, its differences with the seeds drawn again.
    resampled: BTreeMap<usize, Vec<Vec<Compared>>>,
}

impl Population {
    fn new(folder: &str, study: &Study, claim: &Claim) -> Option<Self> {
        let results = study.results();
        let sample = Sample::new(&results, claim, Purpose::Claim);
        let over_seeds = Claim { over: Over::Seeds, ..claim.clone() };
        let mut random = Random::new(1);
        let mut resampled = BTreeMap::new();
        for seeds in [3, 10, 25] {
            let mut manifest = study.manifest.clone();
            manifest.seeds = (0..seeds as u64).collect();
            let mut pools = vec![vec![]; manifest.instances.len()];
            for _ in 0..RESAMPLES {
                let pick = |job: Job| -> Option<JobResult<'_>> {
                    results.run(
                        job.algorithm,
                        job.instance,
                        random.below(study.manifest.seeds.len()),
                    )
                };
                let drawn =
                    Results { manifest: &manifest, runs: manifest.jobs().map(pick).collect() };
                for compared in Sample::new(&drawn, &over_seeds, Purpose::Claim).compared {
                    pools[compared.instance].push(compared);
                }
            }
            pools.retain(|pool| !pool.is_empty());
            resampled.insert(seeds, pools);
        }
        let name = format!("{folder}: {} and {} in {:?}", claim.a, claim.b, claim.measure);
        let bare = |compared| Compared { deviations: vec![], ..compared };
        let measured: Vec<Compared> = sample.compared.into_iter().map(bare).collect();
        (measured.len() > 1).then_some(Self { name, unit: sample.unit, measured, resampled })
    }

    /// The pools that a design picks from, and how many it picks from each.
    fn pools(&self, Design { over, size, list }: Design) -> (Vec<&[Compared]>, usize) {
        let (mut pools, picks): (Vec<&[Compared]>, _) = match over {
            Over::Instances => (vec![&self.measured], size),
            Over::Recipes => (self.measured.chunks(DRAWS_IN_A_POOL).collect(), size),
            Over::Seeds => (self.resampled[&size].iter().map(Vec::as_slice).collect(), 1),
        };
        pools.sort_by(|a, b| variance(&differences(b)).total_cmp(&variance(&differences(a))));
        pools.truncate(list);
        (pools, picks)
    }

    /// The shares of trials that support a claim. The first three are the relations with the truth
    /// at the margin, on the side where that happens most. The last is no-worse when it is true.
    fn support(&self, design: Design, trials: usize) -> [f64; 4] {
        let (pools, picks) = self.pools(design);
        let truth = mean(&Vec::from_iter(pools.iter().map(|pool| mean(&differences(pool)))));
        let mut random = Random::new(2);
        let mut errors = [[0usize; 2]; 3];
        let mut found = 0;
        for trial in 0..trials {
            let mut compared = vec![];
            for (recipe, pool) in pools.iter().enumerate() {
                let pick = |_| Compared { recipe, ..pool[random.below(pool.len())].clone() };
                compared.extend((0..picks).map(pick));
            }
            let sample = Sample {
                unit: self.unit,
                over: design.over,
                is_expected_cost: self.unit == Unit::Ratio,
                has_restarts: true,
                compared,
                obstacle: None,
            };
            let difference = sample.mean_difference();
            let verdict = |relation, margin| {
                let leaning = lean(relation, margin, &difference);
                if leaning.p < ALPHA { leaning.verdict } else { Verdict::Inconclusive }
            };
            // To contradict a claim on A and B is to support the same one on B and A. The other
            // relations can pass only where no-worse does.
            let no_worse = verdict(Relation::NoWorse, truth);
            if no_worse != Verdict::Inconclusive {
                let side = usize::from(no_worse == Verdict::Contradicted);
                errors[0][side] += usize::from(verdict(Relation::Better, -truth) == no_worse);
                errors[1][side] += 1;
                let equivalent = verdict(Relation::Equivalent, truth.abs());
                errors[2][0] += usize::from(equivalent == Verdict::Supported);
            }
            if trial % POWER_EVERY == 0 {
                let inside = worth_finding(self.unit);
                found +=
                    usize::from(verdict(Relation::NoWorse, truth + inside) == Verdict::Supported);
                found += usize::from(
                    verdict(Relation::NoWorse, truth - inside) == Verdict::Contradicted,
                );
            }
        }
        let [better, no_worse, equivalent] = errors.map(|sides| sides[0].max(sides[1]));
        [better, no_worse, equivalent, found * POWER_EVERY / 2].map(|n| n as f64 / trials as f64)
    }
}

fn differences(pool: &[Compared]) -> Vec<f64> {
    pool.iter().map(|compared| compared.difference).collect()
}

/// How far inside the margin the truth lies when power is measured.
fn worth_finding(unit: Unit) -> f64 {
    match unit {
        Unit::Frequencies => 0.5,
        Unit::Share => 0.1,
        Unit::Rate => 0.2,
        Unit::Ratio => 2f64.ln(),
    }
}

/// Those of the pairs that a shipped study makes claims about.
fn populations(is_wanted: impl Fn(&str, Measure) -> bool) -> Vec<Population> {
    let results = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../results");
    let mut folders: Vec<PathBuf> =
        results.read_dir().unwrap().map(|e| e.unwrap().path()).collect();
    folders.retain(|folder| {
        ["claims.csv", "attempts.csv"].iter().all(|name| folder.join(name).exists())
    });
    folders.sort();
    let measures = [
        Measure::Quality,
        Measure::Conflicts,
        Measure::Success,
        Measure::Evaluations,
        Measure::Checks,
    ];
    let mut populations = vec![];
    for folder in folders {
        let name = folder.file_name().unwrap().to_str().unwrap();
        if !measures.iter().any(|&measure| is_wanted(name, measure)) {
            continue;
        }
        let study = load(&folder);
        let is_general = study.manifest.instances[0].objective.is_some();
        let place =
            |label: &String| study.manifest.algorithms.iter().position(|a| a.label == *label);
        let pair = |row: &Row| [&row["a"], &row["b"]].map(|label| place(label).unwrap());
        let mut pairs: Vec<[usize; 2]> = rows(folder.join("claims.csv")).iter().map(pair).collect();
        pairs.sort_unstable();
        pairs.dedup();
        // The tables do not have the traces that a general job's effort is read from.
        let is_known = |&measure: &Measure| !is_general || measure == Measure::Quality;
        let measures = measures.into_iter().filter(|&m| is_wanted(name, m)).filter(is_known);
        let claims = measures.flat_map(|measure| pairs.iter().map(move |&pair| (pair, measure)));
        let claims: Vec<_> =
            claims.map(|(pair, m)| study.claim(pair, Relation::Better, m)).collect();
        populations
            .par_extend(claims.par_iter().filter_map(|claim| Population::new(name, &study, claim)));
    }
    populations
}

/// Prints a table, and returns the highest rate of false support.
fn simulate(populations: &[Population], designs: &[Design], trials: usize) -> f64 {
    assert!(!populations.is_empty());
    println!("{} populations, {trials} trials each", populations.len());
    println!("over, size, list | better | no-worse | equivalent | power in each unit | the worst");
    let mut highest = 0.0f64;
    for &design in designs {
        // Some claims get no verdict over seeds.
        let populations =
            Vec::from_iter(populations.iter().filter(|p| !p.pools(design).0.is_empty()));
        let rates: Vec<_> = populations.par_iter().map(|p| p.support(design, trials)).collect();
        let worst = |relation: usize| rates.iter().map(|rate| rate[relation]).fold(0.0, f64::max);
        let power = |unit: Unit| {
            let own = populations.iter().zip(&rates).filter(|(p, _)| p.unit == unit);
            mean(&Vec::from_iter(own.map(|(_, rate)| rate[3])))
        };
        let errors = [0, 1, 2].map(worst);
        let most = errors.into_iter().fold(0.0, f64::max);
        let culprit = rates.iter().position(|rate| rate[..3].contains(&most)).unwrap();
        let powers = [Unit::Frequencies, Unit::Ratio, Unit::Rate, Unit::Share].map(power);
        println!(
            "{}, {}, {} | {} | {} | {}",
            design.over.name(),
            design.size,
            design.list,
            errors.map(|rate| format!("{:.1}%", 100.0 * rate)).join(" | "),
            powers.map(|rate| format!("{:.0}%", 100.0 * rate)).join(" | "),
            populations[culprit].name
        );
        highest = highest.max(most);
    }
    highest
}

#[test]
fn at_the_margin_the_tables_claims_on_quality_are_seldom_supported() {
    let populations =
        populations(|study, measure| study.starts_with("table") && measure == Measure::Quality);
    let small = DESIGNS.into_iter().filter(|design| design.size * design.list <= 12);
    assert!(simulate(&populations, &Vec::from_iter(small), 500) <= 0.05);
}

#[test]
#[ignore = "takes minutes, and needs the tries that `just reproduce` writes"]
fn at_the_margin_no_kind_of_claim_is_often_supported_in_any_shipped_study() {
    assert!(simulate(&populations(|_, _| true), &DESIGNS, 1000) <= 0.05);
}
