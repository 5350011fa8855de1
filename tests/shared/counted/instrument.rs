//! Rewrites a package so that it counts its calls and the rounds of its loops, and reports to the runtime.

use std::fs;
use std::path::Path;

use quote::{ToTokens, format_ident, quote};
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, FnArg, Item, Pat, Signature, Stmt, parse_quote};

use super::claims::{Atom, Claim};
use super::published::files_within;

pub fn package(folder: &Path, claims: &[Claim]) {
    for path in files_within(&folder.join("src")).iter().filter(|path| path.extension().is_some_and(|it| it == "rs")) {
        let mut file = syn::parse_file(&fs::read_to_string(path).unwrap()).unwrap();
        Counting { path, claims }.visit_file_mut(&mut file);
        fs::write(path, file.into_token_stream().to_string()).unwrap();
    }
}

struct Counting<'a> {
    path: &'a Path,
    claims: &'a [Claim],
}

impl Counting<'_> {
    fn function(&mut self, signature: &Signature, body: &mut Block) {
        if signature.constness.is_some() {
            return;
        }
        self.visit_block_mut(body);
        // The call is counted before its watch starts, since a bound leaves out the function's own call.
        let watch = self.watch(signature).unwrap_or_else(|| parse_quote!(let _call = runtime::Call::unwatched();));
        body.stmts.splice(..0, [step(), watch]);
    }

    /// Nothing, unless the function has a bound whose sizes can be named at its entry.
    fn watch(&self, signature: &Signature) -> Option<Stmt> {
        let line = signature.fn_token.span.start().line;
        let position = self.claims.iter().position(|claim| claim.file == self.path && claim.line == line)?;
        let claim = &self.claims[position];
        let sizes: Vec<Expr> = claim.atoms.iter().map(|atom| size(atom, signature)).collect::<Option<_>>()?;
        // What is passed in is free in a generic bound. Only a driver is sure to pass in nothing that counts, and not
        // even a driver as `self`.
        let start = match (claim.is_generic, signature.receiver()) {
            (false, _) => quote!(watched),
            (true, None) => quote!(watched_if_outermost),
            (true, Some(_)) => return None,
        };
        Some(parse_quote!(let _call = runtime::Call::#start(#position, &[#(#sizes),*]);))
    }
}

fn step() -> Stmt {
    parse_quote!(runtime::step();)
}

fn size(Atom { measure, path }: &Atom, signature: &Signature) -> Option<Expr> {
    let root = path.split('.').next()?;
    signature.inputs.iter().find(|parameter| match parameter {
        FnArg::Receiver(_) => root == "self",
        FnArg::Typed(typed) => matches!(&*typed.pat, Pat::Ident(binding) if binding.ident == root),
    })?;
    let method = match measure.as_deref() {
        None => format_ident!("integer"),
        Some("len") => format_ident!("length"),
        Some(_) => return None,
    };
    let place: Expr = syn::parse_str(path).ok()?;
    Some(parse_quote!(runtime::Probe(&#place).#method()))
}

impl VisitMut for Counting<'_> {
    fn visit_item_mut(&mut self, item: &mut Item) {
        match item {
            Item::Fn(function) => self.function(&function.sig, &mut function.block),
            // A size may be that of a field which another module keeps private.
            Item::Struct(declaration) => declaration.fields.iter_mut().for_each(|field| field.vis = parse_quote!(pub)),
            Item::Const(_) | Item::Static(_) => {}
            _ => visit_mut::visit_item_mut(self, item),
        }
    }

    fn visit_impl_item_mut(&mut self, item: &mut syn::ImplItem) {
        if let syn::ImplItem::Fn(function) = item {
            self.function(&function.sig, &mut function.block);
        }
    }

    fn visit_trait_item_mut(&mut self, item: &mut syn::TraitItem) {
        if let syn::TraitItem::Fn(syn::TraitItemFn { sig, default: Some(body), .. }) = item {
            self.function(sig, body);
        }
    }

    fn visit_expr_mut(&mut self, expression: &mut Expr) {
        visit_mut::visit_expr_mut(self, expression);
        match expression {
            Expr::ForLoop(syn::ExprForLoop { body, .. })
            | Expr::While(syn::ExprWhile { body, .. })
            | Expr::Loop(syn::ExprLoop { body, .. }) => body.stmts.insert(0, step()),
            Expr::Closure(syn::ExprClosure { body, .. }) => {
                let step = step();
                **body = parse_quote!({ #step (#body) });
            }
            _ => {}
        }
    }
}
