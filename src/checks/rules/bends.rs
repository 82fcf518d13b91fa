//! Bends that are too fast for the vehicle's grip, or too tight for its steering.

use crate::{
    checks::{Action, Finding, Reason, Scene, Tenths, evidence::About},
    geometry::greater,
    scene::Curve,
};

/// A plan made for exactly the limit must pass, though its curvature is only measured.
const LENIENCE: f64 = 1.02;

/// The squared speed that the bends from some point on allow there, and the bend that binds.
#[derive(Clone, Copy)]
struct Allowed {
    squared: f64,
    apex: usize,
}

pub(super) fn too_fast(scene: &Scene, curves: &[Curve], grip: f64) -> Option<Finding> {
    let (plan, vehicle) = (scene.plan, scene.vehicle);
    let speed_at = |curve: &Curve| greater(curve.speed, plan.speed_at(curve.arc_length));
    let at_most = allowed(curves, grip * LENIENCE, vehicle.max_deceleration, vehicle.max_deceleration);
    let exceeded = curves.iter().zip(&at_most).filter(|(curve, most)| speed_at(curve).powi(2) > most.squared);
    let last = exceeded.map(|(_, most)| most.apex).max()?;
    let now = allowed(&curves[..=last], grip, vehicle.max_deceleration, vehicle.comfortable_deceleration)[0];
    let apex = &curves[now.apex];
    let velocity = (grip / apex.curvature).sqrt();
    // Short of the apex by what cornering takes from the braking, so that the finding's limit is the one allowed.
    let distance = (now.squared - velocity * velocity) / (2.0 * vehicle.comfortable_deceleration);
    // A bend shows its whole curvature only where all three points that measure it are in it.
    let distance = greater(distance - apex.base, 0.0);
    let needed = speed_at(apex).powi(2) * apex.curvature;
    scene.explain(|evidence, _| {
        let about = About::finding(Reason::TooFastForBend, "");
        evidence.compare(about, "lateral acceleration, against the grip", needed, grip, "m/s²");
    });
    let [after, radius, grip, to, within] =
        [apex.arc_length, 1.0 / apex.curvature, grip, velocity, distance].map(Tenths);
    let message = format!(
        "After {after} m a bend of radius {radius} m is too fast for {grip} m/s² of grip: slow to {to} m/s within {within} m"
    );
    Some(Finding { velocity, ..Finding::on(plan, Reason::TooFastForBend, Action::Slowdown, distance, message) })
}

/// From the end backward. Braking and cornering share the grip as an ellipse, whose half axes are `brakes` and `grip`.
fn allowed(curves: &[Curve], grip: f64, brakes: f64, hardest: f64) -> Vec<Allowed> {
    let own = |(apex, curve): (usize, &Curve)| Allowed { squared: grip / curve.curvature, apex };
    let mut all: Vec<Allowed> = curves.iter().enumerate().map(own).collect();
    for index in (1..all.len()).rev() {
        let (Allowed { squared, apex }, [before, after]) = (all[index], [curves[index - 1], curves[index]]);
        let used = squared * before.curvature.midpoint(after.curvature) / grip;
        let braking = (brakes * greater(1.0 - used * used, 0.0).sqrt()).min(hardest);
        let squared = squared + 2.0 * braking * (after.arc_length - before.arc_length);
        if squared < all[index - 1].squared {
            all[index - 1] = Allowed { squared, apex };
        }
    }
    all
}

pub(super) fn too_tight(scene: &Scene, curves: &[Curve], least_radius: f64) -> Option<Finding> {
    let is_too_tight = |curve: &Curve| curve.curvature * least_radius > LENIENCE;
    let bend = &curves[curves.iter().position(is_too_tight)?..];
    let radius = 1.0 / bend.iter().take_while(|it| is_too_tight(it)).map(|it| it.curvature).fold(0.0, greater);
    let distance = greater(bend[0].arc_length - bend[0].base, 0.0);
    scene.explain(|evidence, _| {
        evidence.compare(About::finding(Reason::TooTight, ""), "radius, against the least", radius, least_radius, "m");
    });
    let [radius, least, place] = [radius, least_radius, distance].map(Tenths);
    let message =
        format!("The plan turns on a radius of {radius} m, and the vehicle needs {least} m: stop in {place} m");
    Some(Finding::on(scene.plan, Reason::TooTight, Action::Stop, distance, message))
}
