//! CALMA's radio links: a folder with dom.txt, var.txt, ctr.txt and cst.txt.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::fixed_spectrum::for_each_line;
use crate::format::prelude::*;
use crate::planning::limits::TABLE;
use crate::planning::{Channels, Cost, Network, NetworkBuilder};

/// The weights 1 to 4 where cst.txt gives none. They reproduce the published optima of GRAPH.
const USUAL_WEIGHTS: [u64; 4] = [1000, 100, 10, 1];
const FILES: [&str; 4] = ["dom.txt", "var.txt", "ctr.txt", "cst.txt"];

/// What a broken constraint (a1 to a4) and a changed value (b1 to b4) cost.
struct Weights {
    broken: [Option<Cost>; 4],
    changed: [Option<Cost>; 4],
}

/// Reads a CALMA folder, whose files may be named in either letter case. Each link becomes a cell.
pub fn read_calma(folder: &Path) -> Result<Network> {
    let mut files = vec![];
    for name in FILES {
        let path = find(folder, name).map_err(|error| error.in_file(folder))?;
        files.push((decode(&read_bytes(&path)?).map_err(|error| error.in_file(&path))?, path));
    }
    parse(std::array::from_fn(|file| (files[file].1.as_path(), files[file].0.as_str())))
}

/// Reads the texts of dom.txt, var.txt, ctr.txt and cst.txt, in that order.
pub fn parse_calma(texts: [&str; 4]) -> Result<Network> {
    parse(std::array::from_fn(|file| (Path::new(FILES[file]), texts[file])))
}

/// Whether a text starts like a ctr.txt.
pub fn recognise(text: &str) -> bool {
    matches!(super::fixed_spectrum::first_fields(text)[..], [_, _, _, ">" | "=", _, ..])
}

pub fn is_part(file: &Path) -> bool {
    FILES.iter().any(|name| is_called(file, name))
}

fn parse([dom, var, ctr, cst]: [(&Path, &str); 4]) -> Result<Network> {
    let weights = weights(cst.1).map_err(|error| error.in_file(cst.0))?;
    let mut domains = HashMap::new();
    for_each_line(dom.1, |fields| domain(fields, &mut domains)).map_err(|e| e.in_file(dom.0))?;
    let mut builder = NetworkBuilder::new();
    for_each_line(var.1, |fields| link(fields, &domains, &weights, &mut builder))
        .map_err(|error| error.in_file(var.0))?;
    if var.1.trim().is_empty() {
        return Err(Error::new("there are no links: write lines of `link domain`").in_file(var.0));
    }
    for_each_line(ctr.1, |fields| constraint(fields, &weights, &mut builder))
        .and_then(|()| builder.build())
        .map_err(|error| error.in_file(ctr.0))
}

fn find(folder: &Path, name: &str) -> Result<PathBuf> {
    let mut found = files_in(folder)?.into_iter().filter(|file| is_called(file, name));
    match (found.next(), found.next()) {
        (Some(file), None) => Ok(file),
        (Some(_), Some(_)) => refuse!("{name} is here twice, in different letter case: remove one"),
        (None, _) => refuse!("{name} is missing: a CALMA folder holds {}", FILES.join(", ")),
    }
}

/// Picks `a1 = 1000` and the like out of the prose.
fn weights(text: &str) -> Result<Weights> {
    let mut weights = Weights { broken: [None; 4], changed: [None; 4] };
    for_each_line(text, |words| {
        let line = words.join(" ");
        for (at, _) in line.match_indices('=') {
            let name = line[..at].trim_end().rsplit([' ', ',', ';']).next().unwrap_or("");
            let (kind, level) = match name.as_bytes() {
                [b'a' | b'A', level @ b'1'..=b'4'] => (&mut weights.broken, level - b'1'),
                [b'b' | b'B', level @ b'1'..=b'4'] => (&mut weights.changed, level - b'1'),
                _ => continue,
            };
            let value = line[at + 1..].split_ascii_whitespace().next().unwrap_or("");
            let value: Result<Cost, _> = value.trim_end_matches([',', ';']).parse();
            if kind[usize::from(level)].replace(value?).is_some() {
                refuse!("{name} is given twice: remove one");
            }
        }
        Ok(())
    })?;
    for kind in [&mut weights.broken, &mut weights.changed] {
        if *kind == [None; 4] {
            *kind = USUAL_WEIGHTS.map(|weight| Some(Cost::whole(weight)));
        }
    }
    Ok(weights)
}

/// The cost of a level from 1 to 4, or `None` for level 0, which is hard.
fn cost_of(level: &str, costs: &[Option<Cost>; 4], letter: char) -> Result<Option<Cost>> {
    match whole_number(level, "the level")? {
        0 => Ok(None),
        level @ 1..=4 if costs[level - 1].is_some() => Ok(costs[level - 1]),
        n @ 1..=4 => refuse!("cst.txt gives no {letter}{n}: add `{letter}{n} = …` there"),
        level => refuse!("level {level} is unknown: write 0 for a hard rule, or 1 to 4"),
    }
}

fn domain(fields: &[&str], domains: &mut HashMap<usize, Channels>) -> Result<()> {
    let [id, size, values @ ..] = fields else {
        refuse!("this is no domain: write `id size values…`");
    };
    if whole_number(size, "the size")? != values.len() {
        refuse!("the domain has {} values, not {size}: correct its size", values.len());
    } else if domains.len() >= limits::CELLS {
        refuse!("there are more than the limit of {} domains", limits::CELLS);
    }
    let values = values.iter().map(|value| channel(value)).collect::<Result<_, _>>()?;
    if domains.insert(whole_number(id, "the domain")?, values).is_some() {
        refuse!("domain {id} is listed twice: remove one");
    }
    Ok(())
}

fn link(
    fields: &[&str],
    domains: &HashMap<usize, Channels>,
    weights: &Weights,
    builder: &mut NetworkBuilder,
) -> Result<()> {
    let [id, domain, start @ ..] = fields else {
        refuse!("this is no link: write `link domain [value mobility]`");
    };
    let cell = builder.add_cell(&whole_number(id, "the link")?.to_string(), 1)?;
    let Some(domain) = domains.get(&whole_number(domain, "the domain")?) else {
        refuse!("domain {domain} is not in dom.txt: add it there");
    };
    if (cell + 1) * domain.len() > TABLE {
        refuse!("links × values is over the limit of {TABLE}");
    }
    builder.allow(cell, domain)?;
    match start {
        [] => {}
        [value, mobility] => {
            let value = channel(value)?;
            match cost_of(mobility, &weights.changed, 'b')? {
                None => _ = builder.fix(cell, value)?,
                Some(cost) => {
                    for other in domain.iter().filter(|&other| other != value) {
                        builder.channel_cost(cell, other, cost)?;
                    }
                }
            }
        }
        _ => refuse!("a link has two fields or four: write `link domain [value mobility]`"),
    }
    Ok(())
}

fn constraint(fields: &[&str], weights: &Weights, builder: &mut NetworkBuilder) -> Result<()> {
    let (&[a, b, _, operator, distance], level @ ([] | [_])) = fields.split_at(fields.len().min(5))
    else {
        let line = short(&fields.join(" "));
        refuse!("`{line}` is no constraint: write `x y letter op k [weight]`");
    };
    let known = |id: &str| match builder.find(&whole_number(id, "a link")?.to_string()) {
        Some(cell) => Ok(cell),
        None => refuse!("link {id} is not in var.txt: add it there"),
    };
    let (a, b) = (known(a)?, known(b)?);
    if a == b {
        refuse!("this constraint joins a link to itself: remove it");
    }
    let distance = whole_number(distance, "the distance")?;
    let level = level.first().unwrap_or(&"0");
    match operator {
        "=" => {
            whole_number(level, "the level")?;
            builder.exact_distance(a, b, distance)?
        }
        ">" => match cost_of(level, &weights.broken, 'a')? {
            Some(cost) => builder.interference(a, b, 0..=distance, cost)?,
            None => builder.separation(a, b, distance + 1)?,
        },
        _ => refuse!("`{}` is no operator: write > or =", short(operator)),
    };
    Ok(())
}
