//! `Rank`: packed candidates, decided on all threads.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::OnceLock,
};

use tonic::Status;

use super::call::{Call, Reply};
use crate::{
    proto,
    server::{
        status,
        transport::{framing::Decoded, reply::encode},
    },
    wire::{PackedCandidates, Wanted},
};

/// Each batch works out the objects' bounds anew, so a small one wastes time. A large one leaves threads idle.
const SMALLEST_BATCH: usize = 32;
const LARGEST_BATCH: usize = 512;
const BATCHES_PER_THREAD: usize = 8;

pub(crate) async fn rank(mut call: Call) -> Reply {
    let Decoded { message: request, mut memory } = call.request_with_frame::<proto::RankRequest>().await?;
    let context = call.context.clone();
    let frame = request.frame.ok_or_else(|| call.refuse(status::invalid("frame: is missing")))?;
    let candidates = PackedCandidates::new(request.candidates.unwrap_or_default(), &context.settings.limits)
        .map_err(|error| call.refuse(error.into()))?;
    let wanted = Wanted::new(request.figures, request.score_only).map_err(|error| call.refuse(error.into()))?;
    let supervisor = call.supervisor(&request.monitor_id, &request.config, &request.map_id, &mut memory).await?;

    let count = candidates.len();
    let size =
        count.div_ceil(context.frame_threads.threads() * BATCHES_PER_THREAD).clamp(SMALLEST_BATCH, LARGEST_BATCH);
    // With no candidates there is still one batch, which judges the scene.
    let batches = (0..count.max(1)).step_by(size).map(|first| first..count.min(first + size)).collect();
    let scene = OnceLock::new();
    let rank_batch = move |batch| {
        let _memory = &memory;
        let monitor = supervisor.monitor();
        let scene = scene.get_or_init(|| monitor.ranking_scene(&frame)).as_ref().map_err(Clone::clone)?;
        let attempt = AssertUnwindSafe(|| monitor.rank_batch(scene, &frame, &candidates, batch, wanted));
        Ok(catch_unwind(attempt).map_err(|_| Status::internal(supervisor.after_panic(&frame).error))??)
    };
    let ranked = context.frame_threads.run_each(batches, rank_batch).await?;
    let ranked: Vec<_> = ranked.into_iter().collect::<Result<_, Status>>().map_err(|status| call.refuse(status))?;
    context.telemetry.candidates.increment(count as u64);
    encode(&proto::RankResponse::of(ranked.into_iter().flatten(), wanted))
}
