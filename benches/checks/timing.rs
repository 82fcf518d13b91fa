//! Times several jobs in turns, and takes each one's best, which a busy machine changes least.

use std::time::{Duration, Instant};

const ROUNDS: usize = 61;
const TURN: Duration = Duration::from_millis(1);
/// Slow jobs get fewer rounds, but at least this many.
const FEWEST_ROUNDS: usize = 9;
const LONG_ENOUGH: Duration = Duration::from_secs(5);

/// Each job's seconds a call, in its fastest turn.
pub fn fastest<const N: usize>(mut jobs: [&mut dyn FnMut(); N]) -> [f64; N] {
    let (mut best, began) = ([f64::INFINITY; N], Instant::now());
    for _ in (0..ROUNDS).take_while(|round| *round < FEWEST_ROUNDS || began.elapsed() < LONG_ENOUGH) {
        for (job, best) in jobs.iter_mut().zip(&mut best) {
            let (start, mut calls) = (Instant::now(), 0);
            while start.elapsed() < TURN {
                job();
                calls += 1;
            }
            *best = best.min(start.elapsed().as_secs_f64() / f64::from(calls));
        }
    }
    best
}

pub enum Target {
    None,
    AtMost(f64),
    Faster(f64),
}

pub fn print_row(measure: &str, seconds: f64, beside: &str, baseline: f64, target: Target) {
    let verdict = |met: bool| if met { "met" } else { "**missed**" };
    let (ratio, target) = match (target, seconds / baseline) {
        (Target::None, ratio) => (format!("{ratio:.2}×"), String::new()),
        (Target::AtMost(most), ratio) => {
            (format!("{ratio:.2}×"), format!("at most {most}×: {}", verdict(ratio <= most)))
        }
        (Target::Faster(least), ratio) => {
            let shown =
                if ratio < 1.0 { format!("{:.1}× faster", 1.0 / ratio) } else { format!("{ratio:.1}× slower") };
            (shown, format!("{least}× faster: {}", verdict(1.0 / ratio >= least)))
        }
    };
    println!("| {measure} | {} | {beside}, {} | {ratio} | {target} |", shown(seconds), shown(baseline));
}

pub fn shown(seconds: f64) -> String {
    if seconds < 1e-3 { format!("{:.0} µs", seconds * 1e6) } else { format!("{:.2} ms", seconds * 1e3) }
}
