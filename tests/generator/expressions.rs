//! Generates expressions and conditions over the variables in scope.

use fastrand::Rng;

use super::{Outline, Type, applied, chance, one_of, type_name};

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub ty: Type,
    /// False for those that termination rests on.
    pub is_assignable: bool,
}

/// The state of writing one function.
pub struct Writer<'w> {
    pub outline: &'w Outline,
    pub function: usize,
    pub is_plain: bool,
    pub rng: &'w mut Rng,
    pub scope: Vec<Variable>,
    /// Values below the driver that no recursive call has taken yet.
    pub smaller: Vec<(String, Type)>,
    pub names_given: usize,
}

impl Writer<'_> {
    pub fn chance(&mut self, percent: u8) -> bool {
        chance(self.rng, percent)
    }

    pub fn variable(&mut self, fits: impl Fn(&Variable) -> bool) -> Option<Variable> {
        self.rng.choice(self.scope.iter().filter(|variable| fits(variable)).collect::<Vec<_>>()).cloned()
    }

    pub fn value(&mut self, ty: Type, height: usize) -> String {
        if self.chance(2) && !self.is_plain {
            return format!("(top : {})", type_name(ty));
        }
        if height > 0 && self.chance(25) {
            let callees = (0..self.function).filter(|callee| self.outline.functions[*callee].result == ty);
            if let Some(callee) = self.rng.choice(callees.collect::<Vec<usize>>()) {
                return self.call(callee, None, height - 1);
            }
        }
        match (self.variable(|variable| variable.ty == ty), ty) {
            (Some(variable), _) if self.chance(if height == 0 { 80 } else { 40 }) => variable.name,
            (_, None) => self.integer(height),
            (_, Some(ty)) => {
                let constructors = &self.outline.types[ty];
                let (name, fields) = &constructors[if height == 0 { 0 } else { self.rng.usize(..constructors.len()) }];
                applied(name, fields.iter().map(|field| self.value(*field, height.saturating_sub(1))).collect())
            }
        }
    }

    pub fn call(&mut self, callee: usize, driver: Option<String>, height: usize) -> String {
        let signature = &self.outline.functions[callee];
        let mut arguments: Vec<String> = signature.parameters.iter().map(|ty| self.value(*ty, height)).collect();
        let driving = &mut arguments[signature.driver];
        match driver {
            Some(driver) => *driving = driver,
            None if signature.has_requires && self.chance(85) => *driving = format!("max(0, {driving})"),
            None => {}
        }
        format!("f{callee}({})", arguments.join(", "))
    }

    pub fn measured(&mut self) -> Option<String> {
        let Variable { name, ty, .. } = self.variable(|variable| variable.ty.is_some())?;
        Some(format!("{}({name})", self.outline.measure(ty?, self.rng)))
    }

    fn integer(&mut self, height: usize) -> String {
        let constant = one_of(self.rng, &[0, 1, 1, 2, 3, 5, -1, -3]);
        if height == 0 {
            return self.measured().filter(|_| self.chance(30)).unwrap_or_else(|| constant.to_string());
        }
        let (kind, left) = (self.rng.u8(..40), self.value(None, height - 1));
        let mut right = || self.value(None, height - 1);
        match kind {
            0..10 => format!("({left} + {constant})"),
            10..17 => format!("({left} + {})", right()),
            17..22 => format!("({left} - {})", right()),
            22..24 => format!("({constant} * {left})"),
            24..27 => format!("({left} / {})", [2, 3, -2][usize::from(kind) % 3]),
            27..29 => format!("({left} % {})", [3, -2][usize::from(kind) % 2]),
            29 => format!("({left} * {})", right()),
            30 => format!("({left} / {})", right()),
            31 => format!("({left} % {})", right()),
            32 => format!("(({constant}) ^ min({left}, 4))"),
            33 => format!("(-{left})"),
            34..37 => format!("{}({left}, {})", ["max", "min"][usize::from(kind) % 2], right()),
            _ => format!("{}({left})", ["abs", "bits", "log2"][usize::from(kind) % 3]),
        }
    }

    pub fn condition(&mut self, height: usize) -> String {
        match self.rng.u8(..20) {
            0..2 if height > 0 => format!("({} and {})", self.condition(height - 1), self.condition(height)),
            2..4 if height > 0 => format!("({} or {})", self.condition(height - 1), self.condition(height)),
            4 if height > 0 => format!("not {}", self.condition(height - 1)),
            5 if !self.is_plain => one_of(self.rng, &["flip(1/2)", "flip(1/5)", "top > 0"]).to_owned(),
            6 => format!("0 <= {} < {}", self.value(None, height), self.value(None, 0)),
            _ => {
                let comparison = one_of(self.rng, &["<", "<=", "=", "!=", ">=", ">"]);
                format!("{} {comparison} {}", self.value(None, height), self.value(None, 0))
            }
        }
    }
}
