//! What a function calls by name, whether or not it is translated, and which functions lead into other crates.

use serde::{Deserialize, Serialize};

use super::resolution::short;
use super::{BodyId, Instance, Program, SPECS, Signature, Target, Walk};
use crate::front::rust::Standing;
use crate::front::rust::declarations::Touch;
use crate::front::rust::mir::{Body, Constant, Location, Operand, Terminator};
use crate::front::rust::types::{Head, Type};

/// What the compiler calls for `for` and `?`, or to pass on the arguments of `format!`. These are no calls of the user's.
pub const PLUMBING: [&str; 4] = ["into_iter", "branch", "from_residual", "must_use"];

#[derive(Serialize, Deserialize)]
pub enum Callee {
    /// A function of some crate.
    Code(BodyId),
    /// One of the standard library, or of a crate that was not read.
    Library(String),
}

fn operand_type(body: &Body, operand: &Operand) -> Type {
    match operand {
        Operand::Copy(place) | Operand::Move(place) => body.place_type(place),
        Operand::Constant(Constant::Number(_, ty) | Constant::Text(_, ty) | Constant::Any(ty)) => ty.clone(),
        Operand::Constant(_) => Type::unknown(),
    }
}

/// Such as `Vec::remove`, or `<Chars as Iterator>::nth`.
fn library_name(path: &Type) -> String {
    let (start, names) = path.segments();
    match &start.arguments[..] {
        [subject, of_trait] => format!("<{} as {}>::{}", subject.bare(), of_trait.bare(), short(&names)),
        [subject] => format!("{}::{}", subject.bare(), short(&names)),
        _ => short(&names),
    }
}

impl Program<'_> {
    /// The hand-written functions of the listed crates.
    pub fn written(&self) -> Vec<usize> {
        let is_written = |value: &usize| {
            let item = &self.declarations.values[*value];
            self.standing(self.crate_of(*value)) == Standing::Listed
                && item.is_function
                && item.has_body
                && !self.is_derived(*value)
        };
        (0..self.declarations.values.len()).filter(is_written).collect()
    }

    /// A body, and the closures within it.
    fn with_closures(&self, body: BodyId) -> Vec<BodyId> {
        let closures = (0..).map_while(|number| self.child(body, &format!("{{closure#{number}}}")));
        [body].into_iter().chain(closures.flat_map(|closure| self.with_closures(closure))).collect()
    }

    /// Whether a function's text, or a field of a type in its signature, names a dependency.
    pub fn leads_out(&self, function: BodyId) -> bool {
        let ((), touches) = self.declarations.trail.within(|| {
            for code in self.with_closures(function).into_iter().filter_map(|body| self.generic_code(body)) {
                code.body.locals[..=code.body.parameters].iter().for_each(|ty| _ = self.survey(ty, Walk::Sizes));
                // A plain path is resolved only when it is called.
                code.body.callees().flatten().for_each(|path| self.ask_for_crate_of(&path, function.0));
            }
        });
        touches.iter().any(|touch| matches!(touch, Touch::Crate(..)))
    }

    /// Each call in a function and its closures.
    pub fn callees(&self, function: &Instance) -> Vec<(Callee, Location)> {
        let mut found = Vec::new();
        for body in self.with_closures(function.body) {
            let Some(code) = self.code(&Instance { body, bindings: function.bindings.clone() }) else { continue };
            for block in &code.body.blocks {
                let Terminator::Call { callee, arguments, destination, .. } = &block.terminator else { continue };
                let parameters = arguments.iter().map(|it| operand_type(&code.body, it)).collect();
                let signature = Signature { parameters, result: code.body.place_type(destination) };
                let callee = self.callee(&operand_type(&code.body, callee), &signature);
                found.extend(callee.map(|callee| (callee, block.location.clone())));
            }
        }
        found
    }

    fn callee(&self, function: &Type, signature: &Signature) -> Option<Callee> {
        let path = function.argument(0);
        (matches!(function.head, Head::Function(_)) && !PLUMBING.contains(&&**path.segment()?)).then_some(())?;
        match self.target(function, signature) {
            Ok(Target::Code(instance)) if instance.body.0 != SPECS => Some(Callee::Code(instance.body)),
            Ok(Target::Spec(_, name)) => Some(Callee::Library(name.to_string())),
            Ok(Target::Foreign(name)) => Some(Callee::Library(name)),
            Err(miss) if miss.is_of_library() && !self.is_fatal(function) => Some(Callee::Library(library_name(&path))),
            _ => None,
        }
    }
}
