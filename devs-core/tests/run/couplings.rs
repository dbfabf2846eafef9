use std::collections::BTreeSet;

use devs_core::ErrorKind;
use devs_core::prelude::*;

use crate::support::*;

/// Not `Clone`.
#[derive(Debug, PartialEq)]
pub struct Job {
    id: usize,
    name: String,
}

fn job(id: usize) -> Job {
    Job { id, name: format!("job {id}") }
}

fn logs<T>(count: usize) -> Vec<Log<T>> {
    (0..count).map(|_| Log::default()).collect()
}

#[test]
fn a_message_with_one_consumer_moves_however_many_read_it() {
    coupled! {
        struct Net {
            input { job: Job, pair: (usize, Job) }
            output { text: String }
            components { gate: Delay<Job> = Delay::new(1), bins: Vec<Log<Job>> = logs(2), ids: Log<usize> = Log::default() }
            couplings {
                input.job -> gate.a;
                observe gate.a(job) -> ids.a(job.id + 100);
                gate.y(job) -> bins[job.id % self.bins.len()].a, ids.a(job.id);
                gate.y(job) -> output.text(format!("{job:?}")) if job.name.ends_with('3');
                input.pair((at, job)) -> bins[at].a(job), ids.a(at);
            }
        }
    }
    let mut sim = ran(
        Net::new(),
        [(0, NetIn::Job(job(3))), (0, NetIn::Job(job(4))), (5, NetIn::Pair((1, job(8))))],
    );
    assert_eq!(sim.model().bins[0].0, [job(4)]);
    assert_eq!(sim.model().bins[1].0, [job(3), job(8)]);
    assert_eq!(sim.model().ids.0, [103, 104, 3, 4, 1]);
    assert_eq!(outputs(&mut sim), [(1, NetOut::Text(format!("{:?}", job(3))))]);
}

#[test]
fn each_target_translates_the_original_value() {
    #[derive(Clone, Debug)]
    struct Named {
        name: String,
    }
    coupled! {
        struct Net {
            input { a: String, b: Named }
            components { log: Log<String> = Log::default() }
            couplings {
                input.a(text) -> log.a(text + "!"), log.a(text.to_uppercase()), log.a(text);
                input.a(text) -> log.a(text + "?") if text.len() > 1;
                input.b(named) -> log.a(named.name), log.a(named.name + ".");
            }
        }
    }
    let sim =
        ran(Net::new(), [(0, NetIn::A("ab".into())), (1, NetIn::B(Named { name: "n".into() }))]);
    assert_eq!(sim.model().log.0, ["ab!", "AB", "ab", "ab?", "n", "n."]);
}

#[test]
fn every_form_of_index_reaches_its_members() {
    coupled! {
        struct Net {
            input { form: u8, listed: (Vec<usize>, u8) }
            params { list: Vec<usize>, set: BTreeSet<usize> }
            components { bins: [Log<u8>; 4] = Default::default() }
            couplings {
                input.form(0) -> bins[2].a;
                input.form(1) -> bins[Some(1)].a, bins[None::<usize>].a;
                input.form(2) -> bins[..].a(2);
                input.form(3) -> bins[1..3].a, bins[3..].a, bins[4..].a;
                input.form(4) -> bins[..=1].a;
                input.form(5) -> bins[[3, 3]].a;
                input.form(6) -> bins[self.list].a, bins[&self.list[1..]].a;
                input.form(7) -> bins[self.set].a, bins[self.list.first()].a;
                input.form(8) -> bins[(0..4).filter(|at| at % 2 == 1)].a;
                input.listed((list, value)) -> bins[list].a(value), bins[list.into_iter().skip(1)].a(value + 1);
            }
        }
    }
    let inputs =
        (0..10).map(|form| (0, NetIn::Form(form))).chain([(0, NetIn::Listed((vec![0, 1], 20)))]);
    let bins = ran(Net::new(vec![0, 2], [1].into()), inputs).into_model().bins.map(|bin| bin.0);
    assert_eq!(
        bins,
        [
            vec![2, 4, 6, 7, 20],
            vec![1, 2, 3, 4, 7, 8, 20, 21],
            vec![0, 2, 3, 6, 6],
            vec![2, 3, 5, 5, 8]
        ]
    );
}

#[test]
fn a_value_is_not_translated_for_no_target() {
    coupled! {
        struct Net {
            input { a: usize }
            components { bins: Vec<Log<usize>> = logs(1) }
            couplings { input.a(n) -> bins[n.checked_sub(1)].a(n - 1); }
        }
    }
    assert_eq!(ran(Net::new(), [(0, NetIn::A(0)), (0, NetIn::A(1))]).model().bins[0].0, [0]);
}

#[test]
fn nor_for_an_empty_range_or_list() {
    coupled! {
        struct Net {
            input { a: usize }
            components { bins: Vec<Log<usize>> = logs(1) }
            couplings { input.a(n) -> bins[..n].a(n - 1), bins[vec![0; n]].a(2 / n); }
        }
    }
    assert_eq!(ran(Net::new(), [(0, NetIn::A(0)), (0, NetIn::A(1))]).model().bins[0].0, [0, 2]);
}

#[test]
fn an_open_range_may_start_at_the_end_but_not_after_it() {
    coupled! {
        struct Net {
            input { from: usize }
            components { bins: Vec<Log<usize>> = logs(3) }
            couplings { input.from(n) -> bins[n..].a; }
        }
    }
    let mut sim = fed(Net::new(), [0, 1, 3, 4].map(|n| (n as u64, NetIn::From(n))));
    let error = sim.run().unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::IndexOutOfRange { index: 4, len: 3, .. }));
    assert!(sim.model().bins.iter().map(|bin| &bin.0[..]).eq([&[0][..], &[0, 1], &[0, 1]]));
}

#[test]
fn a_bag_holds_injected_inputs_first_and_then_goes_by_sender() {
    coupled! {
        struct Net {
            input { a: u32 }
            components {
                late: Vec<Delay<u32>> = vec![Delay::holding(1, 2), Delay::holding(1, 3)],
                log: Log<u32> = Log::default(),
                later: Delay<u32> = Delay::holding(1, 4),
            }
            couplings { later.y(n) -> log.a, log.a(n + 1); late[_].y -> log.a; input.a -> log.a; }
        }
    }
    assert_eq!(
        ran(Net::new(), [(1, NetIn::A(0)), (1, NetIn::A(1))]).model().log.0,
        [0, 1, 2, 3, 4, 5]
    );
}

#[test]
fn a_large_bag_loses_nothing() {
    let sim = ran(Log::default(), (0..100_000).map(|n| (1, LogIn::A(n))));
    assert!(sim.model().0.iter().copied().eq(0..100_000));
}

#[test]
fn a_network_written_by_another_macro_can_read_itself() {
    macro_rules! scaled {
        ($name:ident, |$value:ident| $translation:expr) => {
            coupled! {
                struct $name {
                    input { a: u32 }
                    params { factor: u32 }
                    components { log: Log<u32> = Log(vec![self.factor]) }
                    couplings { input.a($value) -> log.a($translation), log.a(self.factor); }
                }
            }
        };
    }
    scaled!(Net, |n| n * self.factor);
    assert_eq!(ran(Net::new(3), [(0, NetIn::A(5))]).model().log.0, [3, 15, 3]);
}

#[test]
fn a_network_too_wide_to_unroll_runs_alike() {
    macro_rules! line {
        ($first:ident $($from:ident $to:ident),* ; $last:ident) => {
            coupled! {
                struct Line {
                    input { a: u32 }
                    output { y: u32 }
                    components { $first: Delay<u32> = Delay::new(1), $($to: Delay<u32> = Delay::new(1)),* }
                    couplings { input.a -> $first.a; $($from.y(n) -> $to.a(n + 1);)* $last.y -> output.y; }
                }
            }
        };
    }
    line!(a a b, b c, c d, d e, e f, f g, g h, h i, i j, j k, k l, l m, m n, n o, o p, p q, q r; r);
    let mut sim = ran(Line::new(), [(0, LineIn::A(0)), (1, LineIn::A(100))]);
    assert_eq!(outputs(&mut sim), [(18, LineOut::Y(17)), (19, LineOut::Y(117))]);
}
