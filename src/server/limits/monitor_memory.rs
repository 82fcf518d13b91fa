//! The memory that a monitor keeps between frames.
//!
//! A monitor has an allowance, and a frame that fits it is never refused. Only a larger scene has to ask the budget.

use std::sync::Arc;

use tonic::Status;

use super::{
    budget::{Purpose, Reservation},
    message_memory::{MemoryPools, MessageMemory},
    quota::Share,
};
use crate::proto;

/// About what each takes once it is kept. An object has a track, and a path of its own.
const OBJECT_BYTES: usize = 640;
const PATH_BYTES: usize = 128;
const NUMBER_BYTES: usize = size_of::<f64>();
/// A scene may outgrow its allowance by an eighth and this, as traffic comes and goes.
const SLACK_BYTES: usize = 8 << 10;
/// A fleet's member copies only its neighbours out of the shared scene.
const NEIGHBOURS_BYTES: usize = 64 << 10;

/// About what a monitor will keep of a frame. A part that is absent stays as it was.
#[derive(Clone, Copy, Default)]
pub(crate) struct SceneSize {
    trajectory: Option<usize>,
    objects: Option<usize>,
}

impl SceneSize {
    pub(crate) fn of(trajectory: Option<&proto::Trajectory>, objects: Option<&proto::Objects>) -> Self {
        Self {
            trajectory: trajectory.map(|plan| plan.x.len() * 6 * NUMBER_BYTES),
            objects: objects.map(|objects| objects.items.iter().map(object_bytes).sum()),
        }
    }

    pub(crate) fn of_member(member: &proto::FleetMember, scene: Option<&SharedScene>) -> Self {
        let objects = scene.map(|scene| scene.reservation.bytes().min(NEIGHBOURS_BYTES));
        Self { objects, ..Self::of(member.trajectory.as_ref(), None) }
    }

    fn or(self, earlier: Self) -> Self {
        Self { trajectory: self.trajectory.or(earlier.trajectory), objects: self.objects.or(earlier.objects) }
    }

    fn bytes(self) -> usize {
        self.trajectory.unwrap_or(0) + self.objects.unwrap_or(0)
    }
}

fn object_bytes(object: &proto::Object) -> usize {
    let path_bytes = |path: &proto::PredictedPath| PATH_BYTES + (2 * path.x.len() + path.yaw.len()) * NUMBER_BYTES;
    let outline = object.outline.as_ref().map_or(0, |outline| 2 * outline.x.len() * NUMBER_BYTES);
    OBJECT_BYTES + outline + object.paths.iter().map(path_bytes).sum::<usize>()
}

fn with_slack(bytes: usize) -> usize {
    bytes + bytes / 8 + SLACK_BYTES
}

pub(crate) struct MonitorMemory {
    pools: MemoryPools,
    reservation: Reservation,
    /// The monitor itself and its config.
    fixed: usize,
    allowance: usize,
    scene: SceneSize,
    /// Counts the large message whose objects it keeps.
    input: Share,
    shared_scene: Option<Arc<SharedScene>>,
}

impl MonitorMemory {
    pub(crate) fn new(pools: &MemoryPools, fixed: usize) -> Result<Self, Status> {
        Ok(Self {
            reservation: pools.budget.lasting().grown(fixed + SLACK_BYTES, Purpose::NewWork)?,
            pools: pools.clone(),
            fixed,
            allowance: 0,
            scene: SceneSize::default(),
            input: pools.input_kept.empty_share(),
            shared_scene: None,
        })
    }

    /// Makes room for a config that takes `fixed` bytes.
    pub(crate) fn set_fixed(&mut self, fixed: usize) -> Result<(), Status> {
        if fixed > self.fixed {
            self.reservation.grow(fixed - self.fixed, Purpose::Growth)?;
        }
        self.fixed = fixed;
        Ok(())
    }

    /// Comes before a frame. `input_bytes` is what its message counts for if it is large.
    pub(crate) fn make_room(&mut self, size: SceneSize, input_bytes: usize) -> Result<(), Status> {
        let needed = size.or(self.scene).bytes();
        if needed <= with_slack(self.allowance) {
            return Ok(());
        }
        let kept = &self.pools.input_kept;
        if input_bytes > self.input.amount() && kept.used() - self.input.amount() + input_bytes > kept.limit() {
            return Err(self.pools.input_overloaded());
        }
        let is_new = self.scene.bytes() == 0 && input_bytes > 0;
        let purpose = if is_new { Purpose::NewWork } else { Purpose::Growth };
        self.reservation.grow(needed - self.allowance, purpose)?;
        self.allowance = needed;
        Ok(())
    }

    /// Notes a frame that the monitor has taken on.
    pub(crate) fn keep(&mut self, size: SceneSize, resets: bool, source: Source) {
        self.scene = if resets { size } else { size.or(self.scene) };
        if resets || size.objects.is_some() {
            match source {
                Source::Message(message) => {
                    self.input.set(message.input_bytes());
                    self.shared_scene = None;
                }
                Source::Fleet(scene) => {
                    self.input.set(0);
                    self.shared_scene = scene;
                }
            }
        }
    }

    /// Comes after a frame, taken on or not. The monitor now keeps `kept_bytes`.
    pub(crate) fn settle(&mut self, kept_bytes: usize) {
        if with_slack(self.scene.bytes()) < self.allowance / 2 {
            self.allowance = self.scene.bytes();
        }
        self.reservation.set(self.fixed + kept_bytes.max(self.allowance + SLACK_BYTES));
    }

    pub(crate) fn shared_scene(&self) -> Option<&Arc<SharedScene>> {
        self.shared_scene.as_ref()
    }
}

/// Where a frame's objects came from.
pub(crate) enum Source<'a> {
    Message(&'a MessageMemory),
    Fleet(Option<Arc<SharedScene>>),
}

/// The memory of a fleet's scene, which stays while any member keeps it.
pub(crate) struct SharedScene {
    reservation: Reservation,
    allowance: usize,
    _input: Share,
}

impl SharedScene {
    /// `held` has the present scene of each member that keeps one.
    pub(crate) fn new(
        pools: &MemoryPools,
        size: SceneSize,
        message: &MessageMemory,
        held: &[&Arc<Self>],
    ) -> Result<Self, Status> {
        // It is kept both as it was sent and validated.
        let bytes = 2 * size.bytes();
        let holders = |scene: &Arc<Self>| held.iter().filter(|other| Arc::ptr_eq(scene, other)).count();
        let replaced = held.first().filter(|scene| holders(scene) == Arc::strong_count(scene));
        let mut input = pools.input_kept.empty_share();
        if let Some(replaced) = replaced.filter(|replaced| bytes <= with_slack(replaced.allowance)) {
            input.set(message.input_bytes());
            let allowance = replaced.allowance.min(2 * bytes);
            return Ok(Self { reservation: pools.budget.lasting().holding(bytes), allowance, _input: input });
        }
        if message.is_large() && !input.grow(message.input_bytes()) {
            return Err(pools.input_overloaded());
        }
        let purpose = if held.is_empty() && message.is_large() { Purpose::NewWork } else { Purpose::Growth };
        Ok(Self { reservation: pools.budget.lasting().grown(bytes, purpose)?, allowance: bytes, _input: input })
    }
}
