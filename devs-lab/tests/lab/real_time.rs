use std::sync::mpsc::channel;
use std::thread;
use std::time::Duration;

use devs_lab::prelude::*;
use devs_lab::real_time::{
    Activity, Alarm, Clock, FakeClock, OnLate, Pending, RealTime, Violation,
};

use crate::models::{Delay, DelayIn, DelayOut, Ticker};

const fn ms(count: u64) -> Duration {
    Duration::from_millis(count)
}

/// Oversleeps by a millisecond, every time.
struct Sleepy(FakeClock);

impl Clock for Sleepy {
    fn now(&self) -> Duration {
        self.0.now()
    }

    fn wait_until(&self, time: Duration, alarm: &Alarm) {
        self.0.wait_until(time + ms(1), alarm);
    }
}

#[test]
fn lateness_does_not_add_up() {
    let clock = FakeClock::default();
    let paced = RealTime::new().speed(100.0).clock(Sleepy(clock.clone()));
    let timing = paced
        .run_until(&mut Simulation::new(Ticker::default()), Time::from_secs(1000), |_, _| {})
        .unwrap();
    assert_eq!(clock.now(), ms(10_001));
    assert_eq!((timing.lateness.count(), timing.lateness.max(), timing.late), (1000, ms(1), 0));
    assert!(timing.lateness.quantile(0.5).abs_diff(ms(1)) < ms(1) / 100);
}

#[test]
fn a_late_run_goes_on_warns_or_fails() {
    let stalled = |action| {
        let (clock, mut warnings) = (FakeClock::default(), Vec::new());
        let paced = RealTime::new()
            .clock(clock.clone())
            .on_late(action)
            .warn_with(|late| warnings.push(late.clone()));
        let stall =
            |time, _| clock.advance(if time == Time::from_secs(1) { ms(1500) } else { ms(0) });
        let timing =
            paced.run_until(&mut Simulation::new(Ticker::default()), Time::from_secs(4), stall);
        (timing.map(|timing| timing.late).map_err(|error| error.to_string()), warnings, clock.now())
    };
    assert_eq!(stalled(OnLate::GoOn), (Ok(1), vec![], ms(4000)));
    let (late, warnings, end) = stalled(OnLate::Warn);
    let [Violation::Late { time, by, .. }] = warnings[..] else { panic!("{warnings:?}") };
    assert_eq!((late, time, by, end), (Ok(1), Time::from_secs(2), ms(500), ms(4000)));
    assert_eq!(
        stalled(OnLate::Fail),
        (Err("the step at 2s is 500.000 ms late".into()), vec![], ms(2500))
    );
}

#[test]
fn a_live_input_wakes_the_run_and_is_answered_before_its_end() {
    let clock = FakeClock::default();
    let paced = RealTime::new().clock(clock.clone());
    let (inlet, (answer, answers)) = (paced.inlet(), channel());
    let user = thread::spawn(move || {
        inlet.send(DelayIn::Job(1)).unwrap();
        let first = answers.recv().unwrap();
        clock.advance(ms(5000));
        inlet.send(DelayIn::Job(2)).unwrap();
        [first, answers.recv().unwrap()]
    });
    let mut sim = Simulation::new(Delay::new(Span::from_secs(2)));
    paced.run(&mut sim, |time, DelayOut::Done(job)| answer.send((time, job)).unwrap()).unwrap();
    assert_eq!(user.join().unwrap(), [(Time::from_secs(2), 1), (Time::from_secs(9), 2)]);
}

#[test]
fn an_inlet_stops_the_run_and_gets_later_inputs_back() {
    let paced = RealTime::new().clock(FakeClock::default());
    let inlet = paced.inlet();
    let mut sim = Simulation::new(Delay::new(Span::from_secs(2)));
    sim.inject(Time::ZERO, DelayIn::Job(1)).unwrap();
    paced.run(&mut sim, |_, _| inlet.stop()).unwrap();
    assert_eq!(sim.now(), Time::from_secs(2));
    assert!(inlet.send(DelayIn::Job(2)).is_err());
}

/// Works for as many milliseconds as it is told, which should be from 10 to 50. Zero breaks it.
#[derive(Default)]
pub struct Drill {
    clock: FakeClock,
    work: Activity,
    depth: Pending<u64>,
}

#[atomic(input(drill: u64), output(done: Option<u64>), expose(work))]
impl Atomic for Drill {
    fn time_advance(&self) -> Span {
        self.work.time_advance()
    }

    fn output(&self, out: &mut Outbox<DrillOut>) {
        out.send(DrillOut::Done(self.depth.take()));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.work.end();
    }

    fn external(&mut self, elapsed: Span, inputs: Bag<DrillIn>, _: &mut Context<Self>) {
        self.work.elapse(elapsed);
        for DrillIn::Drill(length) in inputs {
            if self.work.is_idle() {
                let clock = self.clock.clone();
                self.depth =
                    self.work.start(Span::from_millis(10)..=Span::from_millis(50), move || {
                        assert!(length > 0, "the bit broke");
                        clock.advance(ms(length));
                        length
                    });
            }
        }
    }
}

/// Orders a hole at 100 ms, and disturbs the drill 5 ms later.
fn drilling(length: u64) -> Simulation<Drill> {
    let mut sim = Simulation::new(Drill::default());
    sim.inject(Time::from_millis(100), DrillIn::Drill(length)).unwrap();
    if length > 5 {
        sim.inject(Time::from_millis(105), DrillIn::Drill(1)).unwrap();
    }
    sim
}

fn drilled(length: u64, action: OnLate) -> Result<(Time, Option<u64>, Vec<Violation>), String> {
    let (mut sim, mut done, mut warnings) = (drilling(length), Vec::new(), Vec::new());
    let paced =
        RealTime::new().clock(sim.model().clock.clone()).late_after(Duration::MAX).on_late(action);
    let paced = paced.warn_with(|violation| warnings.push(violation.clone()));
    paced
        .run(&mut sim, |time, DrillOut::Done(depth)| done.push((time, depth)))
        .map_err(|error| error.to_string())?;
    assert_eq!(done.len(), 1);
    Ok((done[0].0, done[0].1, warnings))
}

#[test]
fn in_virtual_time_the_interval_stands_in_for_the_work() {
    let mut sim = drilling(30);
    sim.run().unwrap();
    let done: Vec<_> =
        sim.drain_outputs().map(|(time, DrillOut::Done(depth))| (time, depth)).collect();
    assert_eq!(done, [(Time::from_millis(150), None)]);
}

#[test]
fn the_end_of_the_work_is_the_internal_event() {
    for length in [10, 30, 50] {
        assert_eq!(
            drilled(length, OnLate::Fail),
            Ok((Time::from_millis(100 + length), Some(length), vec![]))
        );
    }
}

#[test]
fn work_outside_its_interval_is_reported() {
    let (time, depth, warnings) = drilled(80, OnLate::Warn).unwrap();
    assert_eq!((time, depth), (Time::from_millis(180), Some(80)));
    assert!(
        matches!(&warnings[..], [Violation::TooLong { component, .. }] if component == "Drill")
    );
    assert!(drilled(80, OnLate::Fail).unwrap_err().contains("maximum of 0.05s"));
    assert!(
        drilled(3, OnLate::Fail).unwrap_err().contains("after 0.003s, before its minimum of 0.01s")
    );
    assert!(drilled(0, OnLate::GoOn).unwrap_err().contains("the bit broke"));
}

#[test]
fn work_outlasts_the_end_of_a_run() {
    let (release, released) = channel::<u64>();
    let clock = FakeClock::default();
    let (mut drill, slow) = (Drill::default(), clock.clone());
    drill.depth = drill.work.start(Span::ZERO..=Span::from_secs(9), move || {
        slow.advance(ms(2000));
        released.recv().unwrap()
    });
    let mut sim = Simulation::new(drill);
    let paced = || RealTime::new().clock(clock.clone());
    paced()
        .run_until(&mut sim, Time::from_secs(1), |_, _| panic!("the work has not ended"))
        .unwrap();
    paced()
        .run_until(&mut sim, Time::from_secs(1), |_, _| panic!("the work has not ended"))
        .unwrap();
    release.send(7).unwrap();
    let mut done = Vec::new();
    paced().run(&mut sim, |time, DrillOut::Done(depth)| done.push((time, depth))).unwrap();
    assert_eq!(done, [(Time::from_secs(1), Some(7))]);
}

/// Rises by one a second, and fails on any input.
struct Ramp([f64; 1]);

#[atomic(input(snap: ()))]
impl Hybrid for Ramp {
    fn continuous(&mut self) -> &mut [f64] {
        &mut self.0
    }

    fn derivatives(&self, _: &[f64], rates: &mut [f64]) {
        rates[0] = 1.0;
    }

    fn external(&mut self, _: Span, _: Bag<RampIn>, cx: &mut Context<Self>) {
        cx.fail("it snapped");
    }
}

#[test]
fn a_paced_run_leaves_continuous_state_up_to_date_and_keeps_the_place_of_an_error() {
    let mut sim = Simulation::new(Ramp([0.0]));
    sim.inject(Time::from_secs(9), RampIn::Snap(())).unwrap();
    let paced = || RealTime::new().clock(FakeClock::default());
    paced().run_until(&mut sim, Time::from_secs(7), |_, _| {}).unwrap();
    assert!((sim.model().0[0] - 7.0).abs() < 1e-9);
    let error = paced().run(&mut sim, |_, _| {}).unwrap_err();
    assert_eq!(error.simulation().map(|error| error.time()), Some(Time::from_secs(9)));
}
