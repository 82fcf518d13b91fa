//! What a limit can have done to the ego by the next frame, which is the first chance to send another.

use crate::{
    geometry::{greater, lerp, lesser},
    scene::{Braking, Vehicle},
};

const THROTTLE_GRADES: u8 = 8;

#[derive(Clone, Copy)]
pub(super) struct NextFrame<'a> {
    pub vehicle: &'a Vehicle,
    /// From the ego's present speed and acceleration.
    pub braking: &'a Braking,
    pub period: f64,
    /// The plan's speed about then.
    pub planned_speed: f64,
}

impl NextFrame<'_> {
    /// The least distance by each time from then on, if the ego has this limit until then.
    pub fn hardest_braking_after(self, limit: f64) -> impl Fn(f64) -> f64 {
        let (period, with_jerk, at_once) = (self.period, self.most_with(limit), self.opening_at_once(limit));
        let [speed, acceleration] = [0, 1].map(|part| greater(with_jerk[part], at_once[part]));
        let travel = self.braking.speed.midpoint(speed) * period;
        let braking = Braking::new(self.vehicle, speed, acceleration);
        move |time| travel + braking.distance_after((time - period).clamp(0.0, braking.duration()))
    }

    /// In place of a limit that is `too_high`. Below the ego's speed it is the hardest braking, as any other would make it
    /// let go of its brakes.
    pub fn highest_limit(self, too_high: f64, is_safe: impl Fn(f64) -> bool) -> f64 {
        let speed = self.braking.speed;
        if too_high <= speed || !is_safe(speed) {
            return self.limit_for_hardest_braking();
        }
        let most = lesser(too_high, speed + self.vehicle.catch_up_acceleration * self.period);
        let mut limits =
            (1..=THROTTLE_GRADES).rev().map(|grade| lerp(speed, most, f64::from(grade) / f64::from(THROTTLE_GRADES)));
        limits.find(|&limit| is_safe(limit)).unwrap_or(speed)
    }

    /// The highest limit that makes the ego brake as hard as it can until then.
    pub fn limit_for_hardest_braking(self) -> f64 {
        greater(self.braking.speed + lesser(self.hardest(), 0.0) * self.period, 0.0)
    }

    /// The most speed and acceleration that it has then. An ego that meets a limit lets go of its brakes.
    pub fn most_with(self, limit: f64) -> [f64; 2] {
        let (speed, acceleration) = (self.braking.speed, self.braking.acceleration());
        let wanted = (lesser(limit, greater(self.planned_speed, speed)) - speed) / self.period;
        let mean = greater(lesser(wanted, self.strongest()), self.hardest());
        // Below its limit it may stay on the throttle until the last moment.
        let then = if wanted > 0.0 {
            lesser(self.strongest(), greater(acceleration, wanted))
        } else if wanted <= self.hardest() {
            self.hardest()
        } else {
            greater(mean, 0.0)
        };
        let evenly = [greater(speed + mean * self.period, 0.0), then];
        if acceleration <= 0.0 || limit >= self.planned_speed {
            return evenly;
        }
        let overshooting = self.overshooting(limit);
        [0, 1].map(|part| greater(evenly[part], overshooting[part]))
    }

    /// The declared jerk is that of the brakes. A throttle may open at once, and then takes as long to close.
    fn opening_at_once(self, limit: f64) -> [f64; 2] {
        let wanted = (lesser(limit, self.planned_speed) - self.braking.speed) / self.period;
        let acceleration = lesser(wanted, self.vehicle.catch_up_acceleration);
        if acceleration > 0.0 {
            [self.braking.speed + acceleration * self.period, acceleration]
        } else {
            [0.0, f64::NEG_INFINITY]
        }
    }

    /// An ego on the throttle may get to its limit still speeding up, and ease off only from there.
    fn overshooting(self, limit: f64) -> [f64; 2] {
        let (speed, acceleration, jerk) = (self.braking.speed, self.braking.acceleration(), self.vehicle.max_jerk);
        let room = greater(limit - speed, 0.0);
        let peak = lesser((acceleration * acceleration + 2.0 * jerk * room).sqrt(), self.strongest());
        let rising = lesser(room / acceleration.midpoint(peak), self.period);
        let easing = self.period - rising;
        let gain = acceleration.midpoint(peak) * rising + (peak - jerk * easing / 2.0) * easing;
        [speed + gain, peak - jerk * easing]
    }

    fn hardest(self) -> f64 {
        greater(self.braking.acceleration() - self.vehicle.max_jerk * self.period, -self.vehicle.max_deceleration)
    }

    fn strongest(self) -> f64 {
        let acceleration = self.braking.acceleration();
        let throttle = greater(acceleration, 0.0) + self.vehicle.max_jerk * self.period;
        greater(lesser(throttle, self.vehicle.catch_up_acceleration), acceleration)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_ego_on_the_brakes_may_be_on_full_throttle_a_frame_later() {
        // It goes 0.1075 m, to 1.15 m/s and 1.5 m/s². At 3 m/s³ it then stands after 1.508 s and another 1.725 m.
        let (vehicle, braking) = (&Vehicle::CAR, &Braking::new(&Vehicle::CAR, 1.0, -2.0));
        let braked_by = NextFrame { vehicle, braking, period: 0.1, planned_speed: 10.0 }.hardest_braking_after(10.0);
        assert!((braked_by(f64::INFINITY) - 1.8326).abs() < 1e-3);
    }

    #[test]
    fn an_ego_on_the_throttle_gets_no_faster_than_the_most() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let (jerk, period, room) = (2.0 + 10.0 * random.f64(), 0.05 + 0.2 * random.f64(), 0.8 * random.f64() - 0.2);
            let vehicle = Vehicle { max_jerk: jerk, catch_up_acceleration: 3.0, ..Vehicle::CAR };
            let (mut speed, mut acceleration, limit) = (5.0, 0.01 + 2.9 * random.f64(), 5.0 + room);
            let braking = &Braking::new(&vehicle, speed, acceleration);
            let most = NextFrame { vehicle: &vehicle, braking, period, planned_speed: 20.0 }.most_with(limit);
            let tick = period / 2000.0;
            for _ in 0..2000 {
                acceleration = (acceleration + if speed < limit { jerk } else { -jerk } * tick).min(3.0);
                speed += acceleration * tick;
                if acceleration < 0.0 && speed <= limit {
                    acceleration = 0.0;
                    break;
                }
            }
            // A throttle that is fully open within the frame counts as opening evenly, which loses this much at the most.
            let slack = jerk * period * period / 8.0 + 1e-3;
            assert!(
                speed < most[0] + slack && acceleration < most[1] + 0.1,
                "{speed}, {acceleration} against {most:?}"
            );
            assert!(most[0] < speed.max(limit) + 0.05, "{speed} against {most:?}");
        }
    }
}
