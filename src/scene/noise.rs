//! How much of a series is noise.

/// The standard deviation of white noise on a smooth series, from each value's offset from the chord of its neighbours.
/// It is 0 unless the offsets go up and down in turn for the most part, which no curve and no single corner makes them do.
pub fn deviation(offsets: &[f64]) -> f64 {
    /// A change between two offsets has five times the noise's variance, and its median size is 0.6745 deviations.
    const MEDIAN_CHANGE: f64 = 1.508;
    const FEWEST: usize = 6;
    let mut changes: Vec<f64> = offsets.array_windows().map(|[before, after]| after - before).collect();
    let turns = changes.array_windows().filter(|[before, after]| before * after < -1e-14).count();
    if changes.len() < FEWEST || 2 * turns < changes.len() {
        return 0.0;
    }
    let middle = changes.len() / 2;
    changes.select_nth_unstable_by(middle, |a, b| a.abs().total_cmp(&b.abs())).1.abs() / MEDIAN_CHANGE
}
