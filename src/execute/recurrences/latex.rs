//! Recurrences as a LaTeX document. Each part is the text form, typeset word by word.

use super::Recurrence;
use super::text::{RecurrenceText, nothing};

pub const LATEX_START: &str = "\\documentclass{article}\n\\usepackage[landscape,margin=1cm]{geometry}\n\
                               \\usepackage{amsmath}\n\\begin{document}\n\\tiny\n";
pub const LATEX_END: &str = "\\end{document}\n";

/// The recurrences of one function's procedures, as displayed equations.
pub fn latex(all: &[Recurrence]) -> String {
    let mut document = String::new();
    for written in all.iter().map(|recurrence| RecurrenceText::new(recurrence, all)) {
        for subject in written.recurrence.subjects() {
            let nothing = typeset(nothing(subject));
            let mut lines: Vec<String> = match &written.domain {
                _ if written.pieces.is_empty() => vec![nothing],
                domain => domain.iter().map(|it| format!("{nothing} & \\text{{unless }} {}", typeset(it))).collect(),
            };
            for case in written.recurrence.cases(subject) {
                let piece = &written.pieces[case.piece];
                let (mut value, mut conditions) = (typeset(&piece.value(&case)), vec![piece.condition_of(&case)]);
                if written.recurrence.pieces[case.piece].is_ranging() {
                    let operator = subject.map_or("\\bigvee", |(_, side)| ["\\inf", "\\sup"][side as usize]);
                    value =
                        format!("\\displaystyle{operator}_{{{}}} \\left({value}\\right)", stacked(&piece.qualifiers));
                } else {
                    conditions.extend(piece.qualifiers.iter().cloned());
                }
                conditions.retain(|condition| !condition.is_empty());
                lines.push(match &conditions[..] {
                    [] => value,
                    [only] => format!("{value} & \\text{{if }} {}", typeset(only)),
                    several => format!("{value} & \\text{{if }} {}", stacked(several)),
                });
            }
            let join = subject.map_or("\\bigvee", |(_, side)| ["\\min", "\\max"][side as usize]);
            let (head, lines) = (typeset(&written.head(subject)), lines.join(" \\\\\n  "));
            document += &format!("\\[ {head} = {join} \\begin{{cases}}\n  {lines}\n\\end{{cases}} \\]\n");
        }
    }
    document
}

fn stacked(lines: &[String]) -> String {
    format!("\\substack{{{}}}", lines.iter().map(|line| typeset(line)).collect::<Vec<String>>().join(" \\\\ "))
}

const SYMBOLS: [(&str, &str); 11] = [
    ("-inf", "-\\infty "),
    ("+inf", "+\\infty "),
    ("<=", "\\le"),
    (">=", "\\ge"),
    ("!=", "\\ne"),
    ("*", "\\cdot"),
    ("%", "\\bmod"),
    // These stand only in the names of translated functions.
    ("&", "\\&"),
    ("{", "\\{"),
    ("}", "\\}"),
    ("\\", "\\backslash "),
];

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || "_#.'".contains(character)
}

fn word_length(text: &str) -> usize {
    text.find(|character| !is_in_word(character)).unwrap_or(text.len())
}

fn typeset(mut text: &str) -> String {
    let mut set = String::new();
    while let Some(first) = text.chars().next() {
        let is_whole = |symbol: &str| !symbol.ends_with("inf") || word_length(&text[symbol.len()..]) == 0;
        let (part, length) = match SYMBOLS.iter().find(|(symbol, _)| text.starts_with(symbol) && is_whole(symbol)) {
            Some((symbol, command)) => ((*command).to_owned(), symbol.len()),
            None if first == '^' => {
                let length = operand_length(&text[1..]);
                (format!("{{}}^{{{}}}", typeset(&text[1..=length])), 1 + length)
            }
            None if is_in_word(first) => (word(&text[..word_length(text)]), word_length(text)),
            None => (first.to_string(), first.len_utf8()),
        };
        set += &part;
        text = &text[length..];
    }
    set
}

/// The length of a word, with the parentheses and the end that follow it.
fn operand_length(text: &str) -> usize {
    let start = word_length(text);
    let mut depth = 0;
    let is_outside = |character: char| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        depth == 0
    };
    match text[start..].starts_with('(').then(|| text[start..].find(is_outside)).flatten() {
        Some(last) => start + last + 1 + word_length(&text[start + last + 1..]),
        None => start,
    }
}

fn word(word: &str) -> String {
    let name = |name: &str| format!("\\textit{{{}}}", name.replace('_', "\\_").replace('#', "\\#"));
    let (stem, end) = match word.rsplit_once('.') {
        Some((stem, end @ ("lb" | "ub"))) => (stem, format!("^{{\\mathrm{{{end}}}}}")),
        _ => (word, String::new()),
    };
    match stem {
        "" => format!("{{}}{end}"),
        "max" | "min" if end.is_empty() => format!("\\{stem} "),
        "bits" if end.is_empty() => "\\ell ".to_owned(),
        "log2" if end.is_empty() => "\\log_2".to_owned(),
        "and" | "or" | "let" | "in" | "with" | "any" | "true" | "false" if end.is_empty() => {
            format!("\\text{{ {stem} }}")
        }
        number if number.bytes().all(|byte| byte.is_ascii_digit()) => number.to_owned(),
        _ => match stem.split_once('.') {
            Some((procedure, measure)) => format!("{}_{{{}}}{end}", name(procedure), name(measure)),
            None => name(stem) + &end,
        },
    }
}
