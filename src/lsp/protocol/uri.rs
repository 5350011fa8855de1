//! Between the addresses of documents and the paths of files.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode, utf8_percent_encode};
use serde_json::Value;

use crate::front::files;

const IN_PATH: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'_').remove(b'.').remove(b'~');

/// `None` unless it is a file's.
pub fn path_of(uri: &Uri) -> Option<PathBuf> {
    uri.scheme().filter(|scheme| scheme.eq_lowercase("file"))?;
    let bytes = Vec::from_iter(percent_decode_str(uri.path().as_str()));
    match uri.authority().map_or("", |authority| authority.as_str()) {
        "" | "localhost" if cfg!(windows) => Some(files::path_of(bytes.strip_prefix(b"/")?)),
        "" | "localhost" => Some(files::path_of(&bytes)),
        host => cfg!(windows).then(|| files::path_of(&[b"//", host.as_bytes(), &bytes].concat())),
    }
    .filter(|path| path.is_absolute())
}

pub fn uri_of(path: &Path) -> Uri {
    let text = match cfg!(windows) {
        true => {
            let plain = path.to_string_lossy().trim_start_matches(r"\\?\").replace('\\', "/");
            format!("file:///{}", utf8_percent_encode(&plain, IN_PATH))
        }
        false => {
            let inner = path.strip_prefix("/").unwrap_or(path).as_os_str().as_encoded_bytes();
            format!("file:///{}", percent_encode(inner, IN_PATH))
        }
    };
    text.parse().expect("all but the safe characters are escaped")
}

/// Escapes what some clients leave as it is in an address, such as a space or a bracket.
pub fn repair_all(value: &mut Value) {
    const UNSAFE: &AsciiSet = &IN_PATH.remove(b':').remove(b'%');
    match value {
        Value::Array(items) => items.iter_mut().for_each(repair_all),
        Value::Object(fields) => {
            for (name, field) in fields {
                match field {
                    Value::String(uri) if matches!(&**name, "uri" | "rootUri") && uri.parse::<Uri>().is_err() => {
                        *uri = utf8_percent_encode(uri, UNSAFE).to_string();
                    }
                    _ => repair_all(field),
                }
            }
        }
        _ => {}
    }
}
