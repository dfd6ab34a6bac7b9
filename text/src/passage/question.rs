//! Scores the places of a page for a question, in the manner of Lv and Zhai's positional language models:
//! each keyword counts by how near it stands. Two keywords that stand as in the question count as one more.

use std::ops::Range;

/// A pair weighs this share of its lesser keyword, as in a natural search.
const PAIR_SHARE: f32 = 0.3;
/// The share of a keyword's weight in the whole page that each of its passages gets.
const PAGE_SHARE: f32 = 0.3;
/// The most of a keyword's weight that a passage has without it.
const IMPLIED_SHARE: f32 = 0.7;
/// A keyword counts for half at this distance in words, and for nothing past twice that.
const HALF_DISTANCE: usize = 35;

/// The keywords of a question, and the pairs of them that are neighbours.
pub struct Question {
    /// The keywords' weights, and then the pairs'.
    weights: Vec<f32>,
    pairs: Vec<Pair>,
    /// What a keyword counts for at each distance. Further off it counts for nothing.
    nearness: Vec<f32>,
}

#[derive(PartialEq)]
struct Pair {
    first: usize,
    second: usize,
    /// How many positions the second comes after the first.
    distance: u32,
}

/// What a page's postings say of one keyword.
#[derive(Clone, Copy, Debug, Default)]
pub struct TermInPage {
    /// How often the text has it.
    pub frequency: u32,
    /// Its BM25 weight in the whole page, from 0 to 1.
    pub weight: f32,
    /// Whether the title or a redirect has it.
    pub in_names: bool,
}

/// A place to build a passage around.
#[derive(Clone, Copy, Debug)]
pub struct Anchor {
    /// The position of a keyword, or the page's start.
    pub position: u32,
    /// The most that [`Matches::score`] can give it.
    pub bound: f32,
}

/// Where the keywords and their pairs stand in one page.
pub struct Matches<'q> {
    question: &'q Question,
    /// For each keyword and each pair: what it adds when it is at hand, and its part of `positions`.
    terms: Vec<(f32, Range<usize>)>,
    positions: Vec<u32>,
    /// What the page scores wherever the passage lies.
    base: f32,
    /// Whether a name of the page has a keyword, so that its start may answer without one.
    is_named: bool,
}

/// How much of a keyword's weight a passage has without it. The page's subject is often only "it" or "she".
fn implied(term: &TermInPage, length: u32) -> f32 {
    let density = term.frequency as f32 * 100.0 / (length as f32 + 100.0);
    let by_density = IMPLIED_SHARE * density / (density + 1.0);
    by_density.max(if term.in_names { IMPLIED_SHARE } else { 0.0 })
}

/// What the score of a place is multiplied by. A page begins with what matters most.
fn lead_factor(position: u32) -> f32 {
    1.0 + 0.05 / (1.0 + position as f32 / 50.0)
}

impl Question {
    /// `idfs` are those of the distinct keywords among pages of `average_length` words. `sequence` is
    /// the question: each keyword's number, with its position there. A passage has at most `most_words`.
    pub fn new(
        idfs: &[f32],
        sequence: &[(usize, u32)],
        average_length: f32,
        most_words: usize,
    ) -> Self {
        // A word that half of all long pages have is still rare among their passages.
        let rarer = 0.4 * (average_length / 100.0).max(1.0).ln();
        let mut weights = Vec::from_iter(idfs.iter().map(|idf| idf + rarer));
        let mut pairs = Vec::new();
        for neighbours in sequence.windows(2) {
            let [(first, from), (second, to)] = [neighbours[0], neighbours[1]];
            let pair = Pair {
                first,
                second,
                distance: to.saturating_sub(from),
            };
            if first != second && !pairs.contains(&pair) {
                pairs.push(pair);
                weights.push(PAIR_SHARE * weights[first].min(weights[second]));
            }
        }
        let (reach, half) = (most_words.min(2 * HALF_DISTANCE), HALF_DISTANCE as f32);
        let nearness = (0..=reach).map(|distance| 1.0 / (1.0 + (distance as f32 / half).powi(2)));
        Self {
            weights,
            pairs,
            nearness: nearness.collect(),
        }
    }

    fn base(&self, page: &[TermInPage], length: u32) -> f32 {
        let share = |term: &TermInPage| implied(term, length) + PAGE_SHARE * term.weight;
        page.iter()
            .zip(&self.weights)
            .map(|(term, weight)| weight * share(term))
            .sum()
    }

    /// The most that any place in a page of `length` words can score.
    pub fn bound(&self, page: &[TermInPage], length: u32) -> f32 {
        let (own, of_pairs) = self.weights.split_at(page.len());
        let present = page.iter().zip(own).filter(|(term, _)| term.frequency > 0);
        let keywords: f32 = present
            .map(|(term, weight)| weight * (1.0 - implied(term, length)))
            .sum();
        let has_both =
            |pair: &Pair| page[pair.first].frequency > 0 && page[pair.second].frequency > 0;
        let pairs = self
            .pairs
            .iter()
            .zip(of_pairs)
            .filter(|(pair, _)| has_both(pair));
        let pairs: f32 = pairs.map(|(_, weight)| weight).sum();
        // A little more, since the sums are rounded in another order.
        (self.base(page, length) + keywords + pairs) * lead_factor(0) * 1.0001
    }

    /// Gathers a page's matches. `read` appends the positions of a keyword, in order.
    pub fn matches<E>(
        &self,
        page: &[TermInPage],
        length: u32,
        mut read: impl FnMut(usize, &mut Vec<u32>) -> Result<(), E>,
    ) -> Result<Matches<'_>, E> {
        let count: usize = page.iter().map(|term| term.frequency as usize).sum();
        let mut positions = Vec::with_capacity(count + 16);
        let mut terms: Vec<(f32, Range<usize>)> = Vec::with_capacity(self.weights.len());
        for (keyword, term) in page.iter().enumerate() {
            let start = positions.len();
            if term.frequency > 0 {
                read(keyword, &mut positions)?;
            }
            let gain = self.weights[keyword] * (1.0 - implied(term, length));
            terms.push((gain, start..positions.len()));
        }
        for (pair, weight) in self.pairs.iter().zip(&self.weights[page.len()..]) {
            let (start, mut seconds) = (positions.len(), terms[pair.second].1.clone());
            for first in terms[pair.first].1.clone() {
                let first = positions[first];
                while !seconds.is_empty() && positions[seconds.start] <= first {
                    seconds.start += 1;
                }
                if seconds.is_empty() {
                    break;
                }
                // One more word may stand between them than does in the question.
                if positions[seconds.start] <= first.saturating_add(pair.distance + 1) {
                    positions.push(first);
                }
            }
            // Two words of the page's subject are side by side all over it.
            let known = implied(&page[pair.first], length).min(implied(&page[pair.second], length));
            terms.push((weight * (1.0 - 0.5 * known), start..positions.len()));
        }
        Ok(Matches {
            question: self,
            terms,
            positions,
            base: self.base(page, length),
            is_named: page.iter().any(|term| term.in_names),
        })
    }
}

impl Matches<'_> {
    fn present(&self) -> impl Iterator<Item = (f32, &[u32])> {
        let terms = self.terms.iter().filter(|(_, part)| !part.is_empty());
        terms.map(|(gain, part)| (*gain, &self.positions[part.clone()]))
    }

    /// The page's start, and the places of the keywords that are rarest in it, up to `most` of them. In order of position.
    pub fn anchors(&self, most: usize) -> Vec<Anchor> {
        let keywords = &self.terms[..self.terms.len() - self.question.pairs.len()];
        let mut parts = Vec::from_iter(
            keywords
                .iter()
                .map(|(_, part)| &self.positions[part.clone()]),
        );
        parts.sort_by_key(|part| part.len());
        let has_keywords = !self.positions.is_empty();
        let mut anchors = Vec::from_iter((self.is_named || !has_keywords).then_some(0));
        anchors.extend(parts.into_iter().flatten().take(most));
        anchors.sort_unstable();
        anchors.dedup();

        let nearness = &self.question.nearness[..];
        let reach = nearness.len() as u32 - 1;
        let mut sums = vec![self.base; anchors.len()];
        for (gain, positions) in self.present() {
            let mut at = 0;
            for (index, &position) in positions.iter().enumerate() {
                // Past the middle, the next occurrence is nearer.
                let middle = positions
                    .get(index + 1)
                    .map_or(u32::MAX, |&next| position.midpoint(next));
                let last = middle.min(position.saturating_add(reach));
                while at < anchors.len() && anchors[at] <= last {
                    let near = nearness.get(anchors[at].abs_diff(position) as usize);
                    sums[at] += gain * near.unwrap_or(&0.0);
                    at += 1;
                }
            }
        }
        let anchor = |(position, sum)| Anchor {
            position,
            bound: sum * lead_factor(position),
        };
        anchors.into_iter().zip(sums).map(anchor).collect()
    }

    /// An anchor's score, once the positions of its sentence and its paragraph are known.
    /// A keyword counts for less outside the one, and for less again outside the other.
    pub fn score(&self, anchor: u32, sentence: &Range<u32>, paragraph: &Range<u32>) -> f32 {
        let credit = |&position: &u32| {
            let near = self
                .question
                .nearness
                .get(position.abs_diff(anchor) as usize);
            near.unwrap_or(&0.0)
                * match position {
                    _ if sentence.contains(&position) => 1.0,
                    _ if paragraph.contains(&position) => 0.75,
                    _ => 0.4,
                }
        };
        let mut sum = self.base;
        for (gain, positions) in self.present() {
            let next = positions.partition_point(|&position| position < anchor);
            let nearest = &positions[next.saturating_sub(1)..positions.len().min(next + 1)];
            sum += gain * nearest.iter().map(credit).fold(0.0, f32::max);
        }
        sum * lead_factor(anchor)
    }

    /// What the keywords and pairs within `positions` add.
    pub fn worth(&self, positions: &Range<u32>) -> f32 {
        let is_within = |all: &[u32]| {
            let next = all.partition_point(|&position| position < positions.start);
            all.get(next)
                .is_some_and(|&position| position < positions.end)
        };
        let within = self.present().filter(|(_, all)| is_within(all));
        within.map(|(gain, _)| gain).sum()
    }
}
