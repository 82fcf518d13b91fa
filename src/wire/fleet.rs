//! The scene that a fleet shares, validated once.

use std::{
    collections::HashMap,
    fmt,
    sync::{Arc, OnceLock},
};

use super::{InputError, Limits, frame, objects, values::TIME, warnings};
use crate::{
    monitor::{Neighbourhoods, Reach},
    prediction::SharedPaths,
    proto,
    scene::Traffic,
};

/// What all vehicles of a fleet see at one moment. Any number of threads may use it at once.
///
/// ```
/// use haltline::{FleetScene, Limits, Monitor, proto};
///
/// let car = |id: &str, x| proto::Object { id: id.into(), x, length: 4.5, width: 1.8, ..Default::default() };
/// let objects = proto::Objects { items: vec![car("first", 30.0), car("second", 0.0)] };
/// let scene = FleetScene::new(proto::Frame { objects: Some(objects), ..Default::default() }, &Limits::default())?;
///
/// let mut monitor = Monitor::new(&proto::Config::default(), None, &Limits::default())?;
/// let second = proto::FleetMember {
///     object_id: Some("second".into()),
///     ego: Some(proto::Ego { velocity: 10.0, ..Default::default() }),
///     trajectory: Some(proto::Trajectory { x: vec![0.0, 80.0], y: vec![0.0, 0.0], ..Default::default() }),
///     ..Default::default()
/// };
/// let decision = monitor.step_in_fleet(&scene, &second, proto::Extras::default())?;
/// assert!(decision.findings.iter().all(|finding| finding.object_id == "first") && !decision.safe);
/// # Ok::<(), haltline::InputError>(())
/// ```
pub struct FleetScene {
    /// The frame, without its objects.
    rest: proto::Frame,
    objects: Option<Arc<SharedObjects>>,
    /// Apart from the objects, which the members keep.
    paths: Option<Arc<SharedPaths>>,
}

impl FleetScene {
    /// `frame` has no ego and no trajectory: those belong to the members.
    pub fn new(mut frame: proto::Frame, limits: &Limits) -> Result<Self, InputError> {
        for (field, is_given) in [("ego", frame.ego.is_some()), ("trajectory", frame.trajectory.is_some())] {
            if is_given {
                return Err(InputError::new(field, "belongs to a member, not to the fleet's frame"));
            }
        }
        TIME.number("time", frame.time)?;
        frame.signals.as_ref().map(|signals| frame::red_signals(&signals.red, limits)).transpose()?;
        let objects = frame.objects.take().map(|given| SharedObjects::new(given, limits)).transpose()?;
        let paths = objects.as_ref().map(|objects| Arc::new(SharedPaths::new(&objects.traffic)));
        Ok(Self { rest: frame, objects: objects.map(Arc::new), paths })
    }

    /// `None` for a member that has red signals of its own, from an earlier frame.
    pub(super) fn paths(&self, kept_red_signals: &[String]) -> Option<Arc<SharedPaths>> {
        self.paths.clone().filter(|_| self.rest.signals.is_some() || kept_red_signals.is_empty())
    }

    pub(crate) fn time(&self) -> f64 {
        self.rest.time
    }

    /// The member's frame, but for its trajectory and objects.
    pub(crate) fn bare_frame(&self, member: &proto::FleetMember) -> proto::Frame {
        let mut frame = proto::Frame { ego: member.ego, ..self.rest.clone() };
        frame.reset |= member.reset;
        if !member.rss_profile.is_empty() {
            frame.rss_profile.clone_from(&member.rss_profile);
        }
        frame
    }

    /// The frame of the single call that this one stands for.
    pub(crate) fn whole_frame(&self, member: &proto::FleetMember) -> proto::Frame {
        let others = |shared: &Arc<SharedObjects>| {
            let items = shared.given.items.iter().filter(|item| Some(&item.id) != member.object_id.as_ref());
            proto::Objects { items: items.cloned().collect() }
        };
        let objects = self.objects.as_ref().map(others);
        proto::Frame { trajectory: member.trajectory.clone(), objects, ..self.bare_frame(member) }
    }

    pub(super) fn others(&self, member: &proto::FleetMember, derive_path_yaw: bool) -> Option<Others> {
        let shared = self.objects.clone()?;
        let own = member.object_id.as_ref().and_then(|id| shared.indexes.get(id)).copied();
        Some(Others { shared, own, derive_path_yaw })
    }
}

impl fmt::Debug for FleetScene {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("FleetScene").field("time", &self.rest.time).finish_non_exhaustive()
    }
}

struct SharedObjects {
    given: proto::Objects,
    limits: Limits,
    indexes: HashMap<String, usize>,
    neighbourhoods: Neighbourhoods,
    warnings: Vec<proto::Warning>,
    traffic: Traffic,
    /// For members with `derive_path_yaw` off.
    traffic_with_sent_yaws: OnceLock<Result<Traffic, InputError>>,
}

impl SharedObjects {
    fn new(given: proto::Objects, limits: &Limits) -> Result<Self, InputError> {
        let traffic = objects::traffic(&given, true, limits).map_err(|error| error.within("objects"))?;
        Ok(Self {
            limits: *limits,
            indexes: given.items.iter().map(|item| item.id.clone()).zip(0..).collect(),
            neighbourhoods: Neighbourhoods::new(&traffic),
            warnings: warnings::of_objects(&given),
            traffic,
            traffic_with_sent_yaws: OnceLock::new(),
            given,
        })
    }
}

/// The scene's objects as one member sees them: all but its own box.
pub(super) struct Others {
    shared: Arc<SharedObjects>,
    own: Option<usize>,
    derive_path_yaw: bool,
}

impl Others {
    /// Those within `reach`, or else all.
    pub(super) fn traffic(&self, reach: Option<&Reach>) -> Result<Traffic, InputError> {
        let shared = &*self.shared;
        let all = if self.derive_path_yaw {
            &shared.traffic
        } else {
            let read = || objects::traffic(&shared.given, false, &shared.limits);
            shared.traffic_with_sent_yaws.get_or_init(read).as_ref().map_err(|error| error.clone().within("objects"))?
        };
        let mut wanted = shared.neighbourhoods.within(reach);
        wanted.retain(|index| Some(*index) != self.own);
        Ok(all.subset(&wanted))
    }

    /// A member's frame and plan, with these objects.
    pub(super) fn sent<'a>(&'a self, sent: warnings::Sent<'a>) -> warnings::Sent<'a> {
        let SharedObjects { given, warnings, .. } = &*self.shared;
        warnings::Sent { objects: Some(&given.items), own: self.own, of_objects: warnings, ..sent }
    }

    pub(super) fn point_count(&self) -> usize {
        self.shared.traffic.point_count()
    }
}
