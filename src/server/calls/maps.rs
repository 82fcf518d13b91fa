//! The calls that put, get, list and delete maps.

use std::time::Duration;

use prost::Message;
use tonic::Status;

use super::call::{Call, Reply};
use crate::{
    formats,
    proto::{self, put_map_request::Source},
    server::{
        context::Context,
        limits::{budget::Purpose, map_memory, message_memory::MessageMemory},
        registries::maps::MapSource,
        status,
        transport::{
            framing::{Decoded, Payload},
            reply::encode,
        },
    },
    wire::request_hash,
};

const LOOK_AGAIN: Duration = Duration::from_millis(20);
const HASH_DIGITS: usize = 64;

pub(super) async fn put_map(mut call: Call) -> Reply {
    let context = call.context.clone();
    let upload = context.uploads.begin();
    let payload = call.payload().await?;
    let info = match payload.peek::<proto::PutMapRequest>().and_then(|request| request.source) {
        Some(Source::RequestSha256(hash)) => {
            drop(upload);
            find(&context, &hash.to_ascii_lowercase()).await?
        }
        _ => {
            let work = move || {
                let _upload = upload;
                take_in(&context, payload)
            };
            call.context.map_threads.run(work).await?
        }
    };
    encode(&proto::PutMapResponse { info: Some(info) })
}

/// Waits while another caller is sending the same map.
async fn find(context: &Context, hash: &str) -> Result<proto::MapInfo, Status> {
    if hash.len() != HASH_DIGITS || !hash.bytes().all(|digit| digit.is_ascii_hexdigit()) {
        return Err(malformed_hash());
    }
    loop {
        if let Some(info) = context.maps.made_by(hash) {
            return Ok(info);
        }
        if context.uploads.take_turn(hash) {
            // The last turn may have ended with the map, just now.
            let missing = || Status::not_found("map_id: this server has no such map; send the request itself");
            return context.maps.made_by(hash).inspect(|_| context.uploads.end_turn(hash)).ok_or_else(missing);
        }
        tokio::time::sleep(LOOK_AGAIN).await;
    }
}

fn malformed_hash() -> Status {
    status::invalid(format_args!("request_sha256: must be {HASH_DIGITS} hexadecimal digits, and the only field"))
}

fn take_in(context: &Context, payload: Payload) -> Result<proto::MapInfo, Status> {
    let sent = payload.into_bytes()?;
    context.telemetry.map_bytes.increment(sent.message.len() as u64);
    let hash = request_hash(&sent.message);
    let info = context.maps.made_by(&hash).map_or_else(|| read_and_index(context, sent), Ok);
    if let Ok(info) = &info {
        context.maps.note_request(&hash, info);
    }
    context.uploads.end_turn(&hash);
    info
}

fn read_and_index(context: &Context, mut sent: Decoded<bytes::Bytes>) -> Result<proto::MapInfo, Status> {
    context.telemetry.maps_read.increment(1);
    let sent_bytes = sent.message.len();
    hold(context, &mut sent.memory, 2 * sent_bytes)?;
    let Decoded { message: proto::PutMapRequest { source }, mut memory } =
        sent.decode(context.settings.capacity.max_message_size)?;
    let source: MapSource = match source.ok_or_else(|| status::invalid("source: give either map or file"))? {
        Source::Map(map) => map.into(),
        Source::File(file) => {
            hold(context, &mut memory, sent_bytes.saturating_add(map_memory::to_read(&file)))?;
            let loaded = formats::read_sent_map(&file).map_err(status::invalid)?;
            MapSource::from_file(file.name, loaded)
        }
        Source::RequestSha256(_) => return Err(malformed_hash()),
    };
    context.maps.put(source, |map| hold(context, &mut memory, map_memory::to_index(map)))
}

/// Lets `memory` hold `bytes` in all. Unused maps make room for it.
fn hold(context: &Context, memory: &mut MessageMemory, bytes: usize) -> Result<(), Status> {
    let reservation = memory.reservation();
    let could_fit = bytes < context.memory.budget.ceiling(Purpose::NewWork);
    loop {
        match reservation.grow(bytes.saturating_sub(reservation.bytes()), Purpose::NewWork) {
            Err(_) if could_fit && context.maps.evict_one() => {}
            result => return result,
        }
    }
}

pub(super) async fn get_map(mut call: Call) -> Reply {
    let proto::GetMapRequest { map_id, include_map } = call.request().await?.message;
    let info = Some(call.context.maps.info(&map_id)?);
    if !include_map {
        return encode(&proto::GetMapResponse { info, map: None });
    }
    let source = call.context.maps.source(&map_id)?;
    let budget = call.context.memory.budget.clone();
    let reply = move || {
        // The map decoded, and the reply.
        let _memory = budget.passing().grown(3 * source.len(), Purpose::Message)?;
        let map = proto::Map::decode(source).map_err(|error| Status::internal(error.to_string()))?;
        encode(&proto::GetMapResponse { info, map: Some(map) })
    };
    call.context.map_threads.run(reply).await
}

pub(super) async fn list_maps(mut call: Call) -> Reply {
    let proto::ListMapsRequest {} = call.request().await?.message;
    encode(&proto::ListMapsResponse { maps: call.context.maps.list() })
}

pub(super) async fn delete_map(mut call: Call) -> Reply {
    let proto::DeleteMapRequest { map_id } = call.request().await?.message;
    let context = call.context.clone();
    call.context.map_threads.run(move || context.maps.delete(&map_id)).await?;
    encode(&proto::DeleteMapResponse {})
}
