//! What a command of history or upkeep works on: the index, or with `--map` a range map.

use index_core::maps::RangeMap;
use index_core::{Collected, History, Index, Result};

use crate::arguments::Globals;

#[derive(clap::Args)]
pub(crate) struct Choice {
    /// Work on this range map instead of the index
    #[arg(long, value_name = "NAME", conflicts_with = "index")]
    map: Option<String>,
}

impl Choice {
    pub(crate) fn open(&self, globals: &Globals) -> Result<Subject> {
        Ok(match &self.map {
            Some(name) => Subject::Map(globals.data().map(name)?.into()),
            None => Subject::Index(globals.index()?.into()),
        })
    }
}

pub(crate) enum Subject {
    Index(Box<Index>),
    Map(Box<RangeMap>),
}

impl Subject {
    pub(crate) fn noun(&self) -> &'static str {
        match self {
            Self::Index(_) => "index",
            Self::Map(_) => "map",
        }
    }

    pub(crate) fn history(&self) -> &History {
        match self {
            Self::Index(index) => index.history(),
            Self::Map(map) => map.history(),
        }
    }

    pub(crate) fn gc(&self, keep: usize) -> Result<Collected> {
        match self {
            Self::Index(index) => index.gc(keep),
            Self::Map(map) => map.gc(keep),
        }
    }
}
