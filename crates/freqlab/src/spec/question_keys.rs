//! The keys that say what is asked of a network. They stand on an instance, or in `[protocol]`
//! for every instance, and their lists multiply the instances.

use std::sync::{Arc, OnceLock};

use anyhow::Result;
use freqlab_core::format;
use freqlab_core::planning::{self, Channels, Cost, Objective, limits::COST};
use freqlab_core::{Error, limits};

use super::network::{GivenNetwork, Network, check_room};
use super::node::{Node, TomlTable, combinations, count_combinations};
use super::protocol::is_fixed;
use super::question::{Model, Question};
use crate::registry::Value;

pub const KEYS: &[&str] =
    &["objective", "band", "frequencies", "blocked", "start", "max_interference"];
const SWEPT_KEYS: [&str; 4] = ["objective", "band", "frequencies", "max_interference"];

/// An instance's own keys, over those of the protocol.
pub struct Keys<'a> {
    pub own: Option<&'a TomlTable<'a>>,
    pub protocol: Option<&'a TomlTable<'a>>,
    /// Where to point when no key is to blame.
    pub item: &'a Node<'a>,
}

impl<'a> Keys<'a> {
    /// The instances that one network gives, unless there are more than `room`.
    pub fn ask(&self, found: GivenNetwork, room: usize) -> Result<Vec<Network>> {
        let copy = match &found.model {
            format::Model::Paper(instance) if found.is_derived => Some(Arc::new(instance.clone())),
            _ => None,
        };
        let network = |model| Network {
            name: found.name.clone(),
            model,
            source: found.source.clone(),
            copy: copy.clone(),
            best_known: None,
            swept: found.swept.clone(),
            warnings: found.warnings.clone(),
            fingerprint: OnceLock::new(),
        };
        let given: Vec<_> = SWEPT_KEYS.iter().filter_map(|&k| Some((k, self.get(k)?))).collect();
        let lists = given.iter().map(|(key, node)| node.distinct(|item| read_value(key, item)));
        let lists: Vec<Vec<Value>> = lists.collect::<Result<_>>()?;
        let mut first = self.unswept()?;
        for ((key, _), values) in given.iter().zip(&lists) {
            set(&mut first, key, &values[0])?;
        }
        // The objectives of a sweep are compared with each other, so they share a model.
        let sweeps_objective = self.get("objective").is_some_and(|node| node.is_list());
        if let Some(instance) =
            first.on_the_papers_model(&found.model).filter(|_| !sweeps_objective)
        {
            self.check_the_papers()?;
            return Ok(vec![network(Model::Paper(instance))]);
        }

        self.check_general(&found.name)?;
        check_room(self.item, count_combinations(&lists), room)?;
        let points = combinations(&lists);
        let best_known = self.best_known(points.len())?;
        let general = found.model.to_network()?;

        let mut networks = vec![];
        for (values, best_known) in points.into_iter().zip(best_known) {
            let mut question = first.clone();
            let mut name = found.name.clone();
            let mut swept = found.swept.clone();
            for ((key, node), value) in given.iter().zip(values) {
                set(&mut question, key, &value)?;
                if node.is_list() {
                    name += &format!(" {key}={value}");
                    swept.insert((*key).into(), value);
                }
            }
            let mut warnings = found.warnings.clone();
            let problem = question.pose(general.clone(), &mut warnings)?;
            problem.check().map_err(|error| {
                self.item.error(format!("cannot plan {name}"), error.to_string())
            })?;
            let model = Model::General(problem);
            networks.push(Network { name, swept, best_known, warnings, ..network(model) });
        }
        Ok(networks)
    }

    fn own(&self, key: &str) -> Option<Node<'a>> {
        self.own?.get(key)
    }

    fn get(&self, key: &str) -> Option<Node<'a>> {
        // Both keys give the band, so an instance's own hides either one of the protocol's.
        let bands = ["band", "frequencies"];
        let is_hidden = bands.contains(&key) && bands.iter().any(|key| self.own(key).is_some());
        self.own(key).or_else(|| self.protocol.filter(|_| !is_hidden)?.get(key))
    }

    fn check_the_papers(&self) -> Result<()> {
        let is_fixed = self.protocol.map_or(Ok(false), is_fixed)?;
        if let Some(node) = self.own("frequencies") {
            let remedy = "add `objective = \"interference\"` or \"traffic\", or move it to a \
                [protocol] with `kind = \"fixed\"`";
            return Err(node.error("a band needs an objective on this network", remedy));
        } else if let Some(node) = self.get("frequencies").filter(|_| !is_fixed) {
            let remedy = "add `kind = \"fixed\"` or an `objective`, or use `start_excess`";
            return Err(node.error("a descent chooses its own K", remedy));
        } else if let Some(node) = self.own("best_known") {
            return Err(node.error("the paper's problem has no `best_known`", "use `optimum`"));
        }
        Ok(())
    }

    fn check_general(&self, name: &str) -> Result<()> {
        let fixed = self.protocol.filter(|&table| is_fixed(table).is_ok_and(|is| is));
        if let Some(node) = self.own("optimum") {
            let problem = format!("{name} is not the paper's problem, so it has no `optimum`");
            return Err(node.error(problem, "use `best_known`"));
        } else if let Some(node) = fixed.and_then(|table| table.get("excess")) {
            let problem = format!("{name} is not the paper's problem, so it has no excess");
            return Err(node.error(problem, "give `frequencies` or a `band`"));
        } else if let Some(node) = fixed.and_then(|t| t.get("frequencies")).filter(Node::is_list) {
            let problem = format!("on {name}, `frequencies` are bands and not a fixed K");
            return Err(node.error(problem, "remove `kind = \"fixed\"`"));
        } else if let Some(node) = self.get("band").and(self.get("frequencies")) {
            return Err(node.error("the band is given twice", "keep `band` or `frequencies`"));
        }
        Ok(())
    }

    /// A question with the keys that cannot be swept.
    fn unswept(&self) -> Result<Question> {
        let mut question = Question::default();
        if let Some(node) = self.get("blocked") {
            let mut blocked = Channels::default();
            for item in node.items()? {
                blocked = blocked.union(&match item.whole(0, planning::Channel::MAX.into()) {
                    Ok(channel) => Channels::from_iter([channel as planning::Channel]),
                    Err(_) => read_channels(&item)?,
                });
            }
            question.blocked = Some(blocked);
        }
        if let Some(node) = self.get("start") {
            let path = node.source.folder().join(node.text()?);
            if !path.is_file() {
                return Err(
                    node.error("there is no such plan", "give a path from the spec's folder")
                );
            }
            node.source.note_read(&path);
            question.start = Some(path);
        }
        Ok(question)
    }

    fn best_known(&self, points: usize) -> Result<Vec<Option<f64>>> {
        let Some(node) = self.own("best_known") else { return Ok(vec![None; points]) };
        let items = node.items()?;
        if items.len() != points {
            let remedy =
                format!("give one for each of the {points} instances that this entry makes");
            return Err(node.error(format!("`best_known` has {} values", items.len()), remedy));
        }
        items.iter().map(|item| item.number(0.0, 1e18, "a number from 0").map(Some)).collect()
    }
}

fn read_value(key: &str, node: &Node<'_>) -> Result<Value> {
    Ok(match key {
        "objective" => {
            let names: Vec<_> = Objective::ALL.iter().map(|objective| objective.name()).collect();
            Value::Text(node.choice(&names)?.into())
        }
        "band" => Value::Text(read_channels(node)?.to_string()),
        "frequencies" => Value::Number(node.whole(1, limits::FREQUENCIES as u64)? as f64),
        _ => Value::Number(node.number(0.0, COST as f64, "an amount of interference from 0")?),
    })
}

fn read_channels(node: &Node<'_>) -> Result<Channels> {
    let text = node.text().map_err(|_| node.expected("channels in quotes, such as \"62-124\""))?;
    text.parse().map_err(|error: Error| node.error("these are no channels", error.to_string()))
}

fn set(question: &mut Question, key: &str, value: &Value) -> Result<(), Error> {
    match (key, value) {
        ("objective", Value::Text(name)) => question.objective = Some(name.parse()?),
        (_, Value::Text(band)) => question.band = Some(band.parse()?),
        ("frequencies", &Value::Number(k)) => question.frequencies = Some(k as usize),
        (_, &Value::Number(most)) => question.max_interference = Some(Cost::from_f64(most)?),
    }
    Ok(())
}
