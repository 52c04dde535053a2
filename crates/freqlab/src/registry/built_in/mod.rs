//! The kinds and operators that ship with freqlab, registered as a user's are.

mod auto;
mod ga;
mod memetic;
mod operators;

use freqlab_core::limits;
use freqlab_core::solver::defaults::*;
use freqlab_core::solver::{Annealing, Exact, Greedy, Tabu, Weighting};

use super::kind::Counts;
use super::parameter::Role;
use super::{Domain, Kind, MOST, Parameter, Registry, Settings, Value};

/// The seconds that an external program gets, where the spec gives no limit.
const PROGRAM_SECONDS: f64 = 10.0;
const MOST_INDIVIDUALS: u64 = limits::POPULATION as u64;

pub fn register(registry: Registry) -> Registry {
    let weighting = |_: &Settings| Weighting::default();
    let registry = registry
        .kind(ga::kind())
        .kind(Kind::new("tabu").parameters_of(tenures()).solver(tabu).planner(tabu))
        .kind(annealing_kind())
        .kind(greedy_kind())
        .kind(exact_kind())
        .kind(memetic::kind())
        .kind(Kind::new("weighting").solver(weighting).planner(weighting))
        .kind(auto::kind())
        .kind(external_kind());
    operators::register(registry)
}

fn tenures() -> [Parameter; 2] {
    let tenure = Parameter::whole("tenure", 0..=100_000, TENURE as u64)
        .help("A move is tabu for a random time below this");
    let factor = Parameter::number("tenure_factor", 0.0..=100.0, TENURE_FACTOR)
        .help("Added to the tenure for each gene in conflict");
    [tenure, factor]
}

fn tabu(settings: &Settings) -> Tabu {
    Tabu::default()
        .tenure(settings.whole("tenure") as usize)
        .tenure_factor(settings.number("tenure_factor"))
}

fn annealing_kind() -> Kind {
    let temperature = |name, default| Parameter::number(name, 1e-6..=1000.0, default);
    let parameters = [
        temperature("start_temperature", START_TEMPERATURE)
            .help("The first temperature, in conflicts"),
        temperature("end_temperature", END_TEMPERATURE).help("The last temperature, in conflicts"),
        Parameter::whole("cooling", 1..=MOST, COOLING)
            .help("The iterations that one cooling takes"),
    ];
    let kind = Kind::new("annealing").iterations(COOLING).solver(annealing).planner(annealing);
    kind.parameters_of(parameters)
}

fn annealing(settings: &Settings) -> Annealing {
    Annealing::default()
        .temperatures(settings.number("start_temperature"), settings.number("end_temperature"))
        .cooling(settings.whole("cooling"))
}

fn greedy_kind() -> Kind {
    let greedy = |_: &Settings| Greedy::default();
    Kind { budgets: vec![], ..Kind::new("greedy").solver(greedy).planner(greedy) }
}

fn exact_kind() -> Kind {
    let exact = |_: &Settings| Exact::default();
    let kind = Kind::new("exact").iterations(DEAD_ENDS).solver(exact).planner(exact);
    Kind { counts: |_| Counts::Evaluations, ..kind }
}

fn external_kind() -> Kind {
    let limit = Parameter::new("time_limit", Domain::Seconds, Some(Value::Number(PROGRAM_SECONDS)))
        .help("The program is stopped after this long, by the clock on the wall")
        .role(Role::Budget);
    let kind = Kind::new("external");
    Kind { budgets: vec![limit], runs_program: true, counts: |_| Counts::Nothing, ..kind }
}
