//! How people name a snapshot: by number, tag or time.

use std::convert::Infallible;
use std::path::Path;
use std::str::FromStr;

use jiff::Timestamp;
use text::time::parse_iso_until;

use super::manifest::{Head, Manifest};
use crate::SnapshotId;
use crate::{Error, Result};

/// Names one snapshot. Parsing it from text never fails; looking it up may.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Selector {
    /// The newest, also written `latest`.
    #[default]
    Newest,
    /// The one with this number.
    Number(SnapshotId),
    /// The one with this tag; failing that, the newest at this time.
    /// A time without an offset is in UTC, and a date means the end of that day.
    Name(String),
}

impl FromStr for Selector {
    type Err = Infallible;

    fn from_str(text: &str) -> Result<Self, Infallible> {
        Ok(text.into())
    }
}

impl From<&str> for Selector {
    fn from(text: &str) -> Self {
        match text.parse() {
            Ok(number) => Self::Number(SnapshotId(number)),
            Err(_) if text.is_empty() || text == "latest" => Self::Newest,
            Err(_) => Self::Name(text.to_owned()),
        }
    }
}

impl From<SnapshotId> for Selector {
    fn from(number: SnapshotId) -> Self {
        Self::Number(number)
    }
}

impl Selector {
    pub(super) fn resolve(
        &self,
        head: &Head,
        newest: SnapshotId,
        folder: &Path,
    ) -> Result<SnapshotId> {
        match *self {
            Self::Newest => Ok(newest),
            Self::Number(number) if head.kept.contains(number.0) => Ok(number),
            Self::Number(number) if (1..newest.0).contains(&number.0) => Err(Error::Gone(number)),
            Self::Number(number) => Err(Error::NotFound(format!(
                "there is no snapshot {number}; the newest is {newest}"
            ))),
            Self::Name(ref name) => match (head.tags.get(name), parse_iso_until(name)) {
                (Some(&number), _) => Ok(number),
                (None, Some(time)) => newest_at(time, head, folder),
                (None, None) => Err(Error::NotFound(format!(
                    "there is no snapshot {name:?}; give a number, a tag, or a time such as 2026-01-31T12:00:00Z"
                ))),
            },
        }
    }
}

fn newest_at(time: Timestamp, head: &Head, folder: &Path) -> Result<SnapshotId> {
    let kept: Vec<SnapshotId> = head.kept.iter().map(SnapshotId).collect();
    let (mut low, mut high) = (0, kept.len());
    while low < high {
        let middle = low.midpoint(high);
        if Manifest::read(folder, kept[middle])?.time <= time.as_microsecond() {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    let before = low.checked_sub(1).map(|index| kept[index]);
    before.ok_or_else(|| Error::NotFound(format!("no kept snapshot is as old as {time}")))
}
