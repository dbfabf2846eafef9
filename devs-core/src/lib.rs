//! Discrete-event simulation in the DEVS formalism.
