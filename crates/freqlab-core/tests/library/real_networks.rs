//! Opt-in: `FREQLAB_BENCHMARKS` names a folder of public networks, with their published plans.

mod benchmarks {
    use std::path::{Path, PathBuf};

    use freqlab_core::format::{Options, open_held, parse_fixed_spectrum, parse_scenario};
    use freqlab_core::planning::{Assignment, Channels, Cost, Objective, Problem, Score};

    fn public(name: &str) -> PathBuf {
        let folder = std::env::var_os("FREQLAB_BENCHMARKS").expect("set FREQLAB_BENCHMARKS");
        Path::new(&folder).join(name)
    }

    fn read(name: &str) -> String {
        std::fs::read_to_string(public(name)).unwrap()
    }

    fn scenario(name: &str) -> Problem {
        let network = parse_scenario(&read(&format!("cost259/{name}.scen"))).unwrap();
        Problem::new(network, Objective::Interference)
    }

    fn score(problem: &Problem, plan: &Path) -> Score {
        let held = open_held(plan, problem.network(), &Options::default()).unwrap();
        problem.score(&held.to_plan(problem.network()).unwrap())
    }

    /// Each published plan's scenario, authors, interference and broken rules.
    const PUBLISHED: [(&str, &str, &str, usize); 15] = [
        ("siemens1", "MaOrRi02", "2.200118", 0),
        ("siemens1", "siemens_2", "2.301047", 0),
        ("siemens1", "TUHH", "2.784258", 0),
        ("siemens2", "MaOrRi02", "14.273674", 0),
        ("siemens2", "Glamorgan", "14.275345", 0),
        ("siemens2", "siemens_2", "14.751057", 0),
        ("siemens2", "TUHH", "15.461976", 0),
        ("siemens3", "MaOrRi02", "5.131907", 110),
        ("siemens3", "Glamorgan", "5.185813", 0),
        ("siemens3", "siemens_2", "5.258882", 0),
        ("siemens3", "TUHH", "6.749279", 0),
        ("siemens4", "MaOrRi02", "77.246468", 0),
        ("siemens4", "Glamorgan", "81.876118", 0),
        ("siemens4", "siemens_2", "80.967175", 0),
        ("siemens4", "TUHH", "89.146901", 0),
    ];

    #[test]
    #[ignore = "needs the public benchmarks"]
    fn the_published_cost_259_plans_have_their_known_scores() {
        for plans in PUBLISHED.chunk_by(|a, b| a.0 == b.0) {
            let problem = scenario(plans[0].0);
            for &(name, authors, interference, faults) in plans {
                let score =
                    score(&problem, &public(&format!("cost259/plans/{name}.{authors}.ass")));
                let found = (format!("{:.6}", score.interference), score.faults);
                assert_eq!(found, (interference.into(), faults), "{name} by {authors}");
            }
        }
    }

    #[test]
    #[ignore = "needs the public benchmarks"]
    fn the_published_fixed_spectrum_plans_have_their_known_scores() {
        let network = parse_fixed_spectrum(&read("fixed-spectrum/GSM2-227.ctr")).unwrap();
        for (channels, cost) in [(29, 55524), (39, 8825)] {
            let text = read(&format!("fixed-spectrum/plans/GSM2-227.{channels}.txt"));
            let from_one =
                text.split_whitespace().map(|word| Some(word.parse::<u16>().unwrap() + 1));
            let plan = Assignment::new(&network, from_one.collect()).unwrap();
            let network = network.clone().with_band(Channels::first(channels).unwrap());
            let score = Problem::new(network, Objective::Interference).score(&plan);
            assert_eq!((score.faults, score.value), (0, Cost::whole(cost)));
        }
    }

    #[test]
    #[ignore = "needs the public benchmarks"]
    fn our_records_are_valid_and_have_their_stated_scores() {
        let results = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../results");
        let table = csv::Reader::from_path(results.join("real-networks/records.csv"));
        let rows: Vec<std::collections::HashMap<String, String>> =
            table.unwrap().deserialize().map(Result::unwrap).collect();
        for name in ["siemens1", "siemens2", "siemens3", "siemens4"] {
            let row = rows.iter().rfind(|row| row["network"] == name).unwrap();
            let score = score(&scenario(name), &results.join(format!("records/{name}.csv")));
            assert_eq!((score.faults, score.value), (0, row["value"].parse().unwrap()), "{name}");
        }
    }
}
