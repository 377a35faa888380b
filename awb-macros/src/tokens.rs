//! Small jobs on tokens: names, spans, cutting into statements, and printing.

use std::collections::{HashMap, HashSet};

use proc_macro2::{Delimiter, Group, Ident, Literal, Punct, Spacing, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::Expr;
use syn::ext::IdentExt;

/// An identifier without its `r#`.
pub fn name(ident: &Ident) -> String {
    ident.unraw().to_string()
}

pub fn is_capitalised(ident: &Ident) -> bool {
    name(ident).starts_with(char::is_uppercase)
}

pub fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

/// Points at the user's token, but belongs to the macro, so that lints leave it alone.
pub fn generated(at: Span) -> Span {
    Span::call_site().located_at(at)
}

/// Moves generated tokens to the user's, so that rustc's labels on them do not cover the whole macro.
pub fn beside(at: impl ToTokens, tokens: TokenStream) -> TokenStream {
    fn relocated(tokens: TokenStream, at: Span) -> TokenStream {
        let relocate = |mut token: TokenTree| {
            let span = token.span().located_at(at);
            if let TokenTree::Group(group) = &token {
                token = Group::new(group.delimiter(), relocated(group.stream(), at)).into();
            }
            token.set_span(span);
            token
        };
        tokens.into_iter().map(relocate).collect()
    }
    relocated(tokens, extent(at).0)
}

/// Puts parentheses round each `$expr` of a `macro_rules!` that has an operator.
///
/// Rustc ignores the invisible group once it has passed through a procedural macro, and would
/// read `2 * $sum` as `2 * a + b`.
pub fn with_precedence(tokens: TokenStream) -> TokenStream {
    fn has_invisible(tokens: TokenStream) -> bool {
        tokens.into_iter().any(|token| match token {
            TokenTree::Group(group) => {
                group.delimiter() == Delimiter::None || has_invisible(group.stream())
            }
            _ => false,
        })
    }
    let protect = |token| {
        let TokenTree::Group(group) = token else { return token };
        let (mut delimiter, mut span) = (group.delimiter(), group.span());
        if delimiter != Delimiter::None && !has_invisible(group.stream()) {
            return group.into();
        }
        let inside = with_precedence(group.stream());
        if delimiter == Delimiter::None
            && let Ok(
                Expr::Binary(_)
                | Expr::Unary(_)
                | Expr::Cast(_)
                | Expr::Range(_)
                | Expr::Closure(_),
            ) = syn::parse2(inside.clone())
        {
            (delimiter, span) = (Delimiter::Parenthesis, generated(span));
        }
        let mut group = Group::new(delimiter, inside);
        group.set_span(span);
        group.into()
    };
    tokens.into_iter().map(protect).collect()
}

/// The name of every identifier, at any depth.
pub fn names(tokens: TokenStream) -> HashSet<String> {
    let (mut names, mut open) = (HashSet::new(), vec![tokens]);
    while let Some(tokens) = open.pop() {
        for token in tokens {
            match token {
                TokenTree::Ident(ident) => _ = names.insert(name(&ident)),
                TokenTree::Group(group) => open.push(group.stream()),
                _ => {}
            }
        }
    }
    names
}

/// The spans of the first and last tokens. Stable Rust cannot join them into one.
pub fn extent(tokens: impl ToTokens) -> (Span, Span) {
    let mut spans = tokens.into_token_stream().into_iter().map(|token| token.span());
    let first = spans.next().unwrap_or_else(Span::call_site);
    (first, spans.last().unwrap_or(first))
}

/// A panic in a constant, which rustc reports under these spans.
pub fn panic_at((first, last): (Span, Span), message: &TokenStream) -> TokenStream {
    let (format, mut panic) = (quote!("{}"), quote_spanned!(first=> ::core::panic!));
    panic.extend(quote_spanned!(last=> (#format, #message)));
    panic
}

/// Looks through the invisible group around a `macro_rules!` argument.
pub fn ungrouped(mut expr: &Expr) -> &Expr {
    while let Expr::Group(group) = expr {
        expr = &group.expr;
    }
    expr
}

/// Drops parentheses that help the reader of a rule, but would draw a warning in the output.
pub fn unparenthesised(expr: &Expr) -> &Expr {
    match ungrouped(expr) {
        Expr::Paren(paren) => unparenthesised(&paren.expr),
        other => other,
    }
}

/// The identifier, if the expression is nothing more.
pub fn bare_name(expr: &Expr) -> Option<&Ident> {
    match ungrouped(expr) {
        Expr::Path(path) if path.qself.is_none() => path.path.get_ident(),
        _ => None,
    }
}

/// Whether an identifier at any depth passes the test.
pub fn mentions(tokens: impl ToTokens, test: &dyn Fn(&Ident) -> bool) -> bool {
    tokens.into_token_stream().into_iter().any(|token| match token {
        TokenTree::Ident(ident) => test(&ident),
        TokenTree::Group(group) => mentions(group.stream(), test),
        _ => false,
    })
}

pub fn is_punct(token: Option<&TokenTree>, punct: char) -> bool {
    matches!(token, Some(TokenTree::Punct(found)) if found.as_char() == punct)
}

pub fn is_word(token: Option<&TokenTree>, word: &str) -> bool {
    matches!(token, Some(TokenTree::Ident(found)) if found == word)
}

pub fn is_braced(token: Option<&TokenTree>) -> bool {
    matches!(token, Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace)
}

/// Cuts a body into statements, so that a mistake in one does not hide the others.
///
/// A statement ends at a `;`, or at a block for which `ends(statement without attributes, next
/// token)` holds. Each comes back with a `;`, at which an unexpected end is then reported.
pub fn statements(
    body: TokenStream,
    ends: fn(&[TokenTree], Option<&TokenTree>) -> bool,
) -> Vec<TokenStream> {
    let tokens: Vec<_> = body.into_iter().collect();
    let (mut statements, mut start) = (Vec::new(), 0);
    for (position, token) in tokens.iter().enumerate() {
        let (statement, next) = (&tokens[start..=position], tokens.get(position + 1));
        let has_semicolon = is_punct(Some(token), ';');
        if !(has_semicolon
            || next.is_none()
            || is_braced(Some(token)) && ends(without_attributes(statement), next))
        {
            continue;
        }
        start = position + 1;
        let mut semicolon = Punct::new(';', Spacing::Alone);
        semicolon.set_span(token.span());
        let words = &statement[..statement.len() - usize::from(has_semicolon)];
        if !words.is_empty() {
            statements.push(words.iter().cloned().chain([semicolon.into()]).collect());
        }
    }
    statements
}

fn without_attributes(mut tokens: &[TokenTree]) -> &[TokenTree] {
    while tokens.len() > 2 && is_punct(tokens.first(), '#') {
        tokens = &tokens[2..];
    }
    tokens
}

/// The tokens as a person would space them, for documentation.
pub fn text(tokens: impl ToTokens) -> String {
    let spaced = spaced(tokens.into_token_stream());
    [
        (" ,", ","),
        (" ;", ";"),
        (" :: ", "::"),
        (" . ", "."),
        (" ..= ", "..="),
        (" .. ", ".."),
        (" : ", ": "),
        ("! ", "!"),
    ]
    .iter()
    .fold(spaced, |text, (loose, tight)| text.replace(loose, tight))
}

/// Like [`text`], for a type, where `<` and `>` are brackets.
pub fn type_text(tokens: impl ToTokens) -> String {
    text(tokens).replace(" < ", "<").replace(" >", ">")
}

fn spaced(tokens: TokenStream) -> String {
    let (mut text, mut glued, mut callable) = (String::new(), true, false);
    for token in tokens {
        let (piece, is_arguments) = match &token {
            TokenTree::Group(group) => match (group.delimiter(), spaced(group.stream())) {
                (Delimiter::Parenthesis, inner) => (format!("({inner})"), true),
                (Delimiter::Bracket, inner) => (format!("[{inner}]"), true),
                (Delimiter::Brace, inner) => (format!("{{ {inner} }}"), false),
                (Delimiter::None, inner) => (inner, false),
            },
            other => (other.to_string(), false),
        };
        if !(glued || callable && is_arguments) {
            text.push(' ');
        }
        text.push_str(&piece);
        glued = matches!(&token, TokenTree::Punct(punct) if punct.spacing() == Spacing::Joint);
        callable = !matches!(token, TokenTree::Punct(_))
            && !matches!(piece.as_str(), "if" | "in" | "match");
    }
    text
}

/// Text as code in a cell of a Markdown table.
pub fn cell(text: &str) -> String {
    let text = text.replace('|', "\\|").replace(['\n', '\r'], " ");
    let fence = "`".repeat(1 + text.matches('`').count());
    if text.is_empty() { text } else { format!("{fence} {text} {fence}") }
}

/// Numbers things by their text, in order of first appearance.
#[derive(Default)]
pub struct Numbering(HashMap<String, usize>);

impl Numbering {
    /// The number, and whether it is new.
    pub fn number(&mut self, text: String) -> (usize, bool) {
        let next = self.0.len();
        let number = *self.0.entry(text).or_insert(next);
        (number, number == next)
    }
}
