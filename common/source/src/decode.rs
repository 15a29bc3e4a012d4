//! The one step from a file's bytes to text, so that a file means the same however an editor saved it.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How documents and archives begin. People save these under a source file's name.
const SIGNATURES: &[(&[u8], &str)] = &[
    (b"{\\rtf", "a Rich Text (RTF) document"),
    (b"PK\x03\x04", "a Word document or a zip archive"),
    (b"\xD0\xCF\x11\xE0", "a Word document"),
    (b"%PDF-", "a PDF document"),
    (b"\x1F\x8B", "a gzip archive"),
    (b"Rar!\x1A", "a RAR archive"),
    (b"\x00\x05\x16\x07", "a macOS metadata file"),
    (b"<!DOCTYPE html", "a web page"),
    (b"<html", "a web page"),
];

/// Decodes `bytes`, or names what they are instead of text.
pub(crate) fn text(bytes: Vec<u8>) -> Result<String, &'static str> {
    let start = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&bytes).trim_ascii_start();
    let begins_with = |mark: &[u8]| {
        start
            .get(..mark.len())
            .is_some_and(|head| head.eq_ignore_ascii_case(mark))
    };
    if let Some((_, kind)) = SIGNATURES.iter().find(|(mark, _)| begins_with(mark)) {
        return Err(kind);
    }
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err("encoded in UTF-32");
    }
    let text = match utf16_order(&bytes) {
        Some(encoding) => encoding.decode_with_bom_removal(&bytes).0.into_owned(),
        None => String::from_utf8(bytes).unwrap_or_else(|error| with_legacy_bytes(error.as_bytes())),
    };
    // Some editors pad a file with NULs or end it with DOS's Ctrl-Z.
    let body = text.trim_end_matches(['\0', '\x1A']);
    if body.contains('\0') {
        return Err("a binary file");
    }
    Ok(if body.len() == text.len() {
        text
    } else {
        body.to_owned()
    })
}

/// Without a byte order mark, UTF-16 shows in the zero half of each ASCII character.
fn utf16_order(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return [UTF_16LE, UTF_16BE].contains(&encoding).then_some(encoding);
    }
    let units = || bytes.chunks_exact(2).take(256);
    let mostly_ascii = |high: usize| 3 * units().filter(|unit| unit[high] == 0 && unit[1 - high] != 0).count();
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|&(high, _)| mostly_ascii(high) > units().count())
        .map(|it| it.1)
}

/// The code page cannot be known, and need not be: such bytes stand in comments, and a no-break space is 0xA0 in most.
fn with_legacy_bytes(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

/// Makes every line end `\n` and every unusual blank a space, and drops invisible characters.
pub(crate) fn plain(text: &str) -> Cow<'_, str> {
    let mut text = Cow::Borrowed(text);
    if text.contains('\r') {
        text = text
            .replace("\r\n", "\n")
            .replace("\r\n", "\n")
            .replace('\r', "\n")
            .into();
    }
    if text.is_ascii() && !text.contains('\x0C') {
        return text;
    }
    // Beside real line ends these stand inside comments, which they must not end.
    let unicode_line_ends = !text.contains('\n');
    let plain = |character: char| match character {
        _ if is_invisible(character) => None,
        '\u{85}' | '\u{2028}' | '\u{2029}' if unicode_line_ends => Some('\n'),
        '\n' | '\t' => Some(character),
        _ => Some(if character.is_whitespace() { ' ' } else { character }),
    };
    text.chars().filter_map(plain).collect()
}

pub(crate) fn is_invisible(character: char) -> bool {
    matches!(character, '\u{FEFF}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}' | '\u{AD}')
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(bytes: impl Into<Vec<u8>>) -> Result<String, &'static str> {
        text(bytes.into()).map(|text| plain(&text).into_owned())
    }

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let expected = "push constant 1 // é\nadd\n";
        let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
        let marked = format!("\u{FEFF}{expected}");
        for bytes in [
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(expected, u16::to_le_bytes),
            utf16(expected, u16::to_be_bytes),
            b"push\xA0constant 1 // \xE9\r\nadd\r\n\x1A".to_vec(),
            "push\u{A0}constant\u{202F}1 // é\radd\u{200B}\r".into(),
            "push constant 1 // é\r\r\nadd\r\r\n".into(),
            "push constant 1 // é\u{2028}add\u{85}".into(),
        ] {
            assert_eq!(read(bytes.clone()).as_deref(), Ok(expected), "{bytes:?}");
        }
    }

    #[test]
    fn documents_are_named_for_what_they_are() {
        assert_eq!(read("{\\rtf1\\ansi push}"), Err("a Rich Text (RTF) document"));
        assert_eq!(read(*b"PK\x03\x04word/"), Err("a Word document or a zip archive"));
        assert_eq!(read("\n<!doctype html>"), Err("a web page"));
        assert_eq!(
            read(*b"\x7FELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03"),
            Err("a binary file")
        );
    }
}
