//! What reading and indexing a map will take, told before either begins. The factors are measured peaks, rounded up.

use std::io::Cursor;

use prost::Message;

use crate::proto;

/// For each byte of a file's text.
const READING_TEXT: usize = 4;
/// A tree of values takes more than a stream of elements.
const READING_JSON: usize = 12;
/// For each byte of a zip archive, whose text is about ten times as long.
const READING_ZIP: usize = 10 * READING_TEXT;
/// For each pixel: decoded with up to four channels, and as a cell.
const READING_PIXEL: usize = 5;
/// For each byte of a grid: encoded for its id, and encoded to be kept.
const INDEXING_GRID: usize = 2;
/// For each byte of lanelets and tracks, which become triangles, edges and trees.
const INDEXING_SHAPES: usize = 30;

pub(crate) fn to_read(file: &proto::MapFile) -> usize {
    let parts = file.companions.values().chain([&file.content]);
    parts.map(|bytes| to_read_part(bytes)).fold(0, usize::saturating_add)
}

fn to_read_part(bytes: &[u8]) -> usize {
    let image = image::ImageReader::new(Cursor::new(bytes)).with_guessed_format().ok();
    if let Some((width, height)) = image.and_then(|image| image.into_dimensions().ok()) {
        return (width as usize).saturating_mul(height as usize).saturating_mul(READING_PIXEL);
    }
    match bytes {
        // gzip ends with the size of what it holds.
        [0x1f, 0x8b, .., a, b, c, d] => {
            (u32::from_le_bytes([*a, *b, *c, *d]) as usize).max(bytes.len()).saturating_mul(1 + READING_TEXT)
        }
        [b'P', b'K', ..] => bytes.len() * READING_ZIP,
        _ if bytes.trim_ascii_start().starts_with(b"{") => bytes.len() * READING_JSON,
        _ => bytes.len() * READING_TEXT,
    }
}

/// With the map itself.
pub(crate) fn to_index(map: &proto::Map) -> usize {
    let cells = map.grid.as_ref().map_or(0, |grid| grid.cells.len());
    cells * (1 + INDEXING_GRID) + (map.encoded_len() - cells) * (1 + INDEXING_SHAPES)
}
