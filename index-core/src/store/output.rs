//! Lends a transaction's packs to the threads that fill them.
//! A pack that comes back is lent again, so a small commit writes a single file.

use std::ops::{Deref, DerefMut};
use std::sync::Mutex;

use super::{PackBuffer, Transaction};
use crate::Result;
use crate::pool::lock;

/// A transaction, and its packs that are not yet written.
pub(crate) struct Output<'a> {
    transaction: Transaction<'a>,
    idle: Mutex<Vec<PackBuffer>>,
    pack_size: usize,
}

impl<'a> Output<'a> {
    /// Packs are written once they pass `pack_size`.
    pub(crate) fn new(transaction: Transaction<'a>, pack_size: usize) -> Self {
        Self {
            transaction,
            idle: Mutex::default(),
            pack_size,
        }
    }

    pub(crate) fn transaction(&self) -> &Transaction<'a> {
        &self.transaction
    }

    pub(crate) fn lease(&self) -> Lease<'_> {
        let pack = lock(&self.idle)
            .pop()
            .unwrap_or_else(|| self.transaction.new_pack());
        Lease {
            output: self,
            pack: Some(pack),
        }
    }

    /// Writes the packs that are not lent, so that their records can be read.
    pub(crate) fn flush(&self) -> Result<()> {
        (lock(&self.idle).iter_mut()).try_for_each(|pack| self.transaction.roll(pack))
    }

    /// Writes the remaining packs.
    pub(crate) fn finish(self) -> Result<Transaction<'a>> {
        for pack in lock(&self.idle).drain(..) {
            self.transaction.finish_pack(pack)?;
        }
        Ok(self.transaction)
    }
}

/// One thread's pack, given back on drop.
pub(crate) struct Lease<'a> {
    output: &'a Output<'a>,
    pack: Option<PackBuffer>,
}

impl Lease<'_> {
    /// Writes the pack, so that its records can be read, and starts another.
    pub(crate) fn roll(&mut self) -> Result<()> {
        self.output.transaction.roll(self)
    }

    pub(crate) fn is_full(&self) -> bool {
        self.len() >= self.output.pack_size
    }

    pub(crate) fn roll_if_full(&mut self) -> Result<()> {
        if self.is_full() { self.roll() } else { Ok(()) }
    }
}

impl Deref for Lease<'_> {
    type Target = PackBuffer;

    fn deref(&self) -> &PackBuffer {
        self.pack.as_ref().expect("taken only on drop")
    }
}

impl DerefMut for Lease<'_> {
    fn deref_mut(&mut self) -> &mut PackBuffer {
        self.pack.as_mut().expect("taken only on drop")
    }
}

impl Drop for Lease<'_> {
    fn drop(&mut self) {
        lock(&self.output.idle).extend(self.pack.take());
    }
}
