//! Seeded random files for the event reader.

use std::io::{self, Read};

use devs_lab::events::Reader;
use devs_lab::prelude::*;

use crate::models::{Echo, EchoIn};

/// Marsaglia's xorshift.
struct Dice(u64);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 11) as usize % bound
    }

    fn pick<T: Copy>(&mut self, from: &[T]) -> T {
        from[self.below(from.len())]
    }
}

/// Gives its bytes a few at a time, as a pipe may.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(&mut buffer[..self.1])
    }
}

fn read(source: impl Read) -> Result<String, String> {
    let events = Reader::<Echo>::new().read("f", source).map_err(|error| error.to_string())?;
    Ok(format!("{:?}", events.inputs().collect::<Vec<_>>()))
}

/// A file in a random style, and the inputs that it stands for.
fn saved_file(dice: &mut Dice) -> (Vec<u8>, String) {
    let separator = dice.pick(&[" ", "\t", ",", ";", ", ", "   "]);
    let mark = if separator == ";" { dice.pick(&[".", ","]) } else { "." };
    let line_end = dice.pick(&["\n", "\r\n", "\r"]);
    let order = dice.pick(&[None, Some([0, 1, 2]), Some([2, 0, 1]), Some([1, 2, 0])]);
    let line = |cells: [&str; 3]| {
        order.unwrap_or([0, 1, 2]).map(|at| cells[at]).join(separator) + line_end
    };
    let mut text = String::new();
    if order.is_some() {
        text = dice.pick(&["", "Essai n° 4\n", "2024 test plan\n\n"]).to_owned()
            + &line(["Time", "port", "VALUE"]);
    }
    let mut inputs = Vec::new();
    for _ in 0..dice.below(8) {
        let (tenths, number) = (dice.below(50), dice.below(4000) as i64 - 2000);
        let (port, value, input) = match dice.below(3) {
            0 => ("Count", number.to_string(), EchoIn::Count(number)),
            1 => ("level", format!("{number}.0").replace('.', mark), EchoIn::Level(number as f64)),
            _ => {
                let parts = ["a", "é", "水", " ", ",", ";", "\"", "#", "\n", "(", "1.500", "\t"];
                let say: String = (0..dice.below(6)).map(|_| dice.pick(&parts)).collect();
                ("SAY", format!("\"{}\"", say.replace('"', "\"\"")), EchoIn::Say(say))
            }
        };
        text += &line([&format!("{}{mark}{}", tenths / 10, tenths % 10), port, &value]);
        text += &dice.pick(&["", "", "\r", " \r", "# \"note\r"]).replace('\r', line_end);
        inputs.push((Time::from_millis(100 * tenths as u64), input));
    }
    inputs.sort_by_key(|(time, _)| *time);
    let marked = format!("\u{FEFF}{text}");
    let bytes = match dice.below(4) {
        0 => text.into_bytes(),
        1 => marked.into_bytes(),
        2 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        _ => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    };
    (bytes, format!("{inputs:?}"))
}

#[test]
fn any_style_reads_back_however_it_is_cut() {
    let mut dice = Dice(0x9E37_79B9_7F4A_7C15);
    for _ in 0..2000 {
        let (file, inputs) = saved_file(&mut dice);
        let shown = String::from_utf8_lossy(&file).replace('\0', "");
        assert_eq!(read(&file[..]).as_ref(), Ok(&inputs), "{shown:?}");
        assert_eq!(read(Trickle(&file, 1 + dice.below(9))), Ok(inputs), "{shown:?}");
    }
}

#[test]
fn damaged_files_are_read_or_refused_in_one_line() {
    let mut dice = Dice(0x2545_F491_4F6C_DD1D);
    let mut refused = 0;
    for _ in 0..6000 {
        let (mut file, _) = saved_file(&mut dice);
        for _ in 0..=dice.below(3) {
            let at = dice.below(file.len() + 1);
            let end = file.len().min(at + dice.below(3));
            let scraps = [
                "",
                "\"",
                "\n",
                ",",
                "e99",
                "-",
                ":",
                "#",
                "{",
                "\0",
                "１",
                "99999999999999999999",
            ];
            let scrap = if dice.below(4) == 0 {
                vec![dice.below(256) as u8]
            } else {
                dice.pick(&scraps).into()
            };
            file.splice(at..end, scrap);
        }
        if let Err(error) = read(&file[..]) {
            assert!(error.starts_with("f:") && !error.contains(char::is_control), "{error:?}");
            refused += 1;
        }
    }
    assert!((1000..5900).contains(&refused), "{refused} refused");
}
