//! The monitors that have an id and outlive a call.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use tonic::Status;

use crate::server::supervisor::Supervisor;

/// A monitor that calls take turns at, in the order in which they came.
pub(crate) type SharedSupervisor = Arc<tokio::sync::Mutex<Supervisor>>;

struct Entry {
    supervisor: SharedSupervisor,
    last_used: Instant,
}

#[derive(Default)]
pub(crate) struct Monitors(Mutex<HashMap<String, Entry>>);

impl Monitors {
    /// Keeps `supervisor`, and returns its id: 128 random bits, since whoever knows it can steer the monitor.
    pub(crate) fn insert(&self, supervisor: Supervisor) -> Result<String, Status> {
        let mut random = [0; 16];
        getrandom::fill(&mut random).map_err(|error| Status::internal(format!("no randomness for an id: {error}")))?;
        let id = format!("{:032x}", u128::from_le_bytes(random));
        let entry = Entry { supervisor: Arc::new(supervisor.into()), last_used: Instant::now() };
        self.lock().insert(id.clone(), entry);
        Ok(id)
    }

    pub(crate) fn get(&self, id: &str) -> Result<SharedSupervisor, Status> {
        let mut entries = self.lock();
        let entry = entries.get_mut(id).ok_or_else(unknown_monitor)?;
        entry.last_used = Instant::now();
        Ok(entry.supervisor.clone())
    }

    pub(crate) fn delete(&self, id: &str) -> Result<(), Status> {
        let removed = self.lock().remove(id);
        removed.map(drop).ok_or_else(unknown_monitor)
    }

    /// Frees those that no call has named for `idle`, and returns their number.
    pub(crate) fn expire(&self, idle: Duration) -> usize {
        let now = Instant::now();
        let expired: Vec<_> = self.lock().extract_if(|_, entry| now.duration_since(entry.last_used) > idle).collect();
        expired.len()
    }

    fn lock(&self) -> MutexGuard<'_, HashMap<String, Entry>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Clients tell this from a missing map by its first word.
fn unknown_monitor() -> Status {
    Status::not_found(
        "monitor_id: this server has no such monitor; it was deleted, has expired or is on another replica",
    )
}
