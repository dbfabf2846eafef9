//! What only a look at the components shows: continuous state, phases and pools.

use devs_core::prelude::*;
use devs_lab::diagram::{Diagram, Format};
use devs_lab::report::{Recorder, Report};
use serde_json::{Value, json};

fn page<M: Model>(model: M, end: u64) -> String {
    let recorder = Recorder::of::<M>();
    let mut sim = Simulation::builder(model).observer(recorder.clone()).build();
    recorder.run_until(&mut sim, Time::from_secs(end)).unwrap();
    let mut report = Report::new("Test");
    report.set_run(&recorder);
    report.to_html()
}

fn record<M: Model>(model: M, end: u64) -> Value {
    crate::data(&page(model, end))["run"].take()
}

struct Decay([f64; 1]);

#[atomic]
impl Hybrid for Decay {
    type Crossing = ();
    const VARIABLES: &[&str] = &["mass"];

    fn continuous(&mut self) -> &mut [f64] {
        &mut self.0
    }

    fn derivatives(&self, x: &[f64], rates: &mut [f64]) {
        rates[0] = -x[0];
    }
}

structure_states! {
    struct Relay {
        variable { first: Decay = Decay([1.0]), second: Decay }
        state First(first) {}
        state Second(second) {}
        transitions {
            start First;
            First -> Second after Span::from_secs(2) with { second: first };
        }
    }
}

#[test]
fn a_state_that_is_handed_on_is_one_dense_plot_of_the_true_solution() {
    let run = record(Relay::new(), 5);
    let [plot] = &run["plots"].as_array().unwrap()[..] else { panic!("one plot") };
    assert_eq!((&plot["name"], &plot["phases"]), (&json!("mass"), &json!(0)));
    let curves = plot["curves"].as_array().unwrap().iter();
    let points = curves.flat_map(|curve| curve["points"].as_array().unwrap());
    let points: Vec<_> =
        points.filter_map(|point| point[0].as_f64().zip(point[1].as_f64())).collect();
    assert!(points.iter().all(|(time, mass)| (mass - (-time).exp()).abs() < 1e-5));
    assert!(points.windows(2).all(|pair| (0.0..0.01).contains(&(pair[1].0 - pair[0].0))));
    assert_eq!((points[0].0, points[points.len() - 1].0), (0.0, 5.0));
}

state_machine! {
    struct Light {
        phases { Red lasts Span::from_secs(3), Green lasts Span::from_secs(2) }
        transitions { start Red; Red -> Green; Green -> Red; }
    }
}

#[test]
fn a_machine_has_a_chart_of_its_phases_and_shows_them_over_time() {
    let dot = Diagram::of::<Light>().render(Format::Dot);
    assert!(dot.contains("Light, phases") && dot.contains("after Span::from_secs(3)"));
    let lane = &record(Light::new(), 9)["lanes"][0];
    assert_eq!(lane["states"], json!(["Red", "Green"]));
    assert_eq!(lane["bands"], json!([[0.0, 0, 1], [3.0, 1, 1], [5.0, 0, 1], [8.0, 1, 1]]));
}

/// Lives for 2.5 seconds.
struct Mayfly;

#[atomic]
impl Atomic for Mayfly {
    fn time_advance(&self) -> Span {
        Span::from_millis(2500)
    }

    fn internal(&mut self, cx: &mut Context<Self>) {
        cx.retire();
    }
}

/// Adds a mayfly at the start and every second.
struct Hatchery;

#[atomic]
impl Atomic for Hatchery {
    fn time_advance(&self) -> Span {
        Span::from_secs(1)
    }

    fn internal(&mut self, _: &mut Context<Self>) {}
}

coupled! {
    struct Pond {
        components { #[executive] hatchery: Hatchery = Hatchery, flies: Pool<Mayfly> = Pool::new() }
    }
}

impl Executive<Pond> for Hatchery {
    fn restructure(&mut self, pond: &mut Structure<Pond>) {
        pond.flies().insert(Mayfly);
    }
}

#[test]
fn a_pool_has_its_size_plotted_and_a_lane_for_each_place() {
    let run = record(Pond::new(), 40);
    let points = run["plots"][0]["curves"][0]["points"].as_array().unwrap();
    let sizes = json!([[0.0, 1.0], [1.0, 2.0], [2.0, 3.0], [2.5, 2.0], [3.0, 3.0], [3.5, 2.0]]);
    assert_eq!(json!(points[..6]), sizes);
    let paths: Vec<_> = run["lanes"].as_array().unwrap().iter().map(|lane| &lane["path"]).collect();
    assert_eq!(paths, ["", "hatchery", "flies", "flies[0]", "flies[1]", "flies[2]"]);
}

struct Chain<const N: usize>([f64; N]);

#[atomic]
impl<const N: usize> Hybrid for Chain<N> {
    type Crossing = ();
    const VARIABLES: &[&str] = ["a", "b", "c", "d", "e", "f", "g", "h"].split_at(N).0;

    fn continuous(&mut self) -> &mut [f64] {
        &mut self.0
    }

    fn derivatives(&self, _: &[f64], rates: &mut [f64]) {
        rates.iter_mut().zip(1..).for_each(|(rate, speed)| *rate = f64::from(speed));
    }
}

#[test]
fn a_few_plots_lead_the_page_and_many_follow_the_model() {
    fn plots_lead<const N: usize>() -> bool {
        let html = page(Chain([0.0; N]), 1);
        html.find("<section id=\"plots\"").unwrap() < html.find("<section id=\"model\"").unwrap()
    }
    assert!(plots_lead::<2>() && !plots_lead::<8>());
}
