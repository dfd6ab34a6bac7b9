//! Stored pages. Id and title lie in the clear, in the page's head, so a list of hits decompresses
//! nothing. The rest is its body, which shares a zstd frame with its neighbours', or if it is long lies in pieces.

use std::ops::Range;

use text::passage::Piece;
use zstd::zstd_safe::{self, CCtx};

use super::compression::CompressionDictionary;
use super::decompression::{StoredDictionary, decompress};
use super::pieces::{self, Directory, FACTS, FIRST_PIECE};
use crate::store::bytes::{Put, Reader};
use crate::store::{Address, Lease, Packs};
use crate::{Coordinates, Error, Page, Result, deadline};

/// Larger blocks compress better, and make every snippet decompress more.
const BLOCK_BYTES: usize = if cfg!(test) { 200 } else { 14 << 10 };
const BLOCK_BYTES_WITH_DICTIONARY: usize = BLOCK_BYTES / 7;
/// No block is larger: a body is limited, and a block ends with the first body that fills it.
const LARGEST_BLOCK: usize = Page::MAX_BYTES * 2;

/// Writes all of a document but its id and title.
pub(crate) fn put_body(page: &Page, out: &mut Vec<u8>) {
    out.put_varint(page.namespace.cast_unsigned().into());
    out.put_optional(page.revision);
    out.put_optional(page.parent_revision);
    out.put_optional(page.timestamp.map(i64::cast_unsigned));
    out.push(
        u8::from(page.disambiguation)
            | u8::from(page.coordinates.is_some()) << 1
            | u8::from(page.url.is_some()) << 2
            | u8::from(!page.fields.is_empty()) << 3,
    );
    if let Some(Coordinates { lat, lon }) = page.coordinates {
        out.extend([lat.to_le_bytes(), lon.to_le_bytes()].as_flattened());
    }
    if let Some(url) = &page.url {
        out.put_bytes(url.as_bytes());
    }
    if !page.fields.is_empty() {
        out.put_bytes(&serde_json::to_vec(&page.fields).expect("JSON is written to memory"));
    }
    for names in [&page.categories, &page.links] {
        out.put_varint(names.len() as u64);
        names.iter().for_each(|name| out.put_bytes(name.as_bytes()));
    }
    out.extend_from_slice(page.text.as_bytes());
}

/// Reads all that comes before a body's lists. A hit shows only this and a piece of the text.
fn take_facts(reader: &mut Reader<'_>) -> Option<Page> {
    let mut page = Page {
        namespace: reader.number::<u32>()?.cast_signed(),
        revision: reader.optional()?,
        parent_revision: reader.optional()?,
        timestamp: reader.optional()?.map(u64::cast_signed),
        ..Page::default()
    };
    let flags = reader.u8()?;
    page.disambiguation = flags & 1 != 0;
    if flags & 2 != 0 {
        page.coordinates = Some(Coordinates {
            lat: f64::from_bits(reader.u64()?),
            lon: f64::from_bits(reader.u64()?),
        });
    }
    if flags & 4 != 0 {
        page.url = Some(reader.text()?.to_owned());
    }
    if flags & 8 != 0 {
        page.fields = serde_json::from_slice(reader.bytes()?).ok()?;
    }
    Some(page)
}

/// With `lists` false, leaves out the categories and links.
fn take_body(body: &[u8], lists: bool) -> Option<(Page, &str)> {
    let mut reader = Reader(body);
    let mut page = take_facts(&mut reader)?;
    for names in [&mut page.categories, &mut page.links] {
        for _ in 0..reader.varint()? {
            if lists {
                names.push(reader.text()?.to_owned());
            } else {
                reader.bytes()?;
            }
        }
    }
    Some((page, simdutf8::basic::from_utf8(reader.0).ok()?))
}

/// The part of a stored page that is not compressed.
pub(crate) struct Head<'a> {
    pub(crate) id: &'a str,
    pub(crate) title: &'a str,
    /// Empty if the body lies in pieces.
    body: Range<usize>,
    directory: &'a [u8],
    block: Address,
}

impl<'a> Head<'a> {
    pub(crate) fn read(packs: &'a Packs, address: Address) -> Result<Self> {
        packs.decode(address, |bytes| {
            let mut reader = Reader(bytes);
            let (id, title, start) = (reader.text()?, reader.text()?, reader.number::<usize>()?);
            let body = start..start.checked_add(reader.number()?)?;
            let directory = if body.is_empty() {
                reader.bytes()?
            } else {
                &[]
            };
            // The block lies just before its heads.
            let block = Address {
                pack: address.pack,
                offset: address.offset.checked_sub(reader.number()?)?,
            };
            Some(Self {
                id,
                title,
                body,
                directory,
                block,
            })
        })
    }

    pub(crate) fn is_in_pieces(&self) -> bool {
        self.body.is_empty()
    }

    /// Prefetches about as much as a usual block takes.
    pub(crate) fn prefetch_block(&self, packs: &Packs) {
        packs.prefetch(self.block, BLOCK_BYTES_WITH_DICTIONARY * 5 / 8);
    }

    /// `None` if the body is stored whole.
    pub(crate) fn directory(&self, packs: &Packs) -> Result<Option<Directory<'a>>> {
        let parse = || Directory::parse(self.directory).ok_or_else(|| packs.malformed(self.block));
        self.is_in_pieces().then(parse).transpose()
    }
}

/// Where bodies are read from: a version of an index.
pub(crate) trait BodySource {
    fn packs(&self) -> &Packs;
    fn compression_dictionary(&self) -> Result<Option<StoredDictionary<'_>>>;
}

/// Reads bodies, keeping the last block for its neighbours.
#[derive(Default)]
pub(crate) struct BodyReader {
    address: Option<Address>,
    block: Vec<u8>,
}

impl BodyReader {
    pub(crate) fn bytes(&mut self, version: &impl BodySource, head: &Head<'_>) -> Result<&[u8]> {
        let packs = version.packs();
        if let Some(directory) = head.directory(packs)? {
            return self.parts(version, &directory, 0..directory.len());
        }
        if self.address != Some(head.block) {
            self.address = None;
            let dictionary = version.compression_dictionary()?;
            packs.decode(head.block, |frame| {
                let len = zstd_safe::get_frame_content_size(frame).ok()??;
                let len = usize::try_from(len)
                    .ok()
                    .filter(|&len| len <= LARGEST_BLOCK)?;
                self.block.clear();
                decompress(frame, len, dictionary, &mut self.block)
            })?;
            self.address = Some(head.block);
            deadline::tick(1 + self.block.len() / 1024)?;
        }
        self.block
            .get(head.body.clone())
            .ok_or_else(|| packs.malformed(head.block))
    }

    fn parts(
        &mut self,
        version: &impl BodySource,
        directory: &Directory<'_>,
        parts: Range<usize>,
    ) -> Result<&[u8]> {
        self.address = None;
        directory.read(
            version.packs(),
            version.compression_dictionary()?,
            parts,
            &mut self.block,
        )?;
        Ok(&self.block)
    }

    /// A long page without its names, lists and text.
    pub(crate) fn facts(
        &mut self,
        version: &impl BodySource,
        head: &Head<'_>,
        directory: &Directory<'_>,
    ) -> Result<Page> {
        take_facts(&mut Reader(self.parts(
            version,
            directory,
            FACTS..FACTS + 1,
        )?))
        .ok_or_else(|| version.packs().malformed(head.block))
    }

    /// The text of some neighbouring pieces of a long page.
    pub(crate) fn pieces(
        &mut self,
        version: &impl BodySource,
        head: &Head<'_>,
        directory: &Directory<'_>,
        pieces: Range<usize>,
    ) -> Result<&str> {
        let parts = FIRST_PIECE + pieces.start..FIRST_PIECE + pieces.end;
        simdutf8::basic::from_utf8(self.parts(version, directory, parts)?)
            .map_err(|_| version.packs().malformed(head.block))
    }

    /// The first piece of a long text, or the whole of a short one.
    pub(crate) fn first_piece(
        &mut self,
        version: &impl BodySource,
        head: &Head<'_>,
    ) -> Result<&str> {
        match head.directory(version.packs())? {
            Some(directory) => self.pieces(version, head, &directory, 0..1),
            None => Ok(self.text(version, head)?.1),
        }
    }

    pub(crate) fn page(&mut self, version: &impl BodySource, head: &Head<'_>) -> Result<Page> {
        let (page, text) = take_body(self.bytes(version, head)?, true)
            .ok_or_else(|| version.packs().malformed(head.block))?;
        Ok(Page {
            id: head.id.into(),
            title: head.title.to_owned(),
            text: text.to_owned(),
            ..page
        })
    }

    /// The text, and the page without its names, lists and text: what a hit shows.
    pub(crate) fn text(
        &mut self,
        version: &impl BodySource,
        head: &Head<'_>,
    ) -> Result<(Page, &str)> {
        take_body(self.bytes(version, head)?, false)
            .ok_or_else(|| version.packs().malformed(head.block))
    }
}

/// A document on its way into a pack.
pub(crate) struct Document<'a> {
    pub(crate) id: &'a str,
    pub(crate) title: &'a str,
    pub(crate) body: &'a [u8],
    /// Those of its text. With fewer than two it is stored whole.
    pub(crate) pieces: &'a [Piece<'a>],
}

/// Gathers short bodies into blocks, and writes long ones in pieces.
#[derive(Default)]
pub(crate) struct StoredWriter {
    context: CCtx<'static>,
    block: Vec<u8>,
    /// The heads of the bodies in `block`, each behind its length and still without the block's address.
    heads: Vec<u8>,
    record: Vec<u8>,
}

impl StoredWriter {
    /// Adds a page. The addresses of heads go to `records`, in order, as their blocks are written.
    pub(crate) fn push(
        &mut self,
        Document {
            id,
            title,
            body,
            pieces,
        }: Document<'_>,
        compression_dictionary: &CompressionDictionary,
        pack: &mut Lease<'_>,
        records: &mut Vec<Address>,
    ) -> Result<()> {
        let mut full = BLOCK_BYTES_WITH_DICTIONARY;
        if compression_dictionary.get().is_none() {
            compression_dictionary.learn(body, pack);
            full = BLOCK_BYTES;
        }
        self.record.clear();
        self.record.put_bytes(id.as_bytes());
        self.record.put_bytes(title.as_bytes());
        if pieces.len() > 1 {
            let mut after_facts = Reader(body);
            take_facts(&mut after_facts)
                .ok_or_else(|| Error::Invalid(format!("the stored page {id:?} is malformed")))?;
            let lists = body.len() - after_facts.0.len();
            let directory = pieces::write(
                body,
                lists,
                pieces,
                &mut self.context,
                compression_dictionary,
                pack,
            );
            self.record.extend([0, 0]);
            self.record.put_bytes(&directory);
            pack.roll_if_full()?;
        } else {
            self.record.put_varint(self.block.len() as u64);
            self.record.put_varint(body.len() as u64);
            self.block.extend_from_slice(body);
        }
        self.heads.put_bytes(&self.record);
        if self.block.len() >= full || self.heads.len() >= BLOCK_BYTES {
            self.flush(compression_dictionary, pack, records)?;
        }
        Ok(())
    }

    pub(crate) fn flush(
        &mut self,
        compression_dictionary: &CompressionDictionary,
        pack: &mut Lease<'_>,
        records: &mut Vec<Address>,
    ) -> Result<()> {
        if self.heads.is_empty() {
            return Ok(());
        }
        compression_dictionary.compress(&mut self.context, &self.block, &mut self.record);
        let block = pack.append_record(&self.record);
        let mut heads = Reader(&self.heads);
        while let Some(head) = heads.bytes() {
            self.record.clear();
            self.record.extend_from_slice(head);
            self.record
                .put_varint(pack.len() as u64 - u64::from(block.offset));
            records.push(pack.append_record(&self.record));
        }
        self.block.clear();
        self.heads.clear();
        pack.roll_if_full()
    }
}
