//! A crate that was not read may re-export any trait, or have an alias for any type. So an impl whose heading names one
//! may be another than it seems, and is a reason to read that crate once it might matter.

use super::{Heading, Program};
use crate::front::rust::types::{Bindings, Head, Match, Type};

impl Program<'_> {
    /// Whether such an impl may be that of this trait for this type. If so, its crates are asked for.
    /// `is_shared` says that the impl that was found may cover types of other crates, under bounds that may fail.
    pub(super) fn may_have_unread_impl(&self, subject: &Type, of_trait: &Type, method: &str, is_shared: bool) -> bool {
        let may_be_it = |number: &usize| {
            let Heading { target, of_trait: Some(own) } = &self.headings[*number] else { return false };
            let is_passed = || matches!(subject.head, Head::Declared(..)) && target.has(&|it| it.head == subject.head);
            if own.head == of_trait.head {
                let is_alias = || target.head != subject.head && (is_shared || is_passed());
                return matches!(target.head, Head::Foreign(_)) && is_alias();
            }
            matches!(own.head, Head::Foreign(_))
                && (target.bind(subject, &mut Bindings::new()) == Match::Yes || target.head == subject.head)
                && (self.declarations.member(&self.declarations.impls[*number].members, method).is_some()
                    || own.bare() == of_trait.bare())
        };
        let found = self.foreign_impls.iter().copied().filter(may_be_it);
        !matches!(of_trait.head, Head::Foreign(_)) && found.inspect(|number| drop(self.heading(*number))).count() > 0
    }
}
