//! Lists pages by their names alone, without reading their text: by title, by category, by link, or at random.
//! Pages come in the order in which they are stored, which a caller must not rely on.

use crate::analysis::fold_title;
use crate::index::catalog::{self, PageRole, TitleRow};
use crate::index::term;
use crate::trees::postings::DocNumber;
use crate::{PageId, Result, Snapshot, deadline};

/// A page as a listing shows it.
#[derive(Clone, Copy)]
pub struct Listed<'a> {
    /// Its title.
    pub title: &'a str,
    /// Whether it is a redirect.
    pub is_redirect: bool,
    id: StoredId<'a>,
}

#[derive(Clone, Copy)]
enum StoredId<'a> {
    Key(&'a [u8]),
    Text(&'a str),
}

impl Listed<'_> {
    /// Its id. This allocates, which the rest of a listing does not.
    pub fn id(&self) -> PageId {
        match self.id {
            StoredId::Key(key) => catalog::id_from_key(key),
            StoredId::Text(text) => text.into(),
        }
    }
}

/// Which pages to list.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Listing<'a> {
    /// The documents and redirects whose titles start with exactly this.
    TitledFrom(&'a str),
    /// The documents in this category, whose name has no prefix and may be in any case.
    InCategory(&'a str),
    /// The documents that link to exactly this title, and the redirects to it.
    LinkingTo(&'a str),
}

impl Snapshot {
    /// Visits each page of a listing once.
    pub fn for_each_listed(
        &self,
        listing: Listing<'_>,
        mut visit: impl FnMut(Listed<'_>) -> Result<()>,
    ) -> Result<()> {
        let version = &self.version;
        let term = match listing {
            Listing::TitledFrom(start) => {
                // The table is in the order of folded titles. What ends `start` may fold otherwise once more follows.
                let words = start.trim_end_matches(|letter: char| !letter.is_alphanumeric());
                return version
                    .titles()
                    .for_each(fold_title(words).as_bytes(), |key, found| {
                        let TitleRow { title, role } = found.decode(TitleRow::take)?;
                        let Some(end) = key
                            .iter()
                            .position(|&byte| byte == 0)
                            .filter(|_| title.starts_with(start))
                        else {
                            return Ok(());
                        };
                        let is_redirect = matches!(role, PageRole::Redirect { .. });
                        visit(Listed {
                            title,
                            is_redirect,
                            id: StoredId::Key(&key[end + 1..]),
                        })
                    });
            }
            Listing::InCategory(name) => term::category_key(name),
            Listing::LinkingTo(target) => {
                let mut redirects = Vec::new();
                version
                    .for_each_redirect(target, |id, title| redirects.push((id.to_vec(), title)))?;
                for (id, title) in &redirects {
                    visit(Listed {
                        title,
                        is_redirect: true,
                        id: StoredId::Key(id),
                    })?;
                }
                term::key(term::LINK, target)
            }
        };
        let Some(postings) = version.postings(&term)? else {
            return Ok(());
        };
        postings.for_each(|doc, _| {
            deadline::tick(1)?;
            self.listed(doc)?.map_or(Ok(()), &mut visit)
        })
    }

    /// The document that a random number picks, each as likely as any other.
    /// `None` if it picks one that has been replaced or deleted; draw again.
    pub fn draw_document(&self, random: u64) -> Result<Option<Listed<'_>>> {
        match random.checked_rem(self.version.contents.numbers.into()) {
            Some(doc) => self.listed(doc as DocNumber),
            None => Ok(None),
        }
    }

    fn listed(&self, doc: DocNumber) -> Result<Option<Listed<'_>>> {
        if !self.version.columns.stats(doc)?.is_live() {
            return Ok(None);
        }
        let head = self.version.head(doc)?;
        Ok(Some(Listed {
            title: head.title,
            is_redirect: false,
            id: StoredId::Text(head.id),
        }))
    }
}
