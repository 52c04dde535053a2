//! Verdicts, end to end. The simulation of their error rate is beside the code that judges.

use crate::lab::{Lab, assert_has};

/// Random mutation needs far more generations than these, so `weak` ends on more frequencies.
fn spec(seeds: usize, start_excess: usize) -> String {
    let claims = [
        "a = 'strong'\nrelation = 'better'\nb = 'weak'",
        "a = 'weak'\nrelation = 'no-worse'\nb = 'strong'\nmargin = 0.5",
        "a = 'strong'\nrelation = 'equivalent'\nb = 'twin'\nmargin = 0.5",
        "a = 'strong'\nrelation = 'better'\nb = 'twin'",
        "a = 'strong'\nrelation = 'better'\nb = 'weak'\ninstances = '*draw[23]'",
        "a = 'weak'\nrelation = 'equivalent'\nb = 'strong'\nmargin = 50",
        "a = 'strong'\nrelation = 'better'\nb = 'weak'\nmeasure = 'success'\nmargin = 0.3",
    ];
    format!(
        "instances = [{{ generate = '3.24.25', draw = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10] }}]\nseeds \
         = {seeds}\n\
         protocol = {{ start_excess = {start_excess} }}\n\
         [[algorithm]]\nlabel = 'strong'\nkind = 'tabu'\n[[algorithm]]\nlabel = 'twin'\nkind = \
         'exact'\n\
         [[algorithm]]\nlabel = 'weak'\nmutation = 'random'\ngenerations = 20\n{}",
        claims.map(|claim| format!("[[claim]]\n{claim}\n")).concat()
    )
}

#[test]
fn each_claim_gets_the_verdict_that_its_data_supports() {
    let lab = Lab::with_spec(&spec(3, 25));
    assert_has(
        &lab.run("run spec.toml --out out", 0).out,
        &["strong is better than weak", "too few instances: 2"],
    );
    let verdicts = [
        "supported",
        "contradicted",
        "supported",
        "inconclusive",
        "inconclusive",
        "supported",
        "supported",
    ];
    assert_eq!(lab.column("out/claims.csv", "verdict"), verdicts);
}

#[test]
fn unsolved_runs_count_against_an_algorithm_and_never_for_it() {
    let lab = Lab::with_spec(&spec(3, 0));
    lab.run("run spec.toml --out out", 0);
    let claims = lab.rows("out/claims.csv");
    assert_eq!([&claims[0]["verdict"], &claims[5]["verdict"]], ["supported", "inconclusive"]);
    assert_has(&claims[5]["reason"], &["unsolved"]);
}

#[test]
fn one_seed_or_a_partial_run_gives_no_verdict() {
    for (seeds, flags, reason) in [(1, "", "too few seeds"), (3, "--shard 1/2", "not done")] {
        let lab = Lab::with_spec(&spec(seeds, 3));
        assert_has(&lab.run(&format!("run spec.toml --out out {flags}"), 0).out, &[reason]);
        assert_eq!(lab.column("out/claims.csv", "verdict"), ["inconclusive"; 7]);
    }
}
