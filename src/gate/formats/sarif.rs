//! The review as SARIF 2.1.0, with what GitHub code scanning asks for beyond the standard.

use std::io::{self, Write};

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::Roots;
use crate::gate::Review;
use crate::gate::notice::{Level, Place, Rule};
use crate::record::Digest;

/// Code scanning refuses a run with more.
const MOST_RESULTS: usize = 25_000;

fn uri(path: &str) -> String {
    let shown = |byte: u8| match byte {
        b'/' | b'-' | b'.' | b'_' | b'~' => char::from(byte).to_string(),
        _ if byte.is_ascii_alphanumeric() => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    path.bytes().map(shown).collect()
}

/// In a SARIF message, braces mark placeholders and brackets mark links.
fn message(text: &str) -> Value {
    let text = text.replace('\\', r"\\").replace('[', r"\[").replace(']', r"\]");
    json!({ "text": text.replace('{', "{{").replace('}', "}}") })
}

fn location(place: Place, roots: &Roots) -> Value {
    json!({ "physicalLocation": {
        "artifactLocation": { "uri": uri(&roots.relative(place.file)), "uriBaseId": "%SRCROOT%" },
        "region": { "startLine": place.line, "startColumn": place.column.unwrap_or(1) },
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
    for notice in review.notices().iter().filter(|notice| notice.level != Level::Note).take(MOST_RESULTS) {
        rules.extend((!rules.contains(&notice.rule)).then_some(notice.rule));
        // It holds no file or line, so an alert follows a function that moves.
        let fingerprint = Digest::of(&(notice.rule.id, &notice.subject));
        let occurrence = occurrences.entry(fingerprint).and_modify(|count| *count += 1).or_insert(1);
        let related = notice.details.iter().filter_map(|detail| {
            let mut related = location(detail.place?, roots);
            (related["id"], related["message"]) = (json!(1), message(detail.label));
            Some(related)
        });
        results.push(json!({
            "ruleId": notice.rule.id,
            "ruleIndex": rules.iter().position(|rule| *rule == notice.rule),
            "level": notice.level.name(),
            "message": message(&notice.lines(roots)),
            "locations": Vec::from_iter(notice.place.map(|place| location(place, roots))),
            "relatedLocations": Vec::from_iter(related),
            "partialFingerprints": { "primaryLocationLineHash": format!("{fingerprint}:{occurrence}") },
        }));
    }
    let version = env!("CARGO_PKG_VERSION");
    let rules: Vec<Value> = rules.iter().map(descriptor).collect();
    let log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": { "name": "impadt", "version": version, "semanticVersion": version, "rules": rules } },
            "columnKind": "unicodeCodePoints",
            "results": results,
        }],
    });
    serde_json::to_writer(&mut *output, &log)?;
    writeln!(output)
}
