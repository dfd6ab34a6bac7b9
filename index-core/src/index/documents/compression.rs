//! The compression dictionary of zstd, trained on an index's first pages and kept until it is compacted.
//! With it small blocks compress better than large ones do without, and a snippet decompresses only its own.

use std::sync::{Mutex, OnceLock};

use zstd::zstd_safe::{self, CCtx, CDict};

use crate::Result;
use crate::pool::lock;
use crate::store::{Address, PackBuffer, Packs};

const LEVEL: i32 = 3;
const LEVEL_WITHOUT_DICTIONARY: i32 = 1;
/// How many bytes of a sample make one of its dictionary.
const SAMPLE_PER_BYTE: usize = if cfg!(any(test, fuzzing)) { 5 } else { 16 };
const SAMPLE_BYTES: usize = if cfg!(any(test, fuzzing)) {
    2000
} else {
    1 << 20
};
/// Pages cannot wait for this much, so it is for a sample that is drawn beforehand.
const LARGE_SAMPLE_BYTES: usize = 4 * SAMPLE_BYTES;
/// What is taken of a body's start, where its lists are, and of its end. So the sample has many pages.
const SAMPLED_BYTES: usize = 2 << 10;

/// What a dictionary is trained on.
#[derive(Default)]
pub(crate) struct Sample {
    bytes: Vec<u8>,
    sizes: Vec<usize>,
}

impl Sample {
    pub(crate) fn add(&mut self, body: &[u8]) {
        let (start, rest) = body.split_at(body.len().min(SAMPLED_BYTES));
        let end = &rest[rest.len().saturating_sub(SAMPLED_BYTES)..];
        self.bytes.extend([start, end].concat());
        self.sizes.push(start.len() + end.len());
    }

    pub(crate) fn is_full(&self) -> bool {
        self.bytes.len() >= LARGE_SAMPLE_BYTES
    }
}

/// The dictionary of one write, which its threads share.
pub(crate) struct CompressionDictionary {
    /// `None` once there is no need of more.
    sample: Mutex<Option<Sample>>,
    ready: OnceLock<(Address, CDict<'static>)>,
}

impl CompressionDictionary {
    /// Uses the dictionary at `address`, or else waits for enough pages to train one.
    pub(crate) fn new(packs: &Packs, address: Option<Address>) -> Result<Self> {
        let ready = OnceLock::new();
        if let Some(address) = address {
            let dictionary = packs.decode(address, |bytes| CDict::try_create(bytes, LEVEL))?;
            ready.get_or_init(|| (address, dictionary));
        }
        let sample = Mutex::new(address.is_none().then(Sample::default));
        Ok(Self { sample, ready })
    }

    pub(crate) fn address(&self) -> Option<Address> {
        self.ready.get().map(|&(address, _)| address)
    }

    pub(super) fn get(&self) -> Option<&CDict<'static>> {
        self.ready.get().map(|(_, dictionary)| dictionary)
    }

    /// Replaces `frame` by `bytes` compressed, with the dictionary if it is ready.
    pub(super) fn compress(&self, context: &mut CCtx<'static>, bytes: &[u8], frame: &mut Vec<u8>) {
        frame.clear();
        frame.reserve(zstd_safe::compress_bound(bytes.len()));
        let compressed = match self.get() {
            Some(dictionary) => context.compress_using_cdict(frame, bytes, dictionary),
            None => context.compress(frame, bytes, LEVEL_WITHOUT_DICTIONARY),
        };
        compressed.expect("the room for the worst case is reserved");
    }

    /// Learns from a body. The thread that completes the sample trains and stores the dictionary; others go on without.
    pub(super) fn learn(&self, body: &[u8], pack: &mut PackBuffer) {
        let complete = {
            let mut sample = lock(&self.sample);
            sample.iter_mut().for_each(|sample| sample.add(body));
            sample.take_if(|sample| sample.bytes.len() >= SAMPLE_BYTES)
        };
        if let Some(sample) = complete {
            self.train(&sample, pack);
        }
    }

    /// Trains and stores the dictionary, unless the sample is too small to pay for one.
    pub(crate) fn train(&self, Sample { bytes, sizes }: &Sample, pack: &mut PackBuffer) {
        // Some text has nothing to teach, and is then compressed without a dictionary.
        let mut trained = Vec::with_capacity(bytes.len() / SAMPLE_PER_BYTE);
        if bytes.len() >= SAMPLE_BYTES
            && zstd_safe::train_from_buffer(&mut trained, bytes, sizes).is_ok()
            && let Some(dictionary) = CDict::try_create(&trained, LEVEL)
        {
            self.ready
                .get_or_init(|| (pack.append_record(&trained), dictionary));
        }
    }
}
