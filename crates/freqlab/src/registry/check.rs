//! Mistakes in what a user has registered, found before any command runs.

use std::collections::HashSet;

use anyhow::{Context, Result, ensure};

use super::{Domain, Kind, Parameter, Registry};

/// The other keys of an `[[algorithm]]`, and the columns that a swept parameter would stand beside.
const RESERVED: &str = "label kind command algorithm instance seed solved frequencies excess \
    objective checks tries total_evaluations total_checks last_stop repeatable evaluations_limit \
    set classes cells density draw max_interference";

impl Registry {
    pub(super) fn check(&self) -> Result<()> {
        check_names(self.kinds.iter().map(|kind| kind.name)).context("in the registered kinds")?;
        self.kinds.iter().try_for_each(|kind| {
            check_kind(kind).with_context(|| format!("in the registered kind `{}`", kind.name))
        })
    }
}

fn check_kind(kind: &Kind) -> Result<()> {
    ensure!(
        kind.solver.is_some() || kind.planner.is_some() || kind.runs_program,
        "it has no method: call `solver` or `planner` on it"
    );
    check_names(kind.parameters().map(|parameter| parameter.name))?;
    kind.parameters().try_for_each(|parameter| {
        let name = parameter.name;
        check_parameter(parameter).with_context(|| format!("in the parameter `{name}`"))
    })
}

fn check_parameter(Parameter { name, domain, default, .. }: &Parameter) -> Result<()> {
    ensure!(
        !RESERVED.split_whitespace().any(|reserved| reserved == *name),
        "specs or tables already use this name: choose another"
    );
    if let Domain::Choice(options) = domain {
        ensure!(!options.is_empty(), "it has no options: give at least one");
        check_names(options.iter().copied())?;
    }
    if let Some(default) = default {
        ensure!(
            domain.admit(default).is_some(),
            "the default {default} is out of range: give {domain}"
        );
    }
    Ok(())
}

fn check_names<'a>(names: impl Iterator<Item = &'a str>) -> Result<()> {
    let mut seen = HashSet::new();
    for name in names {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_".contains(c);
        ensure!(
            !name.is_empty() && name.chars().all(is_plain),
            "`{name}` cannot be written in a spec: use ASCII letters, digits, - and _"
        );
        ensure!(seen.insert(name.to_ascii_lowercase()), "`{name}` is there twice: rename one");
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use freqlab_core::solver::{Greedy, Mutation, OnePoint};

    use crate::{Kind, Operator, Parameter, Registry};

    #[test]
    fn a_mistake_in_a_registration_is_named() {
        let own = |name| Kind::new(name).solver(|_| Greedy::default());
        let with = |parameter| Registry::new().kind(own("mine").parameter(parameter));
        let crossover = |name| Operator::new(name, |_| OnePoint::default());
        let clashing = crossover("mine").parameter(Parameter::share("mutation_rate", 0.5));
        for (registry, expected) in [
            (Registry::new().kind(own("Tabu")), "`Tabu` is there twice"),
            (Registry::new().kind(own("my method")), "`my method` cannot be written"),
            (Registry::new().kind(Kind::new("mine")), "`mine`: it has no method"),
            (with(Parameter::share("noise", 2.0)), "`noise`: the default 2 is out of range"),
            (with(Parameter::share("seed", 0.5)), "`seed`: specs or tables already use"),
            (with(Parameter::share("iterations", 0.5)), "`iterations` is there twice"),
            (with(Parameter::choice("rule", &[])), "`rule`: it has no options"),
            (Registry::new().crossover(crossover("uniform")), "`uniform` is there twice"),
            (Registry::new().crossover(clashing), "`mutation_rate` is there twice"),
        ] {
            let message = format!("{:#}", registry.check().unwrap_err());
            assert!(message.contains(expected), "{message}");
        }
        with(Parameter::share("noise", 0.5)).check().unwrap();
        // These names were free when programs were first written against them.
        let region = crossover("region").parameter(Parameter::share("region_share", 0.5));
        let mutation = Operator::new("mine", |_| Mutation::Random);
        let mutation = mutation.parameter(Parameter::share("tenure", 0.5));
        Registry::new().crossover(region).mutation(mutation).check().unwrap();
    }
}
