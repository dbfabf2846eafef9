//! The network as a model, with its `const` tables.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::Expr;
use syn::ext::IdentExt;

use super::Writer;
use crate::expand::items::{doc, port_id};
use crate::patterns::matches_all;
use crate::syntax::network::{Cause, Coupling, Target};
use crate::tidy::tidy;

fn optional(value: Option<impl ToTokens>) -> TokenStream {
    value.map_or(
        quote!(::core::option::Option::None),
        |value| quote!(::core::option::Option::Some(#value)),
    )
}

pub fn literal(index: &impl ToTokens) -> Option<u64> {
    syn::parse2::<syn::LitInt>(index.to_token_stream()).ok()?.base10_parse().ok()
}

impl Writer<'_> {
    /// Room for the search for cycles.
    pub(super) fn room(&self) -> usize {
        let rows: usize =
            self.net.couplings.iter().map(|coupling| coupling.targets.len().max(1)).sum();
        rows.max(self.net.components.len()) + 1
    }

    pub(super) fn model(&self) -> TokenStream {
        let Self { root, private, net, .. } = self;
        let interface = net.ports.as_ref().map_or(quote!(Self), ToTokens::to_token_stream);
        let of_parts = |item: TokenStream, recursive: TokenStream| -> Vec<_> {
            let of = |place| match (self.is_recursive(place), self.model_type(place)) {
                (true, _) => recursive.clone(),
                (false, ty) => quote!(<#ty as #private::Component>::#item),
            };
            (0..net.components.len()).map(of).collect()
        };
        let needs = of_parts(quote!(NEEDS), quote!(#private::Needs::ALL));
        let flows = of_parts(quote!(FLOW), quote!(&#private::Flow::NONE));
        let timers =
            net.transitions.iter().any(|transition| matches!(transition.cause, Cause::After(_)));
        let (inputs, outputs) = (self.routed(None, false), self.targeted(None));
        let (room, pairs, table) = (self.room(), inputs.len() * outputs.len(), self.table());
        let own = quote!(<Self as #private::Component>);
        let component = quote! {
            type Interface = #interface;
            type Index = ();
            type Run = #private::NetworkRun<Self>;

            const TABLE: &'static #root::table::ModelInfo = &#table;
            const NEEDS: #private::Needs =
                #private::Needs::any(&[#private::Needs { timers: #timers, bulk: 1, ..#private::Needs::NONE }, #(#needs),*]);
            #[allow(long_running_const_eval)]
            const FLOW: &'static #private::Flow =
                &#private::Flow::network(#own::TABLE, Self::__FLOWS, Self::__FEEDS);
        };
        let flow = quote! {
            const __FLOWS: &'static [&'static #private::Flow] = &[#(#flows),*];
            #[allow(long_running_const_eval)]
            const __FEEDS: &'static [(::core::primitive::u64, ::core::primitive::u64)] =
                &#private::Flow::pairs::<#room, #pairs>(#own::TABLE, Self::__FLOWS);
        };
        let model = self.implement(&quote!(#root::Model for), &quote!(type Ports = #interface;));
        let (component, flow) = (
            self.implement(&quote!(#private::Component for), &component),
            self.implement(&quote!(), &flow),
        );
        quote!(#model #component #flow)
    }

    fn table(&self) -> TokenStream {
        let Self { root, private, net, .. } = self;
        let (name, doc, classic) = (net.name.unraw().to_string(), doc(&net.attrs), net.classic);
        let kind = if classic { quote!(ClassicNetwork) } else { quote!(Network) };
        let components = net.components.iter().zip(0u32..).map(|(component, place)| {
            let role = match component {
                _ if component.executive => quote!(Executive),
                _ if component.park => quote!(Parked),
                _ if component.variable => quote!(Variable),
                _ => quote!(Fixed),
            };
            let (ty, name, written) = (self.model_type(place as usize), component.name.unraw().to_string(), tidy(&component.ty));
            quote!(#private::rows::component::<#ty>(#place, #name, #written, #root::table::Role::#role, #classic))
        });
        let couplings = net.couplings.iter().flat_map(|coupling| {
            let discard = coupling.targets.is_empty().then_some(None);
            coupling
                .targets
                .iter()
                .map(Some)
                .chain(discard)
                .map(|target| self.coupling_row(coupling, target))
        });
        let states = net.states.iter().map(|state| {
            let mut listed = vec![false; net.components.len()];
            for place in state.components.iter().filter_map(|name| net.component_index(name)) {
                listed[place] = true;
            }
            let places = (0..listed.len()).filter(|&place| listed[place]);
            let name = state.name.unraw().to_string();
            quote!(#private::rows::state(#name, &[#(#places),*]))
        });
        let transitions = self.transition_rows.iter().copied().map(|(at, from)| {
            let (to, text) = (self.state_of(&net.transitions[at].to), &net.transitions[at].text);
            quote!(#private::rows::transition(#from, #to, #text))
        });
        let start = optional(net.start.as_ref().map(|start| self.state_of(start)));
        quote! {
            #private::rows::with_states(
                #private::rows::with_parts(
                    #private::rows::leaf::<<Self as #private::Component>::Interface>(#name, #doc, #root::table::ModelKind::#kind),
                    const { &[#(#components),*] },
                    const { &[#(#couplings),*] },
                ),
                const { &[#(#states),*] },
                #start,
                const { &[#(#transitions),*] },
            )
        }
    }

    fn coupling_row(&self, coupling: &Coupling, target: Option<&Target>) -> TokenStream {
        let Self { root, private, .. } = self;
        let end = |component: Option<usize>,
                   port: Option<&Ident>,
                   index: Option<TokenStream>,
                   all: bool| {
            let (component, port) =
                (optional(component), port.map_or("*".to_string(), Ident::to_string));
            let reach = match index.as_ref().and_then(literal) {
                Some(one) => quote!(One(#one)),
                None if all => quote!(All),
                None => quote!(Computed),
            };
            let (id, index) = (port_id(&port), tidy(&index));
            quote!(#private::rows::end(#component, #port, #id, #index, #private::Reach::#reach))
        };
        let source = &coupling.source;
        let any = source.index.as_ref().is_none_or(matches_all);
        let from = end(
            source.component,
            source.port.as_ref(),
            source.index.as_ref().map(ToTokens::to_token_stream),
            any,
        );
        let to = optional(target.map(|target| {
            let is_full = |index: &Expr| matches!(index, Expr::Range(range) if range.start.is_none() && range.end.is_none());
            let index = target.index.as_ref();
            end(target.component, Some(&target.port), index.map(ToTokens::to_token_stream), index.is_none_or(is_full))
        }));
        let kind = match (source.component, target.map(|target| target.component)) {
            (_, None) => "Discard",
            _ if coupling.observe => "Observe",
            (None, _) => "Input",
            (_, Some(None)) => "Output",
            _ => "Internal",
        };
        let (kind, state, text) =
            (Ident::new(kind, Span::call_site()), optional(coupling.state), &coupling.text);
        let conditional =
            coupling.guard.is_some() || !source.pattern.as_ref().is_none_or(matches_all);
        quote!(#private::rows::coupling(#root::table::CouplingKind::#kind, #from, #to, #state, #conditional, #text))
    }
}
