use devs_lab::events::{Deadline, Deadlines, Decimal, Reader};
use devs_lab::prelude::*;

use crate::models::Echo;

fn read_with(reader: Reader<Echo>, file: impl AsRef<[u8]>) -> Result<Vec<String>, String> {
    let events = reader.read("f", file.as_ref()).map_err(|error| error.to_string())?;
    Ok(events.inputs().map(|(time, input)| format!("{time} {input:?}")).collect())
}

fn read(file: impl AsRef<[u8]>) -> Result<Vec<String>, String> {
    read_with(Reader::new(), file)
}

#[track_caller]
fn refuses(file: impl AsRef<[u8]>, place: &str, cause: &str) {
    let error = read(file).unwrap_err();
    assert!(error.starts_with(place) && error.contains(cause), "{error}");
}

#[test]
fn every_form_gives_the_clean_file() {
    for file in [
        "1.5 count 12\n3 level -2.5\n",
        "3 level -2.5\r1.5 count 12",
        "\u{FEFF}time,port,value\r\n1.5,count,12\r\n\r\n3,level,-2.5\r\n,,\r\n",
        "Value; TIME ;Port\n12;1,5;COUNT\n-2,5;3;Level;\n",
        "sep=;\nTest plan, 2024;;\n;;\ntime;port;value\n1,500;count;12,0\n3,000;level;-2,5\n",
        "Time and value of inputs\ntime\tport\tvalue\n1.5\tcount\t12\n3\tlevel\t\u{2212}2.5\n",
        "time\t\tport\tvalue\n1.5\t\tcount\t12\n3\tlevel\t\t-2.5\n",
        "# inputs\n  1500ms   count  1.2e1 # first\n00:00:03:000\tlevel -2,5 #second\n",
        "1.5 count 12#first\n3 level -2.5# second, and last\n",
        "\"time\",\"port\",\"value\"\n\"# a, b\",,\n\"1,5\",\"count\",\" 12 \"\n\"3 s\",\"level\",\"-2,5\"\n",
        "time (ms) port value\n1500 count 12\n3s level -2.5\n",
        "time,port,value\n[ms],,\n1500,count,１２\n3000,level,-2.5\ntime,port,value\n",
        "sep=;\n1,5;count;12\n3;level;-2,5\n",
        ",1.5,count,12\n,3,level,-2.5\n",
        "Event time\tDeadline\tInput port\tOutput port\tValue\n1.5\t\tcount\t\t12\n3\t4\tlevel\tSAID\t-2.5\n",
        "00:00:01:500 00:00:02:000 Count Count 12\n3 level -2.5\n",
        "time,note,port,value\n1.5,\"two\nlines\",count,12\n3,,level,-2.5\n",
    ] {
        assert_eq!(
            read(file),
            Ok(vec!["1.5s Count(12)".into(), "3s Level(-2.5)".into()]),
            "{file}"
        );
    }
}

#[test]
fn unicode_encodings_need_no_flag() {
    for mark in ["", "\u{FEFF}"] {
        for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            let file: Vec<u8> =
                format!("{mark}1\tsay\tcafé 水\r\n").encode_utf16().flat_map(bytes).collect();
            assert_eq!(read(file).unwrap(), ["1s Say(\"café 水\")"]);
        }
    }
}

#[test]
fn a_code_page_is_asked_for_only_where_it_matters() {
    assert_eq!(
        read(b"Caf\xE9\ntime;port;value\n1;count;2\xA0# \xE9t\xE9\n").unwrap(),
        ["1s Count(2)"]
    );
    let file = b"1;say;un caf\xE9 tr\xE8s serr\xE9\n";
    refuses(file, "f:1:7:", "--encoding windows-1252");
    let stated = Reader::new().encoding("latin-1");
    assert_eq!(read_with(stated, file).unwrap(), ["1s Say(\"un café très serré\")"]);
    let unknown = read_with(Reader::new().encoding("klingon"), file);
    assert_eq!(unknown.unwrap_err(), "f: there is no encoding `klingon`");
    refuses(b"PK\x03\x04....", "f:", "workbook");
}

#[test]
fn doubtful_marks_are_refused_until_stated() {
    refuses("1,500\tcount\t1\n", "f:1:1:", "--decimal");
    refuses("1;level;2,5\n2;level;1.500\n", "f:2:9:", "--decimal");
    refuses("1.5;level;1,500\n", "f:1:11:", "--decimal");
    refuses("1 count 1.000\n", "f:1:9:", "--decimal");
    let stated = |mark| read_with(Reader::new().decimal(mark), "1,500 level 2.500\n").unwrap();
    assert_eq!(stated(Decimal::Point), ["1500s Level(2.5)"]);
    assert_eq!(stated(Decimal::Comma), ["1.5s Level(2500.0)"]);
    assert_eq!(read("1,500 level 2,5\n").unwrap(), ["1.5s Level(2.5)"]);
}

#[test]
fn text_keeps_its_spelling() {
    let file = "1;say;1,500\n2;say;\"C#\"\n3;say;\"# \"\"x\"\";\ny \"\n4;say;\n5;flag;TRUE\n";
    let expected = [
        r#"1s Say("1,500")"#,
        r##"2s Say("C#")"##,
        r##"3s Say("# \"x\";\ny ")"##,
        r#"4s Say("")"#,
        "5s Flag(true)",
    ];
    assert_eq!(read(file).unwrap(), expected);
}

#[test]
fn bad_rows_are_placed_and_explained() {
    refuses("1 count 1\n\n2 count x\n", "f:3:9:", "i64");
    refuses("1 count 1\n2 cuont 1\n", "f:2:3:", "count, level, say, flag");
    refuses("1x count 1\n2 count 1\n", "f:1:1:", "a time");
    refuses("time,port,value\n-1,count,1\n", "f:2:1:", "a time");
    refuses("1,count,1\n#DIV/0!,count,2\n", "f:2:1:", "a time");
    refuses("time port value deadline\n1 count 2 #N/A\n", "f:2:11:", "a time");
    refuses("inf count 1\n", "f:1:1:", "a time");
    refuses("1 count 9223372036854775808\n", "f:1:9:", "out of range");
    refuses("1 level 1e999\n", "f:1:9:", "out of range");
    refuses(format!("1;level;-{},5\n", "9".repeat(400)), "f:1:9:", "f64");
    refuses("18446744073.709551614 count 1\n", "f:1:1:", "a time");
    refuses("1 count 1.5\n", "f:1:9:", "i64");
    refuses("1 2 count nope 1\n", "f:1:11:", "output port");
    refuses("1,level,2,5\n", "f:1:11:", "end of the row");
    refuses("1 say\n", "f:1:6:", "nothing");
    refuses("1,say,#tag\n", "f:1:", "nothing");
    refuses("1,say,a\n2,say,\"b\n3,say,c\n", "f:2:7:", "never closed");
    refuses("time,port\n1,count\n", "f:1:1:", "`value`");
    refuses("time,port,value,time\n1,count,1,2\n", "f:1:17:", "once");
    refuses("time (weeks),port,value\n1,count,1\n", "f:1:1:", "unit");
    refuses("time\tport\tvalue\tdeadline\n1\tcount\t\t5\n", "f:2:9:", "nothing");
}

#[test]
fn oddities_are_noted() {
    let notes = |file: &str| {
        Reader::<Echo>::new().read("f", file.as_bytes()).unwrap().warnings().join("\n")
    };
    assert!(notes("time,port,value,dedline\n1,count,1,2\n").contains("`dedline` is not used"));
    assert!(notes("5 1 count count 1\n").contains("before its input"));
    assert!(notes("# nothing\n").contains("no events"));
    assert!(notes("1 say C#\n").contains("comment"));
    assert_eq!(notes("1 count 1#one\n"), "");
}

#[test]
fn structured_values_are_json() {
    #[derive(Debug, serde::Deserialize, PartialEq)]
    pub struct Order {
        id: u8,
        items: Vec<String>,
    }
    #[derive(Debug, serde::Deserialize, PartialEq)]
    pub enum Mode {
        Fast,
    }
    pub struct Desk;
    #[atomic(input(order: Order, mode: Mode, ring: ()))]
    impl Atomic for Desk {
        fn external(&mut self, _: Span, _: Bag<DeskIn>, _: &mut Context<Self>) {}
    }

    let read = |file: &str| Reader::<Desk>::structured().read("f", file.as_bytes());
    for file in [
        "1 order {\"id\": 7, \"items\": [\"a} #\"]}\n2 mode fast\n3 ring\n",
        "1,order,{\"id\":7,\"items\":[\"a} #\"]}\n2,mode,Fast\n3,ring,()\n",
    ] {
        let inputs: Vec<_> =
            read(file).unwrap().inputs().map(|(_, input)| format!("{input:?}")).collect();
        assert_eq!(
            inputs,
            [r##"Order(Order { id: 7, items: ["a} #"] })"##, "Mode(Fast)", "Ring(())"]
        );
    }
    assert!(
        read("1 order {\"id\": 7}\n").unwrap_err().to_string().contains("missing field `items`")
    );
}

#[test]
fn floats_are_the_nearest_and_never_overflow() {
    pub struct Dial;
    #[atomic(input(coarse: f32, fine: f64))]
    impl Atomic for Dial {
        fn external(&mut self, _: Span, _: Bag<DialIn>, _: &mut Context<Self>) {}
    }

    for reader in [Reader::<Dial>::new(), Reader::structured()] {
        let read = |row: &str| reader.read("f", row.as_bytes()).ok()?.inputs().next();
        for row in ["1 coarse 4e38", "1 coarse -4,0e38", "1 fine 2e308"] {
            assert!(read(row).is_none(), "{row}");
        }
        for number in [0.1 + 0.2, f64::MIN_POSITIVE, 51.248178375505404, f64::MAX] {
            let input = read(&format!("1 fine {number:e}"));
            assert!(matches!(input, Some((_, DialIn::Fine(fine))) if fine == number), "{number}");
        }
    }
    assert_eq!(read("1 level -inf").unwrap(), ["1s Level(-inf)"]);
}

#[test]
fn an_output_answers_the_oldest_open_deadline_on_its_port() {
    let deadline =
        |opened, due, port| Deadline::new(Time::from_secs(opened), Time::from_secs(due), port);
    let all = [
        deadline(2, 3, Some(0)),
        deadline(1, 9, Some(0)),
        deadline(0, 9, Some(1)),
        deadline(6, 7, None),
    ];
    let mut deadlines = Deadlines::default();
    all.into_iter().for_each(|deadline| deadlines.add(deadline));
    let answers = [4, 5, 5, 7].map(|time| deadlines.answer(Time::from_secs(time), 0));
    assert_eq!(answers, [Some(all[1]), Some(all[0]), None, Some(all[3])]);
    assert_eq!((deadlines.met(), deadlines.late(), deadlines.unanswered()), (2, 1, vec![all[2]]));
}
