//! Times several jobs in turns, so that a busy machine slows them alike.

use std::time::{Duration, Instant};

const ROUNDS: usize = 41;
const TURN: Duration = Duration::from_millis(8);

/// Each job's median seconds a call.
pub fn medians<const N: usize>(mut jobs: [&mut dyn FnMut(); N]) -> [f64; N] {
    let mut rounds = [[0.0; ROUNDS]; N];
    for round in 0..ROUNDS {
        for (job, rounds) in jobs.iter_mut().zip(&mut rounds) {
            let (start, mut calls) = (Instant::now(), 0);
            while start.elapsed() < TURN {
                job();
                calls += 1;
            }
            rounds[round] = start.elapsed().as_secs_f64() / f64::from(calls);
        }
    }
    rounds.map(|mut rounds| {
        rounds.sort_by(f64::total_cmp);
        rounds[ROUNDS / 2]
    })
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
