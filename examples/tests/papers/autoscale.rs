use devs_examples::autoscale::*;
use proptest::prelude::*;

use crate::support::{ms, outputs, run, seeded};

type Replies = Vec<(u64, u64)>;

/// The times and ids of the replies, and the times and sizes of the pool.
fn serve(policy: Policy, requests: &[(u64, u64)]) -> (Replies, Vec<(u64, usize)>) {
    let inputs = requests.iter().map(|&(time, work)| (time, CloudIn::Request(ms(work))));
    let (mut replies, mut sizes) = (Vec::new(), Vec::new());
    for (time, output) in outputs(Cloud::new(policy), inputs, 1_000_000) {
        match output {
            CloudOut::Reply(reply) => replies.push((time, reply.id)),
            CloudOut::Size(size) => sizes.push((time, size)),
        }
    }
    (replies, sizes)
}

#[test]
fn the_pool_grows_for_a_burst_and_shrinks_after_it() {
    let policy = Policy { min: 1, max: 3, boot: ms(10), linger: ms(100) };
    let (replies, sizes) = serve(policy, &[(50, 40), (50, 41), (50, 42), (50, 43)]);
    // One server is ready, two more are by 60, and the fourth request waits for the first.
    assert_eq!(replies, [(90, 0), (101, 1), (102, 2), (133, 3)]);
    assert_eq!(sizes, [(0, 1), (50, 3), (201, 2), (202, 1)]);
}

#[test]
fn a_request_that_comes_as_a_server_is_due_for_removal_keeps_it() {
    let policy = Policy { min: 0, max: 1, boot: ms(10), linger: ms(100) };
    let (replies, sizes) = serve(policy, &[(0, 5), (115, 5)]);
    assert_eq!(replies, [(15, 0), (120, 1)]);
    assert_eq!(sizes, [(0, 1), (220, 0)]);
}

#[test]
fn under_the_bursty_load_it_swings_between_its_limits_and_answers_all() {
    // The run ends late in a calm spell, when at most a few requests are in work.
    let mut sim = run(Autoscale::default(), [], 355_000);
    let (mut answered, mut sizes) = (0, Vec::new());
    for (_, output) in sim.drain_outputs() {
        match output {
            AutoscaleOut::Latency(_) => answered += 1,
            AutoscaleOut::Servers(size) => sizes.push(size),
        }
    }
    let model = sim.model();
    // 295 s of calm and 60 s of bursts make 747.5 requests, give or take 27.
    assert!((640..860).contains(&model.load.sent()));
    assert!(model.load.sent() - answered <= model.cloud.servers.len() as u64);
    assert_eq!(sizes.iter().max(), Some(&16));
    assert!(sizes.last() < Some(&6));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn no_request_is_lost(
        requests in prop::collection::vec((0..60u64, 0..12u64), 0..40),
        (min, spare, boot, linger) in (0..3usize, 1..5usize, 0..5u64, 0..5u64),
    ) {
        let policy = Policy { min, max: min + spare, boot: ms(boot), linger: ms(linger) };
        let (replies, sizes) = serve(policy, &requests);
        let mut ids: Vec<_> = replies.iter().map(|&(_, id)| id).collect();
        ids.sort_unstable();
        prop_assert!(ids.into_iter().eq(0..requests.len() as u64));
        prop_assert!(sizes.iter().all(|(_, size)| (min..=policy.max).contains(size)));
        prop_assert_eq!(sizes.last().map_or(0, |&(_, size)| size), min);
    }
}
