//! The workloads at small sizes, for the day-to-day.

use criterion::{BatchSize, Criterion, criterion_group, criterion_main};
use devs_benches::devstone::{Hi, Ho, HoMod, Level, Li};
use devs_benches::{churn::Churn, mealy::Chain, sparse::Sparse, tandem::Tandem};
use devs_core::prelude::*;

fn bench<M: Model>(
    criterion: &mut Criterion,
    name: &str,
    end: Time,
    build: impl Fn() -> Simulation<M>,
) {
    criterion.bench_function(name, |bencher| {
        bencher.iter_batched_ref(
            &build,
            |sim| sim.run_until(end).expect("it runs"),
            BatchSize::LargeInput,
        );
    });
}

fn devstone<L: Level>(criterion: &mut Criterion, name: &str, size: usize) {
    bench(criterion, name, Time::INFINITY, || {
        let mut sim = Simulation::new(L::build(size, size));
        L::seeds()
            .into_iter()
            .for_each(|seed| sim.inject(Time::ZERO, seed).expect("it is not past"));
        sim
    });
}

fn workloads(criterion: &mut Criterion) {
    bench(criterion, "tandem", Time::INFINITY, || Simulation::new(Tandem::new(100_000)));
    bench(criterion, "sparse 100", Time::from_nanos(1 << 30), || Simulation::new(Sparse::of(100)));
    bench(criterion, "sparse 10000", Time::from_nanos(1 << 24), || {
        Simulation::new(Sparse::of(10_000))
    });
    devstone::<Li>(criterion, "li", 200);
    devstone::<Hi>(criterion, "hi", 80);
    devstone::<Ho>(criterion, "ho", 80);
    devstone::<HoMod>(criterion, "homod", 12);
    bench(criterion, "churn", Time::INFINITY, || Simulation::new(Churn::new(100_000)));
    bench(criterion, "mealy", Time::INFINITY, || Simulation::new(Chain::new(100, 2_000)));
}

criterion_group!(benches, workloads);
criterion_main!(benches);
