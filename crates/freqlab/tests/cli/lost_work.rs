//! No command replaces a file that it reads or another network, or ends without saving its work.

use crate::lab::{Lab, assert_has};

const TODAY: &str = "cell,frequency\nAsh,1\nElm,2\nYew,3\n";
/// The same rules as in `net`, between other cells.
const OTHER: &str = "from,to\nFir,Oak\nOak,Box\nBox,Fir\n";

/// A triangle in the folder `net`, with a valid plan.
fn lab() -> Lab {
    let lab = Lab::new();
    lab.write("net/cells.csv", "cell,demand\nAsh,1\nElm,1\nYew,1\n");
    lab.write("net/pairs.csv", "from,to\nAsh,Elm\nElm,Yew\nAsh,Yew\n");
    lab.write("today.csv", TODAY);
    lab
}

#[test]
fn a_plan_that_a_command_reads_is_not_its_output() {
    let lab = lab();
    lab.write("today.svg", TODAY);
    for words in [
        "solve net --band 1-2 --start today.csv --output net/../today.csv --force",
        "show net today.svg --output today.svg",
        "show net today.csv --start today.svg --output today.svg",
    ] {
        assert_has(&lab.run(words, 2).err, &["a plan that this command reads"]);
    }
    assert_eq!([lab.read("today.csv"), lab.read("today.svg")], [TODAY; 2]);
}

#[test]
fn another_network_is_replaced_only_by_force() {
    for (words, file) in [
        ("solve net --output other.csv", "other.csv"),
        ("solve net --output town/cells.csv", "town/cells.csv"),
        ("convert net --output other.csv", "other.csv"),
        ("convert net --output town", "town/pairs.csv"),
        ("generate 4.20.20 --output other.csv", "other.csv"),
    ] {
        let lab = lab();
        lab.write("other.csv", OTHER);
        lab.write("town/pairs.csv", OTHER);
        lab.write("town/cells.csv", "cell\nFir\nOak\nBox\n");
        let before = lab.read(file);
        assert_has(&lab.run(words, 2).err, &["holds another network", "--force"]);
        assert_eq!(lab.read(file), before);
        lab.run(&format!("{words} --force"), 0);
        assert_ne!(lab.read(file), before);
    }
}

#[test]
fn a_command_can_be_given_again_over_its_own_output() {
    let lab = lab();
    for plan in ["plan.csv", "plan.tsv", "plan.xlsx", "plan.ods", "plan.ass"] {
        lab.run(&format!("solve net --output {plan}"), 0);
        lab.run(&format!("solve net --output {plan}"), 0);
    }
    for words in ["convert net -o a.col", "convert net -o a", "generate 4.20.20 -o made.col"] {
        lab.run(words, 0);
        lab.run(words, 0);
    }
    lab.run("generate P1 -o made.col", 0);
    lab.write("made.col", lab.read("made.col") + "c my own note\n");
    lab.run("generate P2 -o made.col", 2);
}

#[test]
fn a_report_neither_removes_nor_rewrites_the_plan_that_its_spec_starts_from() {
    let start = "out/plans/greedy/net.seed-1.csv";
    for kind in ["tabu", "greedy"] {
        let lab = lab();
        let spec = |keys: &str, kind: &str| {
            format!(
                "instances = [{{ path = 'net', {keys} }}]\nprotocol = {{ evaluations = 100 }}\n\
                 [[algorithm]]\nkind = '{kind}'"
            )
        };
        lab.write("spec.toml", spec("band = '1-3'", "greedy"));
        lab.run("run spec.toml --out out", 0);
        let plan = lab.read(start);

        lab.write("spec.toml", spec(&format!("band = '4-6', start = '{start}'"), kind));
        lab.run("run spec.toml --out elsewhere", 0);
        for words in ["merge elsewhere --out out", "run spec.toml --out out", "report out"] {
            let said = lab.run(words, 0).err;
            assert_eq!(lab.read(start), plan, "{words}");
            assert_eq!(said.contains("because the spec reads it"), kind == "greedy");
        }
        assert_has(&lab.run("run spec.toml --out out", 0).err, &["running 0 of 1"]);
        if kind == "greedy" {
            let mut channels = lab.column("out/plans/greedy/net.seed-1.new.csv", "frequency");
            channels.sort();
            assert_eq!(channels, ["4", "5", "6"]);
        }
    }
}

#[test]
fn a_report_and_a_replay_leave_a_reference_and_networks_that_have_their_files_names() {
    let lab = Lab::with_spec(
        "reference = 'comparison.csv'\ninstances = [{ path = 'best.csv', optimum = 3 }]\n\
         [[algorithm]]\nlabel = 'SM'",
    );
    let reference = "instance,algorithm,excess,evaluations\nbest,SM,3,77\n";
    let files = [("comparison.csv", reference), ("best.csv", OTHER), ("runs.csv", OTHER)];
    files.iter().for_each(|(name, text)| lab.write(name, text));
    for _ in 0..2 {
        lab.run("run spec.toml --out .", 0);
        lab.run("replay . --algorithm SM --instance best --seed 1 --out .", 0);
        assert!(files.iter().all(|(name, text)| lab.read(name) == *text));
    }
    assert_eq!(lab.column("comparison.new.csv", "published_evaluations"), ["77"]);
    assert_eq!(lab.column("runs.new.csv", "algorithm"), ["SM"]);
    assert!(lab.path("best.new.csv").exists() && !lab.path("mean.new.csv").exists());
}

#[test]
fn tables_that_no_record_lists_are_still_known_for_ours() {
    let lab = Lab::with_spec(crate::lab::SMALL);
    lab.run("run spec.toml --out out", 0);
    std::fs::remove_file(lab.path("out/.written")).unwrap();
    lab.write("spec.toml", lab.read("spec.toml").replace("seeds = 3", "seeds = 4"));
    let said = lab.run("run spec.toml --out out", 0).err;
    assert!(!said.contains("left as it is"), "{said}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_closed_terminal_keeps_the_best_plan() {
    let lab = Lab::new();
    lab.run("generate 15.300.30 --output hard.col", 0);
    let mut solve = lab.start("solve hard.col --algorithm ga --time-limit 100h -j1 -o plan.csv");
    crate::lab::wait_until(|| {
        let status = std::fs::read_to_string(format!("/proc/{}/status", solve.id())).unwrap();
        let caught = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        u64::from_str_radix(caught.trim(), 16).unwrap() & 2 != 0
    });
    drop((solve.stdout.take(), solve.stderr.take()));
    crate::lab::signal(&solve, "HUP");
    assert_eq!(solve.wait().unwrap().code(), Some(0));
    lab.run("verify hard.col plan.csv", 0);
}

#[test]
fn convert_writes_nothing_that_it_could_not_read_back() {
    let lab = lab();
    for (costs, output, cause) in [
        ("Ash,Elm,900000000000\nElm,Ash,900000000000", "new/deep", "could not read it back"),
        ("Ash,Elm,900000000000\nElm,Ash,900000000000", "a.ods", "could not read it back"),
        ("Ash,Elm,123456789012.123456789", "a.xlsx", "costs or rules would change"),
    ] {
        lab.write("net/pairs.csv", format!("from,to,co-channel\n{costs}\n"));
        assert_has(&lab.run(&format!("convert net --output {output}"), 2).err, &[cause]);
        assert!(!lab.path(output.split('/').next().unwrap()).exists());
    }
    lab.run("convert net --output exact", 0);
    assert_eq!(lab.column("exact/pairs.csv", "co-channel"), ["123456789012.123456789"]);
}

#[test]
fn convert_writes_both_tables_or_neither() {
    let lab = lab();
    lab.write("half/pairs.csv/in the way", "");
    assert_has(&lab.run("convert net --output half", 2).err, &["cannot write"]);
    assert_eq!(lab.path("half").read_dir().unwrap().count(), 1);
}

#[test]
fn an_ods_file_holds_no_character_that_xml_forbids() {
    let lab = Lab::new();
    lab.write("net.csv", "from,to\nAsh\u{b}Hill,Elm  Row\nElm  Row,Yew\u{c}Tree\n");
    for words in ["convert net.csv --output a.ods", "solve net.csv --output plan.ods"] {
        assert_has(&lab.run(words, 0).err, &["is written as \"Ash Hill\""]);
    }
    lab.run("verify net.csv plan.ods", 0);
    let mut archive =
        zip::ZipArchive::new(std::fs::File::open(lab.path("a.ods")).unwrap()).unwrap();
    let xml = std::io::read_to_string(archive.by_name("content.xml").unwrap()).unwrap();
    assert!(!xml.contains(|c: char| c.is_control() && c != '\n'));
    assert_has(&xml, &["Yew Tree", "Elm <text:s></text:s>Row"]);
}
