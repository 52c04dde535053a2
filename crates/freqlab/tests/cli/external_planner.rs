//! Other people's programs on the general model.
#![cfg(unix)]

use crate::lab::{Lab, assert_has};

const RUN: &str = "run spec.toml --out out";

/// Two cells that pay 0.5 for one channel and 0.25 for adjacent ones.
fn lab_with(script: &str, instance: &str) -> Lab {
    let lab = Lab::with_spec(&format!(
        "instances = [{{ path = 'pair', band = '62-65', blocked = '64', {instance} }}]\nseeds = [7]\n\
         [[algorithm]]\nkind = 'external'\ncommand = ['sh', 'solver.sh']"
    ));
    lab.write("pair/cells.csv", "cell,demand\n\"Mill, east\",1\n=Quay,1\n");
    lab.write("pair/pairs.csv", "from,to,co-channel,adjacent\n\"Mill, east\",=Quay,0.5,0.25\n");
    lab.write("solver.sh", script);
    lab
}

fn plan(mill: u32, quay: u32) -> String {
    format!("printf 'cell,frequency\\n\"Mill, east\",{mill}\\n=Quay,{quay}\\n'")
}

fn scored(lab: &Lab) -> serde_json::Value {
    lab.records("out")[0]["scored"].clone()
}

#[test]
fn a_program_gets_the_tables_and_the_question() {
    let script = "cp -r \"$1\" given; shift; echo \"$*\" > seen";
    let lab = lab_with(script, "");
    lab.run(RUN, 0);
    assert_eq!(lab.read("seen"), "3 7 10.000 62-63,65 interference\n");
    assert_eq!(lab.column("out/runs.csv", "solved"), ["0"]);
    assert_eq!(lab.column("out/runs.csv", "violations"), [""]);
    assert_eq!(lab.column("out/attempts.csv", "conflicts"), [""]);

    lab.write("plan.csv", "cell,frequency\n\"Mill, east\",63\n=Quay,64\n");
    let verified = lab.run("verify given plan.csv", 1).out;
    assert_has(&verified, &["interference: 0.25", "has channel 64, which is blocked"]);
}

#[test]
fn the_best_plan_counts_and_an_invalid_one_never_beats_a_valid_one() {
    let plans = [plan(62, 62), plan(62, 63), plan(62, 64), plan(63, 63)];
    let lab = lab_with(&plans.join("; echo cost 0; "), "");
    lab.run(RUN, 0);
    assert_eq!(scored(&lab)["channels"], serde_json::json!([62, 63]));
    assert_eq!(lab.column("out/runs.csv", "objective"), ["0.25"]);
    assert_eq!(lab.column("out/runs.csv", "evaluations"), [""]);
}

#[test]
fn a_plan_may_lack_rows_only_where_the_objective_allows_it() {
    let script = "printf \"cell,frequency\\n'=Quay,65\\n\"";
    assert_has(&lab_with(script, "").run(RUN, 1).err, &["Mill, east has demand 1 but holds 0"]);
    let lab = lab_with(script, "objective = 'traffic'");
    lab.run(RUN, 0);
    assert_eq!(scored(&lab)["channels"], serde_json::json!([null, 65]));
    assert_eq!(lab.column("out/runs.csv", "objective"), ["1"]);
}

#[test]
fn a_plan_that_cannot_be_read_fails_its_job() {
    for (script, expected) in [
        (plan(62, 65_598), "65598 is too high"),
        ("printf 'cell,frequency\\n1,62\\n2,65\\n'".into(), "has no cell `1`"),
    ] {
        assert_has(&lab_with(&script, "").run(RUN, 1).err, &[expected]);
    }
}

#[test]
fn a_plan_that_cannot_be_read_beside_one_that_can_is_warned_of() {
    let lab = lab_with(&format!("{}; {}", plan(62, 62), plan(62, 65).replace("Quay", "Key")), "");
    assert_has(&lab.run(RUN, 0).err, &["is left out: the network has no cell `=Key`"]);
    assert_eq!(lab.column("out/runs.csv", "objective"), ["0.5"]);
}

#[test]
fn placeholders_give_the_original_file_and_the_start_plan() {
    let script = format!("echo \"$1\" > seen; cp \"$2\" start; {}", plan(62, 65));
    let lab = lab_with(&script, "objective = 'changes', start = 'old.csv'");
    let command = "'solver.sh', '{source}:{objective}', '{start}'";
    lab.write("spec.toml", lab.read("spec.toml").replace("'solver.sh'", command));
    lab.write("old.csv", "cell,frequency\n\"Mill, east\",62\n=Quay,64\n");
    lab.run(RUN, 0);
    assert_eq!(lab.read("seen"), "pair:changes\n");
    assert_eq!(lab.column("start", "frequency"), ["62", "64"]);
    assert_eq!(lab.column("out/runs.csv", "objective"), ["1"]);
}

#[test]
fn a_network_that_tables_cannot_hold_comes_as_its_own_file() {
    let lab = Lab::with_spec(
        "instances = ['two.scen']\nseeds = 1\n[[algorithm]]\nkind = 'external'\n\
         command = ['sh', '-c', 'echo {instance} > seen; echo FORMAT: COST 259; cat two.ass; echo bye']",
    );
    lab.write(
        "two.scen",
        "FORMAT { TYPE SCENARIO; VERSION 1; }\n\
         GENERAL_INFORMATION { SCENARIO_ID two; NETWORK_TYPE GSM900; SPECTRUM (1, 9);\n\
         CO_SITE_SEPARATION 2; DEFAULT_CO_CELL_SEPARATION 3; HANDOVER_SEPARATION 2 1 2 1; }\n\
         CELLS { 1 { A; 1; 2; } 2 { B; 1; 2; } }\n\
         CELL_RELATIONS { 1 2 { H 1; DA 0.5 0.125; } }\n",
    );
    lab.write(
        "two.ass",
        "FORMAT { TYPE ASSIGNMENT; VERSION 1; }\nGENERAL_INFORMATION { SCENARIO_ID two; }\n\
         CELLS { 1 { (1, +) (5, +); } 2 { (9, +) (6, +); } }\n",
    );
    lab.run(RUN, 0);
    assert_eq!(lab.read("seen"), "two.scen\n");
    assert_eq!(lab.column("out/runs.csv", "objective"), ["0.125"]);
}
