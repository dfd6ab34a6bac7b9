//! Which column holds which part of a row.

use index_core::maps::MapKind;

use super::options::TableOptions;
use crate::error::{Fault, quote};

/// A part of a row, and the column that the user named for it.
pub(super) struct Wanted {
    pub(super) part: &'static str,
    named: Option<String>,
    /// Where it is in a table without headings.
    position: Option<usize>,
    optional: bool,
}

pub(super) fn same_heading(a: &str, b: &str) -> bool {
    fn fold(text: &str) -> impl Iterator<Item = char> {
        let letters = text
            .trim_start_matches('#')
            .chars()
            .filter(|&letter| !letter.is_whitespace() && letter != '_');
        letters.flat_map(char::to_lowercase)
    }
    fold(a).eq(fold(b))
}

impl Wanted {
    /// The scalars of a kind's rows, then the group if it has groups, then the label.
    pub(super) fn all(kind: MapKind, options: &TableOptions) -> Result<Vec<Self>, Fault> {
        let texts: &[_] = if kind == MapKind::Interval {
            &["group", "label"]
        } else {
            &["label"]
        };
        let parts = [kind.parts(), texts].concat();
        let mut named = options.columns.keys();
        if let Some(stranger) = named.find(|name| !parts.contains(&name.as_str())) {
            let parts = parts.join(", ");
            return Err(Fault::malformed(format!(
                "rows of kind {kind} have no {stranger}; they have {parts}"
            )));
        }
        let wanted = parts.into_iter().enumerate().map(|(position, part)| {
            let is_scalar = position < kind.parts().len();
            Self {
                part,
                named: options.columns.get(part).cloned(),
                position: is_scalar.then_some(position),
                optional: !is_scalar || kind.summed_part() == Some(position),
            }
        });
        Ok(wanted.collect())
    }

    /// The headings that it may have, best first.
    pub(super) fn headings(&self) -> impl Iterator<Item = &str> {
        let others: &[_] = match (&self.named, self.part) {
            (None, "x") => &["longitude", "lon", "lng"],
            (None, "y") => &["latitude", "lat"],
            (None, "start") => &["chromStart"],
            (None, "end") => &["chromEnd"],
            (None, "group") => &[
                "chrom",
                "chromosome",
                "chr",
                "chrname",
                "chromname",
                "chromosomename",
                "chromosome/scaffoldname",
                "seqname",
                "seqnames",
                "seqid",
                "contig",
                "scaffold",
                "genoName",
                "rname",
            ],
            (None, "label") => &["name"],
            _ => &[],
        };
        [self.named.as_deref().unwrap_or(self.part)]
            .into_iter()
            .chain(others.iter().copied())
    }

    fn number(&self) -> Option<usize> {
        self.named.as_ref()?.parse::<usize>().ok()?.checked_sub(1)
    }

    pub(super) fn is_named(&self) -> bool {
        self.named.is_some()
    }

    /// Whether the header must have it.
    pub(super) fn is_needed_by_name(&self) -> bool {
        (self.named.is_some() || !self.optional) && self.number().is_none()
    }

    /// Its column. Among `names`, or `width` columns without any. If `growing`, more names may yet turn up.
    pub(super) fn find(
        &self,
        names: &[String],
        width: usize,
        growing: bool,
    ) -> Result<Option<usize>, Fault> {
        let by_heading = self.headings().find_map(|heading| {
            let exact = names.iter().position(|name| name == heading);
            exact.or_else(|| names.iter().position(|name| same_heading(name, heading)))
        });
        let by_position = self
            .position
            .filter(|_| names.is_empty() && self.named.is_none());
        let found = by_heading.or(self
            .number()
            .or(by_position)
            .filter(|&column| column < width));
        let may_come = growing && self.position.is_none();
        if found.is_some() || may_come || width == 0 || (self.optional && self.named.is_none()) {
            return Ok(found);
        }
        let quoted = Vec::from_iter(names.iter().take(30).map(|name| quote(name)));
        let known = match names.len() {
            0 => format!("the table has no header, and its columns are numbered 1 to {width}"),
            _ => format!("the columns are {}", quoted.join(", ")),
        };
        let (missing, part) = (quote(self.named.as_deref().unwrap_or(self.part)), self.part);
        Err(Fault::malformed(format!(
            "there is no column {missing}; {known}; name one with the option {part}"
        )))
    }
}

/// A column's heading, or else its number.
pub(super) fn heading(names: &[String], column: usize) -> String {
    let name = names.get(column).filter(|name| !name.is_empty());
    name.cloned().unwrap_or_else(|| (column + 1).to_string())
}
