//! Lanelets, tracks and the grid: indexed once, never changed, and shared by all monitors.

mod area;
mod centre_line;
mod grid;
mod lanes;
mod links;
mod rim;
mod rim_cache;
mod road;
mod source;
mod strip;
mod surface;
mod triangulation;
mod whereabouts;

pub use area::{MOST_CORNERS, area_strips};
pub use centre_line::CentreLine;
pub use grid::{Grid, UNKNOWN, occupied_from};
pub use lanes::{Bend, Lane, Lanes, WIDEST_BEND};
pub use links::TooManyLinks;
pub use road::{Road, StopLine};
pub use source::{Lanelet, StopLineSource};
pub use strip::Strip;
pub use surface::Surface;

use crate::geometry::Segment;

pub struct Map {
    pub road: Option<Road>,
    pub tracks: Option<Surface>,
    pub grid: Option<Grid>,
    /// The parts of every line at which traffic waits, for a signal or for a sign.
    pub waiting_lines: Vec<Segment>,
}

impl Map {
    /// An estimate.
    pub fn memory_bytes(&self) -> usize {
        self.road.as_ref().map_or(0, Road::memory_bytes)
            + self.tracks.as_ref().map_or(0, Surface::memory_bytes)
            + self.grid.as_ref().map_or(0, Grid::memory_bytes)
            + size_of_val(&*self.waiting_lines)
    }
}

/// The ground inside some tracks, each with whether it is closed.
pub fn track_surface(tracks: Vec<(Strip, bool)>) -> Surface {
    let mut surface = surface::SurfaceBuilder::default();
    for (track, closed) in tracks {
        if closed {
            surface.add(&track.closed(), None);
        } else {
            for strip in [track.before_start(), track.after_end(), track] {
                surface.add(&strip, None);
            }
        }
    }
    surface.finish()
}
