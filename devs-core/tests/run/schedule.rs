//! The queue of a collection against a plain list of times.

use devs_core::prelude::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[derive(Clone)]
struct Alarm(Span);

#[atomic(input(set: Span), output(ring: ()))]
impl Atomic for Alarm {
    fn time_advance(&self) -> Span {
        self.0
    }

    fn output(&self, out: &mut Outbox<AlarmOut>) {
        out.send(AlarmOut::Ring(()));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.0 = Span::INFINITY;
    }

    fn external(&mut self, _: Span, inputs: Bag<AlarmIn>, _: &mut Context<Self>) {
        inputs.for_each(|AlarmIn::Set(span)| self.0 = span);
    }
}

coupled! {
    struct Alarms {
        input { set: (usize, Span) }
        output { rang: usize }
        components { alarms: Vec<Alarm> }
        couplings {
            input.set((at, span)) -> alarms[at].set(span);
            alarms[at].ring -> output.rang(at);
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    /// The scale of the delays changes in phases, so that times are equal, clustered and far apart.
    #[test]
    fn members_ring_in_order_of_time_and_index(
        size in 1..300usize,
        phases in prop::collection::vec((0..40u32, 0..12u32, prop::collection::vec(any::<u64>(), 0..600)), 1..6),
    ) {
        let mut sim = Simulation::new(Alarms::new(vec![Alarm(Span::INFINITY); size]));
        let (mut due, mut now) = (vec![Time::INFINITY; size], Time::ZERO);
        for (bits, slowness, draws) in phases {
            for draw in draws {
                let (at, delay) = ((draw >> 48) as usize % size, draw % (1 << bits));
                let span = match (draw >> 40) % 16 {
                    0 => Span::INFINITY,
                    1 => Span::from_nanos(delay << 8),
                    2 => Span::from_nanos((1 << bits) + delay % 64),
                    _ => Span::from_nanos(delay),
                };
                sim.inject(now, AlarmsIn::Set((at, span))).unwrap();
                due[at] = now + span;
                now += Span::from_nanos(delay >> slowness);
                sim.run_until(now).unwrap();
                let mut expected: Vec<_> = due.iter().copied().zip(0..).filter(|&(time, _)| time <= now).collect();
                expected.sort_unstable();
                expected.iter().for_each(|&(_, at)| due[at] = Time::INFINITY);
                let rang: Vec<_> = sim.drain_outputs().map(|(time, AlarmsOut::Rang(at))| (time, at)).collect();
                prop_assert_eq!(rang, expected);
                prop_assert_eq!(Some(&sim.next_time()), due.iter().min());
            }
        }
    }
}
