//! Generates functions: recursion that mostly runs down one parameter, loops that mostly end, and statements around them.

use fastrand::Rng;

use super::expressions::{Variable, Writer};
use super::{Outline, Signature, Type, applied, chance, one_of, type_name};

pub fn signature(types: usize, rng: &mut Rng) -> Signature {
    let any = |rng: &mut Rng| chance(rng, 55).then(|| rng.usize(..types));
    let parameters: Vec<Type> = (0..rng.usize(1..4)).map(|_| any(rng)).collect();
    let driver = rng.usize(..parameters.len());
    Signature { has_requires: parameters[driver].is_none() && chance(rng, 35), result: any(rng), driver, parameters }
}

pub fn function(outline: &Outline, function: usize, is_plain: bool, rng: &mut Rng) -> String {
    let Signature { parameters, result, driver, has_requires } = &outline.functions[function];
    let mut writer =
        Writer { outline, function, is_plain, rng, scope: Vec::new(), smaller: Vec::new(), names_given: 0 };
    let names: Vec<String> = parameters.iter().enumerate().map(|(at, ty)| writer.bind(*ty, at != *driver)).collect();
    let declared: Vec<String> =
        names.iter().zip(parameters).map(|(it, ty)| format!("{it}: {}", type_name(*ty))).collect();
    let driving = &names[*driver];
    let body = match parameters[*driver] {
        _ if writer.chance(30) => writer.statements(4, 2) + &writer.ending(),
        Some(ty) => writer.matching(driving, ty, true, &mut |writer| writer.statements(2, 1) + &writer.ending()),
        None => writer.counting(driving, *has_requires),
    };
    let is_private = writer.chance(8) && !is_plain && function + 1 < outline.functions.len();
    let heading = format!("{}def f{function}({})", if is_private { "private " } else { "" }, declared.join(", "));
    let requires = if *has_requires { format!(" requires {driving} >= 0") } else { String::new() };
    format!("{heading} -> {}{requires} {}", type_name(*result), braced(&body).trim_end())
}

fn braced(lines: &str) -> String {
    format!("{{\n{}}}\n", lines.lines().map(|line| format!("  {line}\n")).collect::<String>())
}

impl Writer<'_> {
    fn bind(&mut self, ty: Type, is_assignable: bool) -> String {
        self.names_given += 1;
        let name = format!("{}{}", if ty.is_some() { "v" } else { "n" }, self.names_given);
        self.scope.push(Variable { name: name.clone(), ty, is_assignable });
        name
    }

    fn block(&mut self, inside: impl FnOnce(&mut Self) -> String) -> String {
        let (outer, smaller) = (self.scope.len(), self.smaller.clone());
        let lines = inside(self);
        self.scope.truncate(outer);
        self.smaller = smaller;
        braced(&lines)
    }

    /// With `descends`, each arm may recurse on its fields.
    fn matching(
        &mut self,
        subject: &str,
        ty: usize,
        descends: bool,
        arm: &mut dyn FnMut(&mut Self) -> String,
    ) -> String {
        let constructors = &self.outline.types[ty];
        let named =
            if !descends && self.chance(30) { self.rng.usize(1..=constructors.len()) } else { constructors.len() };
        let mut arms = String::new();
        for (name, fields) in &constructors[..named] {
            let mut binders = Vec::new();
            let body = self.block(|writer| {
                binders = fields.iter().map(|field| writer.bind(*field, false)).collect();
                let parts = binders.iter().cloned().zip(fields.iter().copied());
                writer.smaller.extend(parts.filter(|(_, ty)| descends && ty.is_some()));
                arm(writer)
            });
            arms += &format!("| {} => {body}", applied(name, binders));
        }
        if named < constructors.len() {
            arms += &format!("| _ => {}", self.block(arm));
        }
        format!("match {subject} {}", braced(&arms))
    }

    /// A test for equality ends the recursion only from above, and only in steps of one.
    fn counting(&mut self, driver: &str, has_requires: bool) -> String {
        let is_exact = self.chance(if has_requires { 70 } else { 5 });
        let base = self.block(|writer| writer.statements(1, 0) + &writer.ending());
        for _ in 0..one_of(self.rng, &[1, 1, 1, 1, 1, 2]) {
            let step =
                if is_exact && self.chance(90) { "- 1" } else { one_of(self.rng, &["- 1", "- 1", "- 2", "/ 2"]) };
            self.smaller.push((format!("{driver} {step}"), None));
        }
        format!("if {driver} {} 0 {base}{}{}", if is_exact { "=" } else { "<=" }, self.statements(2, 1), self.ending())
    }

    /// The recursive calls that are due, and a `return`.
    fn ending(&mut self) -> String {
        let (functions, mut lines) = (&self.outline.functions, String::new());
        while let Some((value, ty)) = self.smaller.pop() {
            let is_driven = |callee: &usize| functions[*callee].parameters[functions[*callee].driver] == ty;
            let is_mutual = !is_driven(&self.function) || self.chance(5);
            let callees: Vec<usize> = (0..functions.len()).filter(is_driven).collect();
            let callee = if is_mutual { self.rng.choice(callees) } else { Some(self.function) };
            let Some(callee) = callee.filter(|it| *it <= self.function || self.chance(50)) else { continue };
            let (driver, height) = (self.chance(97).then_some(value), usize::from(self.chance(40)));
            let call = self.call(callee, driver, height);
            if self.smaller.is_empty() && functions[callee].result == functions[self.function].result && self.chance(30)
            {
                return format!("{lines}return {call}\n");
            }
            lines += &format!("let {} = {call}\n", self.bind(functions[callee].result, true));
            lines += &self.statements(1, 0);
        }
        format!("{lines}return {}\n", self.value(functions[self.function].result, 2))
    }

    fn statements(&mut self, most: usize, depth: usize) -> String {
        (0..self.rng.usize(..=most)).map(|_| self.statement(depth)).collect()
    }

    fn statement(&mut self, depth: usize) -> String {
        let (assignable, data) = (self.variable(|it| it.is_assignable), self.variable(|it| it.ty.is_some()));
        match (self.rng.u8(..if depth == 0 { 16 } else { 28 }), assignable, data) {
            (0..4, ..) => {
                let ty = self.chance(40).then(|| self.rng.usize(..self.outline.types.len()));
                let value = self.value(ty, 2);
                format!("let {} = {value}\n", self.bind(ty, true))
            }
            (4..7, Some(target), _) => format!("{} = {}\n", target.name, self.value(target.ty, 1)),
            (7, Some(shadowed), _) => format!("let {} = {}\n", shadowed.name, self.value(shadowed.ty, 1)),
            (8, ..) => format!("assume({})\n", self.condition(1)),
            (9, ..) if !self.is_plain => {
                let (most, name) = (self.value(None, 0), self.bind(None, true));
                format!("let {name} = top\nassume(0 <= {name} <= {most})\n")
            }
            (10, ..) if !self.is_plain && self.chance(10) => {
                format!("if {} {{ let never: Never = top }}\n", self.condition(0))
            }
            // Enough paths for what follows to be shared.
            (16, ..) if self.chance(25) => (0..5).map(|_| self.branching(0)).collect(),
            (16..20, ..) => self.branching(depth - 1),
            (20..23, _, Some(Variable { name, ty: Some(ty), .. })) => {
                self.matching(&name, ty, false, &mut |writer| writer.statements(2, depth - 1))
            }
            (23.., _, data) => self.looping(data, depth - 1),
            _ => format!("tick({})\n", self.amount()),
        }
    }

    fn amount(&mut self) -> String {
        match self.rng.u8(..16) {
            0 => "-2".to_owned(),
            1 => self.value(None, 1),
            2 => format!("max(0, {})", self.value(None, 0)),
            3 | 4 => self.measured().unwrap_or_else(|| "1".to_owned()),
            _ => self.rng.u8(1..4).to_string(),
        }
    }

    fn branching(&mut self, depth: usize) -> String {
        let (condition, returns) = (self.condition(1), self.chance(35));
        let then =
            self.block(|writer| writer.statements(2, depth) + &if returns { writer.ending() } else { String::new() });
        if self.chance(50) {
            return format!("if {condition} {then}");
        }
        format!("if {condition} {} else {}", then.trim_end(), self.block(|writer| writer.statements(2, depth)))
    }

    fn looping(&mut self, data: Option<Variable>, depth: usize) -> String {
        let spine = data.filter(|_| self.chance(50)).and_then(|Variable { name, ty, .. }| {
            let constructors = &self.outline.types[ty?];
            Some((name, ty, constructors.iter().find(|(_, fields)| fields.last() == Some(&ty))?))
        });
        let limit = self.variable(|it| it.ty.is_none()).map_or_else(|| "3".to_owned(), |it| it.name);
        let counter = self.bind(spine.as_ref().and_then(|(_, ty, _)| *ty), false);
        let (start, condition, step) = match (spine, self.rng.u8(..20)) {
            (Some((subject, ty, (name, fields))), _) => {
                let (blanks, last) = ("_, ".repeat(fields.len() - 1), self.outline.literal(ty, 0, self.rng));
                let step =
                    format!("match {counter} {{ {name}({blanks}rest) => {counter} = rest | _ => {counter} = {last} }}");
                (subject, format!("size({counter}) > size({last})"), step)
            }
            (_, 0) => (limit, format!("{counter} != 0"), format!("{counter} = {counter} - 1")),
            (_, 1..4) => (limit, format!("{counter} > 1"), format!("{counter} = {counter} / 2")),
            (_, 4..12) => (limit, format!("{counter} > 0"), format!("{counter} = {counter} - {}", self.rng.u8(1..3))),
            _ => ("0".to_owned(), format!("{counter} < {limit}"), format!("{counter} = {counter} + 1")),
        };
        format!(
            "let {counter} = {start}\nwhile {condition} {}",
            self.block(|writer| writer.statements(2, depth) + &step)
        )
    }
}
