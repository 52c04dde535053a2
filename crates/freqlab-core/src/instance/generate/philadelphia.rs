//! The 21 hexagonal cells of Anderson (1973), in the nine variants of FAP web.

use super::Generated;
use crate::{Error, InstanceBuilder};

const D1: [usize; 21] =
    [8, 25, 8, 8, 8, 15, 18, 52, 77, 28, 13, 15, 31, 15, 36, 57, 28, 8, 10, 13, 8];
const D2: [usize; 21] =
    [5, 5, 5, 8, 12, 25, 30, 25, 30, 40, 40, 45, 20, 30, 25, 15, 15, 30, 20, 20, 25];
/// The first x and the number of cells in each row. Cells in a row are 2 apart.
const ROWS: [(i32, i32); 4] = [(3, 5), (0, 7), (-1, 6), (4, 3)];
const CO_CELL: usize = 5;

pub(super) fn generate(number: usize) -> Result<Generated, Error> {
    // The squared distances below which the separation is 1 and 2.
    let (demands, (reuse, adjacent), optimum) = match number {
        1 => (D1, (12, 3), 427),
        2 => (D1, (7, 3), 427),
        3 => (D2, (12, 3), 258),
        4 => (D2, (7, 3), 253),
        5 => ([20; 21], (12, 3), 240),
        6 => ([20; 21], (7, 3), 180),
        7 => (D1.map(|d| 2 * d), (12, 3), 856),
        8 => (D1, (12, 4), 525),
        _ => (D1.map(|d| 4 * d), (12, 3), 1714),
    };
    let row = |((x, cells), y): ((i32, i32), i32)| (0..cells).map(move |i| (x + 2 * i, y));
    let centres: Vec<(i32, i32)> = ROWS.into_iter().zip(0..).flat_map(row).collect();

    let mut network = InstanceBuilder::new(centres.len())?;
    for (a, &(x, y)) in centres.iter().enumerate() {
        network.demand(a, demands[a])?.separation(a, a, CO_CELL)?;
        for (b, &(other_x, other_y)) in centres[..a].iter().enumerate() {
            let distance = ((x - other_x).pow(2) + 3 * (y - other_y).pow(2)) / 4;
            let separation = usize::from(distance < reuse) + usize::from(distance < adjacent);
            network.separation(a, b, separation)?;
        }
    }
    network.optimum = Some(optimum);
    let recipe = vec![
        format!("freqlab generate P{number}"),
        "Philadelphia (Anderson 1973). Variant and optimum: FAP web (Eisenblaetter, Koster)."
            .into(),
    ];
    Ok(Generated { instance: network.build()?, recipe, plan: None, clique: vec![] })
}
