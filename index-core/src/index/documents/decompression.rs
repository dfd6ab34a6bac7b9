//! Decompresses the frames of stored pages.
//!
//! In a small frame most matches point into the dictionary. zstd copies those by its fast path only if
//! the output follows the dictionary in memory, so each thread keeps a copy of it with room behind.

use std::cell::RefCell;
use std::io::Cursor;

use self_cell::{MutBorrow, self_cell};
use zstd::zstd_safe::{self, DCtx, DDict};

/// A larger frame goes straight to the caller's buffer. It has few matches in the dictionary.
const ROOM: usize = if cfg!(test) { 150 } else { 16 << 10 };

/// A compression dictionary as it is stored.
#[derive(Clone, Copy)]
pub(crate) struct StoredDictionary<'a> {
    pub(crate) bytes: &'a [u8],
    /// Of the bytes. The id that zstd gives a dictionary is too short to tell them all apart.
    pub(crate) hash: u64,
}

struct Halves<'a> {
    dictionary: DDict<'a>,
    room: &'a mut [u8],
}

self_cell!(
    struct Window {
        owner: MutBorrow<Vec<u8>>,
        #[not_covariant]
        dependent: Halves,
    }
);

impl Window {
    /// `None` if the dictionary is malformed.
    fn behind(dictionary: &[u8]) -> Option<Self> {
        let buffer = MutBorrow::new([dictionary, &[0; ROOM]].concat());
        let window = Self::try_new(buffer, |buffer| {
            let (copy, room) = buffer.borrow_mut().split_at_mut(dictionary.len());
            let dictionary = DDict::try_create_by_reference(copy).ok_or(())?;
            Ok::<_, ()>(Halves { dictionary, room })
        });
        window.ok()
    }
}

#[derive(Default)]
struct Decoder {
    context: DCtx<'static>,
    /// For the dictionary that was used last, with its hash.
    window: Option<(u64, Window)>,
}

impl Decoder {
    /// Gives the number of bytes that it appended.
    fn append(
        &mut self,
        frame: &[u8],
        len: usize,
        stored: Option<StoredDictionary<'_>>,
        out: &mut Vec<u8>,
    ) -> Option<usize> {
        let (context, start) = (&mut self.context, out.len());
        out.reserve(len);
        let mut end = Cursor::new(out);
        end.set_position(start as u64);
        if zstd_safe::get_dict_id_from_frame(frame).is_none() {
            return context.decompress(&mut end, frame).ok();
        }
        let stored = stored?;
        let (_, window) = match &mut self.window {
            Some(last) if last.0 == stored.hash => last,
            other => other.insert((stored.hash, Window::behind(stored.bytes)?)),
        };
        window.with_dependent_mut(|_, Halves { dictionary, room }| {
            if len > room.len() {
                return (context.decompress_using_ddict(&mut end, frame, dictionary)).ok();
            }
            let written = (context.decompress_using_ddict(*room, frame, dictionary)).ok()?;
            end.get_mut().extend_from_slice(&room[..written]);
            Some(written)
        })
    }
}

/// Appends what a frame holds, which must be `len` bytes.
pub(super) fn decompress(
    frame: &[u8],
    len: usize,
    dictionary: Option<StoredDictionary<'_>>,
    out: &mut Vec<u8>,
) -> Option<()> {
    thread_local!(static DECODER: RefCell<Decoder> = RefCell::default());
    let written = DECODER.with_borrow_mut(|decoder| decoder.append(frame, len, dictionary, out));
    (written == Some(len)).then_some(())
}

#[cfg(test)]
mod tests {
    use zstd::zstd_safe::{CCtx, train_from_buffer};

    use super::*;

    #[test]
    fn frames_of_any_size_are_read_with_their_own_dictionaries_in_turn() {
        let mut random = fastrand::Rng::with_seed(1);
        let texts = ["otter", "heron"].map(|word| {
            let text = String::from_iter((0..2000).map(|_| format!("{word}{} ", random.u8(..30))));
            let mut dictionary = Vec::with_capacity(400);
            train_from_buffer(&mut dictionary, &text.as_bytes()[..10_000], &[100; 100]).unwrap();
            (text, dictionary)
        });
        for len in [1, ROOM - 1, ROOM, ROOM + 1, 5000] {
            for (hash, (text, bytes)) in (0..).zip(&texts) {
                let (text, mut frame) = (&text.as_bytes()[..len], Vec::with_capacity(6000));
                (CCtx::create().compress_using_dict(&mut frame, text, bytes, 3)).unwrap();
                let (dictionary, mut out) = (Some(StoredDictionary { bytes, hash }), vec![7]);
                assert!(decompress(&frame, len, dictionary, &mut out).is_some());
                assert_eq!(out, [&[7], text].concat());
                assert!(decompress(&frame, len - 1, dictionary, &mut out).is_none());
                assert!(decompress(&frame, len, None, &mut out).is_none());
            }
        }
    }
}
