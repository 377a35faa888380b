//! Snapshots of expansions, and mangled input.

use std::{env, fs};

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::quote;

use crate::{automaton, design, finite, invocation};

const SAMPLES: [&str; 4] = ["automaton", "plain", "design", "finite"];

fn path(sample: &str, extension: &str) -> String {
    format!("{}/snapshots/{sample}.{extension}", env!("CARGO_MANIFEST_DIR"))
}

fn input(sample: &str) -> TokenStream {
    fs::read_to_string(path(sample, "in")).unwrap().parse().unwrap()
}

fn expand(sample: &str, input: TokenStream) -> TokenStream {
    match sample {
        "finite" => finite::derive(input),
        "design" => invocation::run(quote!([awb] [] #input), "design", design::declare),
        _ => invocation::run(quote!([awb] [] #input), "automaton", automaton::declare),
    }
}

/// `SNAPSHOTS=overwrite cargo test -p awb-macros` rewrites them.
#[test]
fn expansions_match_their_snapshots() {
    for sample in SAMPLES {
        let expansion = prettyplease::unparse(&syn::parse2(expand(sample, input(sample))).unwrap());
        assert!(!expansion.contains("compile_error"), "{expansion}");
        if env::var_os("SNAPSHOTS").is_some_and(|mode| mode == "overwrite") {
            fs::write(path(sample, "out"), &expansion).unwrap();
        }
        let expected = fs::read_to_string(path(sample, "out")).unwrap();
        assert!(expansion.lines().eq(expected.lines()), "`{sample}` now expands to:\n{expansion}");
    }
}

/// Drops, repeats or swaps a token, or cuts a list short, at a random depth.
fn mangle(tokens: TokenStream, random: &mut fastrand::Rng) -> TokenStream {
    let mut tokens: Vec<_> = tokens.into_iter().collect();
    let groups = (0..tokens.len()).filter(|&i| matches!(tokens[i], TokenTree::Group(_)));
    let Some(at) = random.choice(0..tokens.len()) else { return TokenStream::new() };
    match (random.choice(groups.collect::<Vec<_>>()), random.u8(..10)) {
        (Some(inner), 4..) => {
            let TokenTree::Group(group) = &tokens[inner] else { unreachable!() };
            tokens[inner] = Group::new(group.delimiter(), mangle(group.stream(), random)).into();
        }
        (_, 0) => tokens.truncate(at),
        (_, 1) => tokens.insert(at, tokens[random.usize(..tokens.len())].clone()),
        (_, 2) => tokens.swap(at, at / 2),
        _ => _ = tokens.remove(at),
    }
    tokens.into_iter().collect()
}

#[test]
fn mangled_input_still_expands_to_items() {
    let mut random = fastrand::Rng::with_seed(3);
    let rounds = env::var("ROUNDS").map_or(60, |rounds| rounds.parse().unwrap());
    for sample in SAMPLES {
        let whole = input(sample);
        for _ in 0..rounds {
            let input =
                (0..random.u8(1..3)).fold(whole.clone(), |input, _| mangle(input, &mut random));
            let output = expand(sample, input.clone());
            assert!(
                syn::parse2::<syn::File>(output.clone()).is_ok(),
                "{input}\nexpands to\n{output}"
            );
        }
    }
}

#[test]
fn every_prefix_of_a_body_keeps_the_declared_names() {
    let mut header: Vec<_> = input("plain").into_iter().collect();
    let Some(TokenTree::Group(body)) = header.pop() else { unreachable!() };
    let body: Vec<_> = body.stream().into_iter().collect();
    for typed in (0..body.len()).map(|len| &body[..len]) {
        let output = expand("plain", quote!(#(#header)* { #(#typed)* })).to_string();
        assert!(output.contains("struct Fork ") && output.contains("enum ForkState"), "{output}");
        assert!(
            output.matches("compile_error").count() <= 3,
            "one mistake and its two stubs: {output}"
        );
    }
}
