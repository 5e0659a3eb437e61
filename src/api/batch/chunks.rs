//! Cutting the input of a batch into chunks of whole lines.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Read};
use std::ops::Range;

use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::base::limits;
use crate::formats::text;

/// Whole lines of the input.
pub(super) struct Chunk {
    first_line: usize,
    pub bytes: Vec<u8>,
}

/// How much of the input one task takes at most.
#[derive(Clone, Copy)]
pub(super) struct ChunkSize {
    pub lines: usize,
    pub bytes: usize,
}

/// The input as UTF-8, and its size if that is still known.
pub(super) fn decoded(raw: &mut dyn Read, size: Option<u64>) -> io::Result<(impl BufRead, Option<u64>)> {
    let mut raw = BufReader::new(raw);
    let encoding = text::sniff(raw.fill_buf()?).filter(|&encoding| encoding != encoding_rs::UTF_8);
    let decoded = DecodeReaderBytesBuilder::new().encoding(encoding).utf8_passthru(true).strip_bom(true).build(raw);
    Ok((BufReader::with_capacity(1 << 18, decoded), size.filter(|_| encoding.is_none())))
}

/// No more lines than have arrived, so that a slow pipe gets its answers at once. Of a line that is
/// too long, just enough is kept to show that it is.
pub(super) fn next_chunk(input: &mut impl BufRead, line: &mut usize, most: ChunkSize) -> io::Result<Option<Chunk>> {
    let first_line = *line;
    let buffer = input.fill_buf()?;
    let mut count = 0;
    let mut end = 0;
    for at in memchr::memchr_iter(b'\n', buffer).take(most.lines) {
        count += 1;
        end = at + 1;
        if end >= most.bytes {
            break;
        }
    }

    let mut bytes = buffer[..end].to_vec();
    input.consume(end);
    if count == 0
        && input.by_ref().take(limits::SOURCE_BYTES as u64 + 1).read_until(b'\n', &mut bytes)? > limits::SOURCE_BYTES
        && bytes.last() != Some(&b'\n')
    {
        input.skip_until(b'\n')?;
    }
    *line += count.max(1);
    Ok((!bytes.is_empty()).then_some(Chunk { first_line, bytes }))
}

impl Chunk {
    /// Each line with its number. One that is not UTF-8 is taken as Windows-1252, by itself, so that
    /// its neighbours keep their ids.
    pub fn lines(&self) -> Vec<(usize, Cow<'_, str>)> {
        let whole = std::str::from_utf8(&self.bytes).ok();
        let decode = |range: Range<usize>| {
            let line = &self.bytes[range.clone()];
            let text = whole.and_then(|whole| whole.get(range)).or_else(|| std::str::from_utf8(line).ok());
            text.map_or_else(|| encoding_rs::WINDOWS_1252.decode_without_bom_handling(line).0, Into::into)
        };
        let mut lines = Vec::new();
        let mut number = self.first_line;
        let mut start = 0;
        for end in memchr::memchr2_iter(b'\n', b'\r', &self.bytes).chain([self.bytes.len()]) {
            lines.push((number, decode(start..end)));
            number += usize::from(self.bytes.get(end) == Some(&b'\n'));
            start = end + 1;
        }
        lines
    }
}
