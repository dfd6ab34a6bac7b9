//! Kiwix's ZIM files (<https://wiki.openzim.org/wiki/ZIM_file_format>). The directory is in order of
//! path, so it is scanned for articles, which are then sorted by cluster; each cluster is a chunk.

mod cluster;
mod directory;
mod pages;

use std::io::Read;

use index_core::Site;
use md5::{Digest, Md5};

use self::directory::{Directory, Header, Target, damaged, unreadable};
use self::pages::Article;
use crate::error::Fault;
use crate::formats::format::{Chunk, Flow, Format, Parsed};
use crate::options::ReadOptions;
use crate::source::meter::Meter;
use crate::source::seekable::Seekable;

/// What a directory entry counts for towards a chunk's size.
const ENTRY_BYTES: usize = 128;

pub(super) struct Reader {
    header: Header,
    meter: Meter,
    directory: Directory,
    /// How many entries the present scan of the directory has read.
    scanned: u32,
    /// The next articles, at most `capacity` of them. Once the scan has ended they are sorted, the first last.
    articles: Vec<Article>,
    capacity: usize,
    /// The earliest article that this scan had no room for, so that another scan must follow.
    first_left_out: Option<Article>,
    /// The last article that went into a chunk. Redirects go during the first scan, when there is none.
    done: Option<Article>,
    checksum: Md5,
    checked: u64,
    chunk: Option<Chunk>,
}

impl Reader {
    pub(super) fn open(
        file: Seekable,
        options: &ReadOptions,
        meter: &Meter,
    ) -> Result<Self, Fault> {
        let header = Header::read(file)?;
        Ok(Self {
            directory: header.directory(64 << 10),
            header,
            meter: meter.clone(),
            scanned: 0,
            articles: Vec::new(),
            // The half of the budget that a bz2 file would take.
            capacity: (options.memory / 2).max(options.batch_bytes()) / size_of::<Article>(),
            first_left_out: None,
            done: None,
            checksum: Md5::new(),
            checked: 0,
            chunk: None,
        })
    }

    fn scan(&mut self, count: usize) -> Result<(), Fault> {
        let mut redirects = Vec::new();
        for index in (self.scanned..self.header.entries).take(count) {
            let entry = self.directory.entry(index)?;
            self.scanned += 1;
            if self.done.is_none() {
                self.meter.count(entry.path.len() + entry.title.len())?;
            }
            match entry.target {
                _ if !entry.is_content() => {}
                Target::Entry(_) if self.done.is_none() => redirects.push(entry),
                Target::Blob {
                    cluster,
                    blob,
                    is_html: true,
                } => self.add(Article {
                    cluster,
                    blob,
                    entry: index,
                }),
                _ => {}
            }
        }
        if self.scanned == self.header.entries {
            self.articles.sort_unstable_by(|a, b| b.cmp(a));
        }
        if !redirects.is_empty() {
            let header = self.header.clone();
            self.chunk = Some(Chunk::new(move |options| {
                Ok(Parsed::of(pages::redirects(&header, redirects)?, options))
            }));
        }
        Ok(())
    }

    /// Keeps the earliest articles that are still to do. None that is left out precedes one that is kept.
    fn add(&mut self, article: Article) {
        if Some(article) <= self.done || self.first_left_out.is_some_and(|first| article > first) {
            return;
        }
        self.articles.push(article);
        if self.articles.len() >= self.capacity {
            let kept = self.capacity / 4 * 3;
            self.first_left_out = Some(*self.articles.select_nth_unstable(kept).1);
            self.articles.truncate(kept);
        }
    }

    fn cut_cluster(&mut self, cluster: u32) {
        let first = self
            .articles
            .partition_point(|article| article.cluster > cluster);
        let articles = Vec::from_iter(self.articles.drain(first..).rev());
        self.done = articles.last().copied();
        let (header, meter) = (self.header.clone(), self.meter.clone());
        self.chunk = Some(Chunk::new(move |options| {
            let pages = pages::articles(&header, &articles, &meter)?;
            Ok(Parsed::of(pages, options))
        }));
    }

    /// Takes the checksum on towards `end` by at most `bytes`, and says whether it has got there.
    fn check_up_to(&mut self, end: u64, bytes: usize) -> Result<bool, Fault> {
        let mut piece = vec![0; end.saturating_sub(self.checked).min(bytes as u64) as usize];
        let read = self
            .header
            .file
            .progressing_at(self.checked)
            .read_exact(&mut piece);
        read.map_err(|error| unreadable(&error, self.checked))?;
        self.checksum.update(&piece);
        self.checked += piece.len() as u64;
        Ok(self.checked >= end)
    }

    fn compare_checksum(&self) -> Result<(), Fault> {
        let (mut stated, at) = ([0; 16], self.header.checksum);
        self.header
            .file
            .at(at)
            .read_exact(&mut stated)
            .map_err(|error| unreadable(&error, at))?;
        match self.checksum.clone().finalize()[..] == stated {
            true => Ok(()),
            false => Err(damaged(
                "the checksum at its end does not match; fetch the file again",
                at,
            )),
        }
    }
}

impl Format for Reader {
    fn read_site(&mut self) -> Result<Site, Fault> {
        pages::site(&self.header, &self.meter)
    }

    fn advance(&mut self, bytes: usize) -> Result<Flow, Fault> {
        if self.scanned < self.header.entries {
            self.scan(bytes.div_ceil(ENTRY_BYTES))?;
        } else if let Some(&Article { cluster, .. }) = self.articles.last() {
            // The checksum keeps in step with the clusters, so that the disk is read once.
            if self.check_up_to(self.header.cluster_start(cluster)?, bytes)? {
                self.cut_cluster(cluster);
            }
        } else if self.first_left_out.take().is_some() {
            self.scanned = 0;
        } else if self.check_up_to(self.header.checksum, bytes)? {
            return self.compare_checksum().map(|()| Flow::End);
        }
        Ok(Flow::More)
    }

    fn take_chunk(&mut self) -> Option<Chunk> {
        self.chunk.take()
    }
}
