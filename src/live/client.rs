//! A polite HTTP client. It names itself, makes one request at a time, waits when it is told to,
//! backs off after a failure, and limits the size of a reply.

use std::cell::Cell;
use std::io::Read;
use std::time::{Duration, Instant};

use anyhow::{Context, anyhow};
use bytesize::ByteSize;
use jiff::Timestamp;
use jiff::fmt::rfc2822::DateTimeParser;
use reqwest::header::{self, HeaderName};
use reqwest::{Response, StatusCode, redirect};
use tokio::runtime::Runtime;
use url::Url;

use crate::output;
use crate::retry::{self, FIRST_CONTACT, Failure};

/// How long a server may be silent, before its reply or within it.
const SILENCE: Duration = Duration::from_secs(60);
/// How long a reply that is held in memory may take as a whole.
const SLOWEST_REPLY: Duration = Duration::from_mins(10);
const LONGEST_WAIT: Duration = Duration::from_hours(24);
const MAX_REDIRECTS: usize = 5;

/// Reads the URL of a server.
pub(crate) fn parse_url(text: &str) -> Result<Url, &'static str> {
    let url = Url::parse(text)
        .ok()
        .filter(|url| matches!(url.scheme(), "http" | "https") && text.len() <= 1024);
    let mut url =
        url.ok_or("give a URL of up to 1,024 bytes that starts with https:// or http://")?;
    url.set_query(None);
    url.set_fragment(None);
    Ok(url)
}

/// A URL as it may be shown and stored: without its user, password and query.
pub(crate) fn public(url: &Url) -> String {
    format!("{}{}", url.origin().ascii_serialization(), url.path())
}

/// Where a server may send the client. None may send it from HTTPS to HTTP.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Redirects {
    SameHost,
    /// Mirrors hand large files over to other hosts.
    AnyHost,
}

/// One try at a request that failed, and whether another may do better.
pub(super) struct Failed {
    failure: Failure,
    pub(super) status: Option<StatusCode>,
    error: anyhow::Error,
}

impl Failed {
    fn new(failure: Failure, error: impl Into<anyhow::Error>) -> Self {
        Self {
            failure,
            status: None,
            error: error.into(),
        }
    }

    pub(super) fn passing(error: impl Into<anyhow::Error>) -> Self {
        Self::new(Failure::Passing, error)
    }

    pub(super) fn for_good(error: impl Into<anyhow::Error>) -> Self {
        Self::new(Failure::Final, error)
    }

    pub(super) fn may_pass(&self) -> bool {
        self.failure != Failure::Final
    }

    /// Whether the server has no such file. An object store says 403 for that.
    pub(super) fn is_absent(&self) -> bool {
        matches!(
            self.status,
            Some(StatusCode::NOT_FOUND | StatusCode::GONE | StatusCode::FORBIDDEN)
        )
    }
}

impl From<reqwest::Error> for Failed {
    fn from(error: reqwest::Error) -> Self {
        let failure = if error.is_redirect() || error.is_builder() {
            Failure::Final
        } else if error.is_connect() {
            Failure::Unreachable
        } else {
            Failure::Passing
        };
        Self::new(failure, error.without_url())
    }
}

pub(crate) struct Client {
    http: reqwest::Client,
    runtime: Runtime,
    /// How long to keep trying one request.
    patience: Duration,
    /// Whether the server has ever answered, so that its address is not mistyped.
    answered: Cell<bool>,
    /// The end of the wait that the server last asked for. It outlasts the request that was told.
    not_before: Cell<Instant>,
}

impl Client {
    /// `contact` tells the server's operators how to reach ours.
    pub(crate) fn new(
        contact: Option<&str>,
        patience: Duration,
        redirects: Redirects,
    ) -> anyhow::Result<Self> {
        crate::remote::install_tls();
        let policy = redirect::Policy::custom(move |attempt| {
            let (first, next) = (&attempt.previous()[0], attempt.url());
            let is_downgrade = first.scheme() == "https" && next.scheme() != "https";
            if attempt.previous().len() > MAX_REDIRECTS {
                attempt.error("it redirects too often")
            } else if is_downgrade
                || (redirects == Redirects::SameHost && first.host() != next.host())
            {
                let refusal = format!(
                    "it redirects to {}; give that URL if you trust it",
                    public(next)
                );
                attempt.error(refusal)
            } else {
                attempt.follow()
            }
        });
        let contact = contact.unwrap_or("no contact given");
        let http = reqwest::Client::builder()
            .user_agent(format!("Sumac/{} ({contact})", env!("CARGO_PKG_VERSION")))
            .redirect(policy)
            .referer(false)
            .connect_timeout(FIRST_CONTACT)
            .read_timeout(SILENCE)
            .pool_max_idle_per_host(1);
        Ok(Self {
            http: http.build().context("cannot set up the HTTP client")?,
            runtime: tokio::runtime::Builder::new_current_thread()
                .enable_all()
                .build()?,
            patience,
            answered: Cell::new(false),
            not_before: Cell::new(Instant::now()),
        })
    }

    /// Calls `attempt` until it succeeds, fails for good, or has failed for too long.
    pub(super) fn retrying<T>(
        &self,
        url: &Url,
        mut attempt: impl FnMut() -> Result<T, Failed>,
    ) -> anyhow::Result<T> {
        let (mut failures, mut first_failure) = (0, None);
        let error = loop {
            std::thread::sleep(self.wait_left());
            let Failed { failure, error, .. } = match attempt() {
                Ok(done) => return Ok(done),
                Err(failed) => failed,
            };
            if failure == Failure::Final {
                break error;
            }
            let patience = failure.patience(self.patience, self.answered.get());
            let left =
                patience.saturating_sub(first_failure.get_or_insert_with(Instant::now).elapsed());
            let asked = self.wait_left();
            if asked > left {
                break anyhow!(
                    "{error:#}, and it asks for a wait of {:.0} s",
                    asked.as_secs_f64()
                );
            } else if left.is_zero() {
                break error;
            }
            failures += 1;
            if failures == 4 || asked > FIRST_CONTACT {
                output::warn(format_args!(
                    "{}: {error:#}; trying again for up to {} s",
                    public(url),
                    left.as_secs()
                ));
            }
            std::thread::sleep(retry::pause(failures + 1).min(left));
        };
        Err(error.context(format!("cannot read {}", public(url))))
    }

    fn wait_left(&self) -> Duration {
        self.not_before
            .get()
            .saturating_duration_since(Instant::now())
    }

    /// Sends one GET. A reply whose status is not a success is a failure.
    pub(super) fn send(
        &self,
        url: &Url,
        header: Option<(HeaderName, String)>,
    ) -> Result<Response, Failed> {
        let mut request = self.http.get(url.clone());
        if let Some((name, value)) = header {
            request = request.header(name, value);
        }
        let response = self.runtime.block_on(async { request.send().await })?;
        self.answered.set(true);
        // MediaWiki sends this with the status 200 too, when its databases lag.
        if let Some(wait) = header_text(&response, header::RETRY_AFTER).and_then(parse_retry_after)
        {
            self.not_before.set(Instant::now() + wait.min(LONGEST_WAIT));
        }
        let status = response.status();
        if status.is_success() {
            return Ok(response);
        }
        Err(Failed {
            failure: Failure::of_status(status.as_u16()),
            status: Some(status),
            error: anyhow!("the server answers {status}"),
        })
    }

    /// The next piece of a reply's body.
    pub(super) fn chunk(
        &self,
        response: &mut Response,
    ) -> Result<Option<impl AsRef<[u8]> + use<>>, Failed> {
        Ok(self.runtime.block_on(response.chunk())?)
    }

    /// One try at a whole reply, of at most `limit` bytes before and after decompression.
    pub(super) fn read(&self, url: &Url, limit: u64) -> Result<Vec<u8>, Failed> {
        let mut response = self.send(url, Some((header::ACCEPT_ENCODING, "gzip".into())))?;
        check_size(response.content_length().unwrap_or(0), limit)?;
        let (mut body, began) = (Vec::new(), Instant::now());
        while let Some(chunk) = self.chunk(&mut response)? {
            body.extend_from_slice(chunk.as_ref());
            check_size(body.len() as u64, limit)?;
            if began.elapsed() > SLOWEST_REPLY {
                return Err(Failed::for_good(anyhow!("the reply comes too slowly")));
            }
        }
        if header_text(&response, header::CONTENT_ENCODING) != Some("gzip") {
            return Ok(body);
        }
        let mut plain = Vec::new();
        flate2::read::GzDecoder::new(&body[..])
            .take(limit + 1)
            .read_to_end(&mut plain)
            .map_err(Failed::passing)?;
        check_size(plain.len() as u64, limit).map(|()| plain)
    }
}

pub(super) fn check_size(bytes: u64, limit: u64) -> Result<(), Failed> {
    if bytes > limit {
        return Err(Failed::for_good(anyhow!(
            "the reply is larger than the limit of {}",
            ByteSize(limit)
        )));
    }
    Ok(())
}

/// The header holds seconds, or a date.
fn parse_retry_after(value: &str) -> Option<Duration> {
    if let Ok(seconds) = value.trim().parse() {
        return Some(Duration::from_secs(seconds));
    }
    let date = DateTimeParser::new().parse_timestamp(value).ok()?;
    date.duration_since(Timestamp::now()).try_into().ok()
}

pub(super) fn header_text(response: &Response, name: HeaderName) -> Option<&str> {
    response.headers().get(name)?.to_str().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn retry_after_is_seconds_or_a_date() {
        assert_eq!(parse_retry_after("120"), Some(Duration::from_secs(120)));
        assert!(parse_retry_after("Fri, 01 Jan 2100 00:00:00 GMT") > Some(LONGEST_WAIT));
        assert_eq!(parse_retry_after("Sat, 01 Jan 2000 00:00:00 GMT"), None);
        assert_eq!(parse_retry_after("soon"), None);
    }

    #[test]
    fn a_password_is_never_shown() {
        let url = parse_url("http://ada:secret@127.0.0.1:81/w/api.php?action=help#top").unwrap();
        assert_eq!(public(&url), "http://127.0.0.1:81/w/api.php");
        assert!(parse_url("file:///api.php").is_err());
    }
}
