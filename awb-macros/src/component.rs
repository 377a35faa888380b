//! Expands what automata and designs have in common: the type, its boundaries and `Component`.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::{Attribute, Expr, Lit, Meta};

use crate::header::{Header, Port, Signature};
use crate::invocation::Context;
use crate::tokens::{beside, cell, generated, name, text, type_text, ungrouped};

/// The most fields of a tuple that is `Boundaries`.
const TUPLE: usize = 12;

/// What differs between an automaton and a design.
pub struct Inside {
    /// Markdown for the type's page.
    pub docs: String,
    /// Items that only the expansion names.
    pub items: TokenStream,
    /// An expression of type `Kind`.
    pub kind: TokenStream,
}

pub fn expand(header: &Header, inside: Inside, context: &Context) -> TokenStream {
    let Header { attributes, visibility, name: ident, generics, signature, .. } = header;
    let (awb, title) = (&context.awb, name(ident));
    let (parameters, arguments, conditions) = generics.split_for_impl();
    let types = generics.type_params().map(|parameter| &parameter.ident);
    let [left, right] = signature.sides(awb, &|position| header.actions(position));
    let aliases = header.action_aliases(awb);
    let (named_struct, named_type, named_value) = named_boundaries(header, context);
    let ports = signature.ports.iter().enumerate().map(
        |(position, Port { name: ident, len, is_left, .. })| {
            let actions = header.actions(position);
            let (name, len) = (name(ident), optional(len.as_ref(), awb));
            quote!(#awb::Port::new::<#actions>(#name, #is_left, #len))
        },
    );
    let Inside { docs, items, kind } = inside;
    let docs = doc_lines(&format!("\n{}{docs}", signature.docs()));
    let summary = summary(attributes, &format!("The component `{title}`."));
    let blueprint = (context.errors.stub()).unwrap_or_else(
        || quote!(&#awb::Blueprint { name: #title, ports: Self::__AWB_PORTS, kind: #kind }),
    );
    let lints = header.lints();
    quote! {
        #(#attributes)*
        #summary
        #docs
        #visibility struct #ident #generics #conditions {
            __parameters: ::core::marker::PhantomData<fn() -> (#(#types,)*)>,
        }

        #lints
        const _: () = {
            #aliases
            #named_struct
            #items

            impl #parameters #ident #arguments #conditions {
                const __AWB_PORTS: &'static [#awb::Port] = &#awb::Port::numbered([#(#ports),*]);
            }

            #[automatically_derived]
            impl #parameters #awb::Component for #ident #arguments #conditions {
                type Left = #left;
                type Right = #right;
                type Named = #named_type;
                const BOUNDARIES: Self::Named = #named_value;
                const BLUEPRINT: &'static #awb::Blueprint = #blueprint;
            }
        };
    }
}

/// The struct behind `BOUNDARIES`, its type and its value.
fn named_boundaries(header: &Header, context: &Context) -> (TokenStream, TokenStream, TokenStream) {
    let Header { visibility, name: owner, generics, signature: Signature { ports }, .. } = header;
    let (awb, ident) = (&context.awb, context.unused_name(name(owner) + "Boundaries"));
    let title = ident.to_string();
    if ports.is_empty() {
        let item = quote! {
            #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)]
            #visibility struct #ident {}
        };
        return (item, quote!(#ident), quote!(#ident {}));
    }
    let (parameters, arguments, conditions) = generics.split_for_impl();
    let names: Vec<_> = ports.iter().map(|port| &port.name).collect();
    let titles = names.iter().map(|port| name(port));
    let types = ports.iter().map(|port| {
        let actions = &port.actions;
        port.each(quote!(#awb::Boundary<#owner #arguments, #actions>))
    });
    let values =
        (0..ports.len()).map(|position| header.signature.boundary(position, &quote!(Self), awb));
    let item = quote! {
        #visibility struct #ident #generics #conditions { #(pub #names: #types,)* }

        #[automatically_derived]
        impl #parameters ::core::marker::Copy for #ident #arguments #conditions {}

        #[automatically_derived]
        impl #parameters ::core::clone::Clone for #ident #arguments #conditions {
            fn clone(&self) -> Self { *self }
        }

        #[automatically_derived]
        impl #parameters ::core::fmt::Debug for #ident #arguments #conditions {
            fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                __f.debug_struct(#title) #(.field(#titles, &self.#names))* .finish()
            }
        }
    };
    (item, quote!(#ident #arguments), quote!(#ident { #(#names: #values,)* }))
}

impl Header {
    /// The attributes that set lint levels, which hold for the rules and statements too.
    pub fn lints(&self) -> TokenStream {
        let is_level = |attribute: &&Attribute| {
            ["allow", "warn", "deny"].iter().any(|level| attribute.path().is_ident(level))
        };
        self.attributes.iter().filter(is_level).map(ToTokens::to_token_stream).collect()
    }

    /// The action set of the port at `position`, for generated code that needs it to be `Finite`.
    ///
    /// If it is not, the alias is an error, about whose uses rustc says nothing more.
    pub fn actions(&self, position: usize) -> TokenStream {
        let actions = &self.signature.ports[position].actions;
        if self.is_generic(actions) {
            actions.to_token_stream()
        } else {
            format_ident!("__Actions{position}").into_token_stream()
        }
    }

    fn action_aliases(&self, awb: &TokenStream) -> TokenStream {
        let ports = self
            .signature
            .ports
            .iter()
            .enumerate()
            .filter(|(_, port)| !self.is_generic(&port.actions));
        let alias = |(position, Port { actions, .. }): (usize, &Port)| {
            let alias = self.actions(position);
            quote! {
                #[cfg(not(doc))]
                type #alias = <#actions as #awb::Checked<{ <#actions as #awb::Finite>::COUNT > 0 }>>::Type;
                #[cfg(doc)]
                type #alias = #actions;
            }
        };
        ports.map(alias).collect()
    }
}

impl Port {
    /// The type `one`, or an array of it.
    pub fn each(&self, one: TokenStream) -> TokenStream {
        match &self.len {
            Some(len) => quote!([#one; #len]),
            None => one,
        }
    }
}

impl Signature {
    /// The types of the left and right sides.
    pub fn sides(
        &self,
        awb: &TokenStream,
        actions: &dyn Fn(usize) -> TokenStream,
    ) -> [TokenStream; 2] {
        [true, false].map(|is_left| {
            let side = self.ports.iter().enumerate().filter(|(_, port)| port.is_left == is_left);
            let wire = |(position, port): (usize, &Port)| {
                let (wire, actions) = (beside(&port.name, quote!(#awb::Wire)), actions(position));
                port.each(quote_spanned!(generated(port.name.span())=> #wire<#actions>))
            };
            let mut wires: Vec<_> = side.map(wire).collect();
            while wires.len() > 1 {
                wires = wires.chunks(TUPLE).map(|wires| quote!((#(#wires,)*))).collect();
            }
            wires.pop().unwrap_or_else(|| quote!(()))
        })
    }

    /// A constant expression for the `Boundary` of `owner` at a port, or the array of them.
    pub fn boundary(&self, position: usize, owner: &TokenStream, awb: &TokenStream) -> TokenStream {
        let before = &self.ports[..position];
        let (singles, arrays) = (
            before.iter().filter(|port| port.len.is_none()).count(),
            before.iter().flat_map(|port| &port.len),
        );
        let first = quote!(#awb::radix::sum(&[#singles #(, #arrays)*]));
        let Port { actions, len, .. } = &self.ports[position];
        match len {
            Some(len) => quote!(#awb::Boundary::<#owner, #actions>::__array::<{ #len }>(#first)),
            None => quote!(#awb::Boundary::<#owner, #actions>::__new(#first)),
        }
    }

    fn docs(&self) -> String {
        if self.ports.is_empty() {
            return "# Boundaries\n\nNone: this is a closed system.\n\n".to_owned();
        }
        let row = |port: &Port| {
            let len = port.len.as_ref().map_or_else(String::new, |len| format!("[{}]", text(len)));
            let side = if port.is_left { "left" } else { "right" };
            let (boundary, actions) =
                (cell(&format!("{}{len}", name(&port.name))), cell(&type_text(&port.actions)));
            format!("| {boundary} | {side} | {actions} | {} |\n", remark(&port.docs))
        };
        let rows: String = self.ports.iter().map(row).collect();
        format!("# Boundaries\n\n| Boundary | Side | Actions | |\n|---|---|---|---|\n{rows}\n")
    }
}

/// An `Option` in the output.
pub fn optional(value: Option<impl ToTokens>, awb: &TokenStream) -> TokenStream {
    value.map_or_else(|| quote!(#awb::None), |value| quote!(#awb::Some(#value)))
}

/// A doc comment, unless the user wrote one.
pub fn summary(attributes: &[Attribute], text: &str) -> Option<TokenStream> {
    let is_comment = |attribute: &Attribute| matches!(&attribute.meta, Meta::NameValue(doc) if doc.path.is_ident("doc"));
    (!attributes.iter().any(is_comment)).then(|| doc_lines(text))
}

/// Indented as `///` is, since rustdoc removes only the indent that all lines share.
fn doc_lines(text: &str) -> TokenStream {
    let text = format!(" {}", text.replace('\n', "\n "));
    quote!(#[doc = #text])
}

/// Doc comments as one cell of a table.
pub fn remark(docs: &[Attribute]) -> String {
    let lines = docs.iter().filter_map(|attribute| {
        match ungrouped(&attribute.meta.require_name_value().ok()?.value) {
            Expr::Lit(syn::ExprLit { lit: Lit::Str(line), .. }) => Some(line.value()),
            _ => None,
        }
    });
    lines
        .collect::<Vec<_>>()
        .join(" ")
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
        .replace('|', "\\|")
}
