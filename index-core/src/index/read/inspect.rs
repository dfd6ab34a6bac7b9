//! Shows the dictionary and the posting trees as they are, for people who want to see inside.

use std::ops::ControlFlow;

use serde::Serialize;

use crate::index::ranking::{self, Norm};
use crate::index::term::FIRST_WORD;
use crate::trees::postings::{DocNumber, LeafStub, Node, PostingList};
use crate::{PageId, Result, Snapshot};

/// A word of the dictionary.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct TermCount {
    /// The word as it is indexed: folded and stemmed.
    pub term: String,
    /// How many live documents hold it.
    pub documents: u64,
}

/// A term's postings, summed up. A weight is BM25's before idf, between 0 and 1.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct TermDetails {
    /// The word as it is indexed.
    pub term: String,
    /// How many live documents hold it.
    pub documents: u64,
    /// How often they hold it, in all.
    pub occurrences: u64,
    /// What its weights are multiplied by.
    pub idf: f64,
    /// How many weights fall in each twentieth of the way from 0 to 1.
    pub histogram: Vec<u64>,
    /// The documents in which it weighs most.
    pub best: Vec<TermPosting>,
}

/// One document of a term.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct TermPosting {
    /// Its id.
    pub id: PageId,
    /// Its title.
    pub title: String,
    /// How often it holds the term.
    pub frequency: u32,
    /// Its words.
    pub length: u32,
    /// The term's weight in it.
    pub weight: f64,
}

/// A node of a posting tree.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct TreeNode {
    /// The postings beneath it, those of retired documents too.
    pub postings: u32,
    /// The leaves beneath it; 1 for a leaf.
    pub leaves: u32,
    /// Its augmented value: no posting beneath it weighs more.
    pub max_weight: f64,
    /// Its two children; none for a leaf, or at the depth asked for.
    #[cfg_attr(feature = "openapi", schema(no_recursion))]
    pub children: Vec<TreeNode>,
}

impl Snapshot {
    /// Up to `limit` words that start with `prefix` and come after `after`, in order of their bytes.
    pub fn terms(&self, prefix: &str, after: Option<&str>, limit: usize) -> Result<Vec<TermCount>> {
        let (prefix, after) = (
            self.fold_start_of_term(prefix),
            after.map(|after| format!("{after}\0")).unwrap_or_default(),
        );
        let mut cursor = self
            .version
            .dictionary()
            .cursor(prefix.as_bytes().max(after.as_bytes()).max(FIRST_WORD))?;
        let mut terms = Vec::new();
        while let Some((key, found)) = cursor
            .current()
            .filter(|(key, _)| terms.len() < limit && key.starts_with(prefix.as_bytes()))
        {
            terms.push(TermCount {
                term: String::from_utf8_lossy(key).into_owned(),
                documents: found.weight,
            });
            cursor.advance()?;
        }
        Ok(terms)
    }

    /// The `limit` words that start with `prefix` and are in the most documents.
    pub fn frequent_terms(&self, prefix: &str, limit: usize) -> Result<Vec<TermCount>> {
        let (prefix, mut terms) = (self.fold_start_of_term(prefix), Vec::new());
        self.version
            .dictionary()
            .heaviest((prefix.as_bytes(), FIRST_WORD), |slot, found| {
                if terms.len() == limit {
                    return Ok(std::ops::ControlFlow::Break(()));
                }
                let key = self.version.dictionary().key_at(found.home, slot)?;
                terms.push(TermCount {
                    term: String::from_utf8_lossy(&key).into_owned(),
                    documents: found.weight,
                });
                Ok(std::ops::ControlFlow::Continue(()))
            })?;
        Ok(terms)
    }

    /// A term may hold signs that a title's key does not, as `c++` and `3.14` do.
    fn fold_start_of_term(&self, prefix: &str) -> String {
        let (analyzer, mut words) = (&self.version.analyzer, Vec::new());
        analyzer.for_each_word(prefix, |word, _| words.push(word.to_owned()));
        <[String; 1]>::try_from(words).map_or_else(|_| analyzer.fold_title(prefix), |[word]| word)
    }

    /// The list of `word` as it stands in the dictionary, or else as it is analysed.
    fn list_of(&self, word: &str) -> Result<Option<(String, PostingList<'_>)>> {
        let analysed = <[String; 1]>::try_from(self.version.analyzer.terms(word))
            .into_iter()
            .flatten();
        for term in [word.to_owned()]
            .into_iter()
            .chain(analysed)
            .filter(|term| crate::index::term::is_word(term.as_bytes()))
        {
            if let Some(list) = self.version.postings(term.as_bytes())? {
                return Ok(Some((term, list)));
            }
        }
        Ok(None)
    }

    /// Visits a list's live documents, each with its frequency, length and weight.
    fn for_each_weight(
        &self,
        list: &PostingList<'_>,
        mut visit: impl FnMut(DocNumber, u32, u32, f64),
    ) -> Result<()> {
        let norm = Norm::new(self.version.contents.average_length());
        list.try_for_each(|doc, frequency| {
            let stats = self.version.columns.stats(doc)?;
            if stats.is_live() {
                visit(
                    doc,
                    frequency,
                    stats.length(),
                    f64::from(frequency) / (f64::from(frequency) + norm.of(stats.length())),
                );
            }
            Ok(ControlFlow::Continue(()))
        })
    }

    /// Reads all of a word's postings, and lists the `limit` heaviest. `None` if no document holds it.
    pub fn term(&self, word: &str, limit: usize) -> Result<Option<TermDetails>> {
        let Some((term, list)) = self.list_of(word)? else {
            return Ok(None);
        };
        let (mut histogram, mut occurrences, mut heaviest) =
            ([0; 20], 0, std::collections::BinaryHeap::new());
        self.for_each_weight(&list, |doc, frequency, length, weight| {
            histogram[((weight * 20.0) as usize).min(19)] += 1;
            occurrences += u64::from(frequency);
            heaviest.push((!weight.to_bits(), doc, frequency, length));
            if heaviest.len() > limit {
                heaviest.pop();
            }
        })?;
        let posting = |(inverted, doc, frequency, length): (u64, _, _, _)| {
            let head = self.version.head(doc)?;
            Ok(TermPosting {
                id: head.id.into(),
                title: head.title.to_owned(),
                frequency,
                length,
                weight: f64::from_bits(!inverted),
            })
        };
        let best = heaviest
            .into_sorted_vec()
            .into_iter()
            .map(posting)
            .collect::<Result<_>>()?;
        let idf = ranking::idf(self.version.contents.documents, list.live);
        Ok(Some(TermDetails {
            term,
            documents: list.live,
            occurrences,
            idf,
            histogram: histogram.into(),
            best,
        }))
    }

    /// The root of a word's posting tree, and `depth` levels beneath it. `None` if no document holds it.
    pub fn term_tree(&self, word: &str, depth: usize) -> Result<Option<TreeNode>> {
        let Some((_, list)) = self.list_of(word)? else {
            return Ok(None);
        };
        let mut root = self.tree_node(&list, list.root, depth)?;
        if list.is_inline() {
            // Such a list stores no maximum.
            root.max_weight = 0.0;
            self.for_each_weight(&list, |_, _, _, weight| {
                root.max_weight = root.max_weight.max(weight)
            })?;
        }
        Ok(Some(root))
    }

    fn tree_node(&self, list: &PostingList<'_>, node: Node, depth: usize) -> Result<TreeNode> {
        if node.is_twig() {
            return Ok(self.halves(&list.twig(&node)?.leaves().collect::<Vec<_>>(), depth));
        }
        let mut children = Vec::new();
        if depth > 0 {
            let branch = list.branch(&node)?;
            children = vec![
                self.tree_node(list, branch.left, depth - 1)?,
                self.tree_node(list, branch.right, depth - 1)?,
            ];
        }
        Ok(TreeNode {
            postings: node.len,
            leaves: node.leaves,
            max_weight: self.greatest_weight(node.strength),
            children,
        })
    }

    /// The leaves of a twig, as the balanced tree that they stand for.
    fn halves(&self, leaves: &[LeafStub], depth: usize) -> TreeNode {
        let mut children = Vec::new();
        if depth > 0 && leaves.len() > 1 {
            let (left, right) = leaves.split_at(leaves.len() / 2);
            children = vec![self.halves(left, depth - 1), self.halves(right, depth - 1)];
        }
        let strengths = leaves.iter().map(|leaf| leaf.strength);
        TreeNode {
            postings: leaves.iter().map(|leaf| leaf.len).sum(),
            leaves: leaves.len() as u32,
            max_weight: self.greatest_weight(strengths.fold(0.0, f32::max)),
            children,
        }
    }

    fn greatest_weight(&self, strength: f32) -> f64 {
        let strength = f64::from(strength * self.version.contents.drift());
        strength / (1.0 + strength)
    }
}
