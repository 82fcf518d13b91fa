//! The paths that one member of a fleet has predicted, for the others who believe the same of an object.

use std::{
    collections::HashMap,
    sync::{
        Arc, OnceLock,
        atomic::{AtomicUsize, Ordering},
    },
};

use super::{basis::Basis, paths::Paths, track::Belief};
use crate::{
    map::Map,
    scene::{Tracked, Traffic},
};

/// Members that began to track an object at different times may differ. This many beliefs are kept for each.
const BELIEFS: usize = 3;
/// No more poses are kept in all, which take about 25 MB.
const MOST_POSES: usize = 400_000;

/// For the objects of one scene, which has one set of red signals or none.
pub struct SharedPaths {
    by_id: HashMap<Arc<str>, [OnceLock<Box<Entry>>; BELIEFS]>,
    poses: AtomicUsize,
}

/// One member's access to them.
#[derive(Clone, Copy)]
pub struct Sharing<'a> {
    pub paths: &'a SharedPaths,
    pub map: Option<&'a Arc<Map>>,
}

/// An object's paths, with all else that they depend on.
struct Entry {
    belief: Belief,
    horizon: f64,
    map: Option<Arc<Map>>,
    traffic: Traffic,
    bases: Vec<Basis>,
    steps: usize,
}

impl SharedPaths {
    pub fn new(traffic: &Traffic) -> Self {
        let by_id = traffic.aged(0.0).map(|object| (object.shared_id(), Default::default())).collect();
        Self { by_id, poses: AtomicUsize::new(0) }
    }
}

impl Sharing<'_> {
    /// Leaves `paths` as `predict` does, which adds the object.
    pub(super) fn add(self, paths: &mut Paths, object: Tracked, belief: &Belief, predict: impl FnOnce(&mut Paths)) {
        // Who gives way depends on the ego.
        let is_shared = paths.lanes.is_none_or(|lanes| !lanes.know_right_of_way);
        let Some(entries) = self.paths.by_id.get(object.id()).filter(|_| is_shared) else { return predict(paths) };
        let fits = |entry: &&Entry| {
            entry.belief == *belief
                && entry.horizon == paths.horizon
                && entry.map.as_ref().map(Arc::as_ptr) == self.map.map(Arc::as_ptr)
        };
        if let Some(entry) = entries.iter().filter_map(|entry| entry.get().map(Box::as_ref)).find(fits) {
            // The same steps as if it had been worked out here, so that no refusal depends on who came first.
            paths.effort.spend(entry.steps);
            paths.traffic.add_copy(&entry.traffic, 0);
            return paths.bases.extend_from_slice(&entry.bases);
        }
        let (steps, bases, poses) = (paths.effort.left(), paths.bases.len(), paths.traffic.point_count());
        predict(paths);
        if let Some(free) = entries.iter().find(|entry| entry.get().is_none())
            && !paths.effort.is_spent()
            && self.paths.poses.fetch_add(paths.traffic.point_count() - poses, Ordering::Relaxed) < MOST_POSES
        {
            _ = free.set(Box::new(Entry {
                belief: *belief,
                horizon: paths.horizon,
                map: self.map.cloned(),
                traffic: paths.traffic.subset(&[paths.traffic.object_count() - 1]),
                bases: paths.bases[bases..].to_vec(),
                steps: steps - paths.effort.left(),
            }));
        }
    }
}
