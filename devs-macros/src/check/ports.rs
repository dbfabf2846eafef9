//! Mistakes in a list of ports.

use crate::errors::Errors;
use crate::syntax::ports::Port;

/// Removes the ports that cannot have a variant of their own.
pub fn check_ports(ports: &mut Vec<Port>, errors: &mut Errors) {
    for port in std::mem::take(ports) {
        let (name, variant) = (&port.name, port.variant());
        let mistake = match ports.iter().find(|earlier| earlier.variant() == variant) {
            Some(earlier) if earlier.name == *name => {
                format!("duplicate port `{name}`; remove or rename one")
            }
            Some(earlier) => {
                format!(
                    "ports `{}` and `{name}` would both be the variant `{variant}`; rename one",
                    earlier.name
                )
            }
            None if variant == "Self" || !variant.starts_with(char::is_alphabetic) => {
                format!(
                    "a port cannot be called `{name}`, which gives no name for its variant; rename it"
                )
            }
            None => {
                ports.push(port);
                continue;
            }
        };
        errors.add(name, mistake);
    }
}
