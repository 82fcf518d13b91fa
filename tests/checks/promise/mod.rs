//! The promise, in closed loop: an ego that obeys the limit touches nothing and arrives, if there is a way to pass.
//!
//! Set `HALTLINE_EPISODES` to a range of seeds such as `1000:3000`, or to one seed to see each of its frames.

mod actor;
mod drive;
mod episode;
mod way;

use std::{
    num::NonZero,
    ops::Range,
    sync::atomic::{AtomicU64, Ordering},
    thread,
};

use drive::{End, State};
use episode::Episode;
use haltline::proto::Decision;

const SEEDS: Range<u64> = 0..50;
/// Slow brakes that must start while the ego is still speeding up, a wait in the way of a car that sets off late, braking
/// for a leader that ends in a third one's way, a way out only by going on and then braking hard, creeping on into the
/// way of one who halts at the horizon, getting past someone only by overrunning a stop, a contact now to avoid one much
/// later, a wait beside a lorry that joins, a way to pass that is narrower than a cell of the diagram, a stop just behind
/// a crossing with slow brakes, a stop that only the wide search finds, a wait on ground that a sent path covers later,
/// braking that must wait until a nearer crossing is passed, speeding up past someone with a stop just beyond, and a close
/// pass for which there is no time to slow.
const HARD_SEEDS: [u64; 49] = [
    154, 219, 241, 510, 623, 657, 962, 1209, 1694, 1935, 3197, 3379, 3419, 4348, 4809, 7117, 13589, 17328, 24871,
    26625, 28257, 31904, 37082, 39791, 48718, 50279, 66729, 68485, 69934, 72227, 74681, 95322, 99419, 106249, 126805,
    140680, 154657, 162702, 189365, 201600, 215730, 239453, 382037, 455956, 521773, 554174, 562210, 575124, 595552,
];
/// The ego may take this much longer than the way to pass that was found, in s.
const PATIENCE: f64 = 25.0;

/// The seed's first draw that has a way to pass, and how long that takes.
fn passable(seed: u64) -> (Episode, f64) {
    let mut rng = fastrand::Rng::with_seed(seed);
    loop {
        let episode = Episode::draw(&mut rng);
        if let Some(time) = episode.time_to_pass() {
            return (episode, time);
        }
    }
}

fn chosen_seeds() -> Range<u64> {
    let Ok(text) = std::env::var("HALTLINE_EPISODES") else { return SEEDS };
    let number = |text: &str| text.parse::<u64>().expect("HALTLINE_EPISODES is a seed, or a range such as 0:1000");
    text.split_once(':').map_or_else(|| number(&text)..number(&text) + 1, |(from, to)| number(from)..number(to))
}

fn keeps_the_promise(seed: u64, shows_frames: bool) -> bool {
    let (episode, time_to_pass) = passable(seed);
    let show = |state: &State, decision: &Decision| {
        if shows_frames {
            println!("{state:.2?}, limit {:.2?}", decision.velocity_limit);
            decision.findings.iter().for_each(|it| println!("    {:?} {:?}: {}", it.action(), it.reason(), it.message));
        }
    };
    let what = match episode.obeying_the_limit(time_to_pass + PATIENCE, show) {
        End::Arrived(_) => return true,
        End::Touched(id, state) => format!("touches {id}, {state:.2?}"),
        End::OutOfTime(state) => format!("does not arrive, {state:.2?}"),
    };
    println!("seed {seed}: {what}; period {:.2} s, {:.2?}", episode.period, episode.car);
    false
}

#[test]
fn an_ego_that_obeys_touches_nothing_and_arrives() {
    let seeds = chosen_seeds();
    let (next, count) = (AtomicU64::new(seeds.start), seeds.end - seeds.start);
    let work = || {
        let share = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|it| *it < seeds.end);
        share.filter(|&seed| !keeps_the_promise(seed, count == 1)).collect::<Vec<_>>()
    };
    let mut failed: Vec<u64> = thread::scope(|scope| {
        let cores = thread::available_parallelism().map_or(1, NonZero::get);
        let workers: Vec<_> = (0..cores).map(|_| scope.spawn(work)).collect();
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    });
    failed.sort_unstable();
    assert!(failed.is_empty(), "{} of {count} episodes failed: {failed:?}", failed.len());
}

#[test]
fn it_does_so_in_the_hard_episodes_too() {
    assert_eq!(HARD_SEEDS.map(|seed| keeps_the_promise(seed, false)), [true; HARD_SEEDS.len()]);
}

#[test]
fn most_of_those_episodes_crash_when_the_limit_is_ignored() {
    let crashes = SEEDS.filter(|&seed| matches!(passable(seed).0.ignoring_the_limit(), End::Touched(..))).count();
    assert!(2 * crashes > SEEDS.count(), "only {crashes} crashed");
}
