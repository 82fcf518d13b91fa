//! `CheckFleet`: one scene, and a step of each member's monitor, on all threads.

use std::sync::Arc;

use tokio::sync::OwnedMutexGuard;
use tonic::{Code, Status};

use super::call::{Call, Reply};
use crate::{
    FleetScene, proto,
    server::{
        limits::monitor_memory::{SceneSize, SharedScene},
        registries::monitors::Monitors,
        status,
        supervisor::{FleetJob, Supervisor},
        transport::{framing::Decoded, reply::encode},
    },
    wire::the_limit,
};

/// A member's monitor, or why it has none.
type Turn = Result<OwnedMutexGuard<Supervisor>, Status>;

pub(crate) async fn check_fleet(mut call: Call) -> Reply {
    let Decoded { message: request, memory } = call.request_with_frame::<proto::CheckFleetRequest>().await?;
    let proto::CheckFleetRequest { frame, members, extras, call_id } = request;
    let context = call.context.clone();
    let limits = context.settings.limits;
    let frame = frame.ok_or_else(|| call.refuse(status::invalid("frame: is missing")))?;
    context.congestion.admit_frame()?;
    let size = frame.objects.as_ref().map(|objects| SceneSize::of(None, Some(objects)));
    if members.len() > limits.max_objects {
        let cause =
            format!("members: {} members is past {}", members.len(), the_limit("max_objects", limits.max_objects));
        return Err(call.refuse(status::invalid(cause)));
    }
    let is_large = memory.is_large();
    let scene = context.frame_threads.run_if(is_large, move || Ok(FleetScene::new(frame, &limits)?)).await;
    let scene = scene.map_err(|status| call.refuse(status))?;

    let mut turns = take_turns(&call.monitors, &members).await;
    let held: Vec<_> = turns.iter().flatten().filter_map(|supervisor| supervisor.shared_scene()).collect();
    let scene_memory = size.map(|size| SharedScene::new(&context.memory, size, &memory, &held)).transpose()?;
    // For all before any is stepped, since overload must leave every monitor as it was.
    for (member, turn) in members.iter().zip(&mut turns) {
        if let Ok(supervisor) = turn {
            supervisor.make_room(SceneSize::of_member(member, scene_memory.as_ref()), 0)?;
        }
    }
    let is_missing = |turn: &Turn| turn.as_ref().is_err_and(|status| status.code() == Code::NotFound);
    let missing_monitors = (0..).zip(&turns).filter(|(_, turn)| is_missing(turn)).map(|(index, _)| index).collect();
    let job = FleetJob {
        scene,
        extras: extras.unwrap_or_default(),
        call_id,
        scene_memory: scene_memory.map(Arc::new),
        _message_memory: memory,
    };
    let telemetry = context.telemetry.clone();
    let step = move |(member, turn): (proto::FleetMember, Turn)| match turn {
        Ok(mut supervisor) => supervisor.step_in_fleet(&job, &member),
        Err(status) => {
            telemetry.refused(&status.message());
            proto::Decision::refusal(job.scene.time(), status.message())
        }
    };
    let decisions = context.frame_threads.run_each(members.into_iter().zip(turns).collect(), step).await?;
    // Monitors have advanced, so this must not wait in the queue, which may refuse it as if none had.
    let reply = move || encode(&proto::CheckFleetResponse { decisions, missing_monitors });
    if extras.is_some_and(|extras| extras.evidence || extras.revised_trajectory) {
        return tokio::task::spawn_blocking(reply).await.unwrap_or_else(|_| Err(status::failed()));
    }
    reply()
}

/// Locks in the order of the ids, so that two fleets never wait for each other.
async fn take_turns(monitors: &Monitors, members: &[proto::FleetMember]) -> Vec<Turn> {
    let mut order: Vec<usize> = (0..members.len()).collect();
    order.sort_by_key(|&index| &members[index].monitor_id);
    let mut turns = Vec::with_capacity(members.len());
    for same in order.chunk_by(|&a, &b| members[a].monitor_id == members[b].monitor_id) {
        let first = same[0];
        let turn = match monitors.get(&members[first].monitor_id) {
            Ok(shared) => Ok(shared.lock_owned().await),
            Err(status) => Err(status),
        };
        turns.push((first, turn));
        let repeated = || status::invalid(format_args!("monitor_id: is also that of members[{first}]"));
        turns.extend(same[1..].iter().map(|&index| (index, Err(repeated()))));
    }
    turns.sort_unstable_by_key(|(index, _)| *index);
    turns.into_iter().map(|(_, turn)| turn).collect()
}
