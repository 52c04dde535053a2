//! Reads each kind of figure back from its drawing, as a reader would: by the labels on its axes.

use super::drawing::{Anchor, At, Shape};
use super::*;

fn drawn(plot: Plot) -> Drawing {
    Figure { name: String::new(), title: "a <title> é λ".into(), plot }.drawing(Lettering::Any)
}

fn label(drawing: &Drawing, wanted: &str, side: Anchor) -> At {
    let place = |shape: &Shape| match shape {
        Shape::Text { at, anchor, text, .. } if text == wanted && *anchor == side => {
            Some((at.0, at.1 - canvas::TO_BASELINE))
        }
        _ => None,
    };
    drawing.shapes.iter().find_map(place).unwrap_or_else(|| panic!("no label {wanted}"))
}

fn x(drawing: &Drawing, text: &str) -> f64 {
    label(drawing, text, Anchor::Middle).0
}

fn y(drawing: &Drawing, text: &str) -> f64 {
    label(drawing, text, Anchor::End).1
}

#[track_caller]
fn assert_at(found: &[At], expected: &[At]) {
    let is_near = |(a, b): (&At, &At)| (a.0 - b.0).hypot(a.1 - b.1) < 0.01;
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(is_near),
        "{found:?} {expected:?}"
    );
}

fn lines() -> Lines {
    let point = |x, y: f64| Point { x, y, band: Some((y - 0.1, y + 0.1)) };
    let points = vec![point(10.0, 0.5), point(1000.0, 0.2)];
    let series = vec![Series { name: "A".into(), style: Style::Own(1), points }];
    Lines { x: Axis::logarithmic("x"), y: Axis::linear("y"), has_steps: true, series }
}

#[test]
fn a_line_and_its_band_pass_through_their_values() {
    let drawing = drawn(Plot::Lines(lines()));
    let at = |a, b| (x(&drawing, a), y(&drawing, b));
    assert!(at("10", "0.5").0 < at("1k", "0.2").0 && at("10", "0.5").1 < at("1k", "0.2").1);
    assert_at(
        &[(x(&drawing, "100"), 0.0)],
        &[(f64::midpoint(x(&drawing, "10"), x(&drawing, "1k")), 0.0)],
    );
    let mut own = drawing.shapes.iter().filter_map(|shape| match shape {
        Shape::Line { points, stroke } if stroke.colour == COLOURS[1] => Some(points),
        Shape::Area { corners, colour, .. } if *colour == COLOURS[1] => Some(corners),
        _ => None,
    });
    let band =
        [("10", "0.4"), ("1k", "0.4"), ("1k", "0.1"), ("1k", "0.3"), ("1k", "0.6"), ("10", "0.6")];
    assert_at(own.next().unwrap(), &band.map(|(a, b)| at(a, b)));
    assert_at(own.next().unwrap(), &[at("10", "0.5"), at("1k", "0.5"), at("1k", "0.2")]);
}

#[test]
fn a_dot_lies_in_its_row_at_its_value_and_its_area_is_its_share() {
    let jobs = |value, share| Mark::Jobs { value, share };
    let row = |name: &str, marks| Row { name: name.into(), style: Style::Own(0), marks };
    let rows = vec![
        row("A", vec![jobs(Some(2.0), 0.8), jobs(None, 0.2)]),
        row("B", vec![Mark::Mean { value: 3.0, low: 1.0, high: 4.0 }, Mark::Published(2.0)]),
    ];
    let drawing = drawn(Plot::Dots(Dots { x: Axis::linear("x"), rows }));
    let at = |a, b| (x(&drawing, a), y(&drawing, b));
    let mut dots = vec![];
    let mut bars = vec![];
    for shape in &drawing.shapes {
        match shape {
            Shape::Dot { at, radius, .. } => dots.push((*at, *radius)),
            Shape::Line { points, stroke } if stroke.width > 1.0 => bars.push(points),
            _ => {}
        }
    }
    let centres: Vec<At> = dots.iter().map(|dot| dot.0).collect();
    assert_at(&centres, &[at("2", "A"), at("unsolved", "A"), at("3", "B")]);
    assert!((dots[0].1 / dots[1].1 - 2.0).abs() < 1e-9);
    assert_at(bars[0], &[at("1", "B"), at("4", "B")]);
    let [from, to] = [bars[1][0], bars[1][1]];
    assert_at(&[(f64::midpoint(from.0, to.0), f64::midpoint(from.1, to.1))], &[at("2", "B")]);
}

#[test]
fn a_heat_map_s_cell_lies_under_its_labels_and_is_shaded_on_the_given_range() {
    let cell = |down: &str, across: &str, figure| {
        ([down, across].map(|text| crate::registry::Value::Text(text.into())), figure)
    };
    let entries = vec![cell("a", "p", 0.0), cell("a", "q", 2000.0), cell("b", "p", 4000.0)];
    let titles = ["down", "across", "figure"].map(Into::into);
    let drawing = drawn(Plot::HeatMap(HeatMap { titles, entries, range: (0.0, 8000.0) }));
    for (down, across, text) in [("a", "p", "0"), ("a", "q", "2k"), ("b", "p", "4k")] {
        assert_at(
            &[label(&drawing, text, Anchor::Middle)],
            &[(x(&drawing, across), y(&drawing, down))],
        );
    }
    let reds = drawing.shapes.iter().filter_map(|shape| match shape {
        Shape::Area { colour, .. } => Some(colour[0]),
        _ => None,
    });
    assert_eq!(Vec::from_iter(reds), [236, 179, 122]);
}

#[test]
fn close_values_get_labels_that_differ() {
    for values in [[2.1581, 2.1587], [343_592.0, 343_605.0], [5.0, 5.0], [0.0, 2e7]] {
        let ticks = scale::AxisScale::new(values, false).ticks();
        assert!(ticks[0].0 <= values[0] && values[1] <= ticks[ticks.len() - 1].0);
        assert!(
            ticks.len() > 1 && ticks.windows(2).all(|pair| pair[0].1 != pair[1].1),
            "{ticks:?}"
        );
    }
}

#[test]
fn the_three_files_have_the_same_points_and_keep_names_as_text() {
    let figure = crate::output::LineFigure {
        title: "a <title> λ".into(),
        x_title: "generation".into(),
        y_title: "best".into(),
        logarithmic_x: false,
        series: vec![("A".into(), vec![(0.0, 4.0), (1234567.0, 0.5)])],
    };
    let [svg, pdf, csv] =
        figure.files(Dialect::Comma).map(|(_, bytes)| String::from_utf8_lossy(&bytes).into_owned());
    assert_eq!(csv, "series,generation,best\nA,0,4\nA,1234567,0.5\n");
    assert!(
        svg.contains(">a &lt;title&gt; λ<") && pdf.contains("(a <title> ) Tj\n/S 11 Tf\n(l) Tj")
    );
    let first = svg.split("<circle cx=\"").nth(1).unwrap().split('"').collect::<Vec<_>>();
    let [x, y] = [first[0], first[2]].map(|length| length.parse::<f64>().unwrap());
    assert!(
        svg.contains(&format!("points=\"{x:.1},{y:.1} ")) && pdf.contains(&format!("{x} {y} m"))
    );
}

#[test]
fn a_pdf_sets_what_its_fonts_have_and_spells_out_the_rest() {
    let shown = Lettering::Standard.shown("(μ+λ) – Dvor\u{30c}ák’s “Łódź” x₂ ≤ n²·10⁻¹² 東");
    assert_eq!(shown, "(μ+λ) – Dvořák’s “Łódź” x2 ≤ n²·10^−12 [U+6771]");
    let glyph = |c| lettering::Glyph::of(c).map(|glyph| (glyph.font, glyph.code)).unwrap();
    use lettering::Font::{Extended, Helvetica, Symbol};
    assert_eq!(['–', 'é', 'μ'].map(glyph), [(Helvetica, 150), (Helvetica, 233), (Symbol, b'm')]);
    let (font, code) = glyph('ř');
    assert_eq!((font, font_tables::EXTENDED[usize::from(code)].1), (Extended, "rcaron"));
}

#[test]
fn no_text_crosses_the_edge_of_the_page() {
    for name in ["東京タブー".to_owned(), "Жук ".repeat(9), "—".repeat(70), "Wide".repeat(30)]
    {
        let text = |end: &str| crate::registry::Value::Text(format!("{name}{end}"));
        let mut lines = Lines { x: Axis::linear(&name), y: Axis::linear(&name), ..lines() };
        lines.series[0].name = name.clone();
        let marks = vec![Mark::Published(2.0)];
        let rows = vec![Row { name: name.clone(), style: Style::Own(0), marks }];
        let entries = vec![([text("a"), text("b")], 1.0), ([text("c"), text("d")], 2.0)];
        let map = HeatMap { titles: [(); 3].map(|()| name.clone()), entries, range: (0.0, 2.0) };
        let dots = Dots { x: Axis::linear(&name), rows };
        for plot in [Plot::Lines(lines), Plot::Dots(dots), Plot::HeatMap(map)] {
            let figure = Figure { name: String::new(), title: name.clone(), plot };
            for drawing in [Lettering::Any, Lettering::Standard].map(|l| figure.drawing(l)) {
                for shape in &drawing.shapes {
                    let Shape::Text { at: (x, y), anchor, text, .. } = shape else { continue };
                    let width = lettering::width(text);
                    let (start, page) = match anchor {
                        Anchor::Start => (*x, drawing.width),
                        Anchor::Middle => (x - width / 2.0, drawing.width),
                        Anchor::End => (x - width, drawing.width),
                        Anchor::Upwards => (y - width / 2.0, drawing.height),
                    };
                    assert!(start > -0.01 && start + width < page + 0.01, "{text}");
                }
            }
        }
    }
}

#[test]
fn a_spelt_out_name_gets_the_room_to_stay_whole() {
    let row =
        Row {
            name: "東京タブー".into(), style: Style::Own(0), marks: vec![Mark::Published(2.0)]
        };
    let plot = Plot::Dots(Dots { x: Axis::linear("x"), rows: vec![row] });
    let figure = Figure { name: String::new(), title: String::new(), plot };
    let names =
        figure.drawing(Lettering::Standard).shapes.into_iter().filter_map(|shape| match shape {
            Shape::Text { anchor: Anchor::End, text, .. } => Some(text),
            _ => None,
        });
    assert_eq!(String::from_iter(names), "[U+6771][U+4EAC][U+30BF][U+30D6][U+30FC]");
}
