//! Lets the writing of any format be stopped.

use std::io::{self, Write};

use crate::support::error::{Error, Result};
use crate::support::work::poll;

pub struct Stoppable<W> {
    out: W,
    writes: usize,
    stop: Option<Error>,
}

pub fn stoppable<W: Write>(out: W, write: impl FnOnce(&mut Stoppable<W>) -> Result<()>) -> Result<()> {
    let mut out = Stoppable { out, writes: 0, stop: None };
    let outcome = write(&mut out);
    out.stop.map_or(outcome, Err)
}

impl<W: Write> Write for Stoppable<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writes += 1;
        if let Err(stop) = poll(self.writes) {
            self.stop = Some(stop);
            return Err(io::ErrorKind::Other.into());
        }
        self.out.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
