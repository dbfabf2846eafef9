//! The run states of the components, and the way from a place to a component.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::routing::route_method;
use super::{Writer, run_field};

/// Up to this many components the runtime unrolls its loops; above, it keeps a schedule.
const MOST_UNROLLED: usize = 16;

impl Writer<'_> {
    pub(super) fn wiring(&self) -> TokenStream {
        let Self { root, private, ty, net, .. } = self;
        let (parameters, arguments, bounds) = net.generics.split_for_impl();
        let places: Vec<_> = (0..net.components.len()).collect();
        let names: Vec<_> = net.components.iter().map(|component| &component.name).collect();
        let runs: Vec<_> = places.iter().map(|&place| run_field(place)).collect();
        let types: Vec<_> = places.iter().map(|&place| self.part_type(place)).collect();
        let routes = places.iter().map(|&place| route_method(place));
        let emits = places.iter().map(|&place| {
            if self.is_recursive(place) { quote!(emit_recursive) } else { quote!(emit) }
        });
        let (slots, slot_types): (Vec<_>, Vec<_>) = self.trigger_slots().into_iter().unzip();

        let len = places.len();
        let flag = |set| if set { quote!(#private::Yes) } else { quote!(#private::No) };
        let executive = net.components.iter().position(|component| component.executive);
        let (wide, dynamic) =
            (flag(len > MOST_UNROLLED), flag(executive.is_some() || !net.states.is_empty()));
        let inline = if len > MOST_UNROLLED {
            quote!(#[inline])
        } else {
            quote!(#[cfg_attr(not(debug_assertions), inline(always))])
        };
        // A type cannot depend on the value of a generic `const`.
        let needs = match self.is_generic(ty) {
            true => quote!(#private::Needs::NONE),
            false => quote!(<#ty as #private::Component>::NEEDS),
        };
        let usize = quote!(::core::primitive::usize);
        let receive =
            self.routing_method(&format_ident!("receive"), &quote!(__message: #root::Input<Self>));
        let inputs = self.route_body(None);
        let (states, select, restructure, checks) =
            (self.states(), self.select(), self.restructure(), self.late_checks());
        let reads_continuous = self.reads_continuous();
        let allows_loop = net.allow_algebraic_loop;
        let network = quote! {
            type Parts = __Parts #arguments;
            type Wide = #wide;
            type Dynamic = #dynamic;
            type Exit = #private::CompiledOnce<{ #needs.is_compiled_once() }>;

            const LEN: #usize = #len;
            const ALLOWS_LOOP: ::core::primitive::bool = #allows_loop;
            #reads_continuous

            #inline
            fn status(__parts: &Self::Parts, __place: #usize) -> #private::Status {
                match __place {
                    #(#places => #private::Run::<#types>::status(&__parts.#runs),)*
                    _ => ::core::unreachable!(),
                }
            }

            #inline
            fn emit<__K: #private::Cause, __S: ::core::ops::Fn((), #root::Output<Self>), const __PLAIN: ::core::primitive::bool>(
                &self,
                __net: &#private::Net<'_, Self, __S, __PLAIN>,
                __place: #usize,
                __cause: __K,
            ) {
                match __place {
                    #(#places => __net.#emits::<#types, __K>(
                        self, (#places, &self.#names, &__net.run.parts.#runs), __cause, Self::#routes::<__S, __PLAIN>,
                    ),)*
                    _ => ::core::unreachable!(),
                }
            }

            #inline
            fn write<__O: #private::Write>(&mut self, __parts: &mut Self::Parts, __place: #usize, __op: __O) -> __O::Out {
                match __place {
                    #(#places => __op.apply::<#types>(&mut self.#names, &mut __parts.#runs),)*
                    _ => ::core::unreachable!(),
                }
            }

            #receive { let __index = (); #inputs }
            #states #select #restructure #checks
        };
        let network = self.implement(&quote!(#private::Network for), &network);
        quote! {
            pub struct __Parts #parameters #bounds {
                #(#runs: <#types as #private::Component>::Run,)*
                #(#slots: #slot_types,)*
                network: ::core::marker::PhantomData<fn() -> #ty>,
            }

            impl #parameters ::core::default::Default for __Parts #arguments #bounds {
                fn default() -> Self {
                    Self {
                        #(#runs: ::core::default::Default::default(),)*
                        #(#slots: ::core::default::Default::default(),)*
                        network: ::core::marker::PhantomData,
                    }
                }
            }

            #network
        }
    }
}
