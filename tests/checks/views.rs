//! One scene in several views that must all give the same distances and speeds.

use std::f64::consts::PI;

use haltline::proto::*;

use crate::scenes::*;

#[derive(Debug, Clone, Copy, PartialEq)]
enum View {
    AsDrawn,
    Mirrored,
    /// By a quarter turn, and moved.
    Turned,
    /// The ego covers the same ground tail first.
    Reversing,
}

/// Calls `check` with the decisions of each view. A test that fails has printed its view last.
pub fn in_each_view(config: &Config, map: Option<&Map>, frames: &[Frame], check: impl Fn(&[Decision])) {
    for view in [View::AsDrawn, View::Mirrored, View::Turned, View::Reversing] {
        let mut monitor = monitor_of(&view.config(config), map.map(|map| view.map(map)).as_ref());
        let decisions: Vec<Decision> = frames.iter().map(|frame| step(&mut monitor, &view.frame(frame))).collect();
        println!("{view:?}: {:#?}", decisions[decisions.len() - 1].findings);
        check(&decisions);
    }
}

/// For one frame with no map.
pub fn each_decision(config: &Config, frame: Frame, check: impl Fn(&Decision)) {
    in_each_view(config, None, &[frame], |decisions| check(&decisions[0]));
}

pub fn with_ego(x: f64, velocity: f64, frame: Frame) -> Frame {
    Frame { ego: Some(Ego { x, velocity, ..Default::default() }), ..frame }
}

/// 200 m straight on, with the ego at the speed of its plan.
pub fn at_speed(speed: f64, items: Vec<Object>) -> Frame {
    with_ego(0.0, speed, frame_on(0.0, trajectory(&[(0.0, 0.0), (200.0, 0.0)], speed), items))
}

/// 0.5 m by 0.5 m.
pub fn person(x: f64, y: f64, yaw: f64, velocity: f64) -> Object {
    let kind = ObjectKind::Pedestrian.into();
    Object { id: "person".into(), kind, length: 0.5, width: 0.5, ..car(x, y, yaw, velocity) }
}

#[track_caller]
pub fn found(decision: &Decision, reason: Reason) -> Finding {
    finding(decision, reason).unwrap_or_else(|| panic!("no {reason:?} in {:#?}", decision.findings))
}

impl View {
    fn config(self, config: &Config) -> Config {
        let mut config = config.clone();
        if let Some(vehicle) = config.vehicle.as_mut().filter(|_| self == Self::Reversing) {
            std::mem::swap(&mut vehicle.front, &mut vehicle.rear);
        }
        config
    }

    fn map(self, map: &Map) -> Map {
        let mut map = map.clone();
        let lanelets = map.lanelets.iter_mut().map(|it| (&mut it.left, &mut it.right));
        for (left, right) in lanelets.chain(map.tracks.iter_mut().map(|it| (&mut it.left, &mut it.right))) {
            left.iter_mut().chain(right.iter_mut()).for_each(|line| self.points(&mut line.x, &mut line.y));
            if self == Self::Mirrored {
                std::mem::swap(left, right);
            }
        }
        map
    }

    fn frame(self, frame: &Frame) -> Frame {
        let mut frame = frame.clone();
        let (sign, about) = if self == Self::Reversing { (-1.0, PI) } else { (1.0, 0.0) };
        if let Some(ego) = &mut frame.ego {
            self.point(&mut ego.x, &mut ego.y);
            ego.yaw = self.yaw(ego.yaw) + about;
            ego.velocity *= sign;
            ego.acceleration *= sign;
        }
        if let Some(plan) = &mut frame.trajectory {
            self.points(&mut plan.x, &mut plan.y);
            plan.yaw.iter_mut().for_each(|yaw| *yaw = self.yaw(*yaw) + about);
            plan.velocity.iter_mut().for_each(|velocity| *velocity *= sign);
        }
        for object in frame.objects.iter_mut().flat_map(|objects| &mut objects.items) {
            self.point(&mut object.x, &mut object.y);
            object.yaw = self.yaw(object.yaw);
            object.paths.iter_mut().for_each(|path| self.points(&mut path.x, &mut path.y));
        }
        frame
    }

    fn points(self, x: &mut [f64], y: &mut [f64]) {
        x.iter_mut().zip(y).for_each(|(x, y)| self.point(x, y));
    }

    fn point(self, x: &mut f64, y: &mut f64) {
        match self {
            Self::Mirrored => *y = -*y,
            Self::Turned => (*x, *y) = (300.0 - *y, *x - 70.0),
            Self::AsDrawn | Self::Reversing => {}
        }
    }

    fn yaw(self, yaw: f64) -> f64 {
        match self {
            Self::Mirrored => -yaw,
            Self::Turned => yaw + PI / 2.0,
            Self::AsDrawn | Self::Reversing => yaw,
        }
    }
}
