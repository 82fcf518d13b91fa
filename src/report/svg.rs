//! A map as an SVG picture: north up, one unit a metre.

use std::io::{self, Write};

use geo::{BoundingRect, Coord, LineString, Rect};

use super::map::{Picture, Strip};
use crate::proto;

/// The picture's longer side, in pixels.
const SIZE: f64 = 1600.0;

pub(crate) fn map_svg(map: &proto::Map, out: &mut impl Write) -> io::Result<()> {
    let picture = Picture::of(map)?;
    let bounds = bounds(&picture);
    let pixel = bounds.width().max(bounds.height()).max(1.0) / SIZE;
    let margin = 40.0 * pixel;
    let (width, height) = (bounds.width() + 2.0 * margin, bounds.height() + 2.0 * margin);
    // Viewers draw in single precision, so coordinates are counted from the picture's corner.
    let place = |point: Coord| (point.x - bounds.min().x + margin, bounds.max().y - point.y + margin);
    let text_of = |points: &mut dyn Iterator<Item = &Coord>| {
        points.map(|&point| place(point)).map(|(x, y)| format!("{x:.2},{y:.2}")).collect::<Vec<_>>().join(" ")
    };

    let (pixels_wide, pixels_high) = (width / pixel, height / pixel);
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{pixels_wide:.0}" height="{pixels_high:.0}" "#)?;
    writeln!(out, r#"viewBox="0 0 {width:.3} {height:.3}" stroke-width="{pixel}" stroke-linejoin="round">"#)?;
    writeln!(out, r##"<rect width="100%" height="100%" fill="#fff"/>"##)?;
    if let Some(grid) = &picture.grid {
        let ((x, y), row, column) = (place(grid.corner), grid.row, grid.column);
        write!(out, r#"<image width="1" height="1" preserveAspectRatio="none" href="{}" "#, grid.url)?;
        writeln!(out, r#"transform="matrix({} {} {} {} {x} {y})"/>"#, row.x, -row.y, column.x, -column.y)?;
    }
    writeln!(out, r##"<g fill="#dde3ec">"##)?;
    for strip in &picture.strips {
        let outline = text_of(&mut strip.left.iter().chain(strip.right.iter().rev()));
        let title = strip.lanelet_id.map_or(if strip.right.is_empty() { "area" } else { "track" }.into(), |id| {
            format!("lanelet {}", escaped(id))
        });
        writeln!(out, r#"<polygon points="{outline}"><title>{title}</title></polygon>"#)?;
    }
    writeln!(out, r##"</g><g fill="none" stroke="#66738a">"##)?;
    for strip in &picture.strips {
        for line in [&strip.left, &strip.right, &arrow(strip)].into_iter().filter(|line| !line.is_empty()) {
            writeln!(out, r#"<polyline points="{}"/>"#, text_of(&mut line.iter()))?;
        }
    }
    writeln!(out, r##"</g><g fill="none" stroke="#c2255c" stroke-width="{}">"##, 3.0 * pixel)?;
    for (signal, line) in &picture.stop_lines {
        let (line, signal) = (text_of(&mut line.iter()), escaped(signal));
        writeln!(out, r#"<polyline points="{line}"><title>signal {signal}</title></polyline>"#)?;
    }
    let bar = 10_f64.powf((300.0 * pixel).log10().floor());
    let (baseline, font) = (height - 14.0 * pixel, 14.0 * pixel);
    writeln!(out, r##"</g><path d="M{margin} {baseline}h{bar}" stroke="#222" stroke-width="{}"/>"##, 2.0 * pixel)?;
    let (x, y) = (margin + bar + font / 2.0, baseline + font / 3.0);
    writeln!(out, r#"<text x="{x}" y="{y}" font-family="sans-serif" font-size="{font}">{bar} m</text></svg>"#)
}

fn bounds(picture: &Picture) -> Rect {
    let strips = picture.strips.iter().flat_map(|strip| strip.left.iter().chain(&strip.right));
    let stop_lines = picture.stop_lines.iter().flat_map(|(_, line)| line);
    let grid = picture.grid.iter().flat_map(|grid| {
        [grid.corner, grid.corner + grid.row, grid.corner + grid.column, grid.corner + grid.row + grid.column]
    });
    let all: LineString = strips.chain(stop_lines).copied().chain(grid).collect();
    all.bounding_rect().unwrap_or(Rect::new(Coord::zero(), Coord::zero()))
}

/// A chevron at the start of a strip, pointing the way that it is driven.
fn arrow(strip: &Strip) -> Vec<Coord> {
    let (Some(&left), Some(&right)) = (strip.left.first(), strip.right.first()) else { return Vec::new() };
    let across = (left - right) * 0.2;
    let (middle, ahead) = ((left + right) / 2.0, Coord { x: across.y, y: -across.x });
    vec![middle + across, middle + ahead * 1.5, middle - across]
}

/// XML cannot hold control characters, even as references.
fn escaped(text: &str) -> String {
    let is_allowed = |c: &char| !c.is_control() && !matches!(c, '\u{fffe}' | '\u{ffff}');
    quick_xml::escape::escape(text.chars().filter(is_allowed).collect::<String>()).into_owned()
}
