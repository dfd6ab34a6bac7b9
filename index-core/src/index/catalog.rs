//! The keys and rows of the three tables that say which pages there are:
//! pages by id, pages by folded title, and redirects by target.

use crate::PageId;
use crate::analysis::Analyzer;
use crate::store::bytes::{Put, Reader};
use crate::trees::postings::DocNumber;

const LONG_NUMBER: u8 = 9;
const OTHER_ID: u8 = 10;

/// The id's value, if it is a whole number that fits.
pub(crate) fn id_number(id: &PageId) -> Option<u64> {
    id.is_whole_number().then(|| id.as_str().parse().ok())?
}

/// Bytes that sort as ids do.
pub(crate) fn id_key(id: &PageId) -> Vec<u8> {
    let text = id.as_str().as_bytes();
    match id_number(id) {
        Some(number) => {
            let zeros = number.leading_zeros() as usize / 8;
            [&[8 - zeros as u8], &number.to_be_bytes()[zeros..]].concat()
        }
        None if id.is_whole_number() => {
            [&[LONG_NUMBER], &(text.len() as u16).to_be_bytes()[..], text].concat()
        }
        None => [&[OTHER_ID], text].concat(),
    }
}

pub(crate) fn id_from_key(key: &[u8]) -> PageId {
    match key {
        [LONG_NUMBER, _, _, text @ ..] | [OTHER_ID, text @ ..] => {
            String::from_utf8_lossy(text).as_ref().into()
        }
        _ => key
            .iter()
            .skip(1)
            .fold(0, |number: u64, &byte| number << 8 | u64::from(byte))
            .into(),
    }
}

/// What a page is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PageRole<'a> {
    Document(DocNumber),
    Redirect { target: &'a str },
}

impl<'a> PageRole<'a> {
    fn put(self, out: &mut Vec<u8>) {
        match self {
            Self::Document(doc) => out.put_varint(u64::from(doc) + 1),
            Self::Redirect { target } => {
                out.push(0);
                out.put_bytes(target.as_bytes());
            }
        }
    }

    fn take(reader: &mut Reader<'a>) -> Option<Self> {
        Some(match reader.number()? {
            0 => Self::Redirect {
                target: reader.text()?,
            },
            number => Self::Document(number - 1),
        })
    }
}

/// A row of the pages table.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PageRow<'a> {
    /// Of everything stored for the page, so that an unchanged one is known without reading it.
    pub(crate) hash: u64,
    pub(crate) revision: Option<u64>,
    pub(crate) timestamp: Option<i64>,
    pub(crate) role: PageRole<'a>,
    /// Left empty in the table for a document, whose title is in its own record.
    pub(crate) title: &'a str,
}

impl<'a> PageRow<'a> {
    pub(crate) fn put(&self, out: &mut Vec<u8>) {
        out.extend(self.hash.to_le_bytes());
        out.put_optional(self.revision);
        out.put_optional(self.timestamp.map(i64::cast_unsigned));
        self.role.put(out);
        out.put_bytes(self.title.as_bytes());
    }

    pub(crate) fn take(reader: &mut Reader<'a>) -> Option<Self> {
        Some(Self {
            hash: reader.u64()?,
            revision: reader.optional()?,
            timestamp: reader.optional()?.map(u64::cast_signed),
            role: PageRole::take(reader)?,
            title: reader.text()?,
        })
    }

    /// By revision if both have one, else by time if both have one.
    pub(crate) fn is_older_than(&self, other: &Self) -> bool {
        match (
            self.revision.zip(other.revision),
            self.timestamp.zip(other.timestamp),
        ) {
            (Some((ours, theirs)), _) if ours != theirs => ours < theirs,
            (_, Some((ours, theirs))) => ours < theirs,
            _ => false,
        }
    }
}

/// How the keys of the titles table start for every spelling of `title`. The page's id follows.
pub(crate) fn title_prefix(analyzer: &Analyzer, title: &str) -> Vec<u8> {
    let mut key = analyzer.fold_title(title).into_bytes();
    key.push(0);
    key
}

/// How the keys of the redirects table start for one target. The redirect's id follows;
/// the value is its title. No UTF-8 holds the last byte.
pub(crate) fn target_prefix(target: &str) -> Vec<u8> {
    [target.as_bytes(), &[0xff]].concat()
}

/// The value of a row of the titles table. The row's weight is the page's [`Prominence`].
#[derive(Clone, Copy)]
pub(crate) struct TitleRow<'a> {
    pub(crate) title: &'a str,
    pub(crate) role: PageRole<'a>,
}

impl<'a> TitleRow<'a> {
    pub(crate) fn put(&self, out: &mut Vec<u8>) {
        out.put_bytes(self.title.as_bytes());
        self.role.put(out);
    }

    pub(crate) fn take(reader: &mut Reader<'a>) -> Option<Self> {
        Some(Self {
            title: reader.text()?,
            role: PageRole::take(reader)?,
        })
    }
}

/// What completion orders by: in-links, then length, then a page before its redirects.
/// Zero for a redirect whose target is not in the index.
#[derive(Clone, Copy, Default)]
pub(crate) struct Prominence(pub(crate) u64);

impl Prominence {
    const LINKS_SHIFT: u32 = 27;

    pub(crate) fn of_document(in_links: u64, length: u32) -> Self {
        Self(in_links << Self::LINKS_SHIFT | (u64::from(length) + 1) << 1 | 1)
    }

    pub(crate) fn of_redirect(self) -> Self {
        Self(self.0 & !1)
    }

    pub(crate) fn in_links(self) -> u64 {
        self.0 >> Self::LINKS_SHIFT
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn id_keys_sort_as_ids_do_and_read_back() {
        let ids = [
            "0",
            "2",
            "10",
            "255",
            "256",
            "18446744073709551615",
            "18446744073709551616",
            "100000000000000000000",
            "-1",
            "012",
            "a",
            "é",
        ];
        let ids = ids.map(PageId::from);
        assert!(ids.is_sorted());
        assert!(ids.iter().map(id_key).is_sorted());
        assert_eq!(ids.each_ref().map(|id| id_from_key(&id_key(id))), ids);
    }
}
