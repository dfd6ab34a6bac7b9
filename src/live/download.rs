//! Downloads one file, resumes where an earlier try stopped, and checks its checksum.
//! The file gets its name only once it is whole and right.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;

use anyhow::{Context, anyhow, bail};
use reqwest::{StatusCode, header};
use ring::digest;
use url::Url;

use super::client::{Client, Failed, check_size, header_text, public};
use super::exports::RemoteFile;

/// A try that brought this much counts as progress, and starts the client's patience anew.
const PROGRESS_BYTES: u64 = 64 << 10;

/// Is told the bytes of the file that are on disk, and its whole size if that is known.
pub(crate) type Observer<'a> = &'a dyn Fn(u64, Option<u64>);

/// Makes sure that `folder` has the file, of at most `limit` bytes, and gives its size.
pub(crate) fn download(
    client: &Client,
    remote: &RemoteFile,
    folder: &Path,
    limit: u64,
    observe: Observer<'_>,
) -> anyhow::Result<u64> {
    let path = folder.join(&remote.name);
    if let Ok(Ok((bytes, hash))) = File::open(&path).map(|file| hash_file(&file, remote))
        && is_right(&hash, remote)
    {
        return Ok(bytes);
    }
    let part_path = folder.join(format!("{}.part", remote.name));
    let cannot_write = || format!("cannot write {}", part_path.display());
    let file = File::options()
        .create(true)
        .read(true)
        .append(true)
        .open(&part_path)
        .with_context(cannot_write)?;
    if let Err(fs::TryLockError::WouldBlock) = file.try_lock() {
        bail!("another process is downloading {}", path.display());
    }
    let (bytes, hash) = hash_file(&file, remote).with_context(cannot_write)?;
    let mut part = Part {
        remote,
        file,
        bytes,
        hash,
        limit,
        observe,
    };
    // What an earlier run left may be the damaged part, so that earns one try from the start.
    let mut may_restart = bytes > 0;
    if !is_right(&part.hash, remote) {
        part.complete(client)?;
    }
    while !is_right(&part.hash, remote) {
        if !std::mem::take(&mut may_restart) {
            fs::remove_file(&part_path).with_context(cannot_write)?;
            bail!(
                "{} does not match its checksum, and was removed; try again, or another --mirror",
                public(&remote.urls[0])
            );
        }
        part.restart().with_context(cannot_write)?;
        part.complete(client)?;
    }
    part.file
        .sync_all()
        .and_then(|()| fs::rename(&part_path, &path))
        .with_context(cannot_write)?;
    Ok(part.bytes)
}

fn hash_file(file: &File, remote: &RemoteFile) -> io::Result<(u64, digest::Context)> {
    let mut reader = BufReader::with_capacity(1 << 20, file);
    let mut bytes = 0;
    let mut hash = digest::Context::new(remote.algorithm);
    loop {
        let piece = reader.fill_buf()?;
        let length = piece.len();
        if length == 0 {
            return Ok((bytes, hash));
        }
        hash.update(piece);
        reader.consume(length);
        bytes += length as u64;
    }
}

fn is_right(hash: &digest::Context, remote: &RemoteFile) -> bool {
    let digest = hash.clone().finish();
    String::from_iter(digest.as_ref().iter().map(|byte| format!("{byte:02x}"))) == remote.checksum
}

/// The start of a file. `bytes` and `hash` always describe what has been written.
struct Part<'a> {
    remote: &'a RemoteFile,
    file: File,
    bytes: u64,
    hash: digest::Context,
    limit: u64,
    observe: Observer<'a>,
}

impl Part<'_> {
    fn restart(&mut self) -> io::Result<()> {
        (self.bytes, self.hash) = (0, digest::Context::new(self.remote.algorithm));
        self.file.set_len(0)
    }

    /// Reads to the end of the server's file, over as many connections as that takes.
    fn complete(&mut self, client: &Client) -> anyhow::Result<()> {
        let (mut urls, mut most) = (&self.remote.urls[..], self.bytes);
        loop {
            let url = &urls[0];
            let is_done = client.retrying(url, || match self.append_rest(client, url) {
                Ok(()) => Ok(true),
                Err(failed) if failed.is_absent() && urls.len() > 1 => {
                    urls = &urls[1..];
                    Ok(false)
                }
                Err(failed) if failed.may_pass() && self.bytes >= most + PROGRESS_BYTES => {
                    most = self.bytes;
                    Ok(false)
                }
                Err(failed) => Err(failed),
            })?;
            if is_done {
                return Ok(());
            }
        }
    }

    fn append_rest(&mut self, client: &Client, url: &Url) -> Result<(), Failed> {
        let cannot_write = |error| Failed::for_good(anyhow!("it cannot be saved: {error}"));
        let before = self.bytes;
        let range = (self.bytes > 0).then(|| (header::RANGE, format!("bytes={}-", self.bytes)));
        let mut response = match client.send(url, range) {
            // There is nothing after what we have. The checksum tells whether that is the file.
            Err(failed) if failed.status == Some(StatusCode::RANGE_NOT_SATISFIABLE) => {
                return Ok(());
            }
            sent => sent?,
        };
        let sent_range = header_text(&response, header::CONTENT_RANGE);
        let expected = format!("bytes {}-", self.bytes);
        if response.status() != StatusCode::PARTIAL_CONTENT {
            self.restart().map_err(cannot_write)?;
        } else if !sent_range.is_some_and(|range| range.starts_with(&expected)) {
            self.restart().map_err(cannot_write)?;
            return Err(Failed::passing(anyhow!(
                "the server sends another part than was asked for"
            )));
        }
        let total = response
            .content_length()
            .map(|rest| rest.saturating_add(self.bytes));
        check_size(total.unwrap_or(0), self.limit)?;
        while let Some(chunk) = client.chunk(&mut response)? {
            let chunk = chunk.as_ref();
            check_size(self.bytes + chunk.len() as u64, self.limit)?;
            self.file.write_all(chunk).map_err(cannot_write)?;
            self.hash.update(chunk);
            self.bytes += chunk.len() as u64;
            (self.observe)(self.bytes, total);
        }
        // Without a stated length, a cut looks like the end. Only asking for more tells them apart.
        if total.is_none() && self.bytes > before && !is_right(&self.hash, self.remote) {
            return Err(Failed::passing(anyhow!("the reply ends early")));
        }
        Ok(())
    }
}
