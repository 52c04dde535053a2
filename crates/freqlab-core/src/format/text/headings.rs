//! The words that people head columns with.

/// What a column holds, and its headings as [`normalised`] gives them. An earlier one wins.
#[derive(Clone, Copy)]
pub struct Role {
    pub name: &'static str,
    words: &'static str,
}

const fn role(name: &'static str, words: &'static str) -> Role {
    Role { name, words }
}

pub const CELL: Role = role(
    "cell",
    "cell cellid cellname cells sector sectorid site siteid sitename sites name station bts \
     transmitter node nodeid vertex link id label",
);
pub const DEMAND: Role = role(
    "demand",
    "demand demands trx trxs transceivers transceiver carriers ntrx numtrx trxcount numberoftrx \
     numberoftrxs nooftrx numberofcarriers required requirement need needed channelsneeded \
     channelsrequired requiredchannels frequenciesneeded traffic channels frequencies",
);
pub const CO_CELL: Role =
    role("co-cell", "cocell cocellseparation cocellsep ownseparation cosite cositeseparation");
pub const ALLOWED: Role =
    role("allowed", "allowed allowedchannels allowedfrequencies permitted available domain");
pub const BLOCKED: Role =
    role("blocked", "blocked blockedchannels blockedfrequencies forbidden barred excluded lbc");
pub const FIXED: Role =
    role("fixed", "fixed fixedchannels fixedchannel fixedfrequencies locked frozen pinned");
pub const WEIGHT: Role = role("weight", "weight priority importance");
pub const X: Role = role("x", "x easting xcoord xcoordinate posx");
pub const Y: Role = role("y", "y northing ycoord ycoordinate posy");
pub const LATITUDE: Role = role("lat", "lat latitude");
pub const LONGITUDE: Role = role("lon", "lon long lng longitude");
pub const NEIGHBOURS: Role = role(
    "neighbours",
    "neighbours neighbors neighbour neighbor neighbourlist neighborlist neighbourcells \
     neighborcells neighbourcell neighborcell neighboursites neighboursite neighbouringsites \
     neighboringsites adjacentcells adjacentsites adjacentto adjacency interferers interferer \
     interfereswith conflicts conflictswith",
);
pub const FROM: Role = role(
    "from",
    "from source src fromcell fromsite fromnode fromnodeid sourcecell sourcesite cell1 cella site1 \
     sitea node1 nodea vertex1 id1 origin serving servingcell victim rowlabels",
);
pub const TO: Role = role(
    "to",
    "to target dst tocell tosite tonode tonodeid targetcell targetsite cell2 cellb site2 siteb \
     node2 nodeb vertex2 id2 destination dest",
);
pub const SEPARATION: Role = role(
    "separation",
    "separation seperation sep minseparation minimumseparation minsep channelseparation \
     requiredseparation spacing gap mindistance channeldistance weight w",
);
pub const CO_CHANNEL: Role =
    role("co-channel", "cochannel cochannelinterference cochannelcost co cci interference");
pub const ADJACENT: Role = role(
    "adjacent",
    "adjacent adjacentchannel adjacentchannelinterference adjacentinterference adjacentcost \
     adjchannel adj aci",
);
pub const FREQUENCY: Role = role(
    "frequency",
    "frequency channel arfcn freq colour color frequencies channels arfcns freqs colours colors \
     assignedchannel assignedchannels assignedfrequency",
);
/// One of several columns of a plan that has a row for each cell.
pub const SLOT: Role = role("frequency", "bcch tch tchs");
/// Headings that may be over ids or over demands.
pub const COUNT: Role = role("number", "number no nr total");
pub const CAPTION: Role =
    role("caption", "demands demandvector matrix separations separationmatrix compatibilitymatrix");
/// Words that head a list, close it, or stand for nothing.
pub const NO_NAME: Role = role("no name", "from to source target end eof none null");
/// Columns that say nothing about the constraints.
pub const ASIDE: Role = role(
    "remark",
    "remark remarks note notes comment comments description address owner type label timeset id \
     index idx level no nr number row unnamed key code height altitude azimuth power region area \
     population total sum degree",
);

pub const FIGURES: [Role; 3] = [SEPARATION, CO_CHANNEL, ADJACENT];
pub const FACTS: [Role; 10] =
    [DEMAND, CO_CELL, ALLOWED, BLOCKED, FIXED, WEIGHT, X, Y, LATITUDE, LONGITUDE];

/// A heading in lower case, without spaces, punctuation or a unit in brackets.
pub fn normalised(heading: &str) -> String {
    let before_unit = heading.split(['(', '[']).next().unwrap_or("");
    let letters = before_unit.chars().filter(|c| c.is_alphanumeric()).take(40);
    letters.flat_map(char::to_lowercase).collect()
}

/// The same without a number at its end, as in `Neighbour 2` or `Unnamed: 0`.
pub fn unnumbered(heading: &str) -> String {
    normalised(heading).trim_end_matches(|c: char| c.is_ascii_digit()).to_owned()
}

impl Role {
    pub fn rank(self, heading: &str) -> Option<usize> {
        if !heading.contains(char::is_alphabetic) {
            return None;
        }
        let heading = normalised(heading);
        self.words.split(' ').position(|word| word == heading)
    }

    pub fn heads(self, heading: &str) -> bool {
        self.rank(heading).is_some()
    }
}

pub fn is_known(heading: &str) -> bool {
    let others = [CELL, NEIGHBOURS, FROM, TO, FREQUENCY];
    FACTS.iter().chain(&FIGURES).chain(&others).any(|role| role.heads(heading)) || is_aside(heading)
}

pub fn is_aside(heading: &str) -> bool {
    heading == "#" || ASIDE.heads(&unnumbered(heading))
}

pub fn is_sum(label: &str) -> bool {
    let totals = ["total", "totals", "grandtotal", "sum", "summe", "gesamt", "somme", "totale"];
    totals.contains(&normalised(label).as_str()) || label == "Σ"
}

/// Whether a heading's unit is one in which no channels are counted, as in `Traffic (Erl)`.
pub fn has_other_unit(heading: &str) -> bool {
    const UNITS: Role = role(
        "unit",
        "e erl erlang erlangs merl kbps mbps mbit mb gb khz mhz ghz db dbm m km calls",
    );
    let mut words = heading.split(|c: char| !c.is_alphabetic()).enumerate();
    words.any(|(place, word)| (place > 0 || word.len() > 3) && UNITS.heads(word))
}

/// `Some` for a line of counts such as `NODES = 6`. It holds the count of cells, if there is one.
pub fn stated_counts(line: &str) -> Option<Option<usize>> {
    const CELLS: Role = role("cells", "nodes cells vertices sites transmitters stations n");
    const PAIRS: Role = role("pairs", "edges links pairs arcs constraints m");
    let tokens = line.split(|c: char| !c.is_alphanumeric());
    let tokens = tokens.filter(|word| !role("filler", "number num no of").heads(word));
    let (numbers, keys): (Vec<_>, Vec<_>) =
        tokens.filter(|word| !word.is_empty()).partition(|word| word.parse::<usize>().is_ok());
    // Alone, `n 6` may be a pair.
    let is_key = |key: &&str| {
        (CELLS.heads(key) || PAIRS.heads(key)) && (key.len() > 1 || line.contains(['=', ':']))
    };
    let counts = !keys.is_empty() && keys.len() == numbers.len() && keys.iter().all(is_key);
    counts.then(|| numbers[keys.iter().position(|key| CELLS.heads(key))?].parse().ok())
}
