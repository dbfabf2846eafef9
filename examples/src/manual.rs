//! Compiles and runs the code blocks of the manual.

#[cfg(doctest)]
#[doc = include_str!("../../docs/coming-from.md")]
mod coming_from {}

#[cfg(doctest)]
#[doc = include_str!("../../docs/pictures.md")]
mod pictures {}

#[cfg(doctest)]
#[doc = include_str!("../../docs/hybrid.md")]
mod hybrid {}

#[cfg(doctest)]
#[doc = include_str!("../../docs/state-machines.md")]
mod state_machines {}

#[cfg(doctest)]
#[doc = include_str!("../../docs/command-line.md")]
mod command_line {}

#[cfg(doctest)]
#[doc = include_str!("../../docs/real-time.md")]
mod real_time {}

#[cfg(doctest)]
#[doc = include_str!("../../docs/federations.md")]
mod federations {}

#[cfg(doctest)]
#[doc = include_str!("../../docs/experiments.md")]
mod experiments {}

#[cfg(doctest)]
#[doc = include_str!("../../docs/tutorial.md")]
mod tutorial {}

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
mod readme {}

#[cfg(doctest)]
#[doc = include_str!("../../docs/language.md")]
mod language {}

#[cfg(doctest)]
#[doc = include_str!("../../docs/checkpoints.md")]
mod checkpoints {}
