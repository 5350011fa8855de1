//! Evaluates a bound from its text, sharing no code with the analyser that printed it.

use std::collections::HashMap;

const MEASURES: [&str; 7] = ["len", "sumlen", "maxlen", "maxval", "size", "depth", "nodes"];

/// `None` is a number too large to hold, which no run passes.
type Number = Option<i128>;

pub fn evaluate(bound: &str, atoms: &HashMap<String, i128>) -> Result<Number, String> {
    let mut reader = Reader { rest: bound, atoms };
    let number = reader.sum()?;
    if reader.rest.trim().is_empty() { Ok(number) } else { Err(reader.confusion()) }
}

struct Reader<'a> {
    rest: &'a str,
    atoms: &'a HashMap<String, i128>,
}

impl<'a> Reader<'a> {
    fn sum(&mut self) -> Result<Number, String> {
        let mut sum = self.product()?;
        while let Some(operator) = self.take("+-") {
            sum = operate(operator, sum, self.product()?)?;
        }
        Ok(sum)
    }

    fn product(&mut self) -> Result<Number, String> {
        let mut product = self.power()?;
        while let Some(operator) = self.take("*/%") {
            product = operate(operator, product, self.power()?)?;
        }
        Ok(product)
    }

    fn power(&mut self) -> Result<Number, String> {
        if self.take("-").is_some() {
            return operate('-', Some(0), self.power()?);
        }
        let base = self.operand()?;
        if self.take("^").is_some() { operate('^', base, self.power()?) } else { Ok(base) }
    }

    fn operand(&mut self) -> Result<Number, String> {
        if self.take("(").is_some() {
            let inner = self.sum()?;
            return self.close().map(|()| inner);
        }
        let word = self.word()?;
        if word.starts_with(|first: char| first.is_ascii_digit()) {
            return Ok(word.parse().ok());
        }
        if self.take("(").is_none() {
            return self.atom(word);
        }
        if MEASURES.contains(&word) {
            let path = self.word()?;
            return self.close().and_then(|()| self.atom(&format!("{word}({path})")));
        }
        let mut arguments = vec![self.sum()?];
        while self.take(",").is_some() {
            arguments.push(self.sum()?);
        }
        self.close().and_then(|()| apply(word, &arguments))
    }

    fn atom(&self, atom: &str) -> Result<Number, String> {
        self.atoms.get(atom).map(|size| Some(*size)).ok_or_else(|| format!("names the unknown atom `{atom}`"))
    }

    fn word(&mut self) -> Result<&'a str, String> {
        let text = self.rest.trim_start();
        let end = text.find(|it: char| !it.is_alphanumeric() && !"_.".contains(it)).unwrap_or(text.len());
        self.rest = &text[end..];
        if end == 0 { Err(self.confusion()) } else { Ok(&text[..end]) }
    }

    fn take(&mut self, symbols: &str) -> Option<char> {
        let text = self.rest.trim_start();
        self.rest = text.strip_prefix(|first| symbols.contains(first))?;
        text.chars().next()
    }

    fn close(&mut self) -> Result<(), String> {
        self.take(")").map(drop).ok_or_else(|| self.confusion())
    }

    fn confusion(&self) -> String {
        format!("cannot be read at `{}`", self.rest.trim())
    }
}

fn operate(operator: char, left: Number, right: Number) -> Result<Number, String> {
    let (Some(left), Some(right)) = (left, right) else { return Ok(None) };
    let floored = || left.checked_div(right).map(|it| it - i128::from(left % right != 0 && (left < 0) != (right < 0)));
    Ok(match operator {
        '/' | '%' if right == 0 => return Err("divides by zero".to_owned()),
        '^' if right <= 0 => Some(1),
        '+' => left.checked_add(right),
        '-' => left.checked_sub(right),
        '*' => left.checked_mul(right),
        '/' => floored(),
        '%' => floored().map(|quotient| left - quotient * right),
        _ => right.try_into().ok().and_then(|exponent| left.checked_pow(exponent)),
    })
}

fn apply(function: &str, arguments: &[Number]) -> Result<Number, String> {
    let bits = |number: i128| i128::from(i128::BITS - number.unsigned_abs().leading_zeros());
    Ok(match (function, arguments) {
        ("min", _) => arguments.iter().flatten().min().copied(),
        _ if arguments.contains(&None) => None,
        ("max", _) => arguments.iter().flatten().max().copied(),
        ("abs", &[Some(number)]) => number.checked_abs(),
        ("log2", &[Some(number)]) => Some(bits(number.max(1) - 1)),
        ("bits", &[Some(number)]) => Some(bits(number).max(1)),
        ("isqrt", &[Some(number)]) => Some(number.max(0).isqrt()),
        ("fact", &[Some(number)]) => (1..=number).try_fold(1, i128::checked_mul),
        _ => return Err(format!("calls the unknown function `{function}`")),
    })
}

#[test]
fn bounds_are_read_as_the_manual_defines_them() {
    let atoms = HashMap::from([("n".to_owned(), 5), ("len(pair.0)".to_owned(), 8)]);
    let cases = [
        ("1 + 2 * n^2 - 3 - 4", Some(44)),
        ("-n^2", Some(-25)),
        ("(2 - n) / 2", Some(-2)),
        ("(2 - n) % 2", Some(1)),
        ("log2(len(pair.0)) + 10 * log2(9) + log2(0)", Some(43)),
        ("bits(8) + abs(-n) + isqrt(n) + fact(3)", Some(17)),
        ("max(1, n, 3) * min(2, 2^200)", Some(10)),
        ("2^200 + 1", None),
    ];
    for (bound, expected) in cases {
        assert_eq!(evaluate(bound, &atoms), Ok(expected), "{bound}");
    }
    for bound in ["m", "len(n)", "n +", "n n", "(n", "1 / (n - 5)", "sin(n)"] {
        assert!(evaluate(bound, &atoms).is_err(), "{bound}");
    }
}
