//! The keys of a JSON record: those that mean something to us, in any letter case, and the rest.
//! All but the text are left unparsed, so that a stranger's use of the same key does no harm.

use std::borrow::Cow;
use std::cell::Cell;
use std::collections::BTreeMap;
use std::fmt;

use serde::Deserialize;
use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use crate::error::{quote, quote_all};
use crate::options::ReadOptions;

#[derive(Clone, Copy)]
pub(super) enum Key {
    Id,
    Title,
    Namespace,
    NamespaceText,
    Redirect,
    Revision,
    ParentRevision,
    Timestamp,
    Url,
    Categories,
    Links,
    Coordinates,
    Disambiguation,
    /// Elasticsearch's action line.
    Action,
    // The rest are CirrusSearch's own.
    Wiki,
    Language,
    Version,
    OutgoingLinks,
    PageType,
    RedirectTarget,
    AuxiliaryText,
    Headings,
    Templates,
}

const KEYS: usize = Key::Templates as usize + 1;

enum Meaning {
    Text,
    Field(Key),
}

/// What a key means, and its rank among the keys that mean the same: the lowest wins.
fn meaning(key: &str) -> Option<(Meaning, u8)> {
    let mut lower = [0; 16];
    let lower = lower.get_mut(..key.len())?;
    lower.copy_from_slice(key.as_bytes());
    lower.make_ascii_lowercase();
    let (key, rank) = match lower.trim_ascii() {
        b"text" => return Some((Meaning::Text, 0)),
        b"contents" => return Some((Meaning::Text, 1)),
        b"body" => return Some((Meaning::Text, 2)),
        b"id" => (Key::Id, 0),
        b"_id" => (Key::Id, 1),
        b"page_id" => (Key::Id, 2),
        b"docid" | b"doc_id" => (Key::Id, 3),
        b"title" => (Key::Title, 0),
        b"namespace" => (Key::Namespace, 0),
        b"ns" => (Key::Namespace, 1),
        b"namespace_text" => (Key::NamespaceText, 0),
        b"redirect" => (Key::Redirect, 0),
        b"revision" => (Key::Revision, 0),
        b"revid" => (Key::Revision, 1),
        b"parent_revision" => (Key::ParentRevision, 0),
        b"timestamp" => (Key::Timestamp, 0),
        b"url" => (Key::Url, 0),
        b"categories" => (Key::Categories, 0),
        b"category" => (Key::Categories, 1),
        b"links" => (Key::Links, 0),
        b"coordinates" => (Key::Coordinates, 0),
        b"disambiguation" => (Key::Disambiguation, 0),
        b"index" | b"create" => (Key::Action, 0),
        b"wiki" => (Key::Wiki, 0),
        b"language" => (Key::Language, 0),
        b"version" => (Key::Version, 0),
        b"outgoing_link" => (Key::OutgoingLinks, 0),
        b"page_type" => (Key::PageType, 0),
        b"redirect_target" => (Key::RedirectTarget, 0),
        b"auxiliary_text" => (Key::AuxiliaryText, 0),
        b"heading" => (Key::Headings, 0),
        b"template" => (Key::Templates, 0),
        _ => return None,
    };
    Some((Meaning::Field(key), rank))
}

/// The keys that the user named for the id, the title and the text.
#[derive(Clone, Copy, Default)]
pub(super) struct Names<'a> {
    pub(super) id: Option<&'a str>,
    pub(super) title: Option<&'a str>,
    pub(super) text: Option<&'a str>,
}

impl<'a> Names<'a> {
    pub(super) fn of(options: &'a ReadOptions) -> Self {
        Self {
            id: options.id_field.as_deref(),
            title: options.title_field.as_deref(),
            text: options.text_field.as_deref(),
        }
    }

    pub(super) fn is_empty(self) -> bool {
        self.id.or(self.title).or(self.text).is_none()
    }
}

struct Member<'a> {
    name: Cow<'a, str>,
    value: &'a RawValue,
    /// Whether the value became a part of the page, and so is none of its other fields.
    used: Cell<bool>,
}

#[derive(Default)]
pub(super) struct Fields<'a> {
    pub(super) text: Option<String>,
    /// Whether the text stood under `contents`, where a title may open it.
    pub(super) is_contents: bool,
    /// Whether the user named a key for the title, and the record has no such key.
    pub(super) lacks_title: bool,
    members: Vec<Member<'a>>,
    /// For each of our keys, its place among the members, and its rank.
    slots: [Option<(u32, u8)>; KEYS],
    /// The members within which a value was used, each with the path to that value.
    used_within: Vec<(usize, String)>,
    /// How many keys the record has, known or not.
    pub(super) count: usize,
}

impl<'a> Fields<'a> {
    pub(super) fn parse(record: &'a str, names: Names<'_>) -> serde_json::Result<Self> {
        let mut parser = serde_json::Deserializer::from_str(record);
        let fields = parser.deserialize_map(names)?;
        parser.end().map(|()| fields)
    }

    /// The record, unless it is malformed.
    pub(super) fn of_bytes(record: &'a [u8], names: Names<'_>) -> Option<Self> {
        Self::parse(str::from_utf8(record).ok()?, names).ok()
    }

    fn member(&self, key: Key) -> Option<&Member<'a>> {
        Some(&self.members[self.slots[key as usize]?.0 as usize])
    }

    /// The value as it is written, unless it is missing or null.
    pub(super) fn raw(&self, key: Key) -> Option<&'a str> {
        Some(self.member(key)?.value.get())
    }

    /// The value, if it has this type.
    pub(super) fn get<T: Deserialize<'a>>(&self, key: Key) -> Option<T> {
        serde_json::from_str(self.raw(key)?).ok()
    }

    /// What `read` makes of the value. If that is nothing, the key stays among the other fields.
    pub(super) fn take_with<T>(
        &self,
        key: Key,
        read: impl FnOnce(&'a str) -> Option<T>,
    ) -> Option<T> {
        let member = self.member(key)?;
        read(member.value.get()).inspect(|_| member.used.set(true))
    }

    pub(super) fn take<T: Deserialize<'a>>(&self, key: Key) -> Option<T> {
        self.take_with(key, |raw| serde_json::from_str(raw).ok())
    }

    /// The value under exactly this name, if it has this type.
    pub(super) fn named<T: Deserialize<'a>>(&self, name: &str) -> Option<T> {
        let member = self.members.iter().find(|member| member.name == name)?;
        serde_json::from_str(member.value.get()).ok()
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.members.iter().any(|member| member.name == name)
    }

    /// The keys that the record itself has, but for a text that was parsed at once.
    fn keys(&self) -> impl Iterator<Item = &str> {
        let own = self.members.iter().take(self.count);
        own.map(|member| &*member.name)
    }

    /// The record's keys, for a message.
    pub(super) fn list(&self) -> String {
        let direct = (self.count > self.members.len()).then_some("text");
        quote_all(self.keys().chain(direct))
    }

    /// The records in an envelope such as `{"total": 2, "items": [{...}, {...}]}`.
    pub(super) fn enclosed(&self) -> Option<Vec<&'a RawValue>> {
        if self.text.is_some() || self.member(Key::Id).is_some() {
            return None;
        }
        let mut lists = self.members.iter().filter(|member| {
            let items = member.value.get().strip_prefix('[');
            items.is_some_and(|items| items.trim_ascii_start().starts_with('{'))
        });
        let only = lists.next().filter(|_| lists.next().is_none())?;
        serde_json::from_str(only.value.get()).ok()
    }

    /// Every key that did not become a part of the page. Those in an object called `fields`, where
    /// Sumac itself prints them, count as the record's own.
    pub(super) fn into_rest(self) -> Map<String, Value> {
        let mut rest = Map::new();
        for (at, member) in self.members.into_iter().enumerate() {
            if member.used.get() {
                continue;
            }
            let mut value = as_given(member.value.get());
            let paths = self.used_within.iter().filter(|(within, _)| *within == at);
            if !paths.fold(false, |_, (_, path)| remove(&mut value, path)) {
                rest.insert(member.name.into_owned(), value);
            }
        }
        if let Some(Value::Object(inner)) = rest.get("fields")
            && inner
                .keys()
                .all(|name| name == "fields" || !rest.contains_key(name))
            && let Some(Value::Object(mut inner)) = rest.remove("fields")
        {
            rest.append(&mut inner);
        }
        rest
    }

    fn position(&self, name: &str) -> Option<usize> {
        self.keys().position(|it| it == name).or_else(|| {
            let name = name.trim().to_lowercase();
            self.keys().position(|it| it.trim().to_lowercase() == name)
        })
    }

    /// Uses the member that the user named. `a.b` is the key `b` in the object under `a`.
    fn use_named(&mut self, name: &str) -> Option<usize> {
        if let Some(at) = self.position(name) {
            self.members[at].used.set(true);
            return Some(at);
        }
        let (outer, path) = name.trim().split_once('.')?;
        let within = self.position(outer)?;
        let value = path
            .split('.')
            .try_fold(self.members[within].value, |value, step| {
                if value.get() == "null" {
                    return Some(value);
                }
                let object: BTreeMap<String, &RawValue> = serde_json::from_str(value.get()).ok()?;
                object.get(step).copied()
            })?;
        self.used_within.push((within, path.to_owned()));
        self.members.push(Member {
            name: name.to_owned().into(),
            value,
            used: Cell::new(true),
        });
        Some(self.members.len() - 1)
    }

    fn read_text<E: de::Error>(&self, at: usize) -> Result<String, E> {
        let Member { name, value, used } = &self.members[at];
        used.set(true);
        serde_json::from_str(value.get())
            .map(|Text(text)| text)
            .map_err(|_| {
                E::custom(format_args!(
                    "expected the text as a string or a list of strings in {}",
                    quote(name)
                ))
            })
    }

    /// Gives the members their meanings, once all are known.
    fn resolve<E: de::Error>(&mut self, names: Names<'_>) -> Result<(), E> {
        let mut texts = Vec::new();
        for (at, member) in self.members.iter().enumerate() {
            match meaning(&member.name) {
                Some((Meaning::Text, rank)) => texts.push((rank, at)),
                Some((Meaning::Field(key), _)) if member.value.get() == "null" => {
                    member.used.set((key as usize) < Key::Action as usize);
                }
                Some((Meaning::Field(key), rank)) => {
                    let slot = &mut self.slots[key as usize];
                    if slot.is_none_or(|(_, held)| rank <= held) {
                        *slot = Some((at as u32, rank));
                    }
                }
                None => {}
            }
        }
        for (key, name) in [(Key::Id, names.id), (Key::Title, names.title)] {
            let Some(name) = name else { continue };
            let found = self.use_named(name);
            self.lacks_title |= matches!(key, Key::Title) && found.is_none();
            let found = found.filter(|&at| self.members[at].value.get() != "null");
            self.slots[key as usize] = found.map(|at| (at as u32, 0));
        }
        if let Some(name) = names.text {
            let found = match self.use_named(name) {
                Some(at) => vec![at],
                None => name
                    .split(',')
                    .filter_map(|name| self.use_named(name))
                    .collect(),
            };
            for at in found {
                let part = self.read_text(at)?;
                add_paragraph(self.text.get_or_insert_default(), &part);
            }
            return Ok(());
        }
        // An empty text gives way to any other.
        texts.sort_by_key(|&(rank, at)| (self.members[at].used.get(), rank));
        for (rank, at) in texts {
            if self.text.as_ref().is_none_or(String::is_empty) {
                self.text = Some(self.read_text(at)?);
                self.is_contents = rank == 1;
            }
        }
        Ok(())
    }
}

/// What a [`Value`] cannot hold, such as a whole number of thirty digits, is kept as text.
fn as_given(raw: &str) -> Value {
    match serde_json::from_str::<Value>(raw) {
        Ok(value) if !value.is_f64() || raw.contains(['.', 'e', 'E']) || raw == "-0" => value,
        _ => raw.into(),
    }
}

/// Removes what lies at a path such as `a.b`, and says whether that leaves the value empty.
fn remove(value: &mut Value, path: &str) -> bool {
    let Value::Object(object) = value else {
        return false;
    };
    let (step, rest) = path
        .split_once('.')
        .map_or((path, None), |(step, rest)| (step, Some(rest)));
    if rest.is_none_or(|rest| {
        object
            .get_mut(step)
            .is_some_and(|inner| remove(inner, rest))
    }) {
        object.remove(step);
    }
    object.is_empty()
}

fn add_paragraph(text: &mut String, paragraph: &str) {
    if !text.is_empty() && !paragraph.is_empty() {
        text.push_str("\n\n");
    }
    text.push_str(paragraph);
}

#[derive(Deserialize)]
struct Name<'a>(#[serde(borrow)] Cow<'a, str>);

impl<'de> Visitor<'de> for Names<'_> {
    type Value = Fields<'de>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object with an id and a text")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut fields = Fields::default();
        while let Some(Name(name)) = map.next_key()? {
            fields.count += 1;
            // The usual text is most of a record, so it is parsed at once and not passed over first.
            if self.is_empty() && matches!(meaning(&name), Some((Meaning::Text, 0))) {
                let Text(text) = map.next_value()?;
                if !text.is_empty() || fields.text.is_none() {
                    fields.text = Some(text);
                }
            } else {
                let (value, used) = (map.next_value()?, Cell::new(false));
                fields.members.push(Member { name, value, used });
            }
        }
        fields.resolve(self).map(|()| fields)
    }
}

/// A string, a list of paragraphs, a number or null.
struct Text(String);

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(TextVisitor).map(Self)
    }
}

struct TextVisitor;

impl<'de> Visitor<'de> for TextVisitor {
    type Value = String;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the text as a string or a list of strings")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<String, E> {
        Ok(text.to_owned())
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<String, E> {
        Ok(number.to_string())
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<String, E> {
        Ok(number.to_string())
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<String, E> {
        Ok(number.to_string())
    }

    fn visit_unit<E: de::Error>(self) -> Result<String, E> {
        Ok(String::new())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut paragraphs: A) -> Result<String, A::Error> {
        let mut text = String::new();
        while let Some(Text(paragraph)) = paragraphs.next_element()? {
            if !text.is_empty() {
                text.push_str("\n\n");
            }
            text.push_str(&paragraph);
        }
        Ok(text)
    }
}
