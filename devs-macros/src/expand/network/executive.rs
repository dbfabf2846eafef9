//! The executive's typed handle on its network.

use proc_macro2::TokenStream;
use quote::quote;
use syn::spanned::Spanned;

use super::{Writer, run_field};
use crate::tokens::{replace_self, respan};

impl Writer<'_> {
    /// The executive's place, and those of the other components.
    fn managed(&self) -> Option<(usize, Vec<usize>)> {
        let executive = self.net.components.iter().position(|component| component.executive)?;
        Some((
            executive,
            (0..self.net.components.len()).filter(|&place| place != executive).collect(),
        ))
    }

    pub(super) fn executive(&self) -> TokenStream {
        let Self { root, private, ty, net, .. } = self;
        // Without an executive the handle is never made. It is still there, so that an `Executive`
        // written for this network by mistake gives one error, and not one for each use.
        let (used, places) = match self.managed() {
            Some((_, places)) => (true, places),
            None => (false, (0..net.components.len()).collect()),
        };
        let mut generics = net.generics.clone();
        generics.params.insert(0, syn::parse_quote!('__a));
        let (parameters, arguments, bounds) = generics.split_for_impl();
        let names = places.iter().map(|&place| &net.components[place].name);
        let runs: Vec<_> = places.iter().map(|&place| run_field(place)).collect();
        let types: Vec<_> = places.iter().map(|&place| self.part_type(place)).collect();
        let params: Vec<_> = net.params.iter().map(|param| &param.name).collect();
        let param_types: Vec<_> =
            net.params.iter().map(|param| replace_self(&param.ty, ty)).collect();
        let numbers = (0..params.len()).map(syn::Index::from);
        let fields = used.then(|| {
            quote! {
                #(#runs: (&'__a mut #types, &'__a mut <#types as #private::Component>::Run),)*
                site: &'__a #private::Site<'__a>,
            }
        });
        let edits = places.iter().zip(&runs).zip(&types).map(|((place, run), ty)| {
            if used {
                quote!(self.site.edit::<#ty>(#place, self.#run.0, self.#run.1))
            } else {
                quote!(loop {})
            }
        });
        let managed = quote!(type Handle<'__a> = __Handle #arguments where Self: '__a;);
        let managed = self.implement(&quote!(#private::Managed for), &managed);
        quote! {
            pub struct __Handle #parameters #bounds {
                #fields
                params: (#(&'__a #param_types,)*),
                network: ::core::marker::PhantomData<&'__a #ty>,
            }

            #[allow(missing_docs)]
            impl #parameters __Handle #arguments #bounds {
                #(
                    #[inline]
                    pub fn #names(&mut self) -> #root::Edit<'_, #types> {
                        #edits
                    }
                )*
                #(pub fn #params(&self) -> &'__a #param_types { self.params.#numbers })*
            }

            #managed
        }
    }

    pub(super) fn restructure(&self) -> Option<TokenStream> {
        let Self { private, net, .. } = self;
        let (executive, places) = self.managed()?;
        let names = places.iter().map(|&place| &net.components[place].name);
        let runs = places.iter().map(|&place| run_field(place));
        let params = net.params.iter().map(|param| &param.name);
        let own = &net.components[executive];
        let (name, ty) = (&own.name, respan(self.model_type(executive).clone(), own.ty.span()));
        let usize = quote!(::core::primitive::usize);
        Some(quote! {
            const EXECUTIVE: ::core::option::Option<#usize> = ::core::option::Option::Some(#executive);

            #[inline]
            fn restructure(&mut self, __parts: &mut Self::Parts, __site: &#private::Site<'_>) -> ::core::option::Option<#usize> {
                let __state = #private::Network::current_state(self);
                let __handle = __Handle {
                    #(#runs: (&mut self.#names, &mut __parts.#runs),)*
                    params: (#(&self.#params,)*),
                    site: __site,
                    network: ::core::marker::PhantomData,
                };
                #private::manage::<Self, #ty>(&mut self.#name, __handle, __site, __state)
            }
        })
    }
}
