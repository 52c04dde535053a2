//! However a question is spelt, it gets as good a plan and the same report.

use serde_json::Value;

use crate::lab::{Lab, NETWORK, assert_has, repository};

#[test]
fn a_loose_band_costs_nothing_and_a_blocked_channel_costs_itself() {
    let lab = Lab::new();
    lab.run("generate 15.150.20 --output planted.col", 0);
    let philadelphia = format!("{:?}", repository("instances/philadelphia/P1.col"));
    for (network, least, blocked) in [("planted.col", 15, 7), (&*philadelphia, 427, 200)] {
        let span = |options: &str| {
            let words = format!("solve {network} {options} -j1 --set iterations=300000");
            lab.json(&words, 0)["frequencies"].as_u64().unwrap()
        };
        assert_eq!([span(""), span("--band 1-600"), span("--band 101-700")], [least; 3]);
        let tight = span(&format!("--band 1-{} --blocked {blocked}", least + 5));
        assert!(tight <= (least + 1) * 101 / 100, "{network}: {tight}");
    }
}

#[test]
fn exact_and_weighting_take_a_band_with_a_gap() {
    let lab = Lab::new();
    lab.write("net.csv", NETWORK);
    for kind in ["exact", "weighting"] {
        let words =
            format!("solve net.csv --band 3-6,9-14 --algorithm {kind} --set iterations=999");
        let found = lab.json(&words, 0);
        assert_eq!((&found["frequencies"], &found["highest"]), (&6.into(), &14.into()), "{kind}");
    }
}

#[test]
fn solve_and_verify_print_one_report() {
    let lab = Lab::new();
    lab.write("net.csv", NETWORK);
    let mut all_keys = vec![];
    for (question, status) in
        [("", 0), ("--frequencies 3", 1), ("--band 2-9", 0), ("--band 2-4", 1)]
    {
        let solve = format!("solve net.csv {question} -j1 --set evaluations=9999 -o plan.csv");
        let verify = format!("verify net.csv plan.csv {question}");
        let [mut solved, mut verified] = [&solve, &verify].map(|words| lab.json(words, status));
        assert_eq!(solved["violations"].as_array().unwrap().len(), verified["violations"]);
        for report in [&mut solved, &mut verified] {
            all_keys.push(report.as_object().unwrap().keys().cloned().collect::<Vec<_>>());
            // A search may prove more, and lists a cell's channels in another order.
            for key in ["violations", "optimal", "lower_bound", "plan", "advice"] {
                report[key] = Value::Null;
            }
        }
        assert_eq!(solved, verified, "{question}");
        let [solved, verified] = [&solve, &verify].map(|words| lab.run(words, status).out);
        let figures = |text: &str| text.lines().skip(1).take(6).collect::<String>();
        assert_eq!(figures(&solved), figures(&verified), "{question}");
    }
    assert!(all_keys.iter().all(|keys| *keys == all_keys[0]), "{all_keys:?}");
}

#[test]
fn a_job_with_a_band_has_its_frequencies() {
    let lab = Lab::with_spec(
        "instances = [{ path = 'net.csv', band = '20-40', objective = ['span', 'highest'] }]\n\
         [[algorithm]]\nkind = 'auto'",
    );
    lab.write("net.csv", NETWORK);
    lab.run("run spec.toml --out out", 0);
    assert_eq!(lab.column("out/runs.csv", "objective"), ["6", "25"]);
    assert_eq!(lab.column("out/runs.csv", "frequencies"), ["6", "6"]);
}

#[test]
fn quiet_keeps_the_result_and_the_warnings() {
    let lab = Lab::with_spec("instances = ['net.csv']\n[[algorithm]]\nkind = 'greedy'");
    lab.write("net.csv", NETWORK);
    for words in ["solve net.csv -j1 -o plan.csv", "verify net.csv plan.csv", "run spec.toml"] {
        let [loud, quiet] = ["", "--quiet"].map(|flag| lab.run(&format!("{words} {flag}"), 0));
        assert!(!loud.err.is_empty());
        assert_eq!((quiet.out, &*quiet.err), (loud.out, ""), "{words}");
    }
    let said = lab.run("solve net.csv --quiet --band 1-9 --blocked 20", 0);
    assert_has(&said.err, &["warning: the band 1-9 does not hold"]);
}
