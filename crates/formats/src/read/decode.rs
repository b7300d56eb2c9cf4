//! From bytes as editors save them to text.

use std::borrow::Cow;
use std::io::Read;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use flate2::read::MultiGzDecoder;

use super::error::{Excerpt, ReadError};

/// The most bytes that a gzip file may unpack to.
const MAX_UNPACKED: u64 = 4 << 30;

/// Unpacks and decodes the content of the file `name`.
pub(super) fn text(name: &str, mut bytes: Vec<u8>) -> Result<String, ReadError> {
    if bytes.starts_with(&[0x1f, 0x8b]) {
        bytes = gunzip(name, &bytes)?;
    }
    if bytes.starts_with(b"PK\x03\x04") {
        return Err(ReadError::in_file(name, "this is a zip archive").help("unpack it first"));
    }
    let encoding = encoding(name, &bytes)?;
    if encoding != UTF_8 {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
        let damaged = || ReadError::in_file(name, format!("the text is not valid {}", encoding.name()));
        return text.map(Cow::into_owned).ok_or_else(damaged);
    }
    String::from_utf8(bytes).map_err(|fault| {
        let start = fault.utf8_error().valid_up_to();
        let excerpt = Excerpt::new(name, &String::from_utf8_lossy(fault.as_bytes()), start..start + 3);
        ReadError::at(excerpt, "the text is not valid UTF-8, and declares no other encoding")
            .help("save the file as UTF-8")
    })
}

fn gunzip(name: &str, packed: &[u8]) -> Result<Vec<u8>, ReadError> {
    let mut bytes = Vec::new();
    match MultiGzDecoder::new(packed).take(MAX_UNPACKED).read_to_end(&mut bytes) {
        Ok(size) if (size as u64) < MAX_UNPACKED => Ok(bytes),
        Ok(_) => {
            Err(ReadError::in_file(name, "the gzip file unpacks to 4 GiB or more").help("unpack it first"))
        }
        Err(cause) => {
            Err(ReadError::in_file(name, format!("the gzip file is damaged or cut short: {cause}")))
        }
    }
}

/// The encoding that a byte-order mark, the zero bytes of UTF-16 or an XML declaration gives away.
fn encoding(name: &str, bytes: &[u8]) -> Result<&'static Encoding, ReadError> {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return Ok(encoding);
    }
    let head = &bytes[..bytes.len().min(256)];
    let zeros = |parity| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    if zeros(0).max(zeros(1)) > head.len() / 8 {
        return Ok(if zeros(0) > zeros(1) { UTF_16BE } else { UTF_16LE });
    }
    let head = String::from_utf8_lossy(head);
    let Some(label) = declared_encoding(&head) else { return Ok(UTF_8) };
    // A declaration that can be read byte by byte is not in UTF-16, whatever it says.
    Encoding::for_label_no_replacement(label.as_bytes())
        .map(Encoding::output_encoding)
        .ok_or_else(|| ReadError::in_file(name, format!("the declared encoding `{label}` is not known")))
}

fn declared_encoding(head: &str) -> Option<&str> {
    let (declaration, _) = head.trim_start().strip_prefix("<?xml")?.split_once("?>")?;
    declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)
}

/// Drops a byte-order mark, and ends each line with a line feed alone.
pub(super) fn tidy(text: Cow<'_, str>) -> Cow<'_, str> {
    let rest = text.trim_start_matches('\u{feff}');
    if memchr::memchr(b'\r', rest.as_bytes()).is_some() {
        rest.replace("\r\n", "\n").replace('\r', "\n").into()
    } else if rest.len() < text.len() {
        rest.to_owned().into()
    } else {
        text
    }
}

/// Turtle or SPARQL with two spaces, which have as many bytes, for each non-breaking one outside strings and IRIs.
pub(super) fn with_plain_spaces(mut text: &str) -> Cow<'_, str> {
    if !text.contains('\u{a0}') {
        return text.into();
    }
    let mut plain = String::with_capacity(text.len());
    while let Some(at) = text.find(['\u{a0}', '"', '\'', '<', '#', '\\']) {
        plain += &text[..at];
        text = &text[at..];
        if let Some(rest) = text.strip_prefix('\u{a0}') {
            plain += "  ";
            text = rest;
            continue;
        }
        let pairs = [("\"\"\"", "\"\"\""), ("'''", "'''"), ("\"", "\""), ("'", "'"), ("<", ">"), ("#", "\n")];
        let length = match pairs.into_iter().find(|(opener, _)| text.starts_with(opener)) {
            None => text.ceil_char_boundary(2),
            Some((opener, closer)) => {
                let mut end = opener.len();
                while end < text.len() && !text.as_bytes()[end..].starts_with(closer.as_bytes()) {
                    end += if text.as_bytes()[end] == b'\\' && opener != "#" { 2 } else { 1 };
                }
                text.len().min(end + closer.len())
            }
        };
        plain += &text[..length];
        text = &text[length..];
    }
    (plain + text).into()
}
