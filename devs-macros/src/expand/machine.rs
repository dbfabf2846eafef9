//! The output of `state_machine!`: a struct, the enum of its phases, and an `#[atomic]` impl.

mod behaviour;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::punctuated::Punctuated;
use syn::{Ident, Meta, Token};

use crate::errors::Errors;
use crate::expand::items::{documented, local, plain_derives};
use crate::names::same;
use crate::paths::{private, root};
use crate::syntax::network::machine::{Machine, Phase};
use crate::tidy::tidy;
use crate::tokens::replace_fields;

/// The struct and the phases. [`lower`] gives the rest.
pub fn expand(machine: &Machine) -> TokenStream {
    let (shell, table, root) = (&machine.shell, &machine.table, root());
    let (attrs, vis, name, generics) = (&shell.attrs, &shell.vis, &shell.name, &shell.generics);
    let (parameters, arguments, bounds) = generics.split_for_impl();
    let (phases, enumeration) = (phase_enum(machine), phases(machine));

    let lifetime = behaviour::lifetime(machine);

    let params = shell.params.iter().map(|param| (&param.attrs, &param.name, &param.ty, None));
    let variables =
        table.variables.iter().map(|it| (&it.attrs, &it.name, &it.ty, it.init.as_ref()));
    let fields: Vec<_> = params.chain(variables).collect();
    let names: Vec<_> = fields.iter().map(|&(_, name, ..)| name).collect();
    let locals = names.iter().map(|name| local(name));
    let declarations = fields.iter().map(|&(attrs, name, ty, _)| {
        let attrs = documented(attrs, "machine's", name);
        quote!(#attrs pub #name: #ty)
    });
    let given = fields.iter().filter(|(.., init)| init.is_none()).map(|&(_, name, ty, _)| {
        let name = local(name);
        quote!(#name: #ty)
    });
    let computed = fields.iter().filter_map(|&(_, name, ty, init)| {
        // Through a reference, so that an initialiser cannot move a field away.
        let init = replace_fields(init?.to_token_stream(), &|this, field| {
            let known = names.iter().any(|name| same(name, field)).then(|| local(field))?;
            Some(quote_spanned!(Span::mixed_site().located_at(this.span())=> (*&#known)))
        });
        let init = if table.incomplete { quote!(::core::unreachable!()) } else { init };
        let name = local(name);
        Some(quote!(let #name: #ty = #init;))
    });
    quote! {
        #enumeration

        #(#attrs)*
        #[allow(dead_code, private_interfaces, unreachable_pub, clippy::struct_field_names)]
        #vis struct #name #generics #bounds {
            #(#declarations,)*
            phase: #phases,
            remaining: #root::Span,
        }

        #[allow(dead_code, private_interfaces, unreachable_pub, unreachable_code, unused_parens, clippy::deref_addrof)]
        #[allow(clippy::new_without_default, clippy::too_many_arguments, clippy::missing_panics_doc)]
        impl #parameters #name #arguments #bounds {
            /// A machine in its first phase.
            #[must_use]
            pub fn new(#(#given),*) -> Self {
                #(#computed)*
                Self { #(#names: #locals,)* phase: ::core::default::Default::default(), remaining: #root::Span::INFINITY }
            }

            /// The current phase.
            #[must_use]
            pub fn phase(&self) -> #phases {
                self.phase
            }

            /// What was left of the phase's lifetime at the machine's last transition.
            #[must_use]
            pub fn remaining(&self) -> #root::Span {
                self.remaining
            }

            #lifetime
        }
    }
}

/// The machine as the input of `#[atomic]`. Only its flags can hold mistakes.
pub fn lower(machine: &Machine, errors: &mut Errors) -> Option<crate::syntax::atomic::Atomic> {
    let flags = machine.table.flags.clone();
    let mut atomic =
        crate::syntax::atomic::parse(flags.clone(), behaviour::expand(machine), errors)?;
    let arguments = &mut atomic.arguments;
    let has_ports = !arguments.inputs.is_empty()
        || !arguments.outputs.is_empty()
        || arguments.adopted.is_some();
    if arguments.feedthrough.take().is_some() || has_ports {
        errors.add(
            flags,
            "a state machine takes `random`, `requests` and `expose(…)`; its ports are sections",
        );
    }
    arguments.inputs.clone_from(&machine.shell.inputs);
    arguments.outputs.clone_from(&machine.shell.outputs);
    arguments.adopted.clone_from(&machine.shell.ports);
    arguments.states = Some(rows(machine));
    atomic.present = vec!["start", "time_advance", "output", "internal", "external"];
    Some(atomic)
}

fn phase_enum(machine: &Machine) -> Ident {
    format_ident!("{}Phase", machine.shell.name)
}

fn start(machine: &Machine) -> Option<usize> {
    let start = machine.shell.start.as_ref()?;
    machine.table.phases.iter().position(|phase| same(&phase.name, start))
}

fn phases(machine: &Machine) -> TokenStream {
    let (shell, name) = (&machine.shell, phase_enum(machine));
    let first = start(machine).unwrap_or(0);
    let variants =
        machine.table.phases.iter().enumerate().map(|(place, Phase { attrs, name, .. })| {
            let attrs = documented(attrs, "phase", name);
            let default = (place == first).then(|| quote!(#[default]));
            quote!(#attrs #default #name,)
        });
    let placeholder = machine.table.phases.is_empty().then(|| {
        quote!(
            #[default]
            Idle
        )
    });
    let derives = plain_derives();
    let serde = shell.attrs.iter().filter_map(|attr| serde_part(&attr.meta));
    let (vis, summary) = (&shell.vis, format!("A phase of `{}`.", shell.name.unraw()));
    quote! {
        #[doc = #summary]
        #derives
        #[derive(::core::default::Default)]
        #(#[#serde])*
        #vis enum #name { #(#variants)* #placeholder }
    }
}

/// What the enum needs of one of the struct's attributes for the struct to be saved.
fn serde_part(meta: &Meta) -> Option<TokenStream> {
    let list = meta.require_list().ok()?;
    let items = list.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated).ok()?;
    let is_named = |item: &&Meta, names: &[&str]| {
        item.path().segments.last().is_some_and(|last| names.iter().any(|name| last.ident == name))
    };
    let (path, mut items) = (&list.path, items.iter());
    let predicate = path.is_ident("cfg_attr").then(|| items.next()).flatten().into_iter();
    let kept: Vec<_> = match path.get_ident()?.to_string().as_str() {
        "cfg_attr" => items.filter_map(serde_part).collect(),
        "derive" => items
            .filter(|item| is_named(item, &["Serialize", "Deserialize"]))
            .map(Meta::to_token_stream)
            .collect(),
        _ => Vec::new(),
    };
    (!kept.is_empty()).then(|| quote!(#path(#(#predicate,)* #(#kept),*)))
}

/// The last three arguments of `rows::with_states`.
fn rows(machine: &Machine) -> TokenStream {
    let (private, phases) = (private(), &machine.table.phases);
    let names = phases.iter().map(|phase| phase.name.unraw().to_string());
    let start = match start(machine) {
        Some(start) => quote!(::core::option::Option::Some(#start)),
        None => quote!(::core::option::Option::None),
    };
    let mut transitions = Vec::new();
    for rule in &machine.table.rules {
        let to =
            rule.to.as_ref().and_then(|to| phases.iter().position(|phase| same(&phase.name, to)));
        for (from, phase) in phases.iter().enumerate().filter(|(_, phase)| rule.leaves(phase)) {
            let text = match rule.input {
                Some(_) => rule.text.clone(),
                None => {
                    format!("after {} {}", tidy(&phase.lifetime), rule.text).trim_end().to_owned()
                }
            };
            let to = to.unwrap_or(from);
            transitions.push(quote!(#private::rows::transition(#from, #to, #text)));
        }
    }
    quote!(&[#(#private::rows::state(#names, &[])),*], #start, &[#(#transitions),*])
}
