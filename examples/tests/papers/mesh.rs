use devs_examples::mesh::{
    NetworkIn::{Cut, Join, Send},
    *,
};

use crate::support::{ms, outputs, run, start};

/// When each packet arrives in a ring of eight, and after how many hops.
fn arrivals<const N: usize>(inputs: [(u64, NetworkIn); N]) -> Vec<(u64, u64)> {
    let rows = outputs(Network::new(8, ms(10)), inputs, 1000);
    rows.into_iter().map(|(time, NetworkOut::Delivered(packet))| (time, packet.hops)).collect()
}

#[test]
fn a_packet_goes_the_shorter_way_round() {
    assert_eq!(arrivals([(0, Send(Ends(0, 3))), (100, Send(Ends(0, 6)))]), [(30, 3), (120, 2)]);
}

#[test]
fn a_packet_on_its_way_takes_a_new_link() {
    assert_eq!(arrivals([(0, Send(Ends(0, 3))), (15, Join(Ends(1, 3)))]), [(20, 2)]);
}

#[test]
fn a_packet_turns_back_from_a_cut() {
    // From node 1 it returns by 0, 7, 6, 5 and 4.
    assert_eq!(arrivals([(0, Send(Ends(0, 3))), (15, Cut(Ends(2, 3)))]), [(70, 7)]);
}

#[test]
fn a_link_cut_in_the_instant_of_a_hop_still_carries_it() {
    assert_eq!(arrivals([(0, Send(Ends(0, 1))), (10, Cut(Ends(0, 1)))]), [(10, 1)]);
}

#[test]
fn a_packet_waits_until_there_is_a_path() {
    let inputs =
        [(0, Cut(Ends(2, 3))), (0, Cut(Ends(3, 4))), (0, Send(Ends(0, 3))), (95, Join(Ends(0, 3)))];
    assert_eq!(arrivals(inputs), [(100, 1)]);
}

#[test]
fn a_node_that_does_not_exist_is_an_error() {
    for input in [Send(Ends(9, 0)), Send(Ends(0, 9)), Join(Ends(0, 9))] {
        let error = start(Network::new(8, ms(10)), [(0, input)]).run().unwrap_err().to_string();
        assert!(error.contains('9'), "{error}");
    }
}

pub fn mesh(shortcuts: usize) -> Mesh {
    Mesh::new(
        Traffic::new(16, ms(20)),
        Rewirer::new(16, shortcuts, ms(70)),
        Network::new(16, ms(10)),
    )
}

#[test]
fn moving_shortcuts_shorten_the_paths_and_lose_no_packet() {
    let mean_hops = |shortcuts| {
        let mut sim = run(mesh(shortcuts), [], 20_000);
        let hops: Vec<_> = sim
            .drain_outputs()
            .filter_map(|(_, row)| if let MeshOut::Hops(hops) = row { Some(hops) } else { None })
            .collect();
        let held: usize = sim.model().network.routers.iter().map(Router::held).sum();
        assert_eq!((hops.len() + held) as u64, sim.model().traffic.sent());
        hops.iter().sum::<u64>() as f64 / hops.len() as f64
    };
    // Two nodes of a ring of 16 are 64/15 links apart on average.
    assert!((mean_hops(0) - 64.0 / 15.0).abs() < 0.3);
    assert!(mean_hops(8) < 3.3);
}
