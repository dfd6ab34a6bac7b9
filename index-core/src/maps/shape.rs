//! The three kinds of map, the parts of their rows, and the types of those parts.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::Type;
use crate::{Error, Result};

/// What a map's rows are. The order of the variants is part of the file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "lowercase")]
pub enum MapKind {
    /// Values at keys.
    Sum,
    /// Half-open intervals, in groups.
    Interval,
    /// Weighted points in the plane.
    Points,
}

impl MapKind {
    /// The names of a row's scalars, in order.
    pub fn parts(self) -> &'static [&'static str] {
        match self {
            Self::Sum => &["key", "value"],
            Self::Interval => &["start", "end"],
            Self::Points => &["x", "y", "weight"],
        }
    }

    /// The part that is summed, if there is one.
    pub fn summed_part(self) -> Option<usize> {
        (self != Self::Interval).then(|| self.parts().len() - 1)
    }

    /// What the type of each part is called. Parts with one name have one type.
    pub(super) fn type_names(self) -> &'static [&'static str] {
        match self {
            Self::Interval => &["key", "key"],
            _ => self.parts(),
        }
    }
}

impl fmt::Display for MapKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

impl FromStr for MapKind {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut all = [Self::Sum, Self::Interval, Self::Points].into_iter();
        all.find(|known| known.to_string() == text).ok_or_else(|| {
            Error::Invalid(format!(
                "{text:?} is not a kind of map; use sum, interval or points"
            ))
        })
    }
}

/// A kind of map, and those of its types that are settled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shape {
    kind: MapKind,
    types: [Option<Type>; 3],
}

impl Shape {
    /// A shape whose types the first rows will settle.
    pub fn new(kind: MapKind) -> Self {
        Self {
            kind,
            types: [None; 3],
        }
    }

    /// Declares the type of `key`, `value`, `x`, `y` or `weight`.
    pub fn declare(mut self, name: &str, declared: Type) -> Result<Self> {
        let (kind, names) = (self.kind, self.kind.type_names());
        let Some(part) = names.iter().position(|&known| known == name) else {
            let known = itertools::join(self.types().keys(), ", ");
            return Err(Error::Invalid(format!(
                "a map of kind {kind} has no type named {name:?}; it has {known}"
            )));
        };
        if declared == Type::Time && kind.summed_part() == Some(part) {
            return Err(Error::Invalid(format!(
                "{name} is summed, so it cannot be a time"
            )));
        }
        self.fix_type(part, declared);
        Ok(self)
    }

    /// The kind of map.
    pub fn kind(&self) -> MapKind {
        self.kind
    }

    /// The type of one of [`MapKind::parts`], if it is settled.
    pub fn type_of(&self, part: usize) -> Option<Type> {
        self.types[part]
    }

    /// The types by name.
    pub fn types(&self) -> BTreeMap<&'static str, Option<Type>> {
        self.kind
            .type_names()
            .iter()
            .copied()
            .zip(self.types)
            .collect()
    }

    pub(super) fn fix_type(&mut self, part: usize, fixed: Type) {
        for part in self.parts_like(part) {
            self.types[part] = Some(fixed);
        }
    }

    /// The parts that have their type in common with `part`, which is one of them.
    pub(super) fn parts_like(&self, part: usize) -> std::ops::Range<usize> {
        match self.kind {
            MapKind::Interval => 0..2,
            _ => part..part + 1,
        }
    }

    pub(super) fn sums_decimals(&self) -> bool {
        self.kind.summed_part().and_then(|part| self.types[part]) == Some(Type::Decimal)
    }

    /// The shape with the types of both, unless they contradict each other.
    pub(super) fn unite(mut self, other: Self) -> Option<Self> {
        for (ours, theirs) in self.types.iter_mut().zip(other.types) {
            if ours
                .zip(theirs)
                .is_some_and(|(ours, theirs)| ours != theirs)
            {
                return None;
            }
            *ours = ours.or(theirs);
        }
        (self.kind == other.kind).then_some(self)
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "kind {}", self.kind)?;
        for (name, fixed) in self.types() {
            if let Some(fixed) = fixed {
                write!(f, ", {fixed} {name}")?;
            }
        }
        Ok(())
    }
}
