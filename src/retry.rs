//! Which failures of a request to another server are worth another try, and how long to wait before it.

use std::error::Error as _;
use std::hash::{BuildHasher, RandomState};
use std::time::Duration;

use object_store::Error;
use object_store::client::{HttpError, HttpErrorKind};

/// How long to try to connect to a server that has never answered.
pub(crate) const FIRST_CONTACT: Duration = Duration::from_secs(10);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// The server gave an answer that will not change.
    Final,
    /// The server is busy, or the connection broke.
    Passing,
    /// No connection was made, which a mistyped endpoint also causes.
    Unreachable,
}

impl Failure {
    /// How long to keep trying. A server that has never answered may be mistyped, and gets less than the `usual`.
    pub(crate) fn patience(self, usual: Duration, has_answered: bool) -> Duration {
        match self {
            Self::Unreachable if !has_answered => usual.min(FIRST_CONTACT),
            _ => usual,
        }
    }

    pub(crate) fn of(error: &Error) -> Self {
        match error {
            // object_store reports both 412 (the name is taken) and 409 (another write to it is under
            // way, and may yet fail) in this way. Only the first wraps another error of its own.
            Error::AlreadyExists { source, .. } if !source.is::<Error>() => Self::Passing,
            Error::Generic { .. } => {
                let mut causes = std::iter::successors(error.source(), |&cause| cause.source());
                let http = causes.find_map(|cause| cause.downcast_ref::<HttpError>());
                match http.map(HttpError::kind) {
                    Some(HttpErrorKind::Connect) => Self::Unreachable,
                    Some(_) => Self::Passing,
                    None => Self::of_reply(&error.to_string()),
                }
            }
            _ => Self::Final,
        }
    }

    /// object_store gives a reply's status and S3's error code only as text.
    fn of_reply(message: &str) -> Self {
        let status = message
            .split_once("status code: ")
            .and_then(|(_, rest)| rest.get(..3)?.parse().ok());
        let has_code = |code| message.contains(&format!("<Code>{code}<"));
        let codes = [
            "RequestTimeout",
            "IncompleteBody",
            "SlowDown",
            "InternalError",
        ];
        match codes.into_iter().any(has_code) {
            true => Self::Passing,
            false => status.map_or(Self::Final, Self::of_status),
        }
    }

    /// For a reply with this HTTP status, which is not a success.
    pub(crate) fn of_status(status: u16) -> Self {
        match status {
            // Cloudflare answers 520 to 524 when the server behind it does not.
            408 | 429 | 500 | 502..=504 | 520..=524 => Self::Passing,
            _ => Self::Final,
        }
    }
}

/// The pause after so many failures: it doubles from a tenth of a second up to twenty seconds.
/// A random part keeps the tasks of a cluster from coming back together.
pub(crate) fn pause(failures: u32) -> Duration {
    let longest = (100u64 << failures.min(8)).min(20_000);
    Duration::from_millis(longest / 2 + RandomState::new().hash_one(failures) % (longest / 2))
}
