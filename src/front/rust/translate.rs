//! From the compiler's texts to facts.

use super::{CrateText, Request, TranslatedFile};
use crate::facts::FileFacts;
use crate::front::files::read_text;

pub fn translate(crates: &[CrateText], request: &Request) -> Result<Vec<TranslatedFile>, String> {
    let file = |text: &CrateText| {
        let CrateText { name, edition, is_library, is_listed, base, root, mir, expanded } = text;
        let (path, Request { cost, trusted }) = (base.join(root), request);
        let imp = format!("// {name} {edition} {is_library} {is_listed} {cost} {trusted:?}\n{mir}\n{expanded}");
        Ok(TranslatedFile { text: read_text(&path)?, path, facts: FileFacts::default(), imp })
    };
    crates.iter().map(file).collect()
}
