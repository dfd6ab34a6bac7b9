//! The places that snapshots are pushed to and pulled from: a folder, or S3.
//! This is only transport; what is copied, and when, is decided in `index-core`.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, bail};
use object_store::aws::{AmazonS3Builder, AmazonS3ConfigKey};
use object_store::local::LocalFileSystem;
use object_store::path::Path as Key;
use object_store::{ClientConfigKey, ObjectStore, ObjectStoreExt, PutMode, RetryConfig};
use tokio::runtime::Runtime;

pub(crate) struct Store {
    location: String,
    store: Arc<dyn ObjectStore>,
    prefix: Key,
    runtime: Runtime,
}

impl Store {
    /// Takes `s3://BUCKET/PREFIX`, `file:///PATH` or a path. Nothing is created or contacted yet.
    pub(crate) fn open(location: &str) -> anyhow::Result<Self> {
        let opened = match location.split_once("://") {
            Some(("s3", rest)) => bucket(rest),
            Some(("file", _)) => file_url(location).and_then(|path| folder(&path)),
            Some(_) => bail!("{location} is neither a folder nor an s3:// URL"),
            None => folder(location.as_ref()),
        };
        let (store, prefix) = opened.with_context(|| format!("cannot use {location:?}"))?;
        Ok(Self {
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

    fn wait<T>(&self, request: impl Future<Output = object_store::Result<T>>) -> io::Result<T> {
        self.runtime.block_on(request).map_err(|error| match error {
            object_store::Error::AlreadyExists { .. } => io::ErrorKind::AlreadyExists.into(),
            error => error.into(),
        })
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
    Ok((
        Arc::new(LocalFileSystem::new_with_prefix(root)?.with_fsync(true)),
        Key::parse(rest)?,
    ))
}

/// Endpoint, region and keys come from the usual `AWS_` variables.
fn bucket(path: &str) -> anyhow::Result<(Arc<dyn ObjectStore>, Key)> {
    let (name, prefix) = path.split_once('/').unwrap_or((path, ""));
    anyhow::ensure!(!name.is_empty(), "write it as s3://BUCKET/PREFIX");
    #[allow(
        deprecated,
        reason = "ring lacks post-quantum key exchange; see Cargo.toml"
    )]
    let provider = rustls::crypto::ring::default_provider();
    // It fails only where a provider is installed already.
    provider.install_default().ok();
    let retry = RetryConfig {
        max_retries: 5,
        ..RetryConfig::default()
    };
    let mut builder = AmazonS3Builder::from_env()
        .with_bucket_name(name)
        .with_retry(retry);
    if std::env::var_os("AWS_TIMEOUT").is_none() {
        // The default of 30 seconds is short for a whole pack on a slow line.
        builder = builder.with_config(AmazonS3ConfigKey::Client(ClientConfigKey::Timeout), "10m");
    }
    let is_plain = |key| {
        builder
            .get_config_value(&key)
            .is_some_and(|url| url.starts_with("http://"))
    };
    if [AmazonS3ConfigKey::Endpoint, AmazonS3ConfigKey::S3Endpoint]
        .into_iter()
        .any(is_plain)
    {
        builder = builder.with_allow_http(true);
    }
    Ok((Arc::new(builder.build()?), Key::parse(prefix)?))
}

impl index_core::Remote for Store {
    fn location(&self) -> &str {
        &self.location
    }

    fn list(&self, folder: &str) -> io::Result<Vec<String>> {
        let listed = self.wait(self.store.list_with_delimiter(Some(&self.key(folder))))?;
        let names = listed
            .objects
            .iter()
            .filter_map(|object| object.location.filename());
        Ok(names.map(str::to_owned).collect())
    }

    fn read(&self, path: &str) -> io::Result<Vec<u8>> {
        let bytes = self.wait(async { self.store.get(&self.key(path)).await?.bytes().await });
        bytes.map(Vec::from)
    }

    fn create(&self, path: &str, bytes: &[u8]) -> io::Result<()> {
        let (key, payload) = (self.key(path), bytes.to_vec().into());
        self.wait(self.store.put_opts(&key, payload, PutMode::Create.into()))
            .map(drop)
    }
}
