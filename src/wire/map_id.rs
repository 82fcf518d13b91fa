//! The ids of a map: the one that it has, and those that its file had before maps knew traffic rules.

use prost::Message;
use sha2::{Digest, Sha256};

use crate::proto;

pub(super) fn id_of(map: &proto::Map) -> String {
    id_of_encoded(&map.encode_to_vec())
}

pub(crate) fn id_of_encoded(map: &[u8]) -> String {
    in_hex(Sha256::new_with_prefix(map))
}

/// What an encoded `PutMapRequest` is asked for by.
pub(crate) fn request_hash(request: &[u8]) -> String {
    hex(&Sha256::digest(request))
}

/// The ids of `map` without its rules and areas, and of its lanelets alone. Version 0.1 read no more from the same
/// file, and its snapshots name the map by that id.
pub(super) fn former_ids(map: &proto::Map) -> Vec<String> {
    if map.lanelets.is_empty() || !map.tracks.is_empty() || map.grid.is_some() {
        return Vec::new();
    }
    // A map's encoding is that of its elements, one after another.
    let mut hash = Sha256::new();
    for proto::Lanelet { id, left, right, successors, .. } in map.lanelets.iter().cloned() {
        let lanelets = vec![proto::Lanelet { id, left, right, successors, ..Default::default() }];
        hash.update(proto::Map { lanelets, ..Default::default() }.encode_to_vec());
    }
    let of_lanelets = in_hex(hash.clone());
    for line in map.stop_lines.iter().cloned() {
        let stop_lines = vec![proto::StopLine { toward: Vec::new(), ..line }];
        hash.update(proto::Map { stop_lines, ..Default::default() }.encode_to_vec());
    }
    vec![in_hex(hash), of_lanelets]
}

fn in_hex(hash: Sha256) -> String {
    hex(&hash.finalize()[..16])
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
