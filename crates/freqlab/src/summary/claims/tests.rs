use super::Verdict::{Contradicted, Inconclusive, Supported};
use super::*;
use crate::grid::Job;
use crate::journal::{Provenance, Record, Try};
use crate::spec::Over;
use crate::summary::made_up::{DESCENT, FIXED, Study, job, scored, tried};
use crate::summary::{Changes, Ranks, Standings, rank_jobs};

/// Judges a claim that A stands in a relation to B.
fn find(study: &mut Study, relation: Relation, measure: Measure, margin: f64) -> Finding<'_> {
    find_over(Over::Instances, study, relation, measure, margin)
}

fn find_over(
    over: Over,
    study: &mut Study,
    relation: Relation,
    measure: Measure,
    margin: f64,
) -> Finding<'_> {
    study.manifest.claims = vec![Claim { margin, over, ..study.claim([0, 1], relation, measure) }];
    judge(&study.results()).remove(0)
}

fn with_frequencies(instances: usize, seeds: usize, frequencies: impl Fn(Job) -> usize) -> Study {
    Study::of_two(DESCENT, instances, seeds).filled(|at| job([tried(frequencies(at), 0, 100)]))
}

#[track_caller]
fn assert_effect(finding: &Finding<'_>, expected: f64) {
    let Effect { mean, low, high, .. } = finding.effect.unwrap();
    assert!((mean - expected).abs() < 1e-9, "{mean}");
    assert!(low <= mean && mean <= high);
}

#[test]
fn lower_is_better_for_every_measure_but_success() {
    for (good, better, no_worse) in [(0, Supported, Supported), (1, Contradicted, Contradicted)] {
        // The good side solves its first try. The other fails it, and then takes longer.
        let mut study = Study::of_two(FIXED, 30, 3).filled(|at| match at.algorithm == good {
            true => job([tried(10, 0, 100)]),
            false => job([tried(10, 4, 500), tried(10, 0, 300)]),
        });
        for measure in [Measure::Evaluations, Measure::Checks, Measure::Time] {
            let finding = find(&mut study, Relation::Better, measure, 2.0);
            assert_eq!(finding.verdict, better);
            assert_effect(&finding, [1.0 / 8.0, 8.0][good]);
            assert_eq!(find(&mut study, Relation::NoWorse, measure, 1.5).verdict, no_worse);
            assert_eq!(find(&mut study, Relation::Equivalent, measure, 1.5).verdict, Contradicted);
        }
        let finding = find(&mut study, Relation::Better, Measure::Success, 0.0);
        assert_eq!(finding.verdict, better);
        assert_effect(&finding, [0.5, -0.5][good]);

        let mut study = with_frequencies(30, 3, |at| if at.algorithm == good { 10 } else { 12 });
        let finding = find(&mut study, Relation::Better, Measure::Quality, 0.0);
        assert_eq!(finding.verdict, better);
        assert_effect(&finding, [-2.0, 2.0][good]);
    }
}

#[test]
fn a_few_ties_do_not_show_that_two_algorithms_are_alike() {
    let mut ties = with_frequencies(6, 5, |_| 10);
    let mut one_off =
        with_frequencies(6, 5, |at| 10 + usize::from(at.algorithm + at.instance + at.seed == 0));
    let ties = find(&mut ties, Relation::NoWorse, Measure::Quality, 0.5);
    let one_off = find(&mut one_off, Relation::NoWorse, Measure::Quality, 0.5);
    assert_eq!([ties.verdict, one_off.verdict], [Inconclusive; 2]);
    assert_eq!([ties.ties, one_off.ties], [6, 5]);
    assert!(one_off.p > ties.p, "a worse result cannot be better evidence");
}

#[test]
fn the_study_that_an_inconclusive_verdict_asks_for_settles_it() {
    let number = |remedy: &str, before: &str| -> usize {
        remedy.split(before).next().unwrap().split_whitespace().last().unwrap().parse().unwrap()
    };
    // B is better by 2 on every third instance, whatever the seed.
    let uneven = |at: Job| 10 + 2 * usize::from(at.algorithm == 1 && at.instance.is_multiple_of(3));
    let verdict = |over, instances, seeds| {
        let mut study = with_frequencies(instances, seeds, uneven);
        let finding = find_over(over, &mut study, Relation::Better, Measure::Quality, 0.0);
        (finding.verdict, finding.remedy)
    };
    let (first, remedy) = verdict(Over::Instances, 6, 3);
    assert!(first == Inconclusive && remedy.contains("more seeds alone would not do"), "{remedy}");
    let instances = number(&remedy, " instances");
    assert_eq!(verdict(Over::Instances, instances, 3).0, Supported);
    assert_eq!(verdict(Over::Instances, instances / 2, 3).0, Inconclusive);

    let (first, remedy) = verdict(Over::Seeds, 3, 3);
    assert_eq!(first, Inconclusive);
    assert_eq!(verdict(Over::Seeds, 3, number(&remedy, " seeds")).0, Supported);

    let mut ties = with_frequencies(6, 3, |_| 10);
    assert!(
        find(&mut ties, Relation::Better, Measure::Quality, 0.0).remedy.contains("`equivalent`")
    );
}

#[test]
fn differences_between_fixed_recipes_are_no_noise_but_those_between_draws_are() {
    let names: Vec<String> = (0..48).map(|i| format!("recipe{}-draw{}", i % 4, i / 4)).collect();
    let verdict = |over, group: fn(usize) -> usize| {
        let mut study = Study::new(DESCENT, &["A", "B"], &names, 3).filled(|at| {
            let frequencies =
                if at.algorithm == 0 { 20 } else { [29, 12, 29, 14][group(at.instance)] };
            job([tried(frequencies, 0, 100)])
        });
        find_over(over, &mut study, Relation::Better, Measure::Quality, 0.0).verdict
    };
    assert_eq!(verdict(Over::Instances, |i| i % 4), Inconclusive);
    assert_eq!(verdict(Over::Recipes, |i| i % 4), Supported);
    assert_eq!(verdict(Over::Recipes, |i| i / 12), Inconclusive);
    assert_eq!(verdict(Over::Seeds, |i| i / 12), Supported);

    let mut single_draws = with_frequencies(30, 3, |at| 10 + 5 * at.algorithm);
    let finding =
        find_over(Over::Recipes, &mut single_draws, Relation::Better, Measure::Quality, 0.0);
    assert!(finding.reason.contains("too few draws of a recipe: 1"));
}

#[test]
fn a_side_without_a_success_is_not_taken_to_cost_as_much_as_the_other() {
    // B's tries are given up so early that it might well be the cheaper one.
    let mut study = Study::of_two(FIXED, 30, 3).filled(|at| match at.algorithm {
        0 => job([tried(10, 0, 1000)]),
        _ => job([tried(10, 1, 10)]),
    });
    let finding = find(&mut study, Relation::NoWorse, Measure::Evaluations, 1.5);
    assert_eq!(finding.verdict, Inconclusive);
    assert!(finding.remedy.contains("for B, which has unsolved runs on 30"), "{}", finding.remedy);

    let mut study = study.filled(|at| job([tried(10, at.algorithm, [10, 1000][at.algorithm])]));
    assert_eq!(find(&mut study, Relation::Better, Measure::Evaluations, 2.0).verdict, Supported);
}

#[test]
fn a_claim_on_time_is_withheld_if_its_jobs_had_other_machines_or_were_starved() {
    let reason = |measure, change: fn(&mut Record)| {
        let study = Study::of_two(FIXED, 30, 3);
        let place = Provenance::of(&study.manifest);
        let mut study = study.filled(|at| {
            let mut record = job([tried(10, 0, [100, 900][at.algorithm])]);
            record.provenance = Some(place.clone().into());
            if at.algorithm == 1 && at.instance == 7 {
                change(&mut record);
            }
            record
        });
        let finding = find(&mut study, Relation::Better, measure, 1.0);
        assert_eq!(finding.verdict == Supported, finding.reason.is_empty());
        finding.reason
    };
    type Change = fn(&mut Record);
    let changes: [(Change, &str); 4] = [
        (|record| record.provenance.as_mut().unwrap().vector_code = "other".into(), "vector code"),
        (|record| record.provenance.as_mut().unwrap().cpu = "other".into(), "CPU"),
        (|record| record.provenance.as_mut().unwrap().commit = "other".into(), "build"),
        (|record| record.starved = true, "3 of its jobs were starved"),
    ];
    assert_eq!(reason(Measure::Time, |_| {}), "");
    for (change, expected) in changes {
        assert!(reason(Measure::Time, change).contains(expected), "{expected}");
        assert_eq!(reason(Measure::Evaluations, change), "");
    }
}

#[test]
fn a_cost_over_seeds_takes_a_target_that_luck_did_not_pick() {
    let verdict = |protocol| {
        let record = |at: Job| job([tried(10, 0, [10, 1000][at.algorithm])]);
        let mut study = Study::of_two(protocol, 12, 5).filled(record);
        find_over(Over::Seeds, &mut study, Relation::Better, Measure::Evaluations, 1.0).verdict
    };
    assert_eq!([FIXED, DESCENT].map(verdict), [Supported, Inconclusive]);
}

#[test]
fn unequal_budgets_get_a_warning() {
    let warning = |measure, spent: [u64; 2]| {
        let mut study = Study::of_two(FIXED, 6, 3)
            .filled(|at| job([tried(10, 3, spent[at.algorithm]), tried(10, 0, 10)]));
        find(&mut study, Relation::Better, measure, 1.0).warning.unwrap_or_default()
    };
    assert!(
        warning(Measure::Quality, [1130, 720]).contains("1,140 evaluations for A and 730 for B")
    );
    assert!(warning(Measure::Evaluations, [1130, 720]).contains("1,130 evaluations for A and 720"));
    assert_eq!(warning(Measure::Quality, [1000, 1001]), "");
    assert_eq!(warning(Measure::Evaluations, [1000, 1001]), "");
}

#[test]
fn conflicts_are_compared_at_a_fixed_k_only() {
    let record = |at: Job| job([tried(10, 50, 100), tried(10, [5, 20][at.algorithm], 100)]);
    let mut study = Study::of_two(FIXED, 12, 3).filled(record);
    let finding = find(&mut study, Relation::Better, Measure::Conflicts, 0.0);
    assert_eq!(finding.verdict, Supported);
    assert_effect(&finding, -0.75);
    let mut study = Study::of_two(DESCENT, 12, 3).filled(record);
    assert!(find(&mut study, Relation::Better, Measure::Conflicts, 0.0).reason.contains("one K"));
}

#[test]
fn objectives_are_compared_as_shares_whatever_their_size() {
    let study = || Study::of_two(DESCENT, 20, 3).with_objective();
    let size = |at: Job| 10f64.powi(at.instance as i32 % 7 - 2);
    let mut scaled = study().filled(|at| scored(0, [3.0, 4.0][at.algorithm] * size(at)));
    let finding = find(&mut scaled, Relation::Better, Measure::Quality, 0.05);
    assert_eq!(finding.verdict, Supported);
    assert_effect(&finding, -0.25);

    // One wild seed of three counts for a third at most.
    let is_wild = |at: Job| at.algorithm == 0 && at.seed == 0;
    let mut wild = study().filled(|at| scored(0, if is_wild(at) { 1000.0 } else { 1.0 }));
    assert_effect(&find(&mut wild, Relation::Better, Measure::Quality, 0.0), 0.999 / 3.0);

    // Any value is all the way from 0, and two values of 0 tie.
    let mut zeros = study().filled(|at| scored(0, (at.algorithm * (at.instance % 2)) as f64));
    let finding = find(&mut zeros, Relation::Better, Measure::Quality, 0.0);
    assert_effect(&finding, -0.5);
    assert_eq!(finding.ties, 10);
}

#[test]
fn an_invalid_plan_never_ranks_above_a_valid_one() {
    let record = |at: Job| match at.algorithm {
        0 => scored(u64::from(at.seed == 0), 1.0),
        _ => scored(0, 1000.0),
    };
    let mut study = Study::of_two(DESCENT, 20, 9).with_objective().filled(record);
    assert_ne!(find(&mut study, Relation::Better, Measure::Quality, 0.0).verdict, Supported);
    let results = study.results();
    assert_eq!(Ranks::new(&results).unwrap().means, [2.0, 1.0]);
    assert_eq!(Standings::new(&results, &[0, 1]).unwrap().order(), [1, 0]);

    let jobs = [scored(2, 0.0), scored(0, 9.0), scored(1, 5.0), scored(0, 8.0), scored(0, 9.0)];
    let with_effort = rank_jobs(&jobs.each_ref()).into_iter().map(|ranks| ranks[1]);
    assert_eq!(Vec::from_iter(with_effort), [5.0, 2.5, 4.0, 1.0, 2.5]);
    let slow = job([tried(11, 2, 500), tried(11, 0, 10)]);
    let jobs = [slow, job([tried(11, 0, 100), tried(10, 1, 900)]), job([tried(10, 0, 5000)])];
    assert_eq!(rank_jobs(&jobs.each_ref()), [[2.5, 3.0], [2.5, 2.0], [1.0, 1.0]]);
}

#[test]
fn two_folders_are_compared_job_by_job() {
    let folder =
        |extra: usize| with_frequencies(6, 5, |at| 10 + at.seed % 2 + extra * at.algorithm);
    let [before, after] = [folder(0), folder(3)];
    let changes = Changes::new([&before.results(), &after.results()]);
    assert_eq!(Vec::from_iter(changes.shared.iter().map(|shared| shared.identical)), [30, 0]);
    let findings = changes.findings();
    let quality: Vec<_> = findings.iter().filter(|f| f.claim.measure == Measure::Quality).collect();
    assert_eq!((quality.len(), quality[0].claim.name.as_str()), (1, "B"));
    assert_eq!(quality[0].verdict, Contradicted);
    assert_effect(quality[0], 3.0);
}

#[test]
fn copies_of_an_instance_count_once() {
    // A wins on every instance but the first, of which there are many copies.
    let study = |copies: usize| {
        let mut study = with_frequencies(3 + copies, 3, |at| {
            let winner = usize::from(!(1..3).contains(&at.instance));
            if at.algorithm == winner { 10 } else { 12 }
        });
        for copy in &mut study.manifest.instances[3..] {
            copy.sha256 = "0".into();
        }
        study
    };
    let figures = |mut study: Study| {
        let finding = find(&mut study, Relation::Better, Measure::Quality, 0.0);
        let claim = (finding.verdict, finding.instances, finding.effect.unwrap().mean);
        let results = study.results();
        let ranks = Ranks::new(&results).unwrap();
        let standings = Standings::new(&results, &results.finished_instances()).unwrap();
        let compared = Changes::new([&results; 2]).shared[0].jobs;
        (claim, ranks.means, ranks.friedman_p, standings.qualities, standings.instances, compared)
    };
    assert_eq!(figures(study(40)), figures(study(0)));
}

/// A try that gives no plan and counts nothing, as that of an external program may.
fn silent(k: usize) -> Try {
    Try { k, stop: "gave-up".into(), ..Try::default() }
}

#[test]
fn one_missing_figure_leaves_a_claim_without_a_verdict() {
    for measure in [Measure::Conflicts, Measure::Evaluations, Measure::Checks, Measure::Time] {
        let study = |has_gap: bool| {
            Study::of_two(FIXED, 30, 3).filled(|at| match (at.algorithm, at.instance, at.seed) {
                (1, 7, 0) if has_gap => job([silent(10)]),
                (0, ..) | (_, _, 2) => job([tried(10, 0, 100)]),
                _ => job([tried(10, 3, 900)]),
            })
        };
        let margin = f64::from(measure.is_effort());
        assert_eq!(find(&mut study(false), Relation::Better, measure, margin).verdict, Supported);
        let mut study = study(true);
        let finding = find(&mut study, Relation::Better, measure, margin);
        assert!(finding.verdict == Inconclusive && finding.effect.is_none());
        assert!(finding.reason.starts_with("B has no such figure on 7,"), "{}", finding.reason);
    }
}

#[test]
fn a_missing_figure_breaks_no_tie_and_is_no_median() {
    let records = [job([silent(10)]), job([tried(10, 5, 100)]), job([tried(10, 0, 100)])];
    assert_eq!(rank_jobs(&records.each_ref()), [[2.5; 2], [2.5; 2], [1.0; 2]]);

    let study = Study::of_two(FIXED, 1, 3)
        .filled(|at| records[if at.seed == 0 { 2 } else { at.algorithm }].clone());
    let results = study.results();
    assert_eq!([0, 1].map(|a| results.entry(a, 0).conflicts), [None, Some(5)]);
    assert_eq!(Standings::new(&results, &[0]).unwrap().order(), [0, 1]);
}
