//! 7z archives, as the stream of their files one after another.
//! The decoder pushes its output, so it runs on a thread of its own, one buffer ahead.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::sync::mpsc::{SyncSender, sync_channel};

use sevenz_rust2::{ArchiveReader, Password};

use super::faults::{classify, corrupt};
use crate::error::Fault;
use crate::source::sidecar::is_sidecar;
use crate::source::stream::{Buffers, Stream, skip};

const BUFFER_BYTES: u64 = 256 << 10;

type Message = Result<Option<Vec<u8>>, Fault>;

pub(super) fn stream(mut raw: Stream, file: Option<File>) -> Result<Stream, Fault> {
    let mut file = match file {
        Some(file) => file,
        None => {
            let mut copy = tempfile::tempfile()?;
            io::copy(&mut raw, &mut copy)?;
            copy.rewind()?;
            copy
        }
    };
    check_length(&mut file)?;
    let source = BufReader::with_capacity(64 << 10, InStep { file, raw });
    let mut archive = ArchiveReader::new(source, Password::empty()).map_err(explain)?;
    archive.set_thread_count(1);

    let (sender, receiver) = sync_channel(1);
    std::thread::Builder::new().spawn(move || {
        let end = send_files(&mut archive, &sender).map_err(explain);
        // Nobody is left to tell if the stream was dropped.
        let _ = sender.send(end.map(|()| None));
    })?;
    Ok(Box::new(Buffers::new(move || {
        let stopped = |_| Err(corrupt("7z", "the decoder stopped"));
        receiver.recv().unwrap_or_else(stopped)
    })))
}

/// The table of files lies at the end, so nothing can be read from a cut archive.
fn check_length(file: &mut File) -> Result<(), Fault> {
    let mut header = [0; 32];
    file.read_exact(&mut header)
        .map_err(|error| classify("7z", &error))?;
    file.rewind()?;
    let number = |at: usize| u64::from_le_bytes(std::array::from_fn(|i| header[at + i]));
    let expected = number(12).saturating_add(number(20)).saturating_add(32);
    let found = file.metadata()?.len();
    if found < expected {
        let detail = format!("the 7z archive has {found} of its {expected} bytes");
        return Err(Fault::truncated(detail));
    }
    Ok(())
}

fn send_files(
    archive: &mut ArchiveReader<impl Read + Seek>,
    sender: &SyncSender<Message>,
) -> Result<(), sevenz_rust2::Error> {
    let send = |bytes| {
        sender
            .send(Ok(Some(bytes)))
            .map_err(|_| io::Error::other("closed"))
    };
    let mut line_open = false;
    archive.for_each_entries(|entry, content| {
        if is_sidecar(entry.name().rsplit(['/', '\\']).next().unwrap_or_default()) {
            io::copy(content, &mut io::sink())?;
            return Ok(true);
        }
        // A file's last line must not run into the next file's first.
        let mut bytes = if line_open { vec![b'\n'] } else { Vec::new() };
        while content.take(BUFFER_BYTES).read_to_end(&mut bytes)? > 0 {
            line_open = !matches!(bytes.last(), Some(b'\n' | 0));
            send(std::mem::take(&mut bytes))?;
        }
        Ok(true)
    })
}

fn explain(error: sevenz_rust2::Error) -> Fault {
    use sevenz_rust2::Error::{Io, PasswordRequired, UnsupportedCompressionMethod};
    match error {
        Io(error, _) => match Fault::inside(&error) {
            Some(fault) => fault.clone(),
            None => corrupt("7z", error),
        },
        PasswordRequired | UnsupportedCompressionMethod(_) => Fault::unreadable(
            "the 7z archive is encrypted or uses a method other than LZMA, LZMA2, bzip2 or PPMd; \
             unpack it first",
        ),
        other => corrupt("7z", other),
    }
}

/// Reads `file`, and as many bytes of `raw`, which keeps the progress and the checksum.
struct InStep {
    file: File,
    raw: Stream,
}

impl Read for InStep {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.file.read(buffer)?;
        skip(&mut self.raw, length as u64)?;
        Ok(length)
    }
}

impl Seek for InStep {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}
