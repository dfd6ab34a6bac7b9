//! The grammar of typed queries. From tightest to loosest: `NOT`, `AND`, `OR`, and then
//! standing side by side.

use std::iter::Peekable;
use std::vec;

use super::clauses::{Clauses, join, negation, nothing, phrase};
use super::filter::{self, Fields};
use super::lexer::{Token, Value, tokens};
use super::limits::{MAX_DEPTH, MAX_PARTS, MAX_TYPED_CHARS, too_deep, too_long, too_many_parts};
use super::{Field, Natural, Operator, Query, QueryError, Syntax, operand, plain};
use crate::analysis::Analyzer;

/// Reads a typed query, as `docs/queries.md` describes. A query without words gives a
/// [`Query::Boolean`] without parts.
///
/// ```
/// use sumac_text::query::{Operator, Syntax, parse};
/// assert!(parse("\"red fox\" -arctic", Syntax::Full, Operator::And).is_ok());
/// let error = parse("cats AND", Syntax::Full, Operator::And).unwrap_err();
/// assert_eq!(error.position, Some(5));
/// ```
pub fn parse(text: &str, syntax: Syntax, operator: Operator) -> Result<Query, QueryError> {
    parse_for(text, syntax, operator, &Analyzer::default(), &())
}

/// As [`parse`], for an index with this analyzer, which decides what counts as a word, and these fields.
pub fn parse_for(
    text: &str,
    syntax: Syntax,
    operator: Operator,
    analyzer: &Analyzer,
    fields: &dyn Fields,
) -> Result<Query, QueryError> {
    if syntax != Syntax::Natural
        && text.len() > MAX_TYPED_CHARS
        && let Some((excess, _)) = text.char_indices().nth(MAX_TYPED_CHARS)
    {
        return Err(too_long(MAX_TYPED_CHARS).at(text, excess));
    }
    let query = match (syntax, text.trim()) {
        (Syntax::Natural, _) => {
            let natural = parse_natural(text, analyzer, fields);
            let words = natural
                .keywords
                .iter()
                .map(|keyword| natural.keyword_query(keyword));
            return Ok(natural.query(words.collect(), Vec::new()));
        }
        (Syntax::Plain, _) => plain::parse(text, operator, analyzer)?,
        (Syntax::Full, word @ ("AND" | "OR" | "NOT")) => Some(phrase(Field::Text, word, 0)),
        (Syntax::Full, _) => Parser::new(text, operator, analyzer, fields).sequence(Field::Text)?,
    };
    let query = query.unwrap_or_else(nothing);
    query.check_limits().map_err(|error| error.at(text, 0))?;
    Ok(query)
}

/// Takes apart a query in the natural syntax. What is not well formed is read as words.
///
/// ```
/// use sumac_text::analysis::Analyzer;
/// let natural = sumac_text::query::parse_natural("where do otters sleep? -zoo", &Analyzer::default(), &());
/// assert_eq!((natural.keywords.len(), natural.excluded.len()), (2, 1));
/// ```
pub fn parse_natural(text: &str, analyzer: &Analyzer, fields: &dyn Fields) -> Natural {
    let end = text
        .char_indices()
        .nth(MAX_TYPED_CHARS)
        .map_or(text.len(), |(at, _)| at);
    let mut natural = Parser::new(&text[..end], Operator::Or, analyzer, fields).natural();
    natural.is_shortened |= end < text.len();
    natural.find_keywords(analyzer);
    natural
}

#[derive(Clone, Copy, PartialEq)]
enum Sign {
    Bare,
    Required,
    Forbidden,
}

/// A part of a query; `None` for one that holds no words.
type Part = Option<(Sign, Query)>;

struct Parser<'a> {
    text: &'a str,
    analyzer: &'a Analyzer,
    fields: &'a dyn Fields,
    tokens: Peekable<vec::IntoIter<(usize, Token<'a>)>>,
    operator: Operator,
    depth: usize,
    parts: usize,
}

impl<'a> Parser<'a> {
    fn new(
        text: &'a str,
        operator: Operator,
        analyzer: &'a Analyzer,
        fields: &'a dyn Fields,
    ) -> Self {
        Self {
            text,
            analyzer,
            fields,
            tokens: tokens(text, fields).into_iter().peekable(),
            operator,
            depth: 0,
            parts: 0,
        }
    }

    /// Sorts the parts that have quotes, a sign or a keyword, and leaves the others as text.
    fn natural(&mut self) -> Natural {
        let mut natural = Natural {
            text: self.text.to_owned(),
            ..Natural::default()
        };
        // Whether the last token was a filter, and whether the last two were a filter and `OR`.
        let (mut after_filter, mut after_or) = (false, false);
        // Where the last token starts, if it was the word `NOT`.
        let mut last_not = None;
        while let Some(&(start, token)) = self.tokens.peek() {
            let is_not = token == Token::Not && self.text[start..].starts_with("NOT");
            let not = std::mem::replace(&mut last_not, is_not.then_some(start));
            let is_alternative =
                std::mem::replace(&mut after_or, after_filter && token == Token::Or);
            after_filter = false;
            // In prose, "NOT" is emphasis, and "-5" and "+5" are numbers.
            let is_prose = match token {
                Token::And | Token::Or | Token::Open | Token::Close(_) => true,
                Token::Not | Token::Plus => self.text[start..]
                    .strip_prefix(['-', '+'])
                    .is_none_or(|rest| rest.starts_with(char::is_numeric)),
                _ => false,
            };
            if is_prose {
                self.tokens.next();
                continue;
            }
            let part = self.signed(Field::Text);
            self.depth = 0;
            let (sign, query) = match part {
                Ok(Some(part)) => part,
                Ok(None) => continue,
                Err(error) => {
                    natural.fault.get_or_insert(error);
                    continue;
                }
            };
            let next = self.tokens.peek().map(|&(next, _)| next);
            let bytes = start..next.unwrap_or(self.text.len());
            let is_bare = matches!(token, Token::Words(Value::Bare(_)));
            if sign == Sign::Forbidden || token == Token::InTitle || is_filter(&query) {
                // Nobody stresses a filter, so before one `NOT` is meant as in the full syntax.
                natural.blank(not.unwrap_or(start)..bytes.end);
                if not.is_some() || sign == Sign::Forbidden {
                    natural.excluded.push(query);
                } else {
                    let other = natural.filters.pop_if(|_| is_alternative);
                    natural
                        .filters
                        .extend(join(Operator::Or, other.into_iter().chain([query])));
                    after_filter = true;
                }
            } else if is_bare && matches!(query, Query::Phrase { .. }) {
                // Keywords have a limit of their own.
                self.parts -= 1;
            } else {
                // The number of `~2` or `^2` is no word.
                let typed = self.text[bytes.clone()].trim_end();
                let bare = typed
                    .trim_end_matches(|c: char| c.is_ascii_digit() || matches!(c, '.' | '~' | '^'));
                if let Some(at) = typed[bare.len()..].find(['~', '^']) {
                    natural.blank(start + bare.len() + at..bytes.end);
                }
                natural.literal.push(bytes);
                if is_bare {
                    natural.optional.push(query);
                } else if sign == Sign::Bare {
                    natural.quoted.push(query);
                } else {
                    natural.required.push(query);
                }
            }
            if is_alternative
                && after_filter
                && let Some(at) = natural.text[..start].rfind("OR")
            {
                natural.blank(at..at + 2);
            }
        }
        natural
    }

    fn sequence(&mut self, field: Field) -> Result<Option<Query>, QueryError> {
        let mut clauses = Clauses::default();
        let mut filters = Vec::new();
        while !matches!(self.tokens.peek(), None | Some((_, Token::Close(_)))) {
            match self.alternatives(field)? {
                Some((Sign::Forbidden, query)) => clauses.must_not.push(query),
                Some((_, query)) if is_filter(&query) => filters.push(query),
                Some((Sign::Required, query)) => clauses.must.push(query),
                Some((Sign::Bare, query)) => clauses.add(self.operator, query),
                None => {}
            }
        }
        // A filter narrows the matches of optional words; it does not stand in for them.
        if !filters.is_empty() && clauses.must.is_empty() {
            clauses
                .must
                .extend(join(Operator::Or, clauses.should.drain(..)));
        }
        clauses.must.append(&mut filters);
        Ok(clauses.finish())
    }

    fn alternatives(&mut self, field: Field) -> Result<Part, QueryError> {
        let first = self.conjunction(field)?;
        if !matches!(self.tokens.peek(), Some((_, Token::Or))) {
            return Ok(first);
        }
        let mut parts = vec![first];
        while self.take_operator(Token::Or)? {
            parts.push(self.conjunction(field)?);
        }
        let parts = parts.into_iter().flatten().map(|(sign, query)| match sign {
            Sign::Forbidden => negation(query),
            _ => query,
        });
        Ok(join(Operator::Or, parts).map(|query| (Sign::Bare, query)))
    }

    fn conjunction(&mut self, field: Field) -> Result<Part, QueryError> {
        let mut part = self.signed(field)?;
        if !matches!(self.tokens.peek(), Some((_, Token::And))) {
            return Ok(part);
        }
        let mut clauses = Clauses::default();
        loop {
            match part {
                Some((Sign::Forbidden, query)) => clauses.must_not.push(query),
                Some((_, query)) => clauses.must.push(query),
                None => {}
            }
            if !self.take_operator(Token::And)? {
                return Ok(clauses.finish().map(|query| (Sign::Bare, query)));
            }
            part = self.signed(field)?;
        }
    }

    fn signed(&mut self, mut field: Field) -> Result<Part, QueryError> {
        let mut sign = Sign::Bare;
        loop {
            if self.take_operator(Token::Not)? {
                sign = if sign == Sign::Forbidden {
                    Sign::Required
                } else {
                    Sign::Forbidden
                };
            } else if self.take_operator(Token::Plus)? {
                sign = if sign == Sign::Bare {
                    Sign::Required
                } else {
                    sign
                };
            } else if self.take_operator(Token::InTitle)? {
                field = Field::Title;
            } else {
                return Ok(self.operand(field)?.map(|query| (sign, query)));
            }
        }
    }

    /// Takes the next token if it is `operator`, which needs something to work on.
    fn take_operator(&mut self, operator: Token<'_>) -> Result<bool, QueryError> {
        let Some((at, _)) = self.tokens.next_if(|(_, token)| *token == operator) else {
            return Ok(false);
        };
        match self.tokens.peek() {
            None | Some((_, Token::Close(_))) => Err(self.lacks_operand(at, "after")),
            Some(&(next, Token::And | Token::Or)) => Err(self.lacks_operand(next, "before")),
            Some(_) => Ok(true),
        }
    }

    fn lacks_operand(&self, at: usize, side: &str) -> QueryError {
        let name = self.text[at..]
            .split(|c: char| c.is_whitespace() || c == ')')
            .next();
        let name = name.unwrap_or_default();
        let message = format!("{name} needs a word {side} it; put it in quotes to search for it");
        QueryError::new(message).at(self.text, at)
    }

    fn operand(&mut self, field: Field) -> Result<Option<Query>, QueryError> {
        let Some((at, token)) = self.tokens.next() else {
            return Ok(None);
        };
        let query = match token {
            Token::Open => self.group(at, field)?,
            Token::Words(value) => operand::words(self.analyzer, field, value),
            Token::InCategory(names) => {
                let names = names
                    .split('|')
                    .map(str::trim)
                    .filter(|name| !name.is_empty());
                join(
                    Operator::Or,
                    names.map(|name| Query::InCategory(name.into())),
                )
            }
            Token::LinksTo(title) => Some(Query::LinksTo(title.into())),
            Token::TitlePrefix(start) => Some(Query::TitlePrefix(start.into())),
            Token::Filter(name, values) => Some(
                filter::typed(self.fields, name, values)
                    .map_err(|problem| QueryError::new(problem).at(self.text, at))?,
            ),
            _ => return Err(self.lacks_operand(at, "before")),
        };
        if let Some(query) = &query {
            self.parts += usize::from(token != Token::Open);
            if self.parts > MAX_PARTS {
                return Err(too_many_parts().at(self.text, at));
            }
            query
                .check_limits()
                .map_err(|error| error.at(self.text, at))?;
        }
        Ok(query)
    }

    fn group(&mut self, at: usize, field: Field) -> Result<Option<Query>, QueryError> {
        if self.depth == MAX_DEPTH {
            return Err(too_deep().at(self.text, at));
        }
        self.depth += 1;
        let query = self.sequence(field)?;
        self.depth -= 1;
        let boost = match self.tokens.next() {
            Some((_, Token::Close(suffix))) => operand::split_boost(suffix).1,
            _ => None,
        };
        Ok(operand::boosted(query, boost))
    }
}

/// Whether the query only selects pages, and gives them no score.
fn is_filter(query: &Query) -> bool {
    match query {
        Query::InCategory(_) | Query::LinksTo(_) | Query::TitlePrefix(_) | Query::Filter(_) => true,
        Query::Boolean { must, should, .. } => must.iter().chain(should).all(is_filter),
        _ => false,
    }
}
