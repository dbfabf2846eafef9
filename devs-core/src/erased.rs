//! Models of which only the ports are known.

use alloc::boxed::Box;
use core::any::Any;
use core::fmt;
use core::marker::PhantomData;

use crate::env::At;
use crate::flow::Flow;
use crate::message::Ports;
use crate::model::{Component, Model};
use crate::rows;
use crate::run::wrappers::is_too_deep;
use crate::run::{
    Cause, CauseKind, Change, Fire, Needs, NoMember, Run, SendRequests, Status, Timers,
};
use crate::settle::Errand;
use crate::table::{ModelInfo, ModelKind};

/// Any model with the ports `P`, chosen at run time.
///
/// `A` says what the erased model can do, and so what a model must be able to do to be erased:
/// nothing more (the default), [`CanClone`], [`CanSend`], or `(CanClone, CanSend)`.
///
/// ```
/// # use devs_core::prelude::*;
/// ports! { pub struct Station { input { job: u32 } } }
///
/// #[derive(Clone)]
/// struct Bin(u32);
///
/// #[atomic(ports = Station)]
/// impl Atomic for Bin {
///     fn external(&mut self, _: Span, jobs: Bag<StationIn>, _: &mut Context<Self>) {
///         self.0 += jobs.len() as u32;
///     }
/// }
///
/// let station: Erased<Station, CanClone> = Erased::new(Bin(0));
/// let mut sim = Simulation::new(station.clone());
/// sim.inject(Time::ZERO, StationIn::Job(7))?;
/// sim.run()?;
/// assert_eq!(sim.model().downcast_ref::<Bin>().map(|bin| bin.0), Some(1));
/// # Ok::<(), devs_core::Error>(())
/// ```
pub struct Erased<P: Ports + 'static, A: Abilities = ()>(Box<A::Object<P>>);

/// The [`Erased`] model is `Clone`.
#[derive(Debug)]
pub enum CanClone {}

/// The [`Erased`] model is `Send`.
#[derive(Debug)]
pub enum CanSend {}

#[doc(hidden)]
pub trait Abilities: Sized + 'static {
    type Object<P: Ports + 'static>: Object<P, Self> + ?Sized;
}

#[doc(hidden)]
pub trait Admits<M: Model + 'static>: Abilities {
    fn erase(model: M) -> Box<Self::Object<M::Ports>>;
    fn duplicate(model: &M) -> Option<M>;
}

#[doc(hidden)]
pub trait Cloning {}

impl Cloning for CanClone {}
impl Cloning for (CanClone, CanSend) {}

macro_rules! abilities {
    ($type:ty, [$($bound:path)?], [$($send:ident)?], $duplicate:expr) => {
        impl Abilities for $type {
            type Object<P: Ports + 'static> = dyn Object<P, Self> $(+ $send)?;
        }

        impl<M: Model + 'static $(+ $bound)? $(+ $send)?> Admits<M> for $type where $(M::Run: $send)? {
            fn erase(model: M) -> Box<Self::Object<M::Ports>> {
                Box::new(Holder::<M, Self> { model, run: M::Run::default(), abilities: PhantomData })
            }

            fn duplicate(model: &M) -> Option<M> {
                $duplicate(model)
            }
        }
    };
}

abilities!((), [], [], |_| None);
abilities!(CanSend, [], [Send], |_| None);
abilities!(CanClone, [Clone], [], |model| Some(M::clone(model)));
abilities!((CanClone, CanSend), [Clone], [Send], |model| Some(M::clone(model)));

impl<P: Ports + 'static, A: Abilities> Erased<P, A> {
    /// Erases the type of `model`.
    pub fn new<M: Model<Ports = P> + 'static>(model: M) -> Self
    where
        A: Admits<M>,
    {
        Self(A::erase(model))
    }

    /// The model, if its type is `M`.
    pub fn downcast_ref<M: Model<Ports = P> + 'static>(&self) -> Option<&M> {
        self.as_any().downcast_ref()
    }

    pub(crate) fn as_any(&self) -> &dyn Any {
        self.0.model()
    }

    /// The table of the model inside.
    pub fn info(&self) -> &'static ModelInfo {
        self.0.info()
    }
}

impl<P: Ports + 'static, A: Abilities + Cloning> Clone for Erased<P, A> {
    fn clone(&self) -> Self {
        Self(
            self.0
                .duplicate()
                .unwrap_or_else(|| unreachable!("it was erased as one that can be cloned")),
        )
    }
}

impl<P: Ports + 'static, A: Abilities> fmt::Debug for Erased<P, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Erased({})", self.info().name)
    }
}

impl<P: Ports + 'static, A: Abilities> Model for Erased<P, A> {
    type Ports = P;
}

impl<P: Ports + 'static, A: Abilities> Component for Erased<P, A> {
    type Interface = P;
    type Index = ();
    type Run = ErasedRun;

    const TABLE: &'static ModelInfo = &rows::leaf::<P>("Erased", "", ModelKind::Erased);
    const NEEDS: Needs = Needs::ALL;
    const FLOW: &'static Flow = &Flow::NONE;
}

/// [`Run`] without generics. The run state lives with the model, whose type it depends on.
#[doc(hidden)]
pub trait Object<P: Ports + 'static, A: Abilities> {
    fn model(&self) -> &dyn Any;
    fn info(&self) -> &'static ModelInfo;
    fn duplicate(&self) -> Option<Box<A::Object<P>>>;
    fn emit(
        &self,
        kind: CauseKind,
        errand: Option<Errand>,
        at: &At<false>,
        out: &dyn Fn((), P::Out),
    );
    fn deliver(&self, message: P::In, at: &At<false>) -> Result<(), NoMember>;
    fn transition(&mut self, at: &At<false>) -> (bool, Status);
    fn change(&mut self, change: Change, at: &At<false>) -> Status;
}

struct Holder<M: Model, A> {
    model: M,
    run: M::Run,
    abilities: PhantomData<fn() -> A>,
}

impl<M: Model + 'static, A: Admits<M>> Object<M::Ports, A> for Holder<M, A> {
    fn model(&self) -> &dyn Any {
        &self.model
    }

    fn info(&self) -> &'static ModelInfo {
        M::TABLE
    }

    fn duplicate(&self) -> Option<Box<A::Object<M::Ports>>> {
        A::duplicate(&self.model).map(A::erase)
    }

    fn emit(
        &self,
        kind: CauseKind,
        errand: Option<Errand>,
        at: &At<false>,
        out: &dyn Fn((), <M::Ports as Ports>::Out),
    ) {
        let (model, run) = (&self.model, &self.run);
        match (kind, errand) {
            (CauseKind::Fire, _) => run.emit(model, Fire, at, &out),
            (CauseKind::Timers, _) if M::NEEDS.timers => run.emit(model, Timers, at, &out),
            (CauseKind::Requests, _) if M::NEEDS.requests => {
                run.emit(model, SendRequests, at, &out)
            }
            (_, Some(errand)) if M::NEEDS.mealy => run.emit(model, errand, at, &out),
            _ => {}
        }
    }

    fn deliver(&self, message: <M::Ports as Ports>::In, at: &At<false>) -> Result<(), NoMember> {
        self.run.deliver(&self.model, (), message, at)
    }

    fn transition(&mut self, at: &At<false>) -> (bool, Status) {
        let run = &mut self.run;
        (run.transition(&mut self.model, at), run.status())
    }

    fn change(&mut self, change: Change, at: &At<false>) -> Status {
        let run = &mut self.run;
        run.change(&mut self.model, change, at);
        run.status()
    }
}

#[doc(hidden)]
pub struct ErasedRun(Status);

impl Default for ErasedRun {
    fn default() -> Self {
        Self(Status::IDLE)
    }
}

impl<P: Ports + 'static, A: Abilities> Run<Erased<P, A>> for ErasedRun {
    #[inline]
    fn status(&self) -> Status {
        self.0
    }

    #[inline]
    fn emit<K: Cause, const PLAIN: bool>(
        &self,
        model: &Erased<P, A>,
        cause: K,
        at: &At<PLAIN>,
        out: &impl Fn((), P::Out),
    ) {
        let errand = (K::KIND == CauseKind::Settle).then(|| cause.errand());
        model.0.emit(K::KIND, errand, &at.general(), out);
    }

    #[inline]
    fn deliver<const PLAIN: bool>(
        &self,
        model: &Erased<P, A>,
        (): (),
        message: P::In,
        at: &At<PLAIN>,
    ) -> Result<(), NoMember> {
        model.0.deliver(message, &at.general())
    }

    #[inline]
    fn transition<const PLAIN: bool>(&mut self, model: &mut Erased<P, A>, at: &At<PLAIN>) -> bool {
        let taken;
        (taken, self.0) = model.0.transition(&at.general());
        taken
    }

    fn change(&mut self, model: &mut Erased<P, A>, change: Change, at: &At<false>) {
        #[cfg(all(feature = "serde", feature = "std"))]
        if let Change::Tape(tape) = change
            && tape.wants_names.get()
            && !model.has_name()
        {
            tape.wants_names.set(false);
            tape.unregistered.set(Some((alloc::format!("{}", at.path), model.info().name)));
        }
        if !is_too_deep(at) {
            self.0 = model.0.change(change, at);
        }
    }
}
