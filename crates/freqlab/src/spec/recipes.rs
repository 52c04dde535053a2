//! The entries of `instances` that generate networks.

use anyhow::Result;
use freqlab_core::{format, generate, limits};

use super::network::{GivenNetwork, check_room};
use super::node::{Node, TomlTable, combinations, count_combinations};
use crate::registry::Value;

pub const NAMED_KEYS: &[&str] = &["generate", "draw"];
pub const RECIPE_KEYS: &[&str] = &["set", "classes", "cells", "density", "draw"];

/// The keys of the sort of recipe that a table is, if it is one.
pub fn keys_of(table: &TomlTable<'_>) -> Option<&'static [&'static str]> {
    if table.get("generate").is_some() {
        Some(NAMED_KEYS)
    } else {
        RECIPE_KEYS.iter().any(|key| table.get(key).is_some()).then_some(RECIPE_KEYS)
    }
}

/// A network for each combination of the keys' values, unless there are more than `room`.
pub fn generate_all(
    item: &Node<'_>,
    table: &TomlTable<'_>,
    keys: &[&str],
    room: usize,
) -> Result<Vec<GivenNetwork>> {
    let lists: Vec<Vec<Value>> =
        keys.iter().map(|key| values(table, key)).collect::<Result<_>>()?;
    check_room(item, count_combinations(&lists), room)?;

    let is_swept = |key: &str| key != "generate" && table.get(key).is_some_and(|n| n.is_list());
    let make = |values: Vec<Value>| {
        let words: Vec<String> = values.iter().map(Value::to_string).collect();
        let name = match &words[..] {
            [set, classes, cells, density, _] => {
                format!("{classes}.{cells}.{density:0>2}{}", if set == "2" { ".0" } else { "" })
            }
            _ => words[0].clone(),
        };
        let draw = &words[words.len() - 1];
        let made = generate(&name, draw.parse()?)
            .map_err(|error| item.error(format!("cannot generate {name}"), error.to_string()))?;
        let swept = keys.iter().zip(values).filter(|(key, _)| is_swept(key));
        Ok(GivenNetwork {
            name: if draw == "1" { name } else { format!("{name}-draw{draw}") },
            source: made.recipe[0].clone(),
            model: format::Model::Paper(made.instance),
            is_derived: true,
            swept: swept.map(|(&key, value)| (key.into(), value)).collect(),
            warnings: vec![],
        })
    };
    combinations(&lists).into_iter().map(make).collect()
}

fn values(table: &TomlTable<'_>, key: &str) -> Result<Vec<Value>> {
    let (least, most) = match key {
        "generate" => return table.require(key, "")?.distinct(|n| Ok(Value::Text(n.name()?))),
        "set" | "draw" if table.get(key).is_none() => return Ok(vec![Value::Number(1.0)]),
        "set" => (1, 2),
        "density" => (0, 100),
        "draw" => (0, u32::MAX.into()),
        _ => (1, limits::CELLS as u64),
    };
    let node = table.require(key, "a recipe has `classes`, `cells` and `density`")?;
    node.distinct(|value| Ok(Value::Number(value.whole(least, most)? as f64)))
}
