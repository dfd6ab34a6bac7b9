//! Rows on their way into a map: checked one by one, and typed by all of them together.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use super::{MapKind, Scalar, Shape, Type};
use crate::trees::rows::{Copies, Entry, Key, decimal_code};
use crate::{Error, Result, Source};

/// No sum of as many such decimals as a map can hold overflows.
const LARGEST_SUMMAND: f64 = 1e290;

/// Rows to add to a map, or to delete from it.
#[derive(Clone, Debug)]
pub struct Batch {
    /// The types that were given, which rows cannot change.
    declared: Shape,
    shape: Shape,
    entries: Vec<Entry>,
    groups: HashSet<Arc<str>>,
    /// The heading of the column that each part of a row came from.
    pub columns: BTreeMap<String, String>,
    /// What the rows were read from.
    pub source: Option<Source>,
    /// What its reader had to guess, or left out.
    pub warnings: Vec<String>,
    /// How many bad rows its reader left out.
    pub skipped: u64,
}

/// Why a row was refused.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{problem}")]
#[non_exhaustive]
pub struct BadCell {
    /// Which of [`MapKind::parts`] is at fault.
    pub part: usize,
    /// What is wrong with it.
    pub problem: String,
}

impl From<BadCell> for Error {
    fn from(cell: BadCell) -> Self {
        Self::Invalid(cell.problem)
    }
}

impl Batch {
    /// No rows yet. Types that `shape` leaves open are inferred.
    pub fn new(shape: Shape) -> Self {
        Self {
            declared: shape,
            shape,
            entries: Vec::new(),
            groups: HashSet::new(),
            columns: BTreeMap::new(),
            source: None,
            warnings: Vec::new(),
            skipped: 0,
        }
    }

    /// The kind, and the types as they stand.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Adds a row. Empty text means no group or no label, and only intervals have groups.
    ///
    /// # Panics
    /// Unless there is a scalar for each of [`MapKind::parts`].
    pub fn push(&mut self, scalars: &[Scalar], group: &str, label: &str) -> Result<(), BadCell> {
        let kind = self.shape.kind();
        assert_eq!(scalars.len(), kind.parts().len(), "a scalar for each part");
        for (part, scalar) in scalars.iter().enumerate() {
            match (self.shape.type_of(part), scalar.type_of()) {
                (None, Type::Time) if kind.summed_part() == Some(part) => {}
                (None, found) => self.shape.fix_type(part, found),
                (Some(Type::Integer), Type::Decimal) if self.declared.type_of(part).is_none() => {
                    self.widen(part);
                }
                _ => {}
            }
        }
        let mut key = Key::default();
        for (part, &scalar) in scalars.iter().enumerate() {
            let code = self.code(part, scalar);
            *part_mut(&mut key, kind, part) = code.map_err(|problem| BadCell { part, problem })?;
        }
        if kind == MapKind::Interval {
            if key.value < key.at {
                let problem = format!(
                    "the end {} lies before the start {}",
                    scalars[1], scalars[0]
                );
                return Err(BadCell { part: 1, problem });
            }
            key.group = (!group.is_empty()).then(|| self.share(group));
        }
        key.label = Key::text(label);
        self.entries.push((key, Copies::ONE));
        Ok(())
    }

    fn code(&self, part: usize, scalar: Scalar) -> Result<i64, String> {
        let kind = self.shape.kind();
        let (name, summed) = (kind.parts()[part], kind.summed_part() == Some(part));
        let wanted = self.shape.type_of(part).unwrap_or(Type::Decimal);
        match (wanted.code(scalar), scalar) {
            (_, Scalar::Decimal(number)) if !number.is_finite() => {
                Err(format!("the {name} {scalar} is not a finite number"))
            }
            (_, Scalar::Decimal(number)) if summed && number.abs() > LARGEST_SUMMAND => {
                Err(format!(
                    "the {name} {scalar} is too large to sum; the limit is {LARGEST_SUMMAND:e}"
                ))
            }
            (Some(code), _) => Ok(code),
            (None, Scalar::Time(_)) => Err(format!(
                "the {name} {scalar} is a time, where a number is needed"
            )),
            (None, _) if wanted == Type::Time => Err(format!(
                "the {name} {scalar} is a number, where a time is needed"
            )),
            (None, _) => Err(format!(
                "the {name} {scalar} is not a 64-bit integer, which is the map's type; \
                 for such rows, make a map with {} declared as decimal",
                kind.type_names()[part]
            )),
        }
    }

    fn share(&mut self, group: &str) -> Arc<str> {
        self.groups.get(group).cloned().unwrap_or_else(|| {
            let group = Arc::<str>::from(group);
            self.groups.insert(group.clone());
            group
        })
    }

    /// Turns a part's integers into decimals.
    fn widen(&mut self, part: usize) {
        for part in self.shape.parts_like(part) {
            for (key, _) in &mut self.entries {
                let code = part_mut(key, self.shape.kind(), part);
                *code = decimal_code(*code as f64);
            }
        }
        self.shape.fix_type(part, Type::Decimal);
    }

    /// The rows as a map of this shape holds them, in no order, and the shape that it then has.
    pub(super) fn conform(mut self, map: Shape) -> Result<(Shape, Vec<Entry>)> {
        for part in 0..map.kind().parts().len() {
            let types = [self.shape, map].map(|shape| shape.type_of(part));
            if self.shape.kind() == map.kind()
                && types == [Some(Type::Integer), Some(Type::Decimal)]
            {
                self.widen(part);
            }
        }
        let shape = map.unite(self.shape).ok_or_else(|| {
            Error::Invalid(format!(
                "the rows ({}) do not fit the map ({map})",
                self.shape
            ))
        })?;
        for (_, copies) in &mut self.entries {
            copies.decimal = shape.sums_decimals();
        }
        Ok((shape, self.entries))
    }
}

/// The code of one of a row's parts, by its number in a kind of map.
fn part_mut(key: &mut Key, kind: MapKind, part: usize) -> &mut i64 {
    match (part, kind) {
        (0, _) => &mut key.at,
        (1, MapKind::Points) => &mut key.y,
        _ => &mut key.value,
    }
}
