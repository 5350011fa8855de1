//! What lies within a type, as far as its sizes, a drop, a clone or a comparison reach.

use rustc_hash::FxHashSet;

use super::{Form, Program};
use crate::front::rust::types::{Head, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Walk {
    Sizes,
    Drop,
    Clone,
    Compare,
    Hash,
    Debug,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Survey {
    /// How deeply collections nest, up to [`LEVELS`]. A drop counts only those that are walked.
    pub levels: u8,
    pub has_integer: bool,
    pub has_signed: bool,
    pub has_box: bool,
    pub has_collection: bool,
    pub has_table: bool,
    pub has_mutable: bool,
    /// What can be written through a `&`.
    pub has_cell: bool,
    /// A type parameter.
    pub has_abstract: bool,
    /// What may be a `Drain` or a `PeekMut`, which leaves its collection in another state if it is leaked.
    pub has_guard: bool,
    /// The walk runs an impl that was written by hand, or meets a type that is not known.
    pub is_custom: bool,
    /// The type lies within itself.
    pub is_recursive: bool,
}

/// No size tells deeper levels apart.
const LEVELS: u8 = 3;
/// A type can have endlessly many others within it.
const MOST_TYPES: usize = 3_000;

impl Survey {
    /// Whether the walk runs only code of the standard library and derived impls, and so costs what it visits.
    pub fn is_plain(self) -> bool {
        !self.is_custom
    }

    /// Whether it is numbers, and no more than a fixed count of them.
    pub fn is_inert(self) -> bool {
        !(self.is_custom
            || self.has_abstract
            || self.has_collection
            || self.has_box
            || self.has_mutable
            || self.is_recursive)
    }

    /// Of the walk of the sizes: whether nothing can be written through a copy of it.
    pub fn is_frozen(self) -> bool {
        !self.has_mutable && !self.has_cell
    }

    /// Of the walk of a drop.
    pub fn needs_drop(self) -> bool {
        self.is_custom || self.has_abstract || self.has_collection || self.has_box
    }
}

impl Walk {
    fn traits(self) -> &'static [&'static str] {
        match self {
            Walk::Sizes => &[],
            Walk::Drop => &["Drop"],
            Walk::Clone => &["Clone"],
            Walk::Compare => &["PartialEq", "PartialOrd", "Ord"],
            Walk::Hash => &["Hash", "PartialEq"],
            Walk::Debug => &["Debug"],
        }
    }
}

impl Program<'_> {
    pub fn survey(&self, ty: &Type, walk: Walk) -> Survey {
        self.cached(&self.surveys, &(ty.clone(), walk), || {
            let (mut survey, mut seen, mut open) = (Survey::default(), FxHashSet::default(), vec![(ty.clone(), 0)]);
            while let Some((part, level)) = open.pop() {
                survey.is_recursive |= part == *ty && !seen.is_empty();
                if seen.len() >= MOST_TYPES {
                    (survey.is_custom, survey.is_recursive, survey.levels) = (true, true, LEVELS);
                    (survey.has_integer, survey.has_signed, survey.has_box) = (true, true, true);
                    (survey.has_mutable, survey.has_cell) = (true, true);
                    break;
                }
                if seen.insert((part.clone(), level)) {
                    open.extend(self.visit(&part, level, walk, &mut survey));
                }
            }
            survey
        })
    }

    /// Notes what one type is, and gives its parts with their levels.
    fn visit(&self, ty: &Type, level: u8, walk: Walk, survey: &mut Survey) -> Vec<(Type, u8)> {
        let shape = self.shape(ty);
        // A crate can give a reference to its own type an impl, or a box of it.
        let is_pointer = matches!(ty.head, Head::Shared | Head::Mutable) || ty.is_box();
        let has_impls = matches!(ty.head, Head::Declared(..))
            || is_pointer && walk != Walk::Drop && ty.has(&|it| matches!(it.head, Head::Declared(..)));
        survey.is_custom |= has_impls && walk.traits().iter().any(|name| self.has_own_impl(ty, name));
        survey.has_guard |=
            self.is_of_specs(ty) && matches!(&*ty.bare(), "Items" | "PeekMut") || ty.head == Head::Dynamic;
        survey.has_cell |= self.is_of_specs(ty)
            && matches!(&ty.head, Head::Declared(_, name) if name.ends_with("Cell") || name.starts_with("Atomic"));
        if walk == Walk::Drop {
            let is_owned = ty.is_box() || matches!(shape.form, Form::Collection { .. }) && ty.head != Head::Array;
            if is_owned || ty.is_abstract() || survey.is_custom {
                survey.levels = survey.levels.max(level);
            }
            if self.is_of_specs(ty) && matches!(&*ty.bare(), "ManuallyDrop" | "MaybeUninit") {
                return Vec::new();
            }
        }
        match &shape.form {
            Form::Number(_) => {
                survey.has_integer |= ty.integer().is_some();
                survey.has_signed |= ty.integer().is_some_and(|integer| integer.is_signed());
            }
            Form::Collection { element } => {
                let (level, is_linked) = (LEVELS.min(level + 1), self.has_marker(ty, "Linked"));
                survey.has_collection |= walk != Walk::Drop || ty.head != Head::Array;
                survey.has_table |= self.has_marker(ty, "Hashed");
                survey.levels = survey.levels.max(if walk == Walk::Drop && !is_linked { 0 } else { level });
                return vec![(element.clone(), level)];
            }
            Form::Shared(target) if !matches!(walk, Walk::Drop | Walk::Clone) => {
                // No size counts the links of a list of `&`.
                survey.is_custom |= walk != Walk::Sizes && self.survey(ty, Walk::Sizes).is_recursive;
                return vec![(target.clone(), level)];
            }
            Form::Shared(_) => {}
            // No size follows a `&mut` that is held within a value, since a write through it would not show.
            Form::Mutable(_) => {
                survey.has_mutable = true;
                survey.is_custom |= walk != Walk::Drop;
            }
            Form::Record | Form::Choice => {
                survey.has_box |= ty.is_box();
                return shape.field_types().map(|field| (field.clone(), level)).collect();
            }
            Form::Opaque if ty.is_abstract() => survey.has_abstract = true,
            Form::Opaque => {
                let is_formatting = ty.is_formatting() && matches!(walk, Walk::Drop | Walk::Clone);
                survey.is_custom |= !is_formatting
                    && !matches!(ty.head, Head::Float(_) | Head::Never | Head::Raw | Head::FunctionPointer);
            }
        }
        Vec::new()
    }
}
