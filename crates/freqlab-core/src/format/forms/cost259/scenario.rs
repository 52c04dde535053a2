//! Scenarios: the cells, and the relations between them.

use std::collections::HashMap;

use super::tokens::{Tokens, not_read};
use crate::format::prelude::*;
use crate::planning::limits::TERMS;
use crate::planning::{Channels, Cost, Network, NetworkBuilder};

/// Cells and relations in a file. A relation has up to four terms.
const BLOCKS: usize = TERMS / 4;

#[derive(Default)]
struct General {
    band: Channels,
    blocked: Channels,
    co_cell: usize,
    co_site: usize,
    handover: Option<[[usize; 2]; 2]>,
    significant: Cost,
    tolerable: Option<Cost>,
    has_other_ratings: bool,
}

/// The relations that were read, each with whether it has an `S`.
type Relations = HashMap<(u32, u32), bool>;

/// Reads a COST 259 scenario.
pub fn parse_scenario(text: &str) -> Result<Network> {
    parse_with_notes(text, &mut vec![])
}

pub fn parse_with_notes(text: &str, notes: &mut Vec<String>) -> Result<Network> {
    if text.bytes().filter(|&byte| byte == b'{').count() > BLOCKS {
        refuse!("the scenario has more than the limit of {BLOCKS} cells and relations");
    }
    let mut builder = NetworkBuilder::new();
    let general = Tokens::read(text, |tokens| {
        tokens.format("SCENARIO")?;
        let mut general = general(tokens, &mut builder)?;
        let sites = cells(tokens, &general, &mut builder)?;
        let relations = relations(tokens, &mut general, &mut builder)?;
        tokens.expect_end()?;
        separate_sites(&sites, &relations, general.co_site, &mut builder)?;
        Ok(general)
    })?;
    let note = "ignored the ratings UA, DT and UT: only DA counts as interference";
    notes.extend(general.has_other_ratings.then(|| note.into()));
    Ok(builder.build()?.with_band(general.band).with_blocked(&general.blocked))
}

fn general(tokens: &mut Tokens, builder: &mut NetworkBuilder) -> Result<General> {
    let mut general = General::default();
    let mut missing = vec!["SPECTRUM", "CO_SITE_SEPARATION", "DEFAULT_CO_CELL_SEPARATION"];
    tokens.section("GENERAL_INFORMATION")?;
    tokens.fields(|tokens, key| {
        missing.retain(|&needed| needed != key);
        match key {
            "SCENARIO_ID" => _ = builder.title(tokens.word("a name")?),
            "ANNOTATION" | "NETWORK_TYPE" | "SITE_LOCATIONS" => _ = tokens.word("a value")?,
            "SPECTRUM" => {
                let [low, high] = tokens.couple(Tokens::channel)?;
                if low > high {
                    refuse!("the SPECTRUM runs backwards: write ({high}, {low})");
                }
                general.band = (low..=high).into();
            }
            "GLOBALLY_BLOCKED_CHANNELS" => general.blocked = channels(tokens)?,
            "CO_SITE_SEPARATION" => general.co_site = separation(tokens)?,
            "DEFAULT_CO_CELL_SEPARATION" => general.co_cell = separation(tokens)?,
            "HANDOVER_SEPARATION" => {
                let mut next = || separation(tokens);
                general.handover = Some([[next()?, next()?], [next()?, next()?]]);
            }
            "MINIMAL_SIGNIFICANT_INTERFERENCE" => general.significant = tokens.cost()?,
            "MAXIMAL_TOLERABLE_INTERFERENCE" => general.tolerable = Some(tokens.cost()?),
            "DEMAND_MODEL" => match tokens.word("a model")? {
                "ABSOLUTE" => {}
                model => {
                    refuse!("DEMAND_MODEL {} is not read: give ABSOLUTE demands", short(model))
                }
            },
            _ => return Err(not_read(key)),
        }
        Ok(())
    })?;
    if let Some(key) = missing.first() {
        refuse!("GENERAL_INFORMATION has no {key}: add it");
    }
    Ok(general)
}

/// Reads the cells, and returns each one's site.
fn cells<'a>(
    tokens: &mut Tokens<'a>,
    general: &General,
    builder: &mut NetworkBuilder,
) -> Result<Vec<&'a str>> {
    let mut sites = vec![];
    tokens.section("CELLS")?;
    while !tokens.take(b'}') {
        let id = tokens.word("a cell's id or `}`")?;
        if builder.find(id).is_some() {
            refuse!("cell {} is listed twice: give each cell an id of its own", short(id));
        }
        tokens.expect(b'{')?;
        sites.push(tokens.word("the site")?);
        tokens.expect(b';')?;
        tokens.number("the sector")?;
        tokens.expect(b';')?;
        let cell = builder.add_cell(id, tokens.number("the demand")?)?;
        tokens.expect(b';')?;
        let mut co_cell = general.co_cell;
        tokens.fields(|tokens, key| {
            match key {
                "LOC" => {
                    let [x, y] = tokens.couple(coordinate)?;
                    builder.position(cell, x, y)?;
                }
                "LBC" => _ = builder.block(cell, &channels(tokens)?)?,
                "CCS" => co_cell = separation(tokens)?,
                _ => return Err(not_read(key)),
            }
            Ok(())
        })?;
        builder.separation(cell, cell, co_cell)?;
    }
    Ok(sites)
}

fn relations(
    tokens: &mut Tokens,
    general: &mut General,
    builder: &mut NetworkBuilder,
) -> Result<Relations> {
    let mut relations = Relations::new();
    tokens.section("CELL_RELATIONS")?;
    while !tokens.take(b'}') {
        let from = known_cell(tokens, builder)?;
        let to = known_cell(tokens, builder)?;
        let key = (from as u32, to as u32);
        if from == to {
            refuse!("this relation joins a cell to itself: remove it");
        } else if relations.contains_key(&key) {
            refuse!("this relation is listed twice: merge the two");
        }
        tokens.expect(b'{')?;
        relations.insert(key, relation(tokens, general, [from, to], builder)?);
    }
    Ok(relations)
}

/// Reads one relation's fields, and says whether it has a separation of its own.
fn relation(
    tokens: &mut Tokens,
    general: &mut General,
    [from, to]: [usize; 2],
    builder: &mut NetworkBuilder,
) -> Result<bool> {
    let mut handover = None;
    let mut own = None;
    tokens.fields(|tokens, key| {
        match key {
            "H" if tokens.number("the handover")? == 0 => {}
            "H" if general.handover.is_none() => {
                refuse!("`H` needs a HANDOVER_SEPARATION: add one to GENERAL_INFORMATION")
            }
            "H" => handover = general.handover,
            "S" => own = Some(separation(tokens)?),
            "DA" => {
                builder.interference(from, to, 0..=0, interference(tokens, general)?)?;
                if !tokens.ends_field() {
                    builder.interference(from, to, 1..=1, interference(tokens, general)?)?;
                }
            }
            "UA" | "DT" | "UT" => {
                general.has_other_ratings = true;
                while !tokens.ends_field() {
                    tokens.cost()?;
                }
            }
            _ => return Err(not_read(key)),
        }
        Ok(())
    })?;
    if let Some(separations) = own.map(|own| [[own; 2]; 2]).or(handover) {
        builder.handover(from, to, separations)?;
    }
    Ok(own.is_some())
}

/// Separates the cells of each site, but for the pairs that have a separation of their own.
fn separate_sites(
    sites: &[&str],
    relations: &Relations,
    co_site: usize,
    builder: &mut NetworkBuilder,
) -> Result<()> {
    let mut cells: Vec<usize> = (0..sites.len()).filter(|_| co_site > 0).collect();
    cells.sort_by_key(|&cell| sites[cell]);
    let by_site = || cells.chunk_by(|&a, &b| sites[a] == sites[b]);
    if by_site().map(|site| site.len() * (site.len() - 1) / 2).sum::<usize>() > BLOCKS {
        refuse!("more than the limit of {BLOCKS} pairs of cells share a site: check their sites");
    }
    let has_own = |a: usize, b: usize| relations.get(&(a as u32, b as u32)) == Some(&true);
    for site in by_site() {
        for (i, &a) in site.iter().enumerate() {
            for &b in site[..i].iter().filter(|&&b| !has_own(a, b) && !has_own(b, a)) {
                builder.separation(a, b, co_site)?;
            }
        }
    }
    Ok(())
}

fn interference(tokens: &mut Tokens, general: &General) -> Result<Cost> {
    let cost = tokens.cost()?;
    if general.tolerable.is_some_and(|tolerable| cost > tolerable) {
        refuse!(
            "{cost} is above MAXIMAL_TOLERABLE_INTERFERENCE, and what that means is not settled: \
             raise the maximum, or keep the two cells apart with `S`"
        );
    }
    Ok(if cost < general.significant { Cost::ZERO } else { cost })
}

fn known_cell(tokens: &mut Tokens, builder: &NetworkBuilder) -> Result<usize> {
    let id = tokens.word("a cell's id or `}`")?;
    let Some(cell) = builder.find(id) else {
        refuse!("cell {} is not in CELLS: add it, or remove this relation", short(id));
    };
    Ok(cell)
}

fn separation(tokens: &mut Tokens) -> Result<usize> {
    at_most(tokens.number("a separation")?, limits::SEPARATION, "a separation")
}

fn channels(tokens: &mut Tokens) -> Result<Channels> {
    std::iter::from_fn(|| (!tokens.ends_field()).then(|| tokens.channel())).collect()
}

fn coordinate(tokens: &mut Tokens) -> Result<f64> {
    let word = tokens.word("a coordinate")?;
    word.parse()
        .map_err(|_| Error::new(format!("`{}` is no coordinate: write a number", short(word))))
}
