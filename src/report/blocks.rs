//! JSON values, packed into deflated arrays.

use std::io::{self, Write};

use flate2::{Compression, write::ZlibEncoder};
use serde_json::Value;

/// Large enough that frames share their repetitions, small enough to unpack between two screen refreshes.
const BLOCK_BYTES: usize = 400_000;

#[derive(Clone, Default)]
pub(super) struct Blocks {
    sealed: Vec<Vec<u8>>,
    open: Vec<u8>,
    open_values: usize,
}

impl Blocks {
    /// Adds `value`, and returns its block and its place in that block.
    pub(super) fn push(&mut self, value: &Value) -> io::Result<(usize, usize)> {
        let place = (self.sealed.len(), self.open_values);
        self.open.push(if self.open.is_empty() { b'[' } else { b',' });
        serde_json::to_writer(&mut self.open, value)?;
        self.open_values += 1;
        if self.open.len() >= BLOCK_BYTES {
            self.seal()?;
        }
        Ok(place)
    }

    /// Adds `value` in a block of its own, and returns that block.
    pub(super) fn push_alone(&mut self, value: &Value) -> io::Result<usize> {
        self.seal()?;
        let (block, _) = self.push(value)?;
        self.seal()?;
        Ok(block)
    }

    pub(super) fn sealed(&self) -> &[Vec<u8>] {
        &self.sealed
    }

    fn seal(&mut self) -> io::Result<()> {
        if self.open.is_empty() {
            return Ok(());
        }
        self.open.push(b']');
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
        encoder.write_all(&self.open)?;
        self.sealed.push(encoder.finish()?);
        self.open.clear();
        self.open_values = 0;
        Ok(())
    }
}
