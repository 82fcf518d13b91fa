//! The maps that a server holds, by id, within a bound on their memory.

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Instant,
};

use bytes::Bytes;
use prost::Message;
use tonic::Status;

use crate::{
    IndexedMap, Limits,
    formats::LoadedMap,
    proto,
    server::{
        limits::{
            budget::{Budget, Reservation},
            byte_size::ByteSize,
        },
        status,
    },
    wire::the_limit,
};

/// The id that asks for no map, also where there is a default one.
const NO_MAP: &str = "none";
/// What an entry costs beyond its content, so that tiny maps are bounded in number too.
const ENTRY_BYTES: usize = 4096;
/// How many different requests for one map are remembered.
const REQUESTS_PER_MAP: usize = 8;

/// A map, and what is known of where it came from.
pub(crate) struct MapSource {
    map: proto::Map,
    notes: proto::MapInfo,
}

impl MapSource {
    pub(crate) fn from_file(name: String, loaded: LoadedMap) -> Self {
        let LoadedMap { map, coordinate_frame, warnings, left_out, .. } = loaded;
        Self { map, notes: proto::MapInfo { name, coordinate_frame, warnings, left_out, ..Default::default() } }
    }

    pub(crate) fn name(&self) -> &str {
        &self.notes.name
    }
}

impl From<proto::Map> for MapSource {
    fn from(map: proto::Map) -> Self {
        Self { map, notes: proto::MapInfo::default() }
    }
}

struct Entry {
    indexed: Arc<IndexedMap>,
    /// The `proto::Map`, for those who ask for it back.
    encoded: Bytes,
    info: proto::MapInfo,
    last_used: Instant,
    /// It came with the server's start, and stays.
    pinned: bool,
    /// The hashes of the last requests that made it, and their answers, which differ in what they say of the file.
    requests: Vec<(String, proto::MapInfo)>,
    memory: Reservation,
}

impl Entry {
    fn is_removable(&self) -> bool {
        !self.pinned && Arc::strong_count(&self.indexed) == 1
    }
}

type Entries = BTreeMap<String, Entry>;

pub(crate) struct Maps {
    entries: Mutex<Entries>,
    /// The file name and the id of each pinned map.
    pinned: Vec<(String, String)>,
    max_memory: ByteSize,
    budget: Budget,
    limits: Limits,
}

impl Maps {
    pub(crate) fn new(max_memory: ByteSize, budget: Budget, limits: Limits) -> Self {
        Self { entries: Mutex::default(), pinned: Vec::new(), max_memory, budget, limits }
    }

    /// Adds a map for good. Its name then serves as an id too.
    pub(crate) fn pin(&mut self, source: MapSource) -> Result<proto::MapInfo, Status> {
        let info = self.put(source, |_| Ok(()))?;
        self.lock().entry(info.map_id.clone()).and_modify(|entry| entry.pinned = true);
        if self.pinned.iter().any(|(name, id)| *name == info.name && *id != info.map_id) {
            return Err(status::invalid("another map has the same file name, so the name could not tell them apart"));
        }
        self.pinned.push((info.name.clone(), info.map_id.clone()));
        Ok(info)
    }

    /// Indexes a map unless it is here already. That takes long: keep it off the async threads.
    /// `reserve` is asked for the working memory first.
    pub(crate) fn put(
        &self,
        MapSource { map, notes }: MapSource,
        reserve: impl FnOnce(&proto::Map) -> Result<(), Status>,
    ) -> Result<proto::MapInfo, Status> {
        let map_id = IndexedMap::id_of(&map);
        let mut info = proto::MapInfo {
            map_id: map_id.clone(),
            lanelets: map.lanelets.len() as u32,
            stop_lines: map.stop_lines.len() as u32,
            tracks: map.tracks.len() as u32,
            grid_cells: map.grid.as_ref().map_or(0, |grid| grid.cells.len() as u64),
            ..notes
        };
        if let Ok(memory_bytes) = self.with_entry(&map_id, |entry| entry.info.memory_bytes) {
            return Ok(proto::MapInfo { memory_bytes, ..info });
        }
        reserve(&map)?;
        let encoded = Bytes::from(map.encode_to_vec());
        if encoded.len() > self.max_memory.0 {
            return Err(self.no_room(encoded.len() as u64));
        }
        let indexed = Arc::new(IndexedMap::with_id(map_id.clone(), &map, &self.limits)?);
        info.memory_bytes = (indexed.memory_bytes() + encoded.len() + info.encoded_len() + ENTRY_BYTES) as u64;

        let mut entries = self.lock();
        let evicted = self.make_room(&mut entries, info.memory_bytes)?;
        let memory = self.budget.lasting().holding(info.memory_bytes as usize);
        let entry = Entry {
            indexed,
            encoded,
            info: info.clone(),
            last_used: Instant::now(),
            pinned: false,
            requests: Vec::new(),
            memory,
        };
        entries.entry(map_id).or_insert(entry);
        drop(entries);
        for entry in evicted {
            tracing::info!(map_id = entry.info.map_id, "map evicted");
        }
        let proto::MapInfo { map_id, name, memory_bytes, .. } = &info;
        tracing::info!(map_id, name = ?name, memory_bytes, "map indexed");
        Ok(info)
    }

    /// The answer to the request with this hash, if its map is still here.
    pub(crate) fn made_by(&self, hash: &str) -> Option<proto::MapInfo> {
        self.lock().values_mut().find_map(|entry| {
            let (_, info) = entry.requests.iter().find(|(known, _)| known == hash)?;
            entry.last_used = Instant::now();
            Some(info.clone())
        })
    }

    pub(crate) fn note_request(&self, hash: &str, info: &proto::MapInfo) {
        let mut entries = self.lock();
        let Some(entry) = entries.get_mut(&info.map_id) else { return };
        entry.requests.retain(|(known, _)| known != hash);
        entry.requests.insert(0, (hash.to_owned(), info.clone()));
        entry.requests.truncate(REQUESTS_PER_MAP);
        let answers: usize = entry.requests.iter().map(|(_, info)| info.encoded_len()).sum();
        entry.memory.set(entry.info.memory_bytes as usize + answers);
    }

    /// Removes the map that has been unused for longest, and tells whether there was one.
    pub(crate) fn evict_one(&self) -> bool {
        let mut entries = self.lock();
        let oldest = entries.values().filter(|entry| entry.is_removable()).min_by_key(|entry| entry.last_used);
        let map_id = oldest.map(|entry| entry.info.map_id.clone());
        let evicted = map_id.and_then(|map_id| entries.remove(&map_id));
        drop(entries);
        evicted.inspect(|entry| tracing::info!(map_id = entry.info.map_id, "map evicted")).is_some()
    }

    /// Removes unused maps, the longest unused first, until `needed` fits. If it cannot fit, none is removed.
    fn make_room(&self, entries: &mut Entries, needed: u64) -> Result<Vec<Entry>, Status> {
        let mut excess = (memory_of(entries) + needed).saturating_sub(self.max_memory.0 as u64);
        let mut removable: Vec<&Entry> = entries.values().filter(|entry| entry.is_removable()).collect();
        removable.sort_by_key(|entry| entry.last_used);
        let mut ids = Vec::new();
        for entry in removable {
            if excess > 0 {
                excess = excess.saturating_sub(entry.info.memory_bytes);
                ids.push(entry.info.map_id.clone());
            }
        }
        if excess > 0 {
            return Err(self.no_room(needed));
        }
        Ok(ids.iter().filter_map(|id| entries.remove(id)).collect())
    }

    fn no_room(&self, needed: u64) -> Status {
        Status::resource_exhausted(format!(
            "map: {needed} bytes beside the maps in use is past {}",
            the_limit("max_map_memory", self.max_memory)
        ))
    }

    /// The map that a monitor means by `map_id`.
    pub(crate) fn resolve(&self, map_id: &str) -> Result<Option<Arc<IndexedMap>>, Status> {
        let map_id = match (map_id, &self.pinned[..]) {
            ("", [(_, only)]) => only,
            ("" | NO_MAP, _) => return Ok(None),
            _ => map_id,
        };
        self.with_entry(map_id, |entry| Some(entry.indexed.clone()))
    }

    pub(crate) fn info(&self, map_id: &str) -> Result<proto::MapInfo, Status> {
        self.with_entry(map_id, |entry| entry.info.clone())
    }

    /// The encoded `proto::Map`.
    pub(crate) fn source(&self, map_id: &str) -> Result<Bytes, Status> {
        self.with_entry(map_id, |entry| entry.encoded.clone())
    }

    pub(crate) fn list(&self) -> Vec<proto::MapInfo> {
        self.lock().values().map(|entry| entry.info.clone()).collect()
    }

    pub(crate) fn delete(&self, map_id: &str) -> Result<(), Status> {
        let map_id = self.id_for(map_id);
        let mut entries = self.lock();
        let entry = entries.get(map_id).ok_or_else(unknown_map)?;
        if !entry.is_removable() {
            let cause = if entry.pinned { "the server was started with this map" } else { "a monitor uses this map" };
            return Err(Status::failed_precondition(format!("map_id: {cause}")));
        }
        // Freeing a city takes a while, which others should not spend waiting for the lock.
        let _removed = entries.remove(map_id);
        drop(entries);
        Ok(())
    }

    /// How many maps there are, and their memory in bytes.
    pub(crate) fn usage(&self) -> (usize, u64) {
        let entries = self.lock();
        (entries.len(), memory_of(&entries))
    }

    fn with_entry<T>(&self, map_id: &str, read: impl FnOnce(&Entry) -> T) -> Result<T, Status> {
        let mut entries = self.lock();
        let entry = entries.get_mut(self.id_for(map_id)).ok_or_else(unknown_map)?;
        entry.last_used = Instant::now();
        Ok(read(entry))
    }

    fn id_for<'a>(&'a self, id_or_name: &'a str) -> &'a str {
        self.pinned.iter().find(|(name, _)| name == id_or_name).map_or(id_or_name, |(_, id)| id)
    }

    fn lock(&self) -> MutexGuard<'_, Entries> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn memory_of(entries: &Entries) -> u64 {
    entries.values().map(|entry| entry.info.memory_bytes).sum()
}

/// Clients tell this from a missing monitor by its first word.
fn unknown_map() -> Status {
    Status::not_found("map_id: this server has no such map; send it with PutMap")
}
