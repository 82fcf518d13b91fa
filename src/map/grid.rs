//! An occupancy grid, as rows of bits.

use std::ops::Range;

use crate::geometry::{Aabb, Effort, Pose, Rect, Segment, Vec2};

pub const UNKNOWN: u8 = 255;
const WORD: usize = u64::BITS as usize;

/// The least value that is occupied. A grid of only 0 and 1 is binary, and an unknown cell must not undo that.
pub fn occupied_from(cells: &[u8]) -> u8 {
    if cells.iter().all(|&cell| cell <= 1 || cell == UNKNOWN) { 1 } else { 50 }
}

pub struct Grid {
    origin: Pose,
    /// One cell's size along the origin's axes. Its y is negative if rows run downward.
    cell: Vec2,
    width: usize,
    height: usize,
    occupied: Vec<u64>,
    occupied_or_unknown: Vec<u64>,
}

impl Grid {
    /// `cells` holds whole rows of `width`.
    pub fn new(origin: Pose, resolution: f64, top_down: bool, width: usize, cells: &[u8]) -> Self {
        let occupied_from = occupied_from(cells);
        let bits = |highest: u8| -> Vec<u64> {
            let blocked = |&cell: &u8| u64::from((occupied_from..=highest).contains(&cell));
            let words = cells.chunks(width).flat_map(|row| row.chunks(WORD));
            words.map(|word| word.iter().rev().fold(0, |bits, cell| bits << 1 | blocked(cell))).collect()
        };
        Self {
            origin,
            cell: Vec2::new(resolution, if top_down { -resolution } else { resolution }),
            width,
            height: cells.len() / width,
            occupied: bits(UNKNOWN - 1),
            occupied_or_unknown: bits(UNKNOWN),
        }
    }

    /// All that it covers.
    pub fn extent(&self) -> Rect {
        self.block(0..self.width, 0..self.height)
    }

    /// Visits each run of blocked cells in a row that `region` touches.
    pub fn visit_blocked(&self, region: &Rect, unknown_blocks: bool, effort: &Effort, mut visitor: impl FnMut(&Rect)) {
        let bits = if unknown_blocks { &self.occupied_or_unknown } else { &self.occupied };
        let corners = region.corners().map(|corner| self.origin.to_local(corner));
        let corners = corners.map(|local| Vec2::new(local.x / self.cell.x, local.y / self.cell.y));
        let bounds = Aabb::around(corners);
        let words_in_row = self.width.div_ceil(WORD);
        for row in indices(bounds.min.y, bounds.max.y, self.height) {
            let (from, to) = span_in_row(&corners, row as f64);
            let mut columns = indices(from, to, self.width);
            if !effort.spend(1 + columns.len() / WORD) {
                return;
            }
            let words = &bits[row * words_in_row..][..words_in_row];
            while let Some(start) = first_with(true, words, columns.clone()) {
                columns.start = first_with(false, words, start..columns.end).unwrap_or(columns.end);
                visitor(&self.block(start..columns.start, row..row + 1));
            }
        }
    }

    /// The cells of a run, one by one.
    pub fn cells_of(&self, run: &Rect) -> impl Iterator<Item = Rect> {
        let (size, run) = (self.cell.x, *run);
        (0..(2.0 * run.half.x / size).round() as usize).map(move |cell| Rect {
            pose: run.pose.advanced((cell as f64 + 0.5) * size - run.half.x),
            half: Vec2::new(size / 2.0, size / 2.0),
        })
    }

    fn block(&self, columns: Range<usize>, rows: Range<usize>) -> Rect {
        let corner = |column: usize, row: usize| Vec2::new(column as f64 * self.cell.x, row as f64 * self.cell.y);
        Rect::in_frame(self.origin, Aabb::around([corner(columns.start, rows.start), corner(columns.end, rows.end)]))
    }

    pub(super) fn memory_bytes(&self) -> usize {
        2 * size_of_val(&*self.occupied)
    }
}

/// The cells, of `count`, that a span of coordinates touches. The casts saturate.
fn indices(from: f64, to: f64, count: usize) -> Range<usize> {
    from as usize..((to + 1.0) as usize).min(count)
}

/// The least and greatest x of a convex polygon between `row` and `row + 1`.
fn span_in_row(corners: &[Vec2; 4], row: f64) -> (f64, f64) {
    let mut span = (f64::INFINITY, f64::NEG_INFINITY);
    for side in Segment::ring(corners) {
        let (low, high) = if side.start.y <= side.end.y { (side.start, side.end) } else { (side.end, side.start) };
        if high.y < row || low.y > row + 1.0 {
            continue;
        }
        let x_at = |y: f64| low.x + (high.x - low.x) * (y - low.y) / (high.y - low.y);
        let first = if low.y < row { x_at(row) } else { low.x };
        let last = if high.y > row + 1.0 { x_at(row + 1.0) } else { high.x };
        span = (span.0.min(first).min(last), span.1.max(first).max(last));
    }
    span
}

/// The first of `columns` whose bit is `set`.
fn first_with(set: bool, words: &[u64], mut columns: Range<usize>) -> Option<usize> {
    while !columns.is_empty() {
        let word = words[columns.start / WORD];
        let rest = (if set { word } else { !word }) >> (columns.start % WORD);
        if rest != 0 {
            return Some(columns.start + rest.trailing_zeros() as usize).filter(|found| *found < columns.end);
        }
        columns.start = (columns.start / WORD + 1) * WORD;
    }
    None
}
