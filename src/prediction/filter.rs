//! A rate of change, smoothed as much as its own noise needs.

/// The time constant without noise, and with much, in s.
const QUICK: f32 = 0.1;
const SLOW: f32 = 0.4;
/// The noise is a mean over about this many frames.
const NOISE_FRAMES: u32 = 8;
/// A new track is taken to have this many times much noise, and less with each of this many frames.
const DOUBTED_NOISE: f32 = 2.0;
const DOUBTED_FRAMES: u32 = 6;
/// A smoothed rate within this many standard deviations of 0 is noise.
const SIGNIFICANT: f32 = 3.0;

/// In single precision, which halves a snapshot.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Filter {
    pub rate: f32,
    /// How far the last change was from the expected one.
    pub surprise: f32,
    /// Of the measured quantity itself.
    pub variance: f32,
}

impl Filter {
    /// After the quantity has changed by `change` in `period`, the `count`th change seen. `much` is a noise that calls
    /// for the slowest filter.
    pub(super) fn after(self, change: f32, period: f32, count: u32, much: f32) -> Self {
        let surprise = change - self.rate * period;
        // Noise surprises one way and then the other, and a real change the same way twice.
        let noise = (-surprise * self.surprise).max(0.0);
        let variance = self.variance + (noise - self.variance) / count.saturating_sub(1).clamp(1, NOISE_FRAMES) as f32;
        let next = Self { surprise, variance, ..self };
        Self { rate: self.rate + next.gain(period, much) * surprise / period, ..next }
    }

    /// The standard deviation of the measured quantity.
    pub(super) fn noise(self) -> f64 {
        f64::from(self.variance.sqrt())
    }

    /// The same, or as much as it may be after only `count` changes: a few of them can agree by chance.
    pub(super) fn possible_noise(self, count: u32, much: f32) -> f32 {
        let share = 1.0 - count.min(DOUBTED_FRAMES) as f32 / DOUBTED_FRAMES as f32;
        self.variance.sqrt().max(DOUBTED_NOISE * much * share)
    }

    /// The rate, or 0 if it is below `least` or may be noise.
    pub(super) fn significant(self, least: f32, period: f32, count: u32, much: f32) -> f64 {
        let noise = self.possible_noise(count, much) / period * self.gain(period, much);
        if self.rate.abs() > least.max(SIGNIFICANT * noise) { f64::from(self.rate) } else { 0.0 }
    }

    fn gain(self, period: f32, much: f32) -> f32 {
        period / (period + QUICK + (SLOW - QUICK) * (self.variance.sqrt() / much).min(1.0))
    }
}
