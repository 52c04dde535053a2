//! A drawing as one page of PDF, in the fonts that every viewer has.

use pdf_writer::types::{LineCapStyle, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Finish, Name, Pdf, Rect, Ref, Str};

use super::drawing::{Anchor, At, Colour, Drawing, FAINT, FONT_SIZE, Shape, Stroke};
use super::font_tables::{EXTENDED, SYMBOL};
use super::lettering::{Font, Glyph, width};

const FONTS: [Font; 3] = [Font::Helvetica, Font::Extended, Font::Symbol];
const FAINT_STATE: Name<'_> = Name(b"faint");

pub fn render(drawing: &Drawing) -> Vec<u8> {
    let mut content = Content::new();
    // PDF counts upwards from the bottom of the page.
    content.transform([1.0, 0.0, 0.0, -1.0, 0.0, drawing.height as f32]);
    for shape in &drawing.shapes {
        content.save_state();
        draw(&mut content, shape);
        content.restore_state();
    }

    let [catalog, pages, page, stream, faint] = [1, 2, 3, 4, 5].map(Ref::new);
    let fonts = || FONTS.into_iter().filter(|&font| uses(drawing, font)).zip((6..).map(Ref::new));
    let mut pdf = Pdf::new();
    pdf.set_version(1, 4);
    pdf.catalog(catalog).pages(pages);
    pdf.pages(pages).kids([page]).count(1);
    let mut sheet = pdf.page(page);
    sheet.media_box(Rect::new(0.0, 0.0, drawing.width as f32, drawing.height as f32));
    sheet.parent(pages).contents(stream);
    let mut resources = sheet.resources();
    resources.fonts().pairs(fonts().map(|(font, id)| (name(font), id)));
    resources.ext_g_states().pair(FAINT_STATE, faint);
    resources.finish();
    sheet.finish();
    fonts().for_each(|(font, id)| declare(&mut pdf, font, id));
    pdf.ext_graphics(faint).non_stroking_alpha(FAINT as f32);
    pdf.stream(stream, &content.finish());
    pdf.finish()
}

fn uses(drawing: &Drawing, font: Font) -> bool {
    drawing.shapes.iter().any(|shape| match shape {
        Shape::Text { text, .. } => text.chars().filter_map(Glyph::of).any(|g| g.font == font),
        _ => false,
    })
}

fn name(font: Font) -> Name<'static> {
    Name(match font {
        Font::Helvetica => b"F",
        Font::Extended => b"E",
        Font::Symbol => b"S",
    })
}

fn declare(pdf: &mut Pdf, font: Font, id: Ref) {
    let mut entry = pdf.type1_font(id);
    entry.base_font(Name(if font == Font::Symbol { b"Symbol" } else { b"Helvetica" }));
    match font {
        Font::Helvetica => _ = entry.encoding_predefined(Name(b"WinAnsiEncoding")),
        Font::Extended => {
            let names = EXTENDED.iter().map(|(_, name, _)| Name(name.as_bytes()));
            entry.encoding_custom().differences().consecutive(0, names);
        }
        Font::Symbol => {
            // Symbol is the last font, so the next number is free.
            let meanings = Ref::new(id.get() + 1);
            entry.to_unicode(meanings);
            entry.finish();
            pdf.stream(meanings, &symbol_meanings());
        }
    }
}

/// Each code's character. Without this, a viewer that copies μ gives the sign for micro.
fn symbol_meanings() -> Vec<u8> {
    let system = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"UCS"), supplement: 0 };
    let mut map = UnicodeCmap::<u8>::new(Name(b"Symbol"), system);
    let is_first = |i: &usize| SYMBOL[..*i].iter().all(|earlier| earlier.1 != SYMBOL[*i].1);
    (0..SYMBOL.len()).filter(is_first).for_each(|i| map.pair(SYMBOL[i].1, SYMBOL[i].0));
    map.finish().into_vec()
}

fn draw(content: &mut Content, shape: &Shape) {
    match shape {
        Shape::Line { points, stroke } => line(content, points, *stroke),
        Shape::Area { corners, colour, is_faint } => {
            if *is_faint {
                content.set_parameters(FAINT_STATE);
            }
            fill_with(content, *colour);
            trace(content, corners);
            content.fill_nonzero();
        }
        // A line of no length with round ends is a disc.
        Shape::Dot { at, radius, colour } => {
            content.set_line_cap(LineCapStyle::RoundCap);
            line(content, &[*at, *at], Stroke::solid(*colour, 2.0 * radius));
        }
        Shape::Text { at: (x, y), anchor, text, colour } => {
            let width = width(text);
            let matrix = match anchor {
                Anchor::Start => [1.0, 0.0, 0.0, -1.0, *x, *y],
                Anchor::Middle => [1.0, 0.0, 0.0, -1.0, x - width / 2.0, *y],
                Anchor::End => [1.0, 0.0, 0.0, -1.0, x - width, *y],
                Anchor::Upwards => [0.0, -1.0, -1.0, 0.0, *x, y + width / 2.0],
            };
            let glyphs: Vec<Glyph> = text.chars().filter_map(Glyph::of).collect();
            fill_with(content, *colour);
            content.begin_text().set_text_matrix(matrix.map(short));
            for run in glyphs.chunk_by(|a, b| a.font == b.font) {
                let codes: Vec<u8> = run.iter().map(|glyph| glyph.code).collect();
                content.set_font(name(run[0].font), FONT_SIZE as f32).show(Str(&codes));
            }
            content.end_text();
        }
    }
}

fn line(content: &mut Content, points: &[At], stroke: Stroke) {
    let [r, g, b] = shares(stroke.colour);
    content.set_stroke_rgb(r, g, b).set_line_width(short(stroke.width));
    content.set_dash_pattern(stroke.dashes.iter().copied().map(short), 0.0);
    trace(content, points);
    content.stroke();
}

fn trace(content: &mut Content, points: &[At]) {
    for (i, &(x, y)) in points.iter().enumerate() {
        match i {
            0 => content.move_to(short(x), short(y)),
            _ => content.line_to(short(x), short(y)),
        };
    }
}

fn fill_with(content: &mut Content, colour: Colour) {
    let [r, g, b] = shares(colour);
    content.set_fill_rgb(r, g, b);
}

fn shares(colour: Colour) -> [f32; 3] {
    colour.map(|part| (f32::from(part) / 0.255).round() / 1000.0)
}

/// Rounding keeps the file small, and the same on every machine.
fn short(length: f64) -> f32 {
    ((length * 10.0).round() / 10.0) as f32
}
