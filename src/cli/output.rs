//! Standard output that survives `| head`, and text that is safe for a terminal.

use std::io::{self, ErrorKind, Write};

pub(super) use crate::formats::printable;

/// Standard output, line by line. Once the reader has gone it discards what is written, so that the command still
/// ends with its true exit status.
pub(super) fn stdout() -> impl Write + Send {
    UntilClosed(Some(io::stdout()))
}

struct UntilClosed<W>(Option<W>);

impl<W> UntilClosed<W> {
    fn attempt<T>(&mut self, discarded: T, action: impl FnOnce(&mut W) -> io::Result<T>) -> io::Result<T> {
        match self.0.as_mut().map(action) {
            Some(Err(error)) if error.kind() == ErrorKind::BrokenPipe => {
                self.0 = None;
                Ok(discarded)
            }
            Some(result) => result,
            None => Ok(discarded),
        }
    }
}

impl<W: Write> Write for UntilClosed<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(bytes.len(), |out| out.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt((), W::flush)
    }
}

/// As [`printable`], but line breaks stay.
pub(super) fn printable_lines(text: &str) -> String {
    text.lines().map(printable).collect::<Vec<_>>().join("\n")
}

pub(super) fn warn(warning: &str) {
    // A closed standard error is no reason to give up the results.
    let _ = writeln!(io::stderr(), "warning: {}", printable(warning));
}
