//! Whether a network's code is merged into its parent's.
//!
//! A network's outputs go to a closure of its parent's. With that closure's own type, the network is
//! compiled anew for each path that leads to it, and routing folds away across the levels. With a
//! `dyn` it is compiled once, which keeps the build time of a large model linear in its source.
//!
//! The choice is a type, since the compiler also explores the dead branch of an `if const`.

use super::{Network, NetworkRun};
use crate::model::Output;
use crate::run::{At, Cause};

pub trait Exit {
    fn emit<N: Network, K: Cause, const PLAIN: bool>(
        run: &NetworkRun<N>,
        model: &N,
        cause: K,
        at: &At<PLAIN>,
        out: &impl Fn((), Output<N>),
    );

    /// Runs the network's transition.
    fn call(transition: impl FnOnce());
}

pub struct CompiledOnce<const ONCE: bool>;

impl Exit for CompiledOnce<false> {
    #[inline(always)]
    fn emit<N: Network, K: Cause, const PLAIN: bool>(
        run: &NetworkRun<N>,
        model: &N,
        cause: K,
        at: &At<PLAIN>,
        out: &impl Fn((), Output<N>),
    ) {
        run.ask(model, cause, at, out);
    }

    #[inline(always)]
    fn call(transition: impl FnOnce()) {
        transition();
    }
}

impl Exit for CompiledOnce<true> {
    #[inline(always)]
    fn emit<N: Network, K: Cause, const PLAIN: bool>(
        run: &NetworkRun<N>,
        model: &N,
        cause: K,
        at: &At<PLAIN>,
        out: &impl Fn((), Output<N>),
    ) {
        #[inline(never)]
        fn once<N: Network, K: Cause, const PLAIN: bool>(
            run: &NetworkRun<N>,
            model: &N,
            cause: K,
            at: &At<PLAIN>,
            out: &dyn Fn((), Output<N>),
        ) {
            run.ask(model, cause, at, &out);
        }
        once(run, model, cause, at, out);
    }

    #[inline(never)]
    fn call(transition: impl FnOnce()) {
        transition();
    }
}
