//! The few shapes that every figure is made of. Lengths are points, from the top left corner.

pub type At = (f64, f64);
pub type Colour = [u8; 3];

pub const INK: Colour = [27, 31, 36];
pub const PAPER: Colour = [255; 3];
pub const GRID: Colour = [216, 222, 228];
/// Okabe and Ito's colours, which colour-blind readers can tell apart.
pub const COLOURS: [Colour; 8] = [
    [0, 114, 178],
    [213, 94, 0],
    [0, 158, 115],
    [204, 121, 167],
    [230, 159, 0],
    [86, 180, 233],
    INK,
    [122, 82, 48],
];
const DASHES: [&[f64]; 4] = [&[], &[6.0, 3.0], &[2.0, 2.0], &[8.0, 2.0, 2.0, 2.0]];
pub const FONT_SIZE: f64 = 11.0;
/// The opacity of a band.
pub const FAINT: f64 = 0.13;

/// How a series looks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    /// Its place in [`COLOURS`].
    Own(usize),
    /// The one style that all series share once the colours have run out.
    Other,
}

impl Style {
    pub fn stroke(self) -> Stroke {
        match self {
            Self::Own(i) => Stroke {
                colour: COLOURS[i % COLOURS.len()],
                width: 1.7,
                dashes: DASHES[i % DASHES.len()],
            },
            Self::Other => Stroke::solid([170; 3], 0.7),
        }
    }

    pub fn colour(self) -> Colour {
        self.stroke().colour
    }
}

#[derive(Clone, Copy)]
pub struct Stroke {
    pub colour: Colour,
    pub width: f64,
    pub dashes: &'static [f64],
}

impl Stroke {
    pub fn solid(colour: Colour, width: f64) -> Self {
        Self { colour, width, dashes: &[] }
    }
}

/// Which point of a text's baseline is given.
#[derive(Clone, Copy, PartialEq)]
pub enum Anchor {
    Start,
    Middle,
    End,
    /// The middle of a text that reads upwards.
    Upwards,
}

pub enum Shape {
    Line { points: Vec<At>, stroke: Stroke },
    Area { corners: Vec<At>, colour: Colour, is_faint: bool },
    Dot { at: At, radius: f64, colour: Colour },
    Text { at: At, anchor: Anchor, text: String, colour: Colour },
}

pub struct Drawing {
    pub title: String,
    pub width: f64,
    pub height: f64,
    pub shapes: Vec<Shape>,
}
