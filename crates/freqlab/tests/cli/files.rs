//! Converting networks, and saving plans in the format that their name asks for.

use crate::lab::{Lab, NETWORK, assert_has, repository};

fn with_town() -> Lab {
    let lab = Lab::new();
    std::fs::create_dir(lab.path("town")).unwrap();
    for name in ["town/cells.csv", "town/pairs.csv"] {
        lab.write(name, std::fs::read(repository("instances").join(name)).unwrap());
    }
    lab
}

fn fingerprint(lab: &Lab, network: &str) -> String {
    let facts = lab.run(&format!("info {network} --json"), 0).out;
    serde_json::from_str::<serde_json::Value>(&facts).unwrap()["sha256"].as_str().unwrap().into()
}

#[test]
fn a_network_stays_the_same_through_every_form_that_holds_it() {
    let lab = with_town();
    lab.write("network.csv", NETWORK);
    lab.write("lists.col", "p edge 2 1\ne 1 2\nf 1 2 3 7\n");
    for chain in [
        &["network.csv", "a.xlsx", "a.ods", "a", "a.tsv", "a.col"][..],
        &["town", "b.xlsx", "b.ods", "b"],
        &["lists.col", "c.xlsx", "c.col"],
    ] {
        for step in chain.windows(2) {
            lab.run(&format!("convert {} --output {}", step[0], step[1]), 0);
            assert_eq!(fingerprint(&lab, step[1]), fingerprint(&lab, chain[0]), "{step:?}");
        }
    }
    assert_has(&lab.read("a/cells.csv"), &["'=Quay"]);
    assert_has(&lab.read("b/cells.csv"), &["cell,demand,co-cell,x,y"]);
}

#[test]
fn a_conversion_that_would_lose_something_writes_nothing() {
    let lab = with_town();
    lab.write("wide.ctr", "0 1 R > 2\n");
    for (network, output, cause) in [
        ("town", "town.col", "would lose this network's interference costs"),
        ("town", "town.csv", "has interference costs"),
        ("town", "town.json", "cannot be written as .json"),
        ("wide.ctr", "wide.xlsx", "costs beyond the adjacent channel"),
    ] {
        assert_has(&lab.run(&format!("convert {network} --output {output}"), 2).err, &[cause]);
        assert!(!lab.path(output).exists());
    }
    assert_has(&lab.run("convert town --output town", 2).err, &["the network itself"]);
}

#[test]
fn a_plan_is_saved_in_the_format_of_its_extension_or_not_at_all() {
    let lab = Lab::new();
    lab.write("edges.txt", "from to\nŁódź Élm\nÉlm 007\n");
    for (plan, start) in [
        ("plan.csv", "\u{feff}cell,frequency\nŁódź,"),
        ("plan.tsv", "\u{feff}cell\tfrequency"),
        ("plan.xlsx", "PK"),
        ("plan.ods", "PK"),
        ("plan.ass", "FORMAT"),
    ] {
        let said = lab.run(&format!("solve edges.txt --output {plan}"), 0);
        assert_has(&said.err, &["read edges.txt as an edge list"]);
        assert!(std::fs::read(lab.path(plan)).unwrap().starts_with(start.as_bytes()), "{plan}");
        lab.run(&format!("verify edges.txt {plan}"), 0);
    }
    for plan in ["plan.xls", "plan.json", "plan.pdf"] {
        assert_has(&lab.run(&format!("solve edges.txt -o {plan}"), 2).err, &["cannot be written"]);
        assert!(!lab.path(plan).exists());
    }
}

#[test]
fn info_describes_a_network_with_costs() {
    let said = with_town().run("info town", 0);
    assert_has(&said.out, &["cells: 40\n", "carriers: 91\n", "objective: interference\n"]);
    assert_eq!(said.err, "note: read town as a planner's tables\n");
}

#[test]
fn a_reference_may_be_a_workbook_and_have_whole_floats() {
    let lab = Lab::with_spec(
        "reference = 'published'\ninstances = [{ path = 'pair.col', optimum = 2 }]\n\
         [[algorithm]]\nkind = 'greedy'",
    );
    lab.write("pair.col", "p edge 2 1\ne 1 2\n");
    let mut workbook = rust_xlsxwriter::Workbook::new();
    workbook.add_worksheet().write(0, 0, "From Table 1").unwrap();
    let sheet = workbook.add_worksheet();
    sheet.write_row(1, 1, ["instance", "algorithm", "excess", "evaluations"]).unwrap();
    sheet.write_row(2, 1, ["pair", "greedy"]).unwrap().write_row(2, 3, [0, 40]).unwrap();
    let csv = b"instance,algorithm,excess,evaluations\npair,greedy,0.0,40.0\nother,greedy,1,\n";
    for (out, file) in [("a", workbook.save_to_buffer().unwrap()), ("b", csv.to_vec())] {
        lab.write("published", file);
        lab.run(&format!("run spec.toml --out {out}"), 0);
        assert_eq!(lab.column(&format!("{out}/comparison.csv"), "published_evaluations"), ["40"]);
    }
}

#[test]
fn a_list_with_demands_says_what_it_assumes_within_a_cell() {
    let lab = Lab::new();
    lab.write("bare.csv", "site,TRX,neighbours\nNorth,2,Mill\nMill,1,North\n");
    assert_has(&lab.run("info bare.csv", 0).err, &["own channels need only differ"]);
    lab.write("given.csv", "site,TRX,co-cell,neighbours\nNorth,2,3,Mill\nMill,1,3,North\n");
    assert!(!lab.run("info given.csv", 0).err.contains("need only differ"));
}

#[test]
fn what_was_ignored_is_a_warning_of_every_command_and_of_the_report() {
    let lab = Lab::new();
    lab.write("study/spec.toml", "instances = ['bay']\n[[algorithm]]\nkind = 'greedy'");
    lab.write("study/bay/Nodes.tsv", "name\t<i>spare\nPier\t4\nDock\t2\n");
    lab.write("study/bay/edges.csv", "from,to\nPier,Dock\n#Pier,Dock\n");
    lab.write("study/bay/barred.csv", "cell,blocked\nPier,1\n");
    lab.write("plan.csv", "cell,frequency\nPier,1\nDock,2\n");
    let ignored = ["barred.csv was not read", "edges.csv:3: skipped", "Nodes.tsv:1: ignored"];
    for command in [
        "info study/bay",
        "solve study/bay",
        "verify study/bay plan.csv",
        "convert study/bay --output bay.col",
        "show study/bay plan.csv --output bay.svg",
        "run study/spec.toml --out out",
    ] {
        let said = lab.run(command, 0).err;
        let warnings: String = said.lines().filter(|line| line.starts_with("warning: ")).collect();
        assert_has(&warnings, &ignored);
    }
    std::fs::remove_dir_all(lab.path("study")).unwrap();
    lab.run("report out", 0);
    for report in ["out/report.html", "out/table.md"].map(|name| lab.read(name)) {
        assert_has(&report, &ignored);
        assert!(report.contains("Warning: bay") && !report.contains("<i>"), "{report}");
    }
}

#[test]
fn a_channel_far_outside_the_band_is_a_warning() {
    let lab = Lab::new();
    lab.write("bay/pairs.csv", "from,to\nPier,Dock\n");
    for (blocked, is_far) in [("7075", true), ("70 75", false), ("20-9000", false)] {
        lab.write("bay/cells.csv", format!("cell,blocked\nPier,\nDock,{blocked}\n"));
        let said = lab.run("solve bay --band 1-9 --set evaluations=100", 0).err;
        assert_eq!(said.contains("warning: the blocked channel 7075 of `Dock`"), is_far, "{said}");
        assert_eq!(said.contains("warning"), is_far, "{said}");
    }
}

#[test]
fn an_xlsx_workbook_means_what_its_user_sees() {
    use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook, Worksheet};

    let lab = Lab::new();
    let read = |change: &dyn Fn(&mut Worksheet), status| {
        let mut workbook = Workbook::new();
        let sheet = workbook.add_worksheet();
        sheet.merge_range(0, 0, 0, 2, "The links of the bay", &Format::new()).unwrap();
        sheet.write_row(1, 0, ["from", "to", "separation"]).unwrap();
        sheet.write_column(2, 0, ["a", "a", "b"]).unwrap();
        sheet.write_column(2, 1, ["b", "c", "c"]).unwrap().write_column(2, 2, [7; 3]).unwrap();
        change(sheet);
        lab.write("bay.xlsx", workbook.save_to_buffer().unwrap());
        lab.run("info bay.xlsx", status)
    };
    let plain = read(&|_| (), 0).out;
    let merged = |sheet: &mut Worksheet| {
        sheet.merge_range(2, 0, 3, 0, "a", &Format::new()).unwrap();
        sheet.merge_range(2, 2, 4, 2, "7", &Format::new()).unwrap();
    };
    assert_eq!(read(&merged, 0).out, plain);
    assert_eq!(read(&|sheet| _ = sheet.write(3, 2, 0.7 / 0.1).unwrap(), 0).out, plain);
    let worked = Formula::new("=C3").set_result("7");
    assert_eq!(read(&|sheet| _ = sheet.write(3, 2, worked.clone()).unwrap(), 0).out, plain);

    let unworked = read(&|sheet| _ = sheet.write(3, 2, Formula::new("=C3")).unwrap(), 2);
    assert_has(&unworked.err, &[":4: ", "no value stored"]);
    let failed = Formula::new("=NA()").set_result("#N/A");
    let failed = read(&|sheet| _ = sheet.write(4, 0, failed.clone()).unwrap(), 2);
    assert_has(&failed.err, &[":5: ", "an error value"]);
    let day = ExcelDateTime::from_ymd(2025, 3, 1).unwrap();
    let as_day = Format::new().set_num_format("d-mmm");
    let dated = read(&|sheet| _ = sheet.write_with_format(4, 1, &day, &as_day).unwrap(), 2);
    assert_has(&dated.err, &[":5: ", "is a date"]);
}
