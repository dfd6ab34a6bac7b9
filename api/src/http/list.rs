//! A parameter that holds several items: with commas between them, or in a body as an array or an object.

use std::collections::BTreeMap;
use std::str::FromStr;

use serde::Deserialize;
use utoipa::ToSchema;

/// The parameters that may also be repeated in a query string.
const REPEATABLE: [&str; 4] = ["facet", "facets", "field", "fields"];

/// Items of the form `NAME` or `NAME:DETAIL`. An object has the details by name.
#[derive(Clone, Deserialize, ToSchema)]
#[serde(
    untagged,
    expecting = "expected a string, an array of strings or an object of strings"
)]
pub(crate) enum List {
    Text(String),
    Array(Vec<String>),
    Object(BTreeMap<String, String>),
}

impl List {
    /// The items of a parameter that has several names, with commas between them.
    pub(crate) fn join<'a>(lists: impl IntoIterator<Item = &'a Option<Self>>) -> String {
        let items = lists.into_iter().flatten().flat_map(|list| match list {
            Self::Text(text) => vec![text.clone()],
            Self::Array(items) => items.clone(),
            Self::Object(details) => details
                .iter()
                .map(|(name, detail)| format!("{name}:{detail}"))
                .collect(),
        });
        items.collect::<Vec<_>>().join(",")
    }

    /// Reads what [`Self::join`] gave.
    pub(crate) fn parse<T: FromStr>(joined: &str) -> Result<Vec<T>, T::Err> {
        joined
            .split(',')
            .filter(|item| !item.trim().is_empty())
            .map(str::parse)
            .collect()
    }
}

/// The query string with each repeated list as one parameter; `None` if it has no such repeat.
pub(crate) fn gather_repeats(query: &str) -> Option<String> {
    let pairs = query.split('&').map(|pair| {
        let named = pair.split_once('=');
        (pair, named.filter(|(name, _)| REPEATABLE.contains(name)))
    });
    if pairs.clone().filter(|(_, list)| list.is_some()).count() < 2 {
        return None;
    }
    let (mut others, mut lists) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
    for (pair, list) in pairs {
        match list {
            Some((name, value)) => lists.entry(name).or_default().push(value),
            None => others.push(pair.to_owned()),
        }
    }
    for (name, values) in lists {
        others.push(format!("{name}={}", values.join(",")));
    }
    Some(others.join("&"))
}
