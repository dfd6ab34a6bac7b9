//! The dashboard's files, from `static/`.
//! A release build embeds them; a debug build reads them from disk at each request.

use std::borrow::Cow;

use rust_embed::Embed;

#[derive(Embed)]
#[folder = "static"]
struct Files;

/// One file of the dashboard.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Asset {
    /// Its content.
    pub bytes: Cow<'static, [u8]>,
    /// Its `Content-Type`.
    pub media_type: &'static str,
    /// Changes when the content does.
    pub hash: u64,
}

/// The file at `path` under `static/`, such as `index.html`.
pub fn asset(path: &str) -> Option<Asset> {
    let file = Files::get(path)?;
    let media_type = match path.rsplit('.').next()? {
        "html" => "text/html; charset=utf-8",
        "css" => "text/css; charset=utf-8",
        "js" => "text/javascript; charset=utf-8",
        "json" => "application/json",
        "svg" => "image/svg+xml",
        "png" => "image/png",
        _ => "application/octet-stream",
    };
    Some(Asset {
        hash: u64::from_be_bytes(*file.metadata.sha256_hash().first_chunk()?),
        bytes: file.data,
        media_type,
    })
}
