//! Writes indented source text.

/// A choice that can go either way.
const EITHER: &str = "if top > 0";

/// About how many bytes of statements go on one line with the heading of their block.
const SHORT_BLOCK: usize = 80;

#[derive(Default)]
pub struct Text {
    pub source: String,
    /// Where the inside of each open block starts.
    open: Vec<usize>,
}

impl Text {
    pub fn line(&mut self, line: &str) {
        self.source.extend(std::iter::repeat_n("  ", self.open.len()));
        self.source += line;
        self.source.push('\n');
    }

    pub fn open(&mut self, heading: &str) {
        self.line(&format!("{heading} {{"));
        self.open.push(self.source.len());
    }

    /// Ends a block, on the line that opened it if it is short.
    pub fn close(&mut self) {
        let start = self.open.pop().unwrap_or_default();
        let inside = &self.source[start..];
        if inside.len() > SHORT_BLOCK + 4 * self.open.len() || inside.contains('{') || self.open.is_empty() {
            return self.line("}");
        }
        let statements = inside.lines().map(str::trim).collect::<Vec<&str>>().join("; ");
        self.source.replace_range(start - 1.., &format!(" {statements} }}\n"));
    }

    /// Starts a function, and says what the problem calls it if that differs.
    pub fn open_function(&mut self, keyword: &str, name: &str, written: &str, parameters: &[String], result: &str) {
        self.line("");
        if name != written {
            self.line(&format!("// {}", written.escape_debug().to_string().replace("\\'", "'")));
        }
        self.open(&format!("{keyword} {name}({}) -> {result}", parameters.join(", ")));
    }

    /// Comes before the alternative at `position` of `count`, each of which ends in a `return`.
    pub fn open_alternative(&mut self, position: usize, count: usize) {
        if position + 1 < count {
            self.open(EITHER);
        }
    }

    pub fn close_alternative(&mut self, position: usize, count: usize) {
        if position + 1 < count {
            self.close();
        }
    }

    /// The step of a rule: its cost, then its right-hand side.
    pub fn step(&mut self, cost: u64, right: &str) {
        if cost > 0 {
            self.line(&format!("tick({cost})"));
        }
        self.line(&format!("return {right}"));
    }
}
