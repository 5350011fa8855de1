//! The review as SARIF 2.1.0, with what GitHub code scanning asks for beyond the standard.

use std::io::{self, Write};
use std::path::Path;

use rustc_hash::FxHashMap;
use serde_json::{Map, Value, json};

use super::Roots;
use crate::base::record::Digest;
use crate::gate::Review;
use crate::gate::notice::{Detail, Level, Notice, Place, Rule};

/// Code scanning refuses a run with more.
const MOST_RESULTS: usize = 25_000;
/// The name that viewers know for the root of a checkout.
const BASE: &str = "%SRCROOT%";
/// Code scanning computes `primaryLocationLineHash` itself, and complains of any other value under that key.
const FINGERPRINT: &str = "impadtSubject/v1";

fn uri(path: &str) -> String {
    let shown = |byte: u8| match byte {
        b'/' | b'-' | b'.' | b'_' | b'~' => char::from(byte).to_string(),
        _ if byte.is_ascii_alphanumeric() => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    path.bytes().map(shown).collect()
}

/// In a SARIF message, braces mark placeholders and brackets mark links.
fn literal(text: &str) -> String {
    text.replace('\\', r"\\").replace('[', r"\[").replace(']', r"\]").replace('{', "{{").replace('}', "}}")
}

/// A detail's place is a link to the related location of that number.
fn message(notice: &Notice, roots: &Roots) -> Value {
    let line = |(id, detail): (usize, &Detail)| {
        let link =
            detail.place.map_or_else(String::new, |place| format!(" ([{}]({id}))", literal(&place.label(roots))));
        format!("\n{}: {}{link}", detail.label, literal(&detail.text))
    };
    json!({ "text": literal(&notice.message) + &(1..).zip(&notice.details).map(line).collect::<String>() })
}

fn location(place: Place, roots: &Roots) -> Value {
    let (end_line, end_column) = place.end;
    json!({ "physicalLocation": {
        "artifactLocation": { "uri": uri(&roots.relative(place.file)), "uriBaseId": BASE },
        "region": {
            "startLine": place.line, "startColumn": place.column.unwrap_or(1),
            "endLine": end_line, "endColumn": end_column,
        },
    }})
}

fn descriptor(rule: &Rule) -> Value {
    json!({
        "id": rule.id,
        "name": rule.id,
        "shortDescription": { "text": rule.description },
        "fullDescription": { "text": format!("{} {}", rule.description, rule.help) },
        "help": { "text": rule.help, "markdown": rule.help },
        "defaultConfiguration": { "level": rule.level.name() },
    })
}

pub fn write(review: &Review, roots: &Roots, output: &mut dyn Write) -> io::Result<()> {
    let (mut rules, mut results): (Vec<Rule>, Vec<Value>) = Default::default();
    let mut occurrences: FxHashMap<Digest, usize> = FxHashMap::default();
    // Each result opens an alert, so improvements and new functions are left out.
    let notices = review.notices();
    for notice in notices.iter().filter(|notice| notice.level != Level::Note).take(MOST_RESULTS) {
        rules.extend((!rules.contains(&notice.rule)).then_some(notice.rule));
        // It holds no file or line, so an alert follows a function that moves.
        let fingerprint = Digest::of(&(notice.rule.id, &notice.subject));
        let occurrence = occurrences.entry(fingerprint).and_modify(|count| *count += 1).or_insert(1);
        let related = (1..).zip(&notice.details).filter_map(|(id, detail)| {
            let mut related = location(detail.place?, roots);
            (related["id"], related["message"]) = (json!(id), json!({ "text": detail.label }));
            Some(related)
        });
        results.push(json!({
            "ruleId": notice.rule.id,
            "ruleIndex": rules.iter().position(|rule| *rule == notice.rule),
            "level": notice.level.name(),
            "message": message(notice, roots),
            "locations": Vec::from_iter(notice.place.map(|place| location(place, roots))),
            "relatedLocations": Vec::from_iter(related),
            "partialFingerprints": { FINGERPRINT: format!("{fingerprint}:{occurrence}") },
        }));
    }
    let root = notices.iter().find_map(|notice| roots.root(notice.place?.file)).and_then(Path::to_str);
    let base = |root: &str| (BASE.to_owned(), json!({ "uri": format!("file://{}/", uri(root.trim_end_matches('/'))) }));
    let version = env!("CARGO_PKG_VERSION");
    let rules: Vec<Value> = rules.iter().map(descriptor).collect();
    let log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": { "name": "impadt", "version": version, "semanticVersion": version, "rules": rules } },
            "originalUriBaseIds": Map::from_iter(root.filter(|root| root.starts_with('/')).map(base)),
            "columnKind": "unicodeCodePoints",
            "results": results,
        }],
    });
    serde_json::to_writer(&mut *output, &log)?;
    writeln!(output)
}
