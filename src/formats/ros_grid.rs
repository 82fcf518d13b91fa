//! ROS occupancy maps: a YAML file, and the PGM, PNG or BMP image that it names.

use std::io::Cursor;

use image::{DynamicImage, GenericImageView, ImageDecoder, ImageReader, Rgba};

use super::{
    LoadedMap,
    document::Node,
    error::{ReadError, Result, Warnings},
    limits::{MAX_GRID_CELLS, MAX_IMAGE_BYTES},
    lines::within_reach,
    loaded::UNKNOWN,
    source::Source,
};
use crate::proto;

const FREE: u8 = 0;
const OCCUPIED: u8 = 100;
/// The shade in which every map saver of ROS writes an unknown cell.
const UNKNOWN_GREY: u8 = 205;

pub(super) fn read_map(tree: &Node, source: &Source, mut warnings: Warnings) -> Result<LoadedMap> {
    let resolution = tree.required("resolution", |node| node.within(1e-6..=1e4))?;
    let origin = tree.required("origin", pose)?;
    let mut shading = Shading::read(tree, &mut warnings)?;
    let file = tree.required("image", |node| {
        source.required_companion(node.text()?.trim()).map_err(|error| error.on_line(node.line))
    })?;
    let image = decode(&file.bytes).map_err(|error| error.in_file(&file.name))?;
    if shading.frees_unknown_grey() && has_unknown_grey(&image) {
        warnings.add(format_args!(
            "free_thresh {} would make the grey {UNKNOWN_GREY} free, in which ROS saves unknown cells: they stay unknown",
            shading.free
        ));
        shading.keeps_grey_unknown = true;
    }
    let (width, height) = image.dimensions();
    let grid =
        proto::Grid { resolution, origin: Some(origin), width, height, cells: shading.cells(&image), top_down: false };
    let map = proto::Map { grid: Some(grid), ..Default::default() };
    let frame =
        format!("the ROS map frame, in metres; the image's lower left corner is at ({}, {})", origin.x, origin.y);
    Ok(LoadedMap::new(map, "ROS occupancy map", &frame, warnings))
}

fn pose(node: &Node) -> Result<proto::Pose> {
    let (x, y, yaw) = match node.list()?.iter().map(Node::finite).collect::<Result<Vec<_>>>()?[..] {
        [x, y, yaw] => (x, y, yaw),
        [x, y] => (x, y, 0.0),
        _ => return Err(ReadError::at(node.line, "must be [x, y, yaw]")),
    };
    within_reach((x, y).into()).map_err(|error| error.on_line(node.line))?;
    Ok(proto::Pose { x, y, yaw })
}

fn decode(bytes: &[u8]) -> Result<DynamicImage> {
    let unreadable =
        |error: &dyn std::error::Error| ReadError::new(format_args!("not a sound PGM, PNG or BMP image: {error}"));
    let reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format().map_err(|error| unreadable(&error))?;
    let decoder = reader.into_decoder().map_err(|error| unreadable(&error))?;
    let (width, height) = decoder.dimensions();
    match u64::from(width) * u64::from(height) {
        0 => Err(ReadError::new("the image is empty")),
        cells if cells > MAX_GRID_CELLS => Err(ReadError::past_limit(MAX_GRID_CELLS, "grid cells")),
        _ if decoder.total_bytes() > MAX_IMAGE_BYTES => {
            Err(ReadError::past_limit(MAX_IMAGE_BYTES, "bytes in a decoded image"))
        }
        _ => DynamicImage::from_decoder(decoder).map_err(|error| unreadable(&error)),
    }
}

/// Whether that one grey stands out from the shades beside it, as it does not in a drawing with soft edges.
fn has_unknown_grey(image: &DynamicImage) -> bool {
    let mut exact = 0_u64;
    let mut beside = 0_u64;
    for (_, _, Rgba([red, green, blue, _])) in image.pixels() {
        if [red, green, blue] == [UNKNOWN_GREY; 3] {
            exact += 1;
        } else if green.abs_diff(UNKNOWN_GREY) <= 5 {
            beside += 1;
        }
    }
    exact > beside
}

#[derive(Clone, Copy)]
enum Mode {
    /// Free, occupied or unknown.
    Trinary,
    /// Shades between the thresholds are degrees of occupancy.
    Scale,
    /// A pixel's value is the cell's.
    Raw,
}

struct Shading {
    mode: Mode,
    negate: bool,
    occupied: f64,
    free: f64,
    keeps_grey_unknown: bool,
}

impl Shading {
    fn read(tree: &Node, warnings: &mut Warnings) -> Result<Self> {
        let mut threshold = |key, usual: f64| {
            tree.optional(key, |node| node.within(0.0..=1.0)).map(|given| {
                given.unwrap_or_else(|| {
                    warnings.add(format_args!("{key} is missing, and is taken as {usual}"));
                    usual
                })
            })
        };
        let (occupied, free) = (threshold("occupied_thresh", 0.65)?, threshold("free_thresh", 0.196)?);
        let mode = tree.optional("mode", |node| match node.text()?.to_ascii_lowercase().as_str() {
            "trinary" => Ok(Mode::Trinary),
            "scale" => Ok(Mode::Scale),
            "raw" => Ok(Mode::Raw),
            _ => Err(node.expected("trinary, scale or raw")),
        })?;
        let negate = tree.optional("negate", Node::boolean)?.unwrap_or(false);
        Ok(Self { mode: mode.unwrap_or(Mode::Trinary), negate, occupied, free, keeps_grey_unknown: false })
    }

    fn frees_unknown_grey(&self) -> bool {
        matches!(self.mode, Mode::Trinary) && !self.negate && self.cell(f64::from(UNKNOWN_GREY)) == FREE
    }

    /// Row by row from the image's bottom.
    fn cells(&self, image: &DynamicImage) -> Vec<u8> {
        let by_channel_sum: Vec<_> = (0..=3 * 255).map(|sum| self.cell(f64::from(sum) / 3.0)).collect();
        let mut cells = Vec::with_capacity(image.width() as usize * image.height() as usize);
        if let Some(grey) = image.as_luma8() {
            let rows = grey.as_raw().chunks_exact(image.width() as usize).rev();
            rows.for_each(|row| cells.extend(row.iter().map(|value| by_channel_sum[3 * usize::from(*value)])));
            return cells;
        }
        for y in (0..image.height()).rev() {
            cells.extend((0..image.width()).map(|x| match image.get_pixel(x, y) {
                Rgba([_, _, _, opacity]) if opacity < u8::MAX => UNKNOWN,
                Rgba([red, green, blue, _]) => {
                    by_channel_sum[usize::from(red) + usize::from(green) + usize::from(blue)]
                }
            }));
        }
        cells
    }

    fn cell(&self, value: f64) -> u8 {
        let darkness = if self.negate { value } else { 255.0 - value } / 255.0;
        match self.mode {
            Mode::Raw => Some(value.round() as u8).filter(|value| *value <= OCCUPIED).unwrap_or(UNKNOWN),
            _ if darkness >= self.occupied => OCCUPIED,
            _ if self.keeps_grey_unknown && value == f64::from(UNKNOWN_GREY) => UNKNOWN,
            _ if darkness <= self.free => FREE,
            Mode::Trinary => UNKNOWN,
            Mode::Scale => (100.0 * (darkness - self.free) / (self.occupied - self.free)).round() as u8,
        }
    }
}
