//! Cuts a typed query into tokens. A sign counts as syntax only where it can be meant as
//! such; anywhere else it is text, so this step cannot fail.

use super::filter::{Fields, split_bare, split_values};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    And,
    Or,
    /// `NOT`, `-` or `!`.
    Not,
    Plus,
    InTitle,
    Open,
    /// With the `^2` that may follow.
    Close(&'a str),
    Words(Value<'a>),
    InCategory(&'a str),
    LinksTo(&'a str),
    TitlePrefix(&'a str),
    /// A field's name, and what follows its colon.
    Filter(&'a str, &'a str),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Value<'a> {
    /// Still with any `*`, `~` or `^2`.
    Bare(&'a str),
    Quoted {
        text: &'a str,
        suffix: &'a str,
    },
}

impl<'a> Value<'a> {
    fn text(self) -> &'a str {
        match self {
            Value::Bare(text) | Value::Quoted { text, .. } => text,
        }
    }
}

/// The tokens with their byte offsets. Every parenthesis among them has its partner.
pub(super) fn tokens<'a>(text: &'a str, fields: &dyn Fields) -> Vec<(usize, Token<'a>)> {
    let mut tokens = Vec::with_capacity(8);
    let mut unclosed = Vec::new();
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let at = text.len() - rest.len();
        let before = text[..at].chars().next_back();
        let may_be_sign = before.is_none_or(|c| c.is_whitespace() || c == '(');
        let (token, after) = match tokens.last() {
            Some((_, Token::InTitle)) if !rest.starts_with('(') => words(rest),
            _ => next_token(rest, may_be_sign, fields),
        };
        rest = after.trim_start();
        match token {
            Token::Open => unclosed.push(tokens.len()),
            Token::Close(_) if unclosed.pop().is_none() => continue,
            _ => {}
        }
        tokens.push((at, token));
    }
    // A stray parenthesis becomes an operand without words, unless a real one follows it.
    for &stray in unclosed.iter().rev() {
        match tokens.get(stray + 1) {
            None | Some((_, Token::And | Token::Or)) => {
                tokens[stray].1 = Token::Words(Value::Bare("("))
            }
            Some(_) => drop(tokens.remove(stray)),
        }
    }
    tokens
}

fn next_token<'a>(text: &'a str, may_be_sign: bool, fields: &dyn Fields) -> (Token<'a>, &'a str) {
    if let Some(rest) = text.strip_prefix('(') {
        return (Token::Open, rest);
    }
    if let Some(rest) = text.strip_prefix(')') {
        let (suffix, rest) = split_suffix(rest);
        return (Token::Close(suffix), rest);
    }
    if may_be_sign
        && let Some(rest) = text.strip_prefix(['+', '-', '!'])
        && (rest.starts_with(|c: char| c.is_alphanumeric() || c == '(' || is_quote(c))
            || fields.name_length(rest).is_some())
    {
        let sign = if text.starts_with('+') {
            Token::Plus
        } else {
            Token::Not
        };
        return (sign, rest);
    }
    let ends_operator = |c: char| c.is_whitespace() || matches!(c, '(' | ')');
    for (name, token) in [("AND", Token::And), ("OR", Token::Or), ("NOT", Token::Not)] {
        if may_be_sign
            && let Some(rest) = text.strip_prefix(name)
            && rest.chars().next().is_none_or(ends_operator)
        {
            return (token, rest);
        }
    }
    keyword(text)
        .or_else(|| filter(text, fields))
        .unwrap_or_else(|| words(text))
}

/// With a space after its colon, a field's name is a word, as in "Year: One".
fn filter<'a>(text: &'a str, fields: &dyn Fields) -> Option<(Token<'a>, &'a str)> {
    let (name, rest) = text.split_at_checked(fields.name_length(text)?)?;
    let (values, rest) = split_values(rest.strip_prefix(':')?);
    (!values.is_empty()).then_some((Token::Filter(name, values), rest))
}

fn keyword(text: &str) -> Option<(Token<'_>, &str)> {
    let (name, rest) = text.split_at(text.bytes().position(|b| !b.is_ascii_alphabetic())?);
    let rest = rest.strip_prefix(':')?.trim_start();
    if rest.is_empty() || rest.starts_with(')') {
        return None;
    }
    let (value, after) = value(rest);
    match name.to_ascii_lowercase().as_str() {
        "intitle" => Some((Token::InTitle, rest)),
        "incategory" => Some((Token::InCategory(value.text()), after)),
        "linksto" => Some((Token::LinksTo(value.text()), after)),
        "prefix" => match value {
            Value::Quoted { text, .. } => Some((Token::TitlePrefix(text), after)),
            Value::Bare(_) => Some((Token::TitlePrefix(rest.trim_end()), "")),
        },
        _ => None,
    }
}

fn words(text: &str) -> (Token<'_>, &str) {
    let (value, rest) = value(text);
    (Token::Words(value), rest)
}

fn is_quote(c: char) -> bool {
    matches!(c, '"' | '“' | '”' | '„' | '«' | '»')
}

/// A quoted text, or else a bare word.
fn value(text: &str) -> (Value<'_>, &str) {
    let quoted = match text.strip_prefix('"') {
        Some(inside) => inside.split_once(['"', '”']),
        None => text
            .strip_prefix(is_quote)
            .and_then(|inside| inside.split_once(is_quote)),
    };
    if let Some((text, rest)) = quoted {
        let (suffix, rest) = split_suffix(rest);
        return (Value::Quoted { text, suffix }, rest);
    }
    let (word, rest) = split_bare(text);
    (Value::Bare(word), rest)
}

/// Splits off the `~2` and `^1.5` that may follow a closing quote or parenthesis.
fn split_suffix(text: &str) -> (&str, &str) {
    if !text.starts_with(['~', '^']) {
        return ("", text);
    }
    let end = text.find(|c| !matches!(c, '~' | '^' | '.' | '0'..='9'));
    text.split_at(end.unwrap_or(text.len()))
}
