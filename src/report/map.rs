//! A map as things to draw, for the page and for the SVG.

use std::io;

use base64::{Engine, prelude::BASE64_STANDARD};
use geo::{Coord, LineString, Winding};
use image::{ExtendedColorType, ImageEncoder, codecs::png::PngEncoder};
use serde_json::{Value, json};

use super::lines::{points_of, steps, thinned};
use crate::proto;

/// Browsers refuse much larger images.
const MAX_IMAGE_SIDE: usize = 4096;

pub(super) struct Picture<'a> {
    /// Areas, then lanelets, then tracks.
    pub(super) strips: Vec<Strip<'a>>,
    /// Each line with its signal's id.
    pub(super) stop_lines: Vec<(&'a str, Vec<Coord>)>,
    pub(super) grid: Option<GridImage>,
}

/// The ground between two bounds. Those of a closed track end where they start. An area is all left bound.
pub(super) struct Strip<'a> {
    pub(super) lanelet_id: Option<&'a str>,
    pub(super) left: Vec<Coord>,
    pub(super) right: Vec<Coord>,
}

/// A black image whose opacity is the occupancy.
pub(super) struct GridImage {
    pub(super) url: String,
    /// Its first pixel's outer corner, and its edges from there along the first row and the first column.
    pub(super) corner: Coord,
    pub(super) row: Coord,
    pub(super) column: Coord,
}

impl<'a> Picture<'a> {
    pub(super) fn of(map: &'a proto::Map) -> io::Result<Self> {
        let bound = |line, closed: bool| {
            let mut points = thinned(&points_of(line));
            points.extend(points.first().copied().filter(|_| closed));
            points
        };
        let strip = |lanelet_id, left, right, closed| Strip {
            lanelet_id,
            left: bound(left, closed),
            right: bound(right, closed),
        };
        let lanelets = map.lanelets.iter().map(|lane| strip(Some(lane.id.as_str()), &lane.left, &lane.right, false));
        let tracks = map.tracks.iter().map(|track| strip(None, &track.left, &track.right, track.is_closed()));
        let areas = map.areas.iter().map(|area| {
            // A way out to each hole and back makes one outline of them all.
            let mut left = bound(&area.outline, true);
            let start = left.first().copied();
            for hole in &area.holes {
                let mut ring = LineString(points_of(&Some(hole.clone())));
                ring.close();
                if LineString(bound(&area.outline, true)).is_ccw() {
                    ring.make_cw_winding()
                } else {
                    ring.make_ccw_winding()
                }
                left.extend(ring.0.into_iter().chain(start));
            }
            Strip { lanelet_id: None, left, right: Vec::new() }
        });
        let grid = map.grid.as_ref().filter(|grid| grid.width > 0 && grid.height > 0);
        Ok(Self {
            strips: areas.chain(lanelets).chain(tracks).collect(),
            stop_lines: map.stop_lines.iter().map(|stop| (stop.signal_id.as_str(), points_of(&stop.line))).collect(),
            grid: grid.map(GridImage::of).transpose()?,
        })
    }

    pub(super) fn to_json(&self) -> Value {
        let strip =
            |strip: &Strip| json!({ "id": strip.lanelet_id, "left": steps(&strip.left), "right": steps(&strip.right) });
        let stop_line = |(signal, line): &(&str, Vec<Coord>)| json!({ "signal": signal, "line": steps(line) });
        let grid = |grid: &GridImage| json!({ "url": grid.url, "corner": grid.corner.x_y(), "row": grid.row.x_y(), "column": grid.column.x_y() });
        json!({
            "strips": self.strips.iter().map(strip).collect::<Vec<_>>(),
            "stopLines": self.stop_lines.iter().map(stop_line).collect::<Vec<_>>(),
            "grid": self.grid.as_ref().map(grid),
        })
    }
}

impl GridImage {
    fn of(grid: &proto::Grid) -> io::Result<Self> {
        let (columns, rows) = (grid.width as usize, grid.height as usize);
        let cells_per_pixel = columns.max(rows).div_ceil(MAX_IMAGE_SIDE);
        let (width, height) = (columns.div_ceil(cells_per_pixel), rows.div_ceil(cells_per_pixel));
        let occupied_from = crate::map::occupied_from(&grid.cells);
        let mut pixels = vec![0_u8; 2 * width * height];
        for (y, row) in grid.cells.chunks(columns).take(rows).enumerate() {
            for (x, &cell) in row.iter().enumerate() {
                let opacity = match cell {
                    crate::map::UNKNOWN => 60,
                    _ if cell >= occupied_from => 255,
                    _ => 0,
                };
                // The darkest cell wins, so that a thin wall survives shrinking.
                let pixel = &mut pixels[2 * (y / cells_per_pixel * width + x / cells_per_pixel) + 1];
                *pixel = opacity.max(*pixel);
            }
        }
        let mut png = Vec::new();
        let encoder = PngEncoder::new(&mut png);
        encoder.write_image(&pixels, width as u32, height as u32, ExtendedColorType::La8).map_err(io::Error::other)?;

        let origin = grid.origin.unwrap_or_default();
        let (sin, cos) = origin.yaw.sin_cos();
        let pixel = grid.resolution * cells_per_pixel as f64;
        Ok(Self {
            url: format!("data:image/png;base64,{}", BASE64_STANDARD.encode(png)),
            corner: Coord { x: origin.x, y: origin.y },
            row: Coord { x: cos, y: sin } * (pixel * width as f64),
            column: Coord { x: -sin, y: cos } * (pixel * height as f64 * if grid.top_down { -1.0 } else { 1.0 }),
        })
    }
}
