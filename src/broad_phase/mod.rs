//! The broad phase: where is a moving object, roughly, at each time? RSS and the response both start from it.
//!
//! Time is cut into the same `Slot`s for everyone. A `Stride` has the ground that one body covers in the eight cells of
//! a slot, as columns, so that all eight are tested at once. `Strides` works out an object's stride when a circle around
//! it has not ruled it out, and keeps it for the other stages and candidates of the frame.
//!
//! Scores of many candidates need only the nearest few objects, and get those from the `Sieve`.

mod sieve;
mod slot;
mod stride;
mod strides;
#[cfg(test)]
mod tests;

pub use sieve::Sieve;
pub use slot::Slot;
pub use stride::Stride;
pub use strides::Strides;
