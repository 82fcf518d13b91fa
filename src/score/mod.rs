//! Scores: how safe a plan is, and how safe a run was. Nothing here has a part in a decision.

mod braking;
mod clearance;
mod contact;
mod edges;
mod fault;
mod headway;
mod outlook;
mod peaks;
mod red_lights;
mod run;
mod time_margin;

pub use clearance::Nearest;
pub use contact::{Contact, sieve};
use outlook::Outlook;
pub use outlook::Params;
pub use peaks::Peaks;
pub use run::{Closeness, Least, Observation, Run, RunScore};

use crate::{
    broad_phase::Sieve,
    checks::{
        Scene,
        rss::Profile,
        rules::{red_lines, wrong_way},
    },
};

/// A plan that ends with its front on a red line has not crossed it, in m.
const ON_THE_LINE: f64 = 0.05;

/// The figures that are asked for.
#[derive(Debug, Clone, Copy)]
pub struct Figures {
    pub contact: bool,
    pub clearance: bool,
    pub time_margin: bool,
    pub required_deceleration: bool,
    pub rss_margin: bool,
    pub edge_clearance: bool,
    pub progress: bool,
    pub peaks: bool,
    pub wrong_way_distance: bool,
    pub runs_red_light: bool,
}

/// What is absent does not apply, or was not asked for.
#[derive(Debug)]
pub struct Score {
    pub contact: Option<Contact>,
    pub clearance: Option<Nearest>,
    pub time_margin: Option<f64>,
    pub required_deceleration: Option<f64>,
    pub rss_margin: Option<f64>,
    pub edge_clearance: Option<f64>,
    pub progress: Option<f64>,
    pub peaks: Option<Peaks>,
    pub wrong_way_distance: Option<f64>,
    pub runs_red_light: Option<bool>,
}

/// What a score needs besides the scene.
pub struct Context<'a> {
    pub params: &'a Params,
    pub profile: &'a Profile,
    pub figures: Figures,
    /// The plan came with speeds, and they are not worked out from its times.
    pub has_speeds: bool,
    /// What many candidates share.
    pub sieve: Option<&'a Sieve<'a>>,
}

/// The scene's plan must be the one that was sent.
pub fn of_plan(scene: &Scene, context: &Context) -> Score {
    let Context { params, profile, figures, has_speeds, sieve } = *context;
    let (outlook, road) = (Outlook::new(scene, params), scene.map.and_then(|map| map.road.as_ref()));
    let (plan, effort, progress) = (scene.plan, scene.effort, outlook.progress);
    let needs_contact = figures.contact || figures.clearance || figures.time_margin;
    let contact = needs_contact.then(|| contact::first(&outlook, sieve)).flatten();
    let clearance = || contact.as_ref().map(Nearest::at_contact).or_else(|| clearance::least(&outlook));
    let time_margin = || if contact.is_some() { Some(0.0) } else { time_margin::least(&outlook) };
    let wrong_way = |road| wrong_way::length_of(&wrong_way::stretches(road, plan, progress, effort));
    let runs_red_light = |road| {
        let crossings = red_lines::crossings(road, scene.red_signals, plan, 0.0, effort);
        crossings.first().is_some_and(|first| first.distance < progress - ON_THE_LINE)
    };
    Score {
        clearance: figures.clearance.then(clearance).flatten(),
        time_margin: figures.time_margin.then(time_margin).flatten(),
        contact: contact.filter(|_| figures.contact),
        required_deceleration: figures.required_deceleration.then(|| braking::required(&outlook)).flatten(),
        rss_margin: figures.rss_margin.then(|| headway::least_margin(&outlook, profile)).flatten(),
        edge_clearance: figures.edge_clearance.then(|| edges::clearance(&outlook)).flatten(),
        progress: figures.progress.then_some(progress),
        peaks: figures.peaks.then(|| Peaks::of(&outlook, has_speeds)),
        wrong_way_distance: road.filter(|_| figures.wrong_way_distance).map(wrong_way),
        runs_red_light: road.filter(|_| figures.runs_red_light).map(runs_red_light),
    }
}
