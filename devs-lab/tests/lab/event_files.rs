//! A file of each form that users may have. These are never changed, only added to.

use devs_lab::events::{Deadline, Reader};
use devs_lab::prelude::*;

use crate::models::Echo;

#[test]
fn every_sample_still_gives_its_inputs_and_deadlines() {
    let said = Deadline::new(Time::from_secs(90), Time::from_millis(90_250), Some(2));
    for (name, reader, deadlines) in [
        ("three-columns.ev", Reader::<Echo>::new(), None),
        ("five-columns.ev", Reader::new(), Some(said)),
        ("header.csv", Reader::new(), Some(said)),
        ("semicolons.csv", Reader::new(), Some(said)),
        ("utf-16.txt", Reader::new(), None),
        ("windows-1252.csv", Reader::new().encoding("windows-1252"), None),
        ("json.ev", Reader::structured(), None),
    ] {
        let events = reader.open(format!("tests/lab/event-files/{name}")).unwrap();
        let inputs: Vec<_> = events.inputs().map(|input| format!("{input:?}")).collect();
        let expected = ["(1.5s, Count(1200))", "(3s, Level(-2.5))", "(90s, Say(\"un café\"))"];
        assert_eq!(inputs, expected, "{name}");
        assert_eq!(events.deadlines().unanswered(), deadlines.as_slice(), "{name}");
        assert_eq!(events.warnings(), [""; 0], "{name}");
    }
}
