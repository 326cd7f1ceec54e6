//! The tags that taggers put before and after a file of any format.

use std::io;

use super::window::Window;

const ID3V1_BYTES: u64 = 128;
const ID3V2_HEADER_BYTES: u64 = 10;
const APE_FOOTER_BYTES: u64 = 32;
/// Lyrics3 ends with its length in six digits and its name.
const LYRICS_FOOTER_BYTES: u64 = 15;
/// The most zeros that are taken for a tag's padding.
const MAX_PADDING_BYTES: u64 = 1 << 16;

/// The file from where its own format begins.
pub fn skip_leading(file: &Window) -> io::Result<Window> {
    let mut start = 0;
    while let Some(length) = id3v2_length(&file.bytes(start, ID3V2_HEADER_BYTES)?, b"ID3") {
        start += length;
    }
    let head = file.bytes(start, MAX_PADDING_BYTES)?;
    // An MP4 file begins with a length, whose first bytes are zeros too.
    if head.get(4..8) != Some(b"ftyp") {
        start += head.iter().take_while(|&&byte| byte == 0).count() as u64;
    }
    Ok(file.from(start))
}

/// The file up to where its own format ends.
pub fn skip_trailing(file: &Window) -> io::Result<Window> {
    let mut file = file.from(0);
    while let Some(length) = last_tag_length(&file)?.filter(|&length| length <= file.length()) {
        file = file.part(0..file.length() - length);
    }
    Ok(file)
}

fn last_tag_length(file: &Window) -> io::Result<Option<u64>> {
    let tail = file.bytes(file.length().saturating_sub(ID3V1_BYTES), ID3V1_BYTES)?;
    let last = |count: u64| tail.get(tail.len().checked_sub(count as usize)?..);
    let ape = last(APE_FOOTER_BYTES).and_then(ape_length);
    let id3v2 = || id3v2_length(last(ID3V2_HEADER_BYTES)?, b"3DI");
    let lyrics = || {
        let digits = last(LYRICS_FOOTER_BYTES)?.strip_suffix(b"LYRICS200")?;
        Some(str::from_utf8(digits).ok()?.parse::<u64>().ok()? + LYRICS_FOOTER_BYTES)
    };
    let id3v1 = || {
        let tag = last(ID3V1_BYTES)?;
        tag.starts_with(b"TAG").then_some(ID3V1_BYTES)
    };
    Ok(ape.or_else(id3v2).or_else(lyrics).or_else(id3v1))
}

/// The whole length of the tag with this header or footer.
fn id3v2_length(header: &[u8], id: &[u8; 3]) -> Option<u64> {
    let &[_, _, flags, a, b, c, d] = header.strip_prefix(id)? else {
        return None;
    };
    let append = |length: u64, byte: u8| length << 7 | u64::from(byte & 0x7f);
    let has_footer = flags & 0x10 != 0;
    let frame = ID3V2_HEADER_BYTES * (1 + u64::from(has_footer));
    Some([a, b, c, d].into_iter().fold(0, append) + frame)
}

fn ape_length(footer: &[u8]) -> Option<u64> {
    let (fields, _) = footer.strip_prefix(b"APETAGEX")?.as_chunks();
    let [length, flags] = [fields[1], fields[3]].map(u32::from_le_bytes);
    let has_header = flags >> 31 == 1;
    Some(u64::from(length).max(APE_FOOTER_BYTES) + u64::from(has_header) * APE_FOOTER_BYTES)
}
