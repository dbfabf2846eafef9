//! What a visit shows and changes.

use devs_core::prelude::*;

use crate::probe::*;
use crate::support::*;

state_machine! {
    struct Lamp {
        phases { Off lasts span(1), On, Broken }
        transitions { start Off; Off -> On; On -> Broken on input.hit; }
        input { hit: () }
    }
}

struct Meter {
    reading: u32,
}

#[atomic(expose(reading))]
impl Atomic for Meter {}

coupled! {
    struct Room {
        output { y: usize }
        components {
            lamp: Lamp = Lamp::new(),
            meters: Pool<Meter> = [4, 5].map(|reading| Meter { reading }).into_iter().collect(),
            probes: Vec<Probe> = [2, 0, 3].map(Probe::due).into(),
        }
        couplings { probes[at].y -> output.y(at); }
    }
}

#[test]
fn a_visit_shows_phases_members_and_exposed_fields_and_can_skip_a_collection() {
    let mut sim = Simulation::new(Room::new());
    for phase in ["Off", "On"] {
        let mut seen = Vec::new();
        sim.visit(|component| {
            seen.push(component.path().to_string());
            seen.extend(component.state().map(String::from));
            seen.extend(component.member_count().map(|count| count.to_string()));
            component.exposed(|name, value| {
                seen.push(format!("{name}={}", value.downcast_ref::<u32>().unwrap()));
            });
            if component.member_count() == Some(3) {
                component.skip_inside();
            }
        });
        let rest = "meters 2 meters[0] reading=4 meters[1] reading=5 probes 3";
        assert_eq!(seen.join(" "), format!("Room lamp {phase} {rest}"));
        sim.run().unwrap();
    }
}

#[test]
fn a_visit_can_put_off_a_member_that_is_due_and_bring_others_forward() {
    let mut sim = Simulation::new(Room::new());
    for times in [[0, 4, 0], [5, 4, 0]] {
        let mut times = times.into_iter();
        sim.visit(|component| {
            if component.path().to_string().starts_with("probes[") {
                component.fire_at(secs(times.next().unwrap()));
            }
        });
    }
    let mut steps = Vec::new();
    while let Some(time) = sim.step().unwrap() {
        steps.push(time);
    }
    assert_eq!(steps, [0, 1, 4, 5].map(secs));
    assert_eq!(
        outputs(&mut sim),
        [(0, 2), (4, 1), (5, 0)].map(|(time, at)| (time, RoomOut::Y(at)))
    );
}
