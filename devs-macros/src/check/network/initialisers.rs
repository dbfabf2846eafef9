//! What the initialisers that run in `new` may read.

use syn::{Error, Expr, Ident};

use super::Checker;
use crate::errors::suggest;
use crate::names::same;
use crate::tokens::uses_of_self;

impl Checker<'_> {
    pub(super) fn initialisers(&mut self) {
        for index in 0..self.network.components.len() {
            let uses = uses_of_self(&self.network.components[index].init);
            let fields: Vec<_> = uses.into_iter().filter_map(|[field, _]| field).collect();
            let mistakes = fields.iter().filter(|_| self.starts_present(index));
            let mistakes: Vec<_> =
                mistakes.filter_map(|field| self.unreadable(field, index)).collect();
            for mistake in mistakes {
                let stand_in = self.errors.stand_in(mistake);
                self.network.components[index].init = Some(Expr::Verbatim(stand_in));
            }
        }
    }

    fn starts_present(&self, component: usize) -> bool {
        let start = self.network.start.as_ref().and_then(|start| self.network.state_index(start));
        start.is_none_or(|start| self.network.is_present(component, start))
    }

    /// Why the initialiser of the component at `reader` cannot read `self.field`.
    fn unreadable(&self, field: &Ident, reader: usize) -> Option<Error> {
        let network = &*self.network;
        let (model, name) = (&network.name, &network.components[reader].name);
        let message = match network.component_index(field) {
            Some(read) if !self.starts_present(read) => {
                format!(
                    "`{field}` is absent from the start state, so the initialiser of `{name}` cannot read it"
                )
            }
            Some(read) if read < reader || network.components[read].init.is_none() => return None,
            Some(read) if read == reader => {
                format!("the initialiser of `{name}` cannot read `{name}` itself")
            }
            Some(_) => format!(
                "`{field}` is built after `{name}`, whose initialiser reads it; declare `{field}` first"
            ),
            None if network.params.iter().any(|param| same(&param.name, field)) => return None,
            None => {
                let params = network.params.iter().map(|param| &param.name);
                let others = network
                    .components
                    .iter()
                    .map(|component| &component.name)
                    .filter(|other| *other != name);
                let known: Vec<_> = params.chain(others).map(Ident::to_string).collect();
                let known: Vec<_> = known.iter().map(String::as_str).collect();
                format!(
                    "`{model}` has no param or component `{field}`; {}",
                    suggest(&field.to_string(), &known)
                )
            }
        };
        Some(Error::new(field.span(), message))
    }
}
