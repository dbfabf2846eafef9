use devs_core::prelude::*;
use devs_lab::diagram::{Diagram, Format};

use crate::models::{Desk, Level, Mill, Saw};

const FORMATS: [Format; 3] = [Format::Svg, Format::Dot, Format::Mermaid];

/// Each picture of an SVG file, from its caption on.
fn pictures(svg: &str) -> Vec<&str> {
    svg.split(r#"class="caption""#).skip(1).collect()
}

#[test]
fn each_state_has_a_picture_with_only_its_own_parts() {
    let svg = Diagram::of::<Desk>().render(Format::Svg);
    let [late, early, chart] = pictures(&svg)[..] else { panic!("{svg}") };
    assert!(early.contains("Desk in state Early") && !early.contains(r#"data-path="slow""#));
    assert!(early.contains(r#"data-from="fast out echo" data-to=" out answer""#));
    assert!(late.contains(r#"class="wire conditional""#) && !late.contains(r#"data-path="fast""#));
    assert!(late.contains("pin trigger") && !early.contains("pin trigger"));
    assert!(chart.contains("after Span::from_secs(10)"));
    assert_eq!(chart.matches(r#"class="wire""#).count(), 3, "the start and two transitions");
}

#[test]
fn a_collection_is_one_box_with_its_size() {
    let diagram = Diagram::of_simulation(&mut Simulation::new(Mill::new(1234)));
    for format in FORMATS {
        assert_eq!(diagram.render(format).matches("× 1234").count(), 1);
        assert!(Diagram::of::<Mill>().render(format).contains("× n"));
    }
}

#[test]
fn a_recursive_model_is_drawn_once_however_deep_it_goes() {
    let deep = (0..50).fold(Level::new(None), |inner, _| Level::new(Some(Box::new(inner))));
    for diagram in [Diagram::of::<Level>(), Diagram::of_simulation(&mut Simulation::new(deep))] {
        for format in FORMATS {
            assert_eq!(diagram.render(format).matches("recursive").count(), 1);
        }
    }
}

ports! {
    pub struct Pipe { input { x: u8 } output { y: u8 } }
}

struct Plug;

#[atomic(ports = Pipe)]
impl Atomic for Plug {
    fn time_advance(&self) -> Span {
        Span::INFINITY
    }
    fn output(&self, _: &mut Outbox<PipeOut>) {}
    fn internal(&mut self, _: &mut Context<Self>) {}
    fn external(&mut self, _: Span, _: Bag<PipeIn>, _: &mut Context<Self>) {}
}

coupled! {
    struct Twice<M: Model<Ports = Pipe>> {
        ports = Pipe;
        components { first: M, second: M }
        couplings { input.x -> first.x; first.y -> second.x; second.y -> output.y; }
    }
}

#[test]
fn a_generic_model_inside_itself_is_no_recursion_and_is_drawn_down_to_its_leaves() {
    let svg = Diagram::of::<Twice<Twice<Twice<Twice<Twice<Plug>>>>>>().render(Format::Svg);
    assert!(!svg.contains("recursive"));
    let [top, rest] = pictures(&svg)[..] else { panic!("three levels fit in one picture") };
    assert!(!top.contains(">Plug<"));
    assert_eq!(rest.matches(">Plug<").count(), 4);
}

coupled! {
    struct Muted {
        components { saw: Saw = Saw::default() }
        couplings { saw.* -> _; }
    }
}

#[test]
fn a_star_marks_its_ports_as_discarded() {
    assert_eq!(Diagram::of::<Muted>().render(Format::Svg).matches(r#"class="discard""#).count(), 1);
}

structure_states! {
    struct Growing {
        components { plug: Plug = Plug }
        couplings { plug.y -> _; }
        state Young() {}
        state Old() {
            input { late: u8 }
            couplings { input.late -> plug.x; }
        }
        transitions { start Young; Young -> Old after Span::from_secs(1); }
    }
}

coupled! {
    struct Garden {
        input { water: u8 }
        components { plant: Growing }
        couplings { input.water -> plant.late; }
    }
}

#[test]
fn a_port_of_a_later_state_keeps_its_wire_in_the_parent() {
    let svg = Diagram::of::<Garden>().render(Format::Svg);
    let [garden, young, old, _] = pictures(&svg)[..] else { panic!("{svg}") };
    assert!(garden.contains(r#"data-to="plant in late""#));
    assert!(!young.contains("in late") && old.contains("in late"));
}

#[test]
fn markup_in_guards_and_docs_stays_text() {
    let [svg, dot, mermaid] = FORMATS.map(|format| Diagram::of::<Desk>().render(format));
    assert!(svg.matches("</svg>").count() == 1 && !svg.contains("<b>"));
    assert!(svg.contains(r#"&quot;&lt;/svg&gt;\&quot;&amp;\\&quot;"#));
    assert!(dot.contains(r#"\"</svg>\\\"&amp;\\\\%%{\""#), "{dot}");
    assert!(!mermaid.contains('<') && !mermaid.contains("%%"));
    assert!(mermaid.contains("#34;#60;/svg#62;#92;#34;#38;"));
}

#[test]
fn a_failed_save_names_the_file_and_leaves_nothing_behind() {
    let folder = crate::folder("save");
    for name in ["desk.png", "missing/desk.svg"] {
        let error = Diagram::of::<Desk>().save(folder.join(name)).unwrap_err();
        assert!(error.to_string().contains(name), "{error}");
    }
    Diagram::of::<Desk>().save(folder.join("desk.SVG")).unwrap();
    assert_eq!(std::fs::read_dir(folder).unwrap().count(), 1);
}
