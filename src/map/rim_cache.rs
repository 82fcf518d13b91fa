//! What has been worked out of a surface's rims.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use crate::geometry::Rect;

const MOST_MARGINS_KEPT: usize = 8;

/// For each patch, its part of one rim.
pub(super) type Pieces = Box<[OnceLock<Box<[Rect]>>]>;

/// The rims by margin, the most recently made last.
#[derive(Default)]
pub(super) struct RimCache(Mutex<Vec<(f64, Arc<Pieces>)>>);

impl RimCache {
    pub fn pieces(&self, margin: f64, patches: usize) -> Arc<Pieces> {
        let mut rims = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, pieces)) = rims.iter().find(|(known, _)| *known == margin) {
            return Arc::clone(pieces);
        }
        if rims.len() == MOST_MARGINS_KEPT {
            rims.remove(0);
        }
        let pieces: Arc<Pieces> = Arc::new((0..patches).map(|_| OnceLock::new()).collect());
        rims.push((margin, Arc::clone(&pieces)));
        pieces
    }
}
