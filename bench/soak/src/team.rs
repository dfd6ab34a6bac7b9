//! Pages that are only ever written together, each time with a new version in their titles.
//! A reply that shows two versions has mixed snapshots; one that shows an old version has lost a write.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};

use serde_json::{Value, json};

use crate::client::{Client, Fault, Outcome};

const SIZE: usize = 8;

pub struct Team {
    pub index: &'static str,
    /// A word that only its pages hold.
    pub name: &'static str,
    /// The last version that the server has acknowledged.
    pub acknowledged: AtomicU64,
}

impl Team {
    pub const fn new(index: &'static str, name: &'static str) -> Self {
        Self {
            index,
            name,
            acknowledged: AtomicU64::new(0),
        }
    }

    pub fn next_version(&self) -> u64 {
        self.acknowledged.load(SeqCst) + 1
    }

    /// As JSON Lines. Their order by score differs from one version to the next.
    pub fn pages(&self, version: u64) -> String {
        let page = |member: usize| {
            let text = format!(
                "{} {}",
                self.name,
                "and so on ".repeat((member + version as usize) % SIZE)
            );
            format!(
                "{}\n",
                json!({"id": format!("{}-{member}", self.name), "title": version.to_string(), "text": text})
            )
        };
        (0..SIZE).map(page).collect()
    }

    /// Pages through the team, three hits at a time.
    pub fn read(&self, client: &Client) -> Outcome {
        let (least, path) = (
            self.acknowledged.load(SeqCst),
            format!("indexes/{}/search", self.index),
        );
        let (mut replies, mut next) = (Vec::<Value>::new(), None::<String>);
        while replies.is_empty() || next.is_some() && replies.len() <= SIZE {
            let mut parameters = vec![("q", self.name), ("limit", "3"), ("count", "true")];
            parameters.extend(next.as_deref().map(|next| ("cursor", next)));
            let reply = client.get(&path, &parameters)?;
            next = reply["next"].as_str().map(str::to_owned);
            replies.push(reply);
        }
        let hits: Vec<_> = replies
            .iter()
            .filter_map(|reply| reply["hits"].as_array())
            .flatten()
            .collect();
        let distinct = |field| {
            hits.iter()
                .filter_map(|hit| hit[field].as_str())
                .collect::<BTreeSet<_>>()
        };
        let alike =
            |reply: &Value| reply["snapshot"] == replies[0]["snapshot"] && reply["total"] == SIZE;
        let whole = [hits.len(), distinct("id").len(), distinct("title").len()] == [SIZE, SIZE, 1];
        client.check(
            whole && replies.iter().all(alike),
            Fault::MixedSnapshots,
            &replies,
        )?;
        let version = distinct("title")
            .first()
            .and_then(|title| title.parse().ok());
        client.check(
            version >= Some(least),
            Fault::LostWrite,
            (self.name, version, least),
        )
    }
}
