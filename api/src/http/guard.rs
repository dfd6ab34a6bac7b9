//! Who may do what: the token for writes, and the checks of `Host` and `Origin`
//! that keep other sites' pages away from a local server.

use std::net::{IpAddr, SocketAddr};

use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderName, Method, StatusCode, header};
use serde::Serialize;
use subtle::ConstantTimeEq;
use utoipa::ToSchema;

use crate::ServerOptions;
use crate::http::error::{ApiError, ApiResult};

/// The ends of the routes whose `POST` only reads.
const READING_POSTS: [&str; 8] = [
    "/passages",
    "/retrieve",
    "/colbert",
    "/mcp",
    "/search",
    "/queries",
    "/tables/preview",
    "/w/api.php",
];

/// Whether a request may change anything. `route` is the pattern that matched, so no name can pass for a read.
pub(crate) fn is_write(method: &Method, route: &str) -> bool {
    let only_reads = || READING_POSTS.iter().any(|end| route.ends_with(end));
    !(method.is_safe() || method == Method::POST && only_reads())
}

/// What a write needs: nothing (`open`) or the token (`token`); or the server is read-only (`refused`).
#[derive(Clone, Copy, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Writes {
    Open,
    Token,
    Refused,
}

pub(crate) struct Guard {
    pub(crate) writes: Writes,
    token: String,
    hosts: Vec<String>,
    checks_host: bool,
}

fn text(headers: &HeaderMap, name: HeaderName) -> Option<&str> {
    headers.get(name).map(|value| value.to_str().unwrap_or("?"))
}

/// An authority's host, without port, brackets or capitals.
fn host_name(authority: &str) -> Option<String> {
    let authority: Authority = authority.parse().ok()?;
    let host = authority.host().trim_matches(['[', ']']);
    Some(host.trim_end_matches('.').to_ascii_lowercase())
}

impl Guard {
    pub(crate) fn new(options: &ServerOptions, address: SocketAddr) -> Result<Self, String> {
        let token = options.token.clone().unwrap_or_default();
        if options.token.is_some()
            && (token.is_empty() || !token.bytes().all(|byte| byte.is_ascii_graphic()))
        {
            return Err(
                "the token must be one or more visible ASCII characters, without spaces".into(),
            );
        }
        let hosts = options.allowed_hosts.iter().map(|host| {
            host_name(host)
                .ok_or_else(|| format!("{host:?} is not a host name such as search.example.org"))
        });
        let hosts = hosts.collect::<Result<Vec<_>, _>>()?;
        let is_loopback = address.ip().to_canonical().is_loopback();
        let writes = match options.token {
            _ if options.read_only => Writes::Refused,
            Some(_) => Writes::Token,
            // A further name means a proxy, which brings the world to loopback.
            None if is_loopback && hosts.is_empty() => Writes::Open,
            None => Writes::Refused,
        };
        Ok(Self {
            writes,
            token,
            checks_host: is_loopback || !hosts.is_empty(),
            hosts,
        })
    }

    /// Any site can point a name of its own at this machine, and so share the server's origin.
    pub(crate) fn check_host(&self, headers: &HeaderMap) -> ApiResult<()> {
        let Some(host) = text(headers, header::HOST).filter(|_| self.checks_host) else {
            return Ok(());
        };
        let is_ours = |name: String| {
            name.parse::<IpAddr>().is_ok()
                || name.rsplit('.').next() == Some("localhost")
                || self.hosts.contains(&name)
        };
        if host_name(host).is_some_and(is_ours) {
            return Ok(());
        }
        let message = format!(
            "this server does not answer to the name {host:?}; start it with --allow-host to add one"
        );
        Err(ApiError::forbidden("forbidden_host", message))
    }

    /// Refuses a page of another origin, which wants to do `what`.
    pub(crate) fn check_origin(&self, headers: &HeaderMap, what: &str) -> ApiResult<()> {
        if self.is_same_origin(headers) {
            return Ok(());
        }
        let message = format!("a page of another origin may not {what}");
        Err(ApiError::forbidden("forbidden_origin", message))
    }

    pub(crate) fn check_write(&self, headers: &HeaderMap) -> ApiResult<()> {
        self.check_origin(headers, "write to this server")?;
        match self.writes {
            Writes::Open => Ok(()),
            Writes::Token if self.has_token(headers) => Ok(()),
            Writes::Token => Err(ApiError::new(
                StatusCode::UNAUTHORIZED,
                "unauthorized",
                "writes need the server's token, in the header `Authorization: Bearer TOKEN`",
            )),
            Writes::Refused => Err(ApiError::forbidden(
                "read_only",
                "this server is read-only: it is a replica, or it is open to other machines and has no --token",
            )),
        }
    }

    /// Programs send neither header; browsers send at least one with every write.
    fn is_same_origin(&self, headers: &HeaderMap) -> bool {
        if let Some(site) = text(headers, HeaderName::from_static("sec-fetch-site")) {
            return matches!(site, "same-origin" | "none");
        }
        let Some(origin) = text(headers, header::ORIGIN) else {
            return true;
        };
        origin.split_once("://").is_some_and(|(_, authority)| {
            text(headers, header::HOST).is_some_and(|host| host.eq_ignore_ascii_case(authority))
                || host_name(authority).is_some_and(|name| self.hosts.contains(&name))
        })
    }

    fn has_token(&self, headers: &HeaderMap) -> bool {
        let given = text(headers, header::AUTHORIZATION).and_then(|value| value.split_once(' '));
        given.is_some_and(|(scheme, token)| {
            scheme.eq_ignore_ascii_case("bearer")
                && token.trim().as_bytes().ct_eq(self.token.as_bytes()).into()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn without_a_token_only_loopback_takes_writes() {
        let mut options = ServerOptions::new(index_core::DataFolder::new("unused"));
        let writes = |options: &ServerOptions, address: &str| {
            Guard::new(options, address.parse().unwrap())
                .unwrap()
                .writes
        };
        assert!(writes(&options, "[::1]:80") == Writes::Open);
        assert!(writes(&options, "0.0.0.0:80") == Writes::Refused);
        options.token = Some("secret".into());
        assert!(writes(&options, "0.0.0.0:80") == Writes::Token);
        options.read_only = true;
        assert!(writes(&options, "127.0.0.1:80") == Writes::Refused);
    }
}
