use std::fmt;
use std::sync::Arc;

use devs_core::Span;
use rand::Rng;
use rand_distr::{self as distr, Distribution};
use serde::{Deserialize, Serialize};

use crate::measure::Sample;

/// Where a block gets its lengths of time: a constant, a list, or a distribution.
///
/// Blocks take `impl Into<Timing>`. A [`Span`] converts, and so do the distributions of
/// `rand_distr`, whose samples are seconds unless [`in_units_of`](Self::in_units_of) says otherwise.
/// All of these can be saved in a checkpoint. `Zipf`, `Zeta` and your own go through
/// [`custom`](Self::custom).
///
/// ```
/// use devs_core::Span;
/// use devs_lab::blocks::Timing;
/// use devs_lab::rand_distr::Normal;
///
/// let arrivals = Timing::exponential(Span::from_secs(30));
/// let repair = Timing::from(Normal::new(40.0, 15.0)?)
///     .in_units_of(Span::from_secs(60))
///     .at_least(Span::from_secs(300));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Timing {
    kind: Kind,
    /// What a sample of one stands for.
    unit: Span,
    /// A factor on every draw.
    stretch: f64,
    floor: Option<Span>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Kind {
    Constant(Span),
    List { spans: Vec<Span>, next: usize, cycle: bool },
    Empirical(Vec<Span>),
    Named(Named),
    Custom(Custom),
}

macro_rules! named_distributions {
    ($($name:ident $(<$float:ty>)? => $sample:ty),* $(,)?) => {
        /// An enum, because a trait object could not be saved and a type parameter would have to
        /// be spelt out in every model.
        #[derive(Clone, Debug, Serialize, Deserialize)]
        enum Named {
            $($name(distr::$name $(<$float>)?)),*
        }

        impl Named {
            fn sample(&self, rng: &mut dyn Rng) -> f64 {
                match self {
                    $(Self::$name(distribution) => Distribution::<$sample>::sample(distribution, rng).to_f64()),*
                }
            }
        }

        $(impl From<distr::$name $(<$float>)?> for Timing {
            fn from(distribution: distr::$name $(<$float>)?) -> Self {
                Self::of(Kind::Named(Named::$name(distribution)))
            }
        })*
    };
}

named_distributions! {
    Beta<f64> => f64, Binomial => u64, Cauchy<f64> => f64,
    ChiSquared<f64> => f64, Exp<f64> => f64, FisherF<f64> => f64,
    Frechet<f64> => f64, Gamma<f64> => f64, Geometric => u64,
    Gumbel<f64> => f64, Hypergeometric => u64, InverseGaussian<f64> => f64,
    LogNormal<f64> => f64, Normal<f64> => f64, NormalInverseGaussian<f64> => f64,
    Pareto<f64> => f64, Pert<f64> => f64, Poisson<f64> => f64,
    SkewNormal<f64> => f64, StudentT<f64> => f64, Triangular<f64> => f64,
    Uniform<f64> => f64, Weibull<f64> => f64, Exp1 => f64,
    StandardNormal => f64,
}

type Sampler = dyn Fn(&mut dyn Rng) -> f64 + Send + Sync;

#[derive(Clone)]
struct Custom(Arc<Sampler>);

const CUSTOM_IS_NOT_SAVED: &str = "a `Timing::custom` distribution cannot be saved";

impl fmt::Debug for Custom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

impl Serialize for Custom {
    fn serialize<S: serde::Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
        Err(serde::ser::Error::custom(CUSTOM_IS_NOT_SAVED))
    }
}

impl<'de> Deserialize<'de> for Custom {
    fn deserialize<D: serde::Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
        Err(serde::de::Error::custom(CUSTOM_IS_NOT_SAVED))
    }
}

impl From<Span> for Timing {
    fn from(constant: Span) -> Self {
        Self::of(Kind::Constant(constant))
    }
}

impl Timing {
    fn of(kind: Kind) -> Self {
        Self { kind, unit: Span::from_secs(1), stretch: 1.0, floor: None }
    }

    /// Exponential with this mean: the gaps of a Poisson process.
    pub fn exponential(mean: Span) -> Self {
        if mean == Span::INFINITY {
            return mean.into();
        }
        Self { unit: mean, ..distr::Exp1.into() }
    }

    /// Uniform between `low` and `high`.
    ///
    /// # Panics
    ///
    /// If `low` is above `high`.
    #[track_caller]
    pub fn uniform(low: Span, high: Span) -> Self {
        match distr::Uniform::new_inclusive(low.as_secs_f64(), high.as_secs_f64()) {
            Ok(uniform) => uniform.into(),
            Err(_) => panic!("no uniform distribution reaches from {low} to {high}"),
        }
    }

    /// Triangular between `low` and `high`, and most likely at `mode`.
    ///
    /// # Panics
    ///
    /// Unless `low <= mode <= high`.
    #[track_caller]
    pub fn triangular(low: Span, mode: Span, high: Span) -> Self {
        match distr::Triangular::new(low.as_secs_f64(), high.as_secs_f64(), mode.as_secs_f64()) {
            Ok(triangular) => triangular.into(),
            Err(_) => panic!("no triangular distribution has low {low}, mode {mode}, high {high}"),
        }
    }

    /// Log-normal with this mean and standard deviation (of the times, not of their logarithms).
    ///
    /// # Panics
    ///
    /// If the mean is zero.
    #[track_caller]
    pub fn log_normal(mean: Span, deviation: Span) -> Self {
        let seconds = mean.as_secs_f64();
        match distr::LogNormal::from_mean_cv(seconds, deviation.as_secs_f64() / seconds) {
            Ok(log_normal) => log_normal.into(),
            Err(_) => panic!("no log-normal distribution has mean {mean}, deviation {deviation}"),
        }
    }

    /// These spans, once. After the last a source ends, and any other block fails the run.
    pub fn list(spans: impl IntoIterator<Item = Span>) -> Self {
        Self::of(Kind::List { spans: spans.into_iter().collect(), next: 0, cycle: false })
    }

    /// These spans, over and over.
    pub fn cycle(spans: impl IntoIterator<Item = Span>) -> Self {
        Self::of(Kind::List { spans: spans.into_iter().collect(), next: 0, cycle: true })
    }

    /// One of these observed spans at random, each as likely as the others.
    pub fn empirical(spans: impl IntoIterator<Item = Span>) -> Self {
        Self::of(Kind::Empirical(spans.into_iter().collect()))
    }

    /// Any other distribution. A model that holds one cannot be saved in a checkpoint.
    pub fn custom(distribution: impl Distribution<f64> + Send + Sync + 'static) -> Self {
        Self::of(Kind::Custom(Custom(Arc::new(move |rng| distribution.sample(rng)))))
    }

    /// Stretches every second of a draw to `unit`, for a distribution in minutes or hours.
    #[must_use]
    pub fn in_units_of(self, unit: Span) -> Self {
        Self { stretch: if unit.is_finite() { unit.as_secs_f64() } else { f64::INFINITY }, ..self }
    }

    /// Raises shorter draws to `floor`. Without one, a negative sample fails the run.
    #[must_use]
    pub fn at_least(self, floor: Span) -> Self {
        Self { floor: Some(floor), ..self }
    }

    /// The next span, for use in a model of your own: `self.service.draw(cx.rng())`.
    ///
    /// # Errors
    ///
    /// If a list has run out, or a sample is negative or NaN.
    pub fn draw(&mut self, rng: &mut dyn Rng) -> Result<Span, TimingError> {
        let span = match &mut self.kind {
            Kind::Constant(span) => *span,
            Kind::List { spans, next, cycle } => {
                let span = *spans.get(*next).ok_or(TimingError::Exhausted)?;
                *next = if *cycle { (*next + 1) % spans.len() } else { *next + 1 };
                span
            }
            Kind::Empirical(spans) => {
                *rand::seq::IndexedRandom::choose(&spans[..], rng).ok_or(TimingError::Exhausted)?
            }
            Kind::Named(named) => in_units(named.sample(rng), self.unit, self.floor)?,
            Kind::Custom(Custom(sample)) => in_units(sample(rng), self.unit, self.floor)?,
        };
        let span = scale(span, self.stretch).ok_or(TimingError::NotALength(self.stretch))?;
        Ok(span.max(self.floor.unwrap_or(Span::ZERO)))
    }
}

fn in_units(sample: f64, unit: Span, floor: Option<Span>) -> Result<Span, TimingError> {
    match floor {
        Some(_) if sample < 0.0 => Ok(Span::ZERO),
        _ => scale(unit, sample).ok_or(TimingError::NotALength(sample)),
    }
}

/// `span` times `factor`, unless that is negative or NaN. A finite result too long for the clock
/// stays finite, so that it is an error only if the run gets there.
pub(super) fn scale(span: Span, factor: f64) -> Option<Span> {
    if factor.is_nan() || factor < 0.0 {
        None
    } else if factor == 1.0 || span == Span::INFINITY {
        Some(span)
    } else if factor == f64::INFINITY {
        Some(Span::INFINITY)
    } else {
        let nanos = (span.as_nanos() as f64 * factor).round() as u64;
        Some(Span::from_nanos(nanos.min(u64::MAX - 1)))
    }
}

/// Why a [`Timing`] gave no span.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum TimingError {
    /// A list has no more entries.
    Exhausted,
    /// The distribution gave this negative number or NaN.
    NotALength(f64),
}

impl fmt::Display for TimingError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exhausted => f.write_str("the list has run out; `Timing::cycle` repeats one"),
            Self::NotALength(sample) => write!(
                f,
                "the distribution gave {sample}, which is no length of time; \
                 `Timing::at_least` sets a floor"
            ),
        }
    }
}

impl std::error::Error for TimingError {}
