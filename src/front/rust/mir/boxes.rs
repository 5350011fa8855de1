//! Puts `*` back where the compiler has lowered safe use of a `Box` to raw pointers, and undoes the lowering of `vec!`.

use rustc_hash::FxHashMap;

use super::{Body, Local, Mention, Operand, Place, Projection, Rvalue, Statement};
use crate::front::rust::types::{Type, is_standard};

fn is_library(ty: &Type, name: &str) -> bool {
    let (_, names) = ty.segments();
    names.len() == 3 && is_standard(&names[0]) && *names[2] == *name
}

fn is_field_of(projection: &Projection, names: &[&str]) -> bool {
    matches!(projection, Projection::Field(_, ty) if names.iter().any(|name| is_library(ty, name)))
}

/// The place that a temporary is a second name for. The compiler uses each right after it assigns it.
fn aliased(target: &Type, value: &Rvalue) -> Option<Place> {
    let (Rvalue::Use(Operand::Copy(place)) | Rvalue::Cast(Operand::Copy(place), ..)) = value else { return None };
    // No source can copy a `Box`, or name its fields.
    let unique = place.projections.iter().position(|projection| is_field_of(projection, &["Unique"]));
    let is_copied = is_library(target, "Box") && matches!(value, Rvalue::Use(_));
    let kept = unique.or(is_copied.then_some(place.projections.len()))?;
    Some(Place { local: place.local, projections: place.projections[..kept].to_vec() })
}

pub fn simplify(mut body: Body) -> Body {
    let mut aliases: FxHashMap<Local, Place> = FxHashMap::default();
    for block in &mut body.blocks {
        block.statements.retain(|(statement, _)| {
            let Statement::Assign(target, value) = statement else { return true };
            let alias = target.as_local().and_then(|local| Some((local, aliased(&body.locals[local], value)?)));
            let Some((local, place)) = alias.filter(|(local, _)| !aliases.contains_key(local)) else { return true };
            aliases.insert(local, place);
            false
        });
    }
    for block in &mut body.blocks {
        block.visit(&mut |mention| {
            let (Mention::Read(place) | Mention::Written(place)) = mention else { return };
            for _ in 0..aliases.len() {
                let Some(meant) = aliases.get(&place.local) else { break };
                place.local = meant.local;
                place.projections.splice(..0, meant.projections.iter().cloned());
            }
            // `vec!` writes its array through the private fields of a `MaybeUninit`.
            if let [Projection::Deref, first @ Projection::Field(1, _), .., Projection::Field(0, array)] =
                &place.projections[..]
                && is_field_of(first, &["ManuallyDrop"])
                && body.locals[place.local].generic_arguments().first().is_some_and(|it| is_library(it, "MaybeUninit"))
            {
                place.projections = vec![Projection::Deref, Projection::Field(0, array.clone())];
            }
        });
    }
    body
}
