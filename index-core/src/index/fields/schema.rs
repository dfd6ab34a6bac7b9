//! The fields of an index: those that were declared, and those that every page has of its own.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::trees::rows::Node;
use crate::{Error, Result};

/// What a field holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum FieldKind {
    /// Text that is matched whole.
    Keyword,
    /// A number.
    Number,
    /// An instant, to the microsecond.
    Time,
    /// A place on Earth.
    Point,
}

impl fmt::Display for FieldKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// Declared fields: the keys of the records that can be filtered by, sorted by and counted.
/// As text it is `NAME:KIND`, several with commas between them.
///
/// ```
/// use sumac_index_core::{DataFolder, Page, SearchOptions, WriteOptions};
///
/// let folder = tempfile::tempdir()?;
/// let index = DataFolder::new(folder.path()).index("albums")?;
/// let mut options = WriteOptions::default();
/// options.fields = "year:number,genre:keyword".parse()?;
/// let mut page = Page::new("1", "Kind of Blue", "A modal album.");
/// page.fields.insert("year".into(), 1959.into());
/// let writer = index.writer(&options)?;
/// writer.add(0, &[page])?;
/// writer.commit(Vec::new(), &|| false)?;
///
/// let found = index.newest()?.search("album year:1950..1959", &SearchOptions::default())?;
/// assert_eq!(found.hits[0].fields["year"], 1959);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(try_from = "BTreeMap<String, FieldKind>")]
pub struct Schema(BTreeMap<String, FieldKind>);

/// The names that the query language uses before a colon.
const RESERVED: [&str; 7] = [
    "intitle",
    "incategory",
    "linksto",
    "prefix",
    "lasteditdate",
    "nearcoord",
    "innamespace",
];

impl Schema {
    /// The most fields that an index may declare.
    pub const MAX_FIELDS: usize = 64;
    /// The longest name, in bytes.
    pub const MAX_NAME_BYTES: usize = 128;

    /// Adds a field, or changes its kind.
    pub fn declare(&mut self, name: &str, kind: FieldKind) -> Result<()> {
        let problem = if name.is_empty() || name.len() > Self::MAX_NAME_BYTES {
            format!("a name has 1 to {} bytes", Self::MAX_NAME_BYTES)
        } else if name.trim() != name
            || name.starts_with(['+', '-', '!'])
            || name.contains(|c: char| c.is_control() || ":,\"()".contains(c))
        {
            "a name holds none of : , \" ( ), and starts with no sign or space".to_owned()
        } else if RESERVED.iter().any(|word| word.eq_ignore_ascii_case(name)) {
            "the query language has a use for that name".to_owned()
        } else if self.0.len() >= Self::MAX_FIELDS && !self.0.contains_key(name) {
            format!("an index has {} fields at most", Self::MAX_FIELDS)
        } else {
            self.0.insert(name.to_owned(), kind);
            return Ok(());
        };
        Err(Error::Invalid(format!(
            "cannot declare the field {:?}: {problem}",
            shortened(name)
        )))
    }

    /// Declares every field of `other`.
    pub fn declare_all(&mut self, other: &Self) -> Result<()> {
        other
            .iter()
            .try_for_each(|(name, kind)| self.declare(name, kind))
    }

    /// The fields, in order of name.
    pub fn iter(&self) -> impl Iterator<Item = (&str, FieldKind)> {
        self.0.iter().map(|(name, &kind)| (name.as_str(), kind))
    }

    /// Whether no field is declared.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn declared(&self) -> impl Iterator<Item = Field<'_>> {
        let field = |(position, (name, kind))| Field::Declared {
            name,
            kind,
            position,
        };
        self.iter().enumerate().map(field)
    }

    /// The fields whose values a write stores.
    pub(crate) fn stored(&self) -> impl Iterator<Item = Field<'_>> {
        [Field::Timestamp, Field::Coordinates, Field::Namespace]
            .into_iter()
            .chain(self.declared())
    }

    /// The declared field so named, in any case unless several differ only in that.
    pub(crate) fn find(&self, name: &str) -> Option<Field<'_>> {
        let exact = self.declared().find(|field| field.name() == name);
        exact.or_else(|| {
            self.declared()
                .find(|field| field.name().eq_ignore_ascii_case(name))
        })
    }

    /// The field that a query, a sort or a facet names. A declared one hides a page's own.
    pub(crate) fn resolve(&self, name: &str) -> Result<Field<'_>> {
        let own = || Field::OWN.into_iter().find(|field| field.name() == name);
        self.find(name).or_else(own).or_else(|| Field::of_operator(name)).ok_or_else(|| {
            let known = itertools::join(self.declared().chain(Field::OWN).map(Field::name), ", ");
            Error::Invalid(format!(
                "the index has no field {:?}; declare it with `sumac index --field`, or use one of {known}",
                shortened(name)
            ))
        })
    }
}

/// The start of a text, for an error to quote.
pub(super) fn shortened(text: &str) -> &str {
    &text[..text.floor_char_boundary(80)]
}

impl TryFrom<BTreeMap<String, FieldKind>> for Schema {
    type Error = Error;

    fn try_from(fields: BTreeMap<String, FieldKind>) -> Result<Self> {
        let mut schema = Self::default();
        schema.declare_all(&Self(fields)).map(|()| schema)
    }
}

impl FromStr for Schema {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        use FieldKind::{Keyword, Number, Point, Time};
        let mut schema = Self::default();
        for field in text.split(',').filter(|field| !field.trim().is_empty()) {
            let (name, kind) = field.rsplit_once(':').unwrap_or((field, ""));
            let is_meant = |known: &FieldKind| known.to_string().eq_ignore_ascii_case(kind.trim());
            let kind = [Keyword, Number, Time, Point].into_iter().find(is_meant).ok_or_else(|| {
                Error::Invalid(format!(
                    "{:?} declares no field; write NAME:keyword, NAME:number, NAME:time or NAME:point",
                    shortened(field)
                ))
            })?;
            let earlier = schema.0.get(name.trim());
            if earlier.is_some_and(|&earlier| earlier != kind) {
                return Err(Error::Invalid(format!(
                    "the field {name:?} is declared with two kinds"
                )));
            }
            schema.declare(name.trim(), kind)?;
        }
        Ok(schema)
    }
}

impl fmt::Display for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fields = self.iter().map(|(name, kind)| format!("{name}:{kind}"));
        f.pad(&itertools::join(fields, ", "))
    }
}

/// A field of one index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Field<'a> {
    Timestamp,
    Coordinates,
    Namespace,
    Category,
    InLinks,
    Words,
    Declared {
        name: &'a str,
        kind: FieldKind,
        position: usize,
    },
}

impl<'a> Field<'a> {
    /// What every page has without a declaration.
    pub(super) const OWN: [Self; 6] = [
        Self::Timestamp,
        Self::Coordinates,
        Self::Namespace,
        Self::Category,
        Self::InLinks,
        Self::Words,
    ];

    /// The field that a word of the query language filters by.
    pub(crate) fn of_operator(word: &str) -> Option<Self> {
        let all = [
            ("lasteditdate", Self::Timestamp),
            ("nearcoord", Self::Coordinates),
            ("innamespace", Self::Namespace),
        ];
        all.into_iter()
            .find_map(|(name, field)| name.eq_ignore_ascii_case(word).then_some(field))
    }

    /// Its name, its kind, and a number that no other field of the index has.
    fn describe(self) -> (&'a str, FieldKind, usize) {
        match self {
            Self::Timestamp => ("timestamp", FieldKind::Time, 0),
            Self::Coordinates => ("coordinates", FieldKind::Point, 1),
            Self::Namespace => ("namespace", FieldKind::Keyword, 2),
            Self::Category => ("category", FieldKind::Keyword, 3),
            Self::InLinks => ("in_links", FieldKind::Number, 4),
            Self::Words => ("words", FieldKind::Number, 5),
            Self::Declared {
                name,
                kind,
                position,
            } => (name, kind, Self::OWN.len() + position),
        }
    }

    pub(crate) fn name(self) -> &'a str {
        self.describe().0
    }

    pub(crate) fn kind(self) -> FieldKind {
        self.describe().1
    }

    pub(crate) fn slot(self) -> usize {
        self.describe().2
    }

    /// Whether it is stored as terms, and not as a column.
    pub(crate) fn is_terms(self) -> bool {
        self.kind() == FieldKind::Keyword && self != Self::Namespace
    }

    /// For a time, the microseconds that one step of its code stands for.
    pub(crate) fn unit(self) -> i64 {
        if self == Self::Timestamp {
            1_000_000
        } else {
            1
        }
    }

    /// What the manifest calls its column. No declared name has a colon.
    pub(crate) fn column_name(self) -> String {
        match self {
            Self::Declared { name, .. } => name.to_owned(),
            own => format!(":{}", own.name()),
        }
    }
}

/// What a manifest holds of the fields.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct StoredFields {
    pub(crate) schema: Schema,
    /// The roots of the columns that have a row.
    pub(crate) columns: BTreeMap<String, Node>,
    /// False for an index of format 1, until it is written whole.
    pub(crate) has_own_columns: bool,
}

impl StoredFields {
    /// Whether the index has stored this field's values, as the kind that it has there.
    pub(crate) fn holds(&self, field: Field<'_>) -> bool {
        match field {
            Field::Declared { name, kind, .. } => self.schema.0.get(name) == Some(&kind),
            _ => self.has_own_columns,
        }
    }

    pub(crate) fn root(&self, field: Field<'_>) -> Option<Node> {
        self.columns
            .get(&field.column_name())
            .copied()
            .filter(|_| self.holds(field))
    }
}
