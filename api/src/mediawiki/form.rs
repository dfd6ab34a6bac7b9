//! What a call says of itself in HTTP: its parameters, in the URL or in a form, and the address that it was sent to.

use axum::body::Bytes;
use axum::http::{HeaderMap, header};
use http_body_util::{BodyExt, Full};

use super::failure::{Failure, Result};
use super::parameters::Parameters;
use crate::ServerOptions;

const MEDIA_TYPES: [&str; 2] = ["application/x-www-form-urlencoded", "multipart/form-data"];

fn text<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    headers.get(name)?.to_str().ok()
}

/// The body's parameters override those of the URL.
pub(super) async fn parameters(
    query: &str,
    headers: &HeaderMap,
    body: Vec<u8>,
) -> Result<Parameters> {
    let media_type = text(headers, header::CONTENT_TYPE.as_str()).unwrap_or(MEDIA_TYPES[0]);
    let mut pairs = Vec::from_iter(form_urlencoded::parse(query.as_bytes()).into_owned());
    let is = |known| media_type.to_ascii_lowercase().starts_with(known);
    if body.is_empty() || is(MEDIA_TYPES[0]) {
        pairs.extend(form_urlencoded::parse(&body).into_owned());
    } else if !is(MEDIA_TYPES[1]) {
        return Err(Failure::unsupported(
            "Content-Type",
            media_type,
            &MEDIA_TYPES,
        ));
    } else if let Err(error) = read_parts(media_type, body, &mut pairs).await {
        let info = format!("The multipart body cannot be read: {error}.");
        return Err(Failure::new("badvalue", info));
    }
    Ok(pairs.into_iter().collect())
}

async fn read_parts(
    media_type: &str,
    body: Vec<u8>,
    pairs: &mut Vec<(String, String)>,
) -> multer::Result<()> {
    let body = Full::new(Bytes::from(body)).into_data_stream();
    let mut parts = multer::Multipart::new(body, multer::parse_boundary(media_type)?);
    while let Some(part) = parts.next_field().await? {
        let name = part.name().unwrap_or_default().to_owned();
        let value = part.bytes().await?;
        pairs.push((name, String::from_utf8_lossy(&value).into_owned()));
    }
    Ok(())
}

/// The scheme, host and base path by which the client reached this server.
pub(super) fn origin(options: &ServerOptions, headers: &HeaderMap) -> String {
    let scheme = if text(headers, "x-forwarded-proto") == Some("https") {
        "https"
    } else {
        "http"
    };
    let host = text(headers, header::HOST.as_str()).unwrap_or(&options.listen);
    format!("{scheme}://{host}{}", options.base_path)
}
