//! The loop by which `serve --follow` pulls again and again.

use std::thread;
use std::time::Duration;

use index_core::{Error, Index};

use super::push::describe;
use crate::output;
use crate::remote::Store;

/// Mirrors the remote now, and then after each `pause` for as long as the process lives.
/// A remote that is out of reach stops the start only if there is nothing to serve meanwhile.
pub(super) fn follow(index: Index, url: &str, pause: Duration) -> anyhow::Result<()> {
    let mut follower = Follower {
        index,
        store: Store::open(url)?,
        has_litter: true,
    };
    match follower.catch_up() {
        Err(error @ (Error::Io { .. } | Error::NotFound(_)))
            if follower.index.history().exists()? =>
        {
            output::warn(error)
        }
        result => result?,
    }
    thread::Builder::new()
        .name("sumac-follow".into())
        .spawn(move || {
            loop {
                thread::sleep(pause);
                follower.catch_up().unwrap_or_else(output::warn);
            }
        })?;
    Ok(())
}

struct Follower {
    index: Index,
    store: Store,
    /// Whether pruned snapshots may still have files.
    has_litter: bool,
}

impl Follower {
    fn catch_up(&mut self) -> index_core::Result<()> {
        let history = self.index.history();
        let transfer = history.pull(&self.store, true)?;
        if transfer.published {
            tracing::info!(index = history.name(), "{}", describe("Pulled", &transfer));
            self.has_litter = true;
        }
        if self.has_litter {
            self.has_litter = history.gc(usize::MAX)?.snapshots_in_use > 0;
        }
        Ok(())
    }
}
