//! A map, validated and indexed.

use std::{fmt, sync::Arc};

use super::{
    InputError, Limits,
    limits::at_most,
    map_id,
    values::{Magnitude, SIZE, SPEED, each, name, unique_ids},
};
use crate::{
    geometry::Segment,
    map::{
        Grid, Lanelet, MOST_CORNERS, Map, Road, StopLineSource, Strip, TooManyLinks, UNKNOWN, area_strips,
        track_surface,
    },
    proto,
};

/// A map that is validated and indexed once, and shared by any number of monitors.
pub struct IndexedMap {
    id: String,
    pub(super) former_ids: Vec<String>,
    memory_bytes: usize,
    pub(super) map: Arc<Map>,
}

impl IndexedMap {
    /// Validates and indexes `map`. It takes long for a city: keep it off async threads.
    pub fn new(map: &proto::Map, limits: &Limits) -> Result<Self, InputError> {
        Self::with_id(Self::id_of(map), map, limits)
    }

    /// For a caller that has hashed `map` already: `id` is its [`id_of`](Self::id_of).
    pub(crate) fn with_id(id: String, map: &proto::Map, limits: &Limits) -> Result<Self, InputError> {
        if map.lanelets.is_empty() && map.tracks.is_empty() && map.grid.is_none() {
            return Err(InputError::new("map", "is empty: it needs lanelets, tracks or a grid"));
        }
        let indexed = index(map, limits.coordinate()).map_err(|error| error.within("map"))?;
        Ok(Self {
            id,
            former_ids: map_id::former_ids(map),
            memory_bytes: indexed.memory_bytes(),
            map: Arc::new(indexed),
        })
    }

    /// The id that `map` gets: a hash of its content, in hex.
    pub fn id_of(map: &proto::Map) -> String {
        map_id::id_of(map)
    }

    /// The hash of its content, in hex.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// About how much memory the index takes, in bytes.
    pub fn memory_bytes(&self) -> usize {
        self.memory_bytes
    }
}

impl fmt::Debug for IndexedMap {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("IndexedMap").field("id", &self.id).finish_non_exhaustive()
    }
}

impl proto::Track {
    /// Whether its ends join, as it says or else as its shape suggests.
    pub(crate) fn is_closed(&self) -> bool {
        let by_shape = || strip(&self.left, &self.right, super::values::ANY).is_ok_and(|strip| strip.looks_closed());
        self.closed.unwrap_or_else(by_shape)
    }
}

fn index(map: &proto::Map, coordinate: Magnitude) -> Result<Map, InputError> {
    let lanelets = each("lanelets", &map.lanelets, |it| {
        Ok(Lanelet {
            id: name("id", &it.id)?,
            strip: strip(&it.left, &it.right, coordinate)?,
            successors: it.successors.clone(),
            two_way: it.two_way,
            speed_limit: it.speed_limit.map(|limit| SPEED.number("speed_limit", limit)).transpose()?,
            yields_to: it.yields_to.clone(),
        })
    })?;
    unique_ids("lanelets", map.lanelets.iter().map(|lanelet| lanelet.id.as_str()))?;
    let stop_lines = each("stop_lines", &map.stop_lines, |it| {
        let points = coordinate.line("line", it.line.as_ref(), 2)?;
        Ok(StopLineSource {
            signal_id: name("signal_id", &it.signal_id)?,
            points,
            lanelets: it.lanelets.clone(),
            toward: it.toward.clone(),
        })
    })?;
    let at_signs = each("waiting_lines", &map.waiting_lines, |it| coordinate.line("", Some(it), 2))?;
    let all_lines = stop_lines.iter().map(|it| &it.points).chain(&at_signs);
    let waiting_lines = all_lines.flat_map(|points| Segment::chain(points)).collect();
    // Each governed lanelet is searched for its direction at the line.
    let longest = lanelets.iter().map(|it| it.strip.left.len() + it.strip.right.len()).max().unwrap_or(0);
    let searched = stop_lines.iter().map(|it| it.lanelets.len()).sum::<usize>().saturating_mul(longest);
    at_most("stop_lines", searched, "points of governed lanelets", ("on those", 1_000_000_000))?;
    let tracks = each("tracks", &map.tracks, |it| Ok((strip(&it.left, &it.right, coordinate)?, it.is_closed())))?;
    let grid = map.grid.as_ref().map(|it| grid(it, coordinate)).transpose().map_err(|error| error.within("grid"))?;
    let areas = each("areas", &map.areas, |it| area(it, coordinate))?.concat();
    let road = (!lanelets.is_empty()).then(|| Road::new(lanelets, stop_lines, &areas)).transpose();
    let road = road.map_err(|TooManyLinks { lanelet, limit }| {
        InputError::new(format!("lanelets[{lanelet}]"), format!("more than {limit} bounds start at one of its corners"))
    })?;
    Ok(Map { road, tracks: (!tracks.is_empty()).then(|| track_surface(tracks)), grid, waiting_lines })
}

fn strip(left: &Option<proto::Line>, right: &Option<proto::Line>, coordinate: Magnitude) -> Result<Strip, InputError> {
    Ok(Strip::new(coordinate.line("left", left.as_ref(), 2)?, coordinate.line("right", right.as_ref(), 2)?))
}

fn area(area: &proto::DrivableArea, coordinate: Magnitude) -> Result<Vec<Strip>, InputError> {
    let corners = area.outline.iter().chain(&area.holes).map(|ring| ring.x.len()).sum();
    at_most("outline", corners, "corners", ("on an area", MOST_CORNERS))?;
    let holes = each("holes", &area.holes, |hole| coordinate.line("", Some(hole), 3))?;
    Ok(area_strips(&coordinate.line("outline", area.outline.as_ref(), 3)?, &holes))
}

fn grid(grid: &proto::Grid, coordinate: Magnitude) -> Result<Grid, InputError> {
    const FINEST: f64 = 1e-6;
    if SIZE.positive("resolution", grid.resolution)? < FINEST {
        return Err(InputError::new("resolution", format!("must be at least {FINEST:e}, got {:e}", grid.resolution)));
    }
    let origin = grid.origin.unwrap_or_default();
    let origin = coordinate.pose(origin.x, origin.y, origin.yaw).map_err(|error| error.within("origin"))?;
    if let Some((field, _)) = [("width", grid.width), ("height", grid.height)].into_iter().find(|(_, size)| *size == 0)
    {
        return Err(InputError::new(field, "must be positive, got 0"));
    }
    if grid.cells.len() as u64 != u64::from(grid.width) * u64::from(grid.height) {
        let cause = format!("has {} cells, but the grid is {} by {}", grid.cells.len(), grid.width, grid.height);
        return Err(InputError::new("cells", cause));
    }
    if let Some(index) = grid.cells.iter().position(|&cell| cell > 100 && cell != UNKNOWN) {
        let cause = format!("must be from 0 to 100, or {UNKNOWN} for unknown, got {}", grid.cells[index]);
        return Err(InputError::new(format!("cells[{index}]"), cause));
    }
    Ok(Grid::new(origin, grid.resolution, grid.top_down, grid.width as usize, &grid.cells))
}
