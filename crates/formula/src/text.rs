//! Turns the bytes of a file into text, whichever editor saved it.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::Error;

/// Reads and [decodes](decode) a file of at most `limit` bytes. Errors name the file.
pub fn read_text(path: &Path, limit: usize) -> Result<String, Error> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limit as u64 + 1).read_to_end(&mut bytes))
        .map_err(|cause| Error::new(format!("cannot read {}: {cause}", path.display())))?;
    if bytes.len() > limit {
        let (size, unit) =
            if limit < 16 << 20 { (limit >> 10, "KiB") } else { (limit >> 20, "MiB") };
        let cause = format!("the file is larger than the limit of {size} {unit}");
        return Err(Error::new(cause).within(path.display()));
    }
    decode(&bytes).map_err(|error| error.within(path.display()))
}

/// Decodes UTF-8, UTF-16 or else Latin-1, drops byte-order marks, and ends lines with `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, Error> {
    let text = match bytes {
        // Without a mark, UTF-16 shows in the zero half of a first ASCII character.
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => {
            let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
            str::from_utf8(bytes)
                .map_or_else(|_| bytes.iter().copied().map(windows_1252).collect(), str::to_owned)
        }
    };
    if text.contains('\0') {
        return Err(Error::new("this is not UTF-8, UTF-16 or Latin-1 text: it holds a zero byte"));
    }
    Ok(text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n").replace('\r', "\n"))
}

/// Latin-1, with the quotes and dashes that Windows adds to it.
fn windows_1252(byte: u8) -> char {
    match byte {
        0x91..=0x97 => ['‘', '’', '“', '”', '•', '–', '—'][usize::from(byte - 0x91)],
        _ => byte.into(),
    }
}

/// The ASCII character that a word processor or a PDF has replaced by `typeset`.
pub fn plain(typeset: char) -> char {
    match typeset {
        '\u{2010}'..='\u{2015}' | '−' | '﹣' | '－' => '-',
        '“' | '”' | '„' => '"',
        '‘' | '’' => '\'',
        '\u{200B}' | '\u{2060}' | '\u{FEFF}' => ' ',
        _ if typeset.is_whitespace() && !typeset.is_ascii() => ' ',
        _ => typeset,
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Error> {
    let (pairs, odd) = bytes.as_chunks();
    let text: Option<String> =
        char::decode_utf16(pairs.iter().copied().map(unit)).map(Result::ok).collect();
    text.filter(|_| odd.is_empty())
        .ok_or_else(|| Error::new("the file starts as UTF-16 but is not valid UTF-16"))
}
