//! Tells a component's type from an expression, for `assert_deadlock_free!`.
//!
//! `macro_rules!` cannot: `Protocol` and `protocol` are both a type and both an expression to it.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;

/// The input is `$crate`, and then what the user wrote.
pub(crate) fn expand(input: TokenStream) -> TokenStream {
    let mut tokens = input.into_iter();
    let (awb, mut tokens) = (tokens.next(), Vec::from_iter(tokens));
    tokens.pop_if(|last| matches!(last, TokenTree::Punct(comma) if comma.as_char() == ','));
    let input = TokenStream::from_iter(tokens);
    if is_type(input.clone()) { quote!(<#input as #awb::Component>::system()) } else { input }
}

/// A type ends in `>`, or is a path whose last name is capitalised.
fn is_type(input: TokenStream) -> bool {
    let tokens = Vec::from_iter(input);
    let in_path = |token: &TokenTree| match token {
        TokenTree::Punct(punct) => punct.as_char() == ':',
        other => matches!(other, TokenTree::Ident(_)),
    };
    match &tokens[..] {
        // Another macro passed on a `$type` or an `$expression`.
        [TokenTree::Group(group)] if group.delimiter() == Delimiter::None => {
            is_type(group.stream())
        }
        [.., TokenTree::Punct(last)] => last.as_char() == '>',
        [path @ .., TokenTree::Ident(last)] => {
            path.iter().all(in_path) && last.to_string().starts_with(char::is_uppercase)
        }
        _ => false,
    }
}
