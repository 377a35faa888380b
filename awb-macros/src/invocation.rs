//! What `automaton!` and `design!` do alike around a declaration: the path to `awb`, and `cfg`.

use std::collections::HashSet;

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::{Attribute, Meta};

use crate::errors::Errors;
use crate::tokens::{is_braced, names, with_precedence};

/// What every stage of one declaration needs.
pub struct Context {
    /// The path of `awb::__private`.
    pub awb: TokenStream,
    pub errors: Errors,
    /// The names that the declaration uses.
    taken: HashSet<String>,
    /// Each `cfg` predicate whose value is known, without its spaces.
    decided: Vec<(String, bool)>,
    undecided: Option<TokenStream>,
}

/// Expands `[$crate] [(predicate) bool …] declaration …`.
///
/// A macro cannot evaluate `cfg`. So on meeting a new predicate it calls itself twice, under that
/// predicate and under its negation, and says which is which. Only one call survives.
pub fn run(
    input: TokenStream,
    kind: &str,
    declare: fn(TokenStream, &mut Context) -> TokenStream,
) -> TokenStream {
    let mut tokens = input.into_iter();
    let (Some(TokenTree::Group(root)), Some(TokenTree::Group(decided))) =
        (tokens.next(), tokens.next())
    else {
        let message = format!("use `awb::{kind}!`");
        return quote!(::core::compile_error!(#message););
    };
    let (root, decided) = (root.stream(), decided.stream());
    let expand = |declaration: TokenStream| {
        let mut context = Context::new(quote!(#root::__private), decided.clone());
        context.taken = names(declaration.clone());
        let output = declare(with_precedence(declaration.clone()), &mut context);
        let Context { awb, errors, undecided, .. } = context;
        let Some(predicate) = undecided else { return quote!(#errors #output) };
        let again = format_ident!("declare_{kind}");
        quote! {
            #[cfg(#predicate)]
            #awb::#again! { [#root] [#decided (#predicate) true] #declaration }
            #[cfg(not(#predicate))]
            #awb::#again! { [#root] [#decided (#predicate) false] #declaration }
        }
    };
    declarations(tokens.collect()).into_iter().map(expand).collect()
}

/// A declaration ends with its body: a block that is not a generic argument.
fn declarations(tokens: Vec<TokenTree>) -> Vec<TokenStream> {
    let continues = |token: &TokenTree, next: &TokenTree| match next {
        TokenTree::Punct(punct) => !is_braced(Some(token)) || punct.as_char() != '#',
        TokenTree::Group(group) if group.delimiter() != Delimiter::None => true,
        _ => !is_braced(Some(token)),
    };
    tokens.chunk_by(continues).map(|chunk| chunk.iter().cloned().collect()).collect()
}

fn key(predicate: TokenStream) -> String {
    let piece = |token| match token {
        TokenTree::Group(group) => format!("({})", key(group.stream())),
        other => other.to_string(),
    };
    predicate.into_iter().map(piece).collect::<Vec<_>>().join(" ")
}

impl Context {
    fn new(awb: TokenStream, decided: TokenStream) -> Self {
        let decided: Vec<_> = decided.into_iter().collect();
        let decided = decided
            .chunks_exact(2)
            .map(|pair| (key(pair[0].to_token_stream()), pair[1].to_string() == "true"));
        Self {
            awb,
            errors: Errors::default(),
            taken: HashSet::new(),
            decided: decided.collect(),
            undecided: None,
        }
    }

    /// A name for a helper type, which shadows nothing that the declaration uses.
    pub fn unused_name(&self, mut name: String) -> Ident {
        while self.taken.contains(&name) {
            name.push('_');
        }
        format_ident!("{name}")
    }

    /// Removes the `cfg` attributes, and tells whether they all hold.
    pub fn enabled(&mut self, attributes: &mut Vec<Attribute>) -> bool {
        let mut enabled = true;
        attributes.retain(|attribute| match &attribute.meta {
            Meta::List(list) if list.path.is_ident("cfg") => {
                let wanted = key(
                    Group::new(Delimiter::Parenthesis, list.tokens.clone()).into_token_stream()
                );
                match self.decided.iter().find(|(known, _)| *known == wanted) {
                    Some((_, holds)) => enabled &= holds,
                    None => _ = self.undecided.get_or_insert_with(|| list.tokens.clone()),
                }
                false
            }
            _ => true,
        });
        enabled
    }

    /// Like [`enabled`](Self::enabled), where no attribute but a doc comment has a place to go.
    pub fn enabled_plain(&mut self, attributes: &mut Vec<Attribute>) -> bool {
        let enabled = self.enabled(attributes);
        attributes.retain(|attribute| {
            let is_doc = attribute.path().is_ident("doc");
            if !is_doc {
                self.errors.add(attribute, "only doc comments and `#[cfg(…)]` can stand here");
            }
            is_doc
        });
        enabled
    }
}
