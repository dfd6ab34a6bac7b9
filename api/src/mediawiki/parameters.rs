//! A request's parameters, read by MediaWiki's rules, and the warnings that reading them gave.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};

use super::failure::{Failure, Result, not_supported};

/// The most titles, ids or other values in one parameter.
const MOST_VALUES: usize = 50;
/// The most items that one module gives in one reply.
pub(super) const MOST_ITEMS: usize = 500;

/// Of a repeated parameter the last counts. One that nothing reads is ignored.
pub(super) struct Parameters {
    values: HashMap<String, String>,
    warnings: RefCell<BTreeMap<String, String>>,
}

impl FromIterator<(String, String)> for Parameters {
    fn from_iter<I: IntoIterator<Item = (String, String)>>(pairs: I) -> Self {
        Self {
            values: pairs.into_iter().collect(),
            warnings: RefCell::default(),
        }
    }
}

impl Parameters {
    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.values.get(name).map(String::as_str)
    }

    /// A flag is true by presence, whatever its value.
    pub(super) fn flag(&self, name: &str) -> bool {
        self.values.contains_key(name)
    }

    pub(super) fn required(&self, name: &str) -> Result<&str> {
        let missing = || Failure::new("missingparam", format!("The {name} parameter must be set."));
        let value = self.get(name).filter(|value| !value.is_empty());
        value.ok_or_else(missing)
    }

    /// One of `supported`, by default the first.
    pub(super) fn choice(&self, name: &str, supported: &[&'static str]) -> Result<&'static str> {
        let value = self.get(name).unwrap_or(supported[0]);
        let found = supported.iter().find(|known| **known == value).copied();
        found.ok_or_else(|| Failure::unsupported(name, value, supported))
    }

    /// The distinct values, parted by `|`, or by U+001F if the parameter starts with that.
    pub(super) fn values(&self, name: &str) -> Result<Vec<&str>> {
        let text = self.get(name).unwrap_or_default();
        let separator = if text.starts_with('\x1f') {
            '\x1f'
        } else {
            '|'
        };
        let mut values = Vec::new();
        for value in text.split(separator) {
            if !value.is_empty() && !values.contains(&value) {
                values.push(value);
            }
            if values.len() > MOST_VALUES {
                let info = format!("The {name} parameter takes {MOST_VALUES} values at most.");
                return Err(Failure::new("toomanyvalues", info));
            }
        }
        Ok(values)
    }

    /// The values that are `supported`. Others get a warning, or an error if nothing else was asked for.
    pub(super) fn wanted<'a>(
        &'a self,
        name: &str,
        default: &[&'a str],
        supported: &[&str],
    ) -> Result<Vec<&'a str>> {
        if !self.flag(name) {
            return Ok(default.to_vec());
        }
        let values = self.values(name)?.into_iter();
        let (known, unknown): (Vec<_>, Vec<_>) =
            values.partition(|value| supported.contains(value));
        if !unknown.is_empty() {
            let unknown = unknown.join("|");
            if known.is_empty() {
                return Err(Failure::unsupported(name, &unknown, supported));
            }
            self.warn(name, not_supported(name, &unknown, supported));
        }
        Ok(known)
    }

    /// Fails on parameters that would change the answer, and so cannot be ignored.
    /// Each name follows the `prefix` of its module.
    pub(super) fn refuse(&self, prefix: &str, names: &[&str]) -> Result<()> {
        let mut names = names.iter().map(|name| format!("{prefix}{name}"));
        match names.find(|name| self.flag(name)) {
            Some(name) => {
                let info = format!("The {name} parameter is not supported by Sumac.");
                Err(Failure::new("badvalue", info))
            }
            None => Ok(()),
        }
    }

    pub(super) fn number(&self, name: &str) -> Result<Option<usize>> {
        let parse = |text: &str| text.trim().parse().map_err(|_| bad_integer(name, text));
        self.get(name).map(parse).transpose()
    }

    /// A number from 1 to `most`, or `max`. Any other number is moved into that range, with a warning.
    pub(super) fn limit(&self, name: &str, default: usize, most: usize) -> Result<usize> {
        if self.get(name) == Some("max") {
            return Ok(most);
        }
        let asked = self.number(name)?.unwrap_or(default);
        let limit = asked.clamp(1, most);
        if limit != asked {
            let warning = format!("{name} must be from 1 to {most}, and was taken as {limit}.");
            self.warn(name, warning);
        }
        Ok(limit)
    }

    /// The namespaces named; `*` names all.
    pub(super) fn namespaces(&self, name: &str, default: &str) -> Result<Namespaces> {
        let mut values = self.values(name)?;
        if values.is_empty() {
            values.push(default);
        }
        let all = values.contains(&"*");
        let numbers = values.into_iter().filter(|&value| value != "*");
        let numbers = numbers.map(|text| text.parse().map_err(|_| bad_integer(name, text)));
        let numbers = numbers.collect::<Result<Vec<i32>>>()?;
        Ok(Namespaces((!all).then_some(numbers)))
    }

    fn warn(&self, name: &str, warning: String) {
        self.warnings.borrow_mut().insert(name.to_owned(), warning);
    }

    /// The warnings so far, one to a line.
    pub(super) fn warnings(&self) -> String {
        Vec::from_iter(self.warnings.take().into_values()).join("\n")
    }
}

/// Some namespaces, or with `None` all.
pub(super) struct Namespaces(pub(super) Option<Vec<i32>>);

impl Namespaces {
    pub(super) fn numbers(&self) -> Option<&[i32]> {
        self.0.as_deref()
    }

    pub(super) fn contains(&self, namespace: i32) -> bool {
        self.numbers()
            .is_none_or(|numbers| numbers.contains(&namespace))
    }
}

fn bad_integer(name: &str, text: &str) -> Failure {
    let info = format!("{name} must be a whole number, not \"{text:.80}\".");
    Failure::new("badinteger", info)
}
