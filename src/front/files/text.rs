//! Bytes to text, however an editor saved them.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::base::limits::FILE_BYTES;

/// The text of a file, without its byte-order mark. The error names the file.
pub fn read_text(path: &Path) -> Result<String, String> {
    decoded(read_bytes(path), path)
}

/// The same where a pipe will do, and `-` is standard input. It waits for the writer.
pub fn read_stream(path: &Path) -> Result<String, String> {
    let bytes = match path.metadata() {
        _ if path == "-" => read_limited(io::stdin(), 0),
        Ok(found) if !found.is_file() && !found.is_dir() => File::open(path).and_then(|pipe| read_limited(pipe, 0)),
        _ => read_bytes(path),
    };
    decoded(bytes, path)
}

fn decoded(bytes: io::Result<Vec<u8>>, path: &Path) -> Result<String, String> {
    bytes.map_err(|error| error.to_string()).and_then(decode).map_err(|reason| unreadable(path, reason))
}

pub fn unreadable(path: &Path, reason: impl std::fmt::Display) -> String {
    format!("cannot read {}: {reason}", path.display())
}

/// A remark for a file that [`read_text`] reads by guessing its code page, which can garble the names in it.
pub fn guessed_encoding(path: &Path) -> Option<String> {
    let bytes = read_bytes(path).ok().filter(|bytes| !bytes.contains(&0) && Encoding::for_bom(bytes).is_none())?;
    let valid = &bytes[..std::str::from_utf8(&bytes).err()?.valid_up_to()];
    let line = valid.split(|byte| *byte == b'\n').count();
    Some(format!("note: {}:{line} is not UTF-8, and was read as Windows-1252", path.display()))
}

fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    // Asked before opening, because opening a pipe waits for its writer.
    let dangles =
        |error| if path.is_symlink() { io::Error::other(format!("its link leads nowhere: {error}")) } else { error };
    let metadata = path.metadata().map_err(dangles)?;
    if !metadata.is_file() {
        return Err(io::Error::other(if metadata.is_dir() { "it is a folder" } else { "it is not a regular file" }));
    }
    read_limited(File::open(path)?, metadata.len())
}

fn read_limited(source: impl Read, expected: u64) -> io::Result<Vec<u8>> {
    let too_large = || io::Error::other(format!("it is larger than the limit of {} MiB", FILE_BYTES >> 20));
    if expected > FILE_BYTES as u64 {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(expected as usize);
    source.take(FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
}

fn decode(bytes: Vec<u8>) -> Result<String, String> {
    let mut text = match (&bytes[..], Encoding::for_bom(&bytes)) {
        ([0xff, 0xfe, 0, 0, rest @ ..], _) => utf32(rest, u32::from_le_bytes),
        ([0, 0, 0xfe, 0xff, rest @ ..], _) => utf32(rest, u32::from_be_bytes),
        ([0xef, 0xbb, 0xbf, rest @ ..], _) => utf8_or_legacy(rest),
        (_, Some((encoding, _))) => encoding.decode_with_bom_removal(&bytes).0.into_owned(),
        _ => match unmarked_utf16(&bytes) {
            Some(encoding) => encoding.decode_without_bom_handling(&bytes).0.into_owned(),
            None => String::from_utf8(bytes).unwrap_or_else(|error| utf8_or_legacy(error.as_bytes())),
        },
    };
    text.truncate(text.trim_end_matches(['\0', '\u{1a}']).len());
    if text.contains('\0') {
        return Err("it holds binary data, not text".to_owned());
    }
    Ok(with_line_feeds(text))
}

/// Carriage returns end the lines of a text that has no line feed.
pub fn with_line_feeds(text: String) -> String {
    if text.contains('\n') { text } else { text.replace('\r', "\n") }
}

/// In UTF-16, the high byte of each ASCII character is zero, and text in any other encoding has no zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = bytes[..bytes.len().min(4_096)].as_chunks::<2>().0;
    let zeros_at = |side: usize| units.iter().filter(|unit| unit[side] == 0 && unit[1 - side] != 0).count();
    let prevails = |side: usize| zeros_at(side) > (units.len() / 8).max(4 * zeros_at(1 - side));
    [(0, UTF_16BE), (1, UTF_16LE)].into_iter().find(|(side, _)| prevails(*side)).map(|(_, encoding)| encoding)
}

fn utf32(bytes: &[u8], number: fn([u8; 4]) -> u32) -> String {
    let units = bytes.as_chunks::<4>().0.iter();
    units.map(|unit| char::from_u32(number(*unit)).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// Reads only the invalid stretches as Windows-1252, so that a pasted comment leaves `≤` elsewhere intact.
fn utf8_or_legacy(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "// größe\ndef f(n: int) -> int requires 0 ≤ n { return n }\n";

    #[test]
    fn each_unicode_encoding_gives_the_same_text() {
        let marked = format!("\u{feff}{TEXT}");
        let mut forms = vec![marked.clone().into_bytes(), TEXT.replace('\n', "\r").into_bytes()];
        for text in [TEXT, &marked] {
            forms.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            forms.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        forms.push(marked.chars().flat_map(|letter| u32::from(letter).to_le_bytes()).collect());
        forms.push(marked.chars().flat_map(|letter| u32::from(letter).to_be_bytes()).collect());
        for form in forms {
            assert_eq!(decode(form).as_deref(), Ok(TEXT));
        }
    }

    #[test]
    fn legacy_bytes_leave_the_rest_intact() {
        assert_eq!(decode(b"// gr\xf6\xdfe\n0 \xe2\x89\xa4\xa0n".to_vec()).as_deref(), Ok("// größe\n0 ≤\u{a0}n"));
    }

    #[test]
    fn what_is_not_a_text_file_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.imp");
        assert!(read_text(&path).unwrap_err().contains("a.imp"));
        assert!(read_text(folder.path()).unwrap_err().ends_with("it is a folder"));
        std::fs::write(&path, b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\x01").unwrap();
        assert!(read_text(&path).unwrap_err().contains("binary"));
        File::create(&path).unwrap().set_len(FILE_BYTES as u64 + 1).unwrap();
        assert!(read_text(&path).unwrap_err().contains("64 MiB"));
    }

    #[test]
    #[cfg(unix)]
    fn a_pipe_is_refused_without_waiting() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("pipe.imp");
        assert!(std::process::Command::new("mkfifo").arg(&path).status().unwrap().success());
        assert!(read_text(&path).unwrap_err().contains("not a regular file"));
    }
}
