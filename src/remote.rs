//! The places that snapshots are pushed to and pulled from: a folder, or S3.
//! This is only transport; what is copied, and when, is decided in `index-core`.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use anyhow::{Context, bail};
use futures_util::TryStreamExt;
use object_store::aws::{AmazonS3Builder, AmazonS3ConfigKey};
use object_store::local::LocalFileSystem;
use object_store::path::Path as Key;
use object_store::{
    ClientConfigKey, ObjectMeta, ObjectStore, ObjectStoreExt, PutMode, PutPayload, RetryConfig,
};
use tokio::runtime::Runtime;

use crate::output;
use crate::retry::{self, Failure};

/// The time for a request that moves little. One that moves a file has only the client's own limit.
const SHORT: Duration = Duration::from_secs(30);
const LONG: Duration = Duration::MAX;

pub(crate) struct Store {
    is_s3: bool,
    /// How long to keep trying one request.
    patience: Duration,
    answered: Arc<AtomicBool>,
    location: String,
    store: Arc<dyn ObjectStore>,
    prefix: Key,
    runtime: Runtime,
}

impl Store {
    /// Takes `s3://BUCKET/PREFIX`, `file:///PATH` or a path. Nothing is created or contacted yet.
    pub(crate) fn open(location: &str, patience: Duration) -> anyhow::Result<Self> {
        let opened = match location.split_once("://") {
            Some(("s3", rest)) => bucket(rest),
            Some(("file", _)) => file_url(location).and_then(|path| folder(&path)),
            Some(_) => bail!("{location} is neither a folder nor an s3:// URL"),
            None => folder(location.as_ref()),
        };
        let (store, prefix) = opened.with_context(|| format!("cannot use {location:?}"))?;
        Ok(Self {
            is_s3: location.starts_with("s3://"),
            patience,
            answered: Arc::default(),
            location: location.to_owned(),
            store,
            prefix,
            runtime: tokio::runtime::Builder::new_current_thread()
                .enable_all()
                .build()?,
        })
    }

    fn key(&self, path: &str) -> Key {
        self.prefix.parts().chain(Key::from(path).parts()).collect()
    }

    /// Whether the remote has answered a request yet. The flag can be read from another thread.
    pub(crate) fn answered(&self) -> Arc<AtomicBool> {
        self.answered.clone()
    }

    /// Makes a request, and makes it again with backoff while its failure may pass.
    fn request<T>(
        &self,
        limit: Duration,
        request: impl AsyncFn() -> object_store::Result<T>,
    ) -> io::Result<T> {
        let (mut failures, mut first_failure) = (0, None);
        loop {
            let outcome = self
                .runtime
                .block_on(async { tokio::time::timeout(limit, request()).await });
            let (failure, error): (_, io::Error) = match outcome {
                Ok(Ok(reply)) => {
                    self.answered.store(true, Relaxed);
                    return Ok(reply);
                }
                Ok(Err(error)) if self.is_s3 && Failure::of(&error) != Failure::Final => {
                    (Failure::of(&error), io::Error::other(error))
                }
                Ok(Err(object_store::Error::AlreadyExists { .. })) => {
                    return Err(io::ErrorKind::AlreadyExists.into());
                }
                Ok(Err(error)) => return Err(error.into()),
                Err(_) => (Failure::Unreachable, io::ErrorKind::TimedOut.into()),
            };
            let patience = failure.patience(self.patience, self.answered.load(Relaxed));
            let left =
                patience.saturating_sub(first_failure.get_or_insert_with(Instant::now).elapsed());
            if left.is_zero() {
                return Err(error);
            }
            failures += 1;
            if failures == 6 {
                output::warn(format_args!(
                    "{}: {error}; trying again for up to {} s",
                    self.location,
                    left.as_secs()
                ));
            }
            std::thread::sleep(retry::pause(failures - 1).min(left));
        }
    }
}

fn file_url(location: &str) -> anyhow::Result<PathBuf> {
    url::Url::parse(location)?
        .to_file_path()
        .ok()
        .context("write it as file:///PATH")
}

/// The store is rooted at the nearest folder that exists, so that only a push creates the rest.
fn folder(path: &Path) -> anyhow::Result<(Arc<dyn ObjectStore>, Key)> {
    let path = std::path::absolute(path)?;
    let root = path
        .ancestors()
        .find(|folder| folder.exists())
        .context("no part of it exists")?;
    anyhow::ensure!(root.is_dir(), "{} is not a folder", root.display());
    let rest = path
        .strip_prefix(root)?
        .to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/");
    let store = LocalFileSystem::new_with_prefix(root)?.with_fsync(true);
    Ok((Arc::new(store), Key::parse(rest)?))
}

/// Endpoint, region and keys come from the usual `AWS_` variables.
fn bucket(path: &str) -> anyhow::Result<(Arc<dyn ObjectStore>, Key)> {
    let (name, prefix) = path.split_once('/').unwrap_or((path, ""));
    anyhow::ensure!(!name.is_empty(), "write it as s3://BUCKET/PREFIX");
    install_tls();
    // The client would not retry a conditional write after a reset, a 400 or a 409, so `request` does it all.
    let retry = RetryConfig {
        max_retries: 0,
        ..RetryConfig::default()
    };
    let mut builder = AmazonS3Builder::from_env()
        .with_bucket_name(name)
        .with_disable_bulk_delete(true)
        .with_retry(retry);
    if std::env::var_os("AWS_TIMEOUT").is_none() {
        // The default of 30 seconds is short for a whole pack on a slow line.
        builder = builder.with_config(AmazonS3ConfigKey::Client(ClientConfigKey::Timeout), "10m");
    }
    let keys = [AmazonS3ConfigKey::Endpoint, AmazonS3ConfigKey::S3Endpoint];
    let endpoints = keys.map(|key| builder.get_config_value(&key).unwrap_or_default());
    if endpoints.iter().any(|url| url.starts_with("http://")) {
        builder = builder.with_allow_http(true);
    }
    Ok((Arc::new(builder.build()?), Key::parse(prefix)?))
}

impl index_core::Remote for Store {
    fn location(&self) -> &str {
        &self.location
    }

    fn list(&self, folder: &str) -> io::Result<Vec<String>> {
        let key = self.key(folder);
        let list = async || self.store.list_with_delimiter(Some(&key)).await;
        Ok(names(&self.request(LONG, list)?.objects))
    }

    fn list_after(&self, folder: &str, start: &str) -> io::Result<Vec<String>> {
        let (key, start) = (self.key(folder), self.key(&format!("{folder}/{start}")));
        let list = async || {
            self.store
                .list_with_offset(Some(&key), &start)
                .try_collect::<Vec<_>>()
                .await
        };
        Ok(names(&self.request(SHORT, list)?))
    }

    fn read(&self, path: &str) -> io::Result<Vec<u8>> {
        let get = async || self.store.get(&self.key(path)).await?.bytes().await;
        self.request(LONG, get).map(Vec::from)
    }

    fn create(&self, path: &str, bytes: &[u8]) -> io::Result<()> {
        let (key, payload) = (self.key(path), PutPayload::from(bytes.to_vec()));
        self.request(LONG, async || {
            self.store
                .put_opts(&key, payload.clone(), PutMode::Create.into())
                .await
        })
        .map(drop)
    }

    fn remove(&self, path: &str) -> io::Result<()> {
        match self.request(SHORT, async || self.store.delete(&self.key(path)).await) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            removed => removed,
        }
    }
}

/// Must be called before an HTTP client is made.
pub(crate) fn install_tls() {
    #[allow(
        deprecated,
        reason = "ring lacks post-quantum key exchange; see Cargo.toml"
    )]
    let provider = rustls::crypto::ring::default_provider();
    // It fails only where a provider is installed already.
    provider.install_default().ok();
}

fn names(objects: &[ObjectMeta]) -> Vec<String> {
    objects
        .iter()
        .filter_map(|object| object.location.filename())
        .map(str::to_owned)
        .collect()
}
