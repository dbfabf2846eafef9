// The slider: shows the structure and the messages of one step, in the diagram and as a list.

const withoutIndexes = (path) => path.replace(/\[[^\]]*\]/g, "");
const pinOf = ([kind, path, port]) => `${withoutIndexes(path)} ${kind} ${port}`;

function play(run) {
  const { steps, lanes } = run;
  const all = (selector) => [...document.querySelectorAll(selector)];
  const [blocks, wires, ports] = [".block", ".wire", ".port"].map((kind) => all(`#drawing ${kind}`));
  const badges = blocks.map((block) => block.querySelector(".badge"));
  const plainBadges = badges.map((badge) => badge.textContent);
  const laneAt = new Map(lanes.map((lane, index) => [lane.path, index]));
  const rows = all("#outputs tr[data-time]");
  let [position, timer] = [0, null];

  const nearest = (time) => {
    const before = Math.max(0, lastAtMost(steps, time, (step) => step.at));
    return steps[before + 1] && steps[before + 1].at - time < time - steps[before].at ? before + 1 : before;
  };
  const moveCursor = showOverTime(run, (time) => show(nearest(time)));

  // Each step lists only the lanes whose status differs from the step before.
  function statusAfter(index) {
    const status = [];
    for (const step of steps.slice(0, index + 1)) {
      for (const [lane, state, presence, size] of step.status) status[lane] = { state, presence, size };
    }
    return status;
  }

  // Whether a wire, port or block belongs to the state that its network is in.
  function exists(element, status) {
    const network = laneAt.get(element.parentNode.closest(".block")?.dataset.path);
    const state = status[network]?.state ?? null;
    return state === null || !element.dataset.states || element.dataset.states.split(" ").includes(lanes[network].states[state]);
  }

  function showInDiagram(step, status) {
    // A transition inside a closed box shows on that box.
    const drawn = new Set(blocks.map((block) => block.dataset.path));
    const visible = (path) => (drawn.has(path) || !path ? path : visible(path.replace(/\.?[^.]*$/, "")));
    const pins = new Set(step.events.map(pinOf));
    const active = new Set(wires.filter(({ dataset }) => pins.has(dataset.from) && pins.has(dataset.to)));
    const acting = new Set(step.events.filter(([kind]) => kind === "transition").map((event) => visible(withoutIndexes(event[1]))));

    for (const wire of wires) {
      wire.classList.toggle("carries", active.has(wire));
      wire.classList.toggle("absent", !active.has(wire) && !exists(wire, status));
    }
    for (const port of ports) {
      port.classList.toggle("carries", pins.has(port.dataset.pin));
      port.classList.toggle("absent", !exists(port, status));
    }
    blocks.forEach((block, index) => {
      const lane = laneAt.get(block.dataset.path);
      const { state = null, size = null, presence = exists(block, status) ? "live" : "absent" } = status[lane] ?? {};
      const faded = block.parentNode.closest(".parked, .absent") !== null;
      block.classList.toggle("acts", acting.has(block.dataset.path));
      for (const kind of ["parked", "absent"]) block.classList.toggle(kind, !faded && presence === kind);
      const badge = size !== null ? `× ${counted(size)}` : state !== null ? lanes[lane].states[state] : plainBadges[index];
      badges[index].textContent = presence === "parked" && !faded ? "parked" : badge;
    });
  }

  const isLive = (lane, status) => lane === null || (status[lane]?.presence === "live" && isLive(lanes[lane].parent, status));

  function showAsList(step, status) {
    const name = (path, port, kind) => (port ? `${path || `${kind}put`}.${port}` : path || lanes[0].name);
    const list = (title, items) => (items.length ? [html("h3", {}, title), html("ul", {}, ...items)] : []);
    const item = (subject, value) => html("li", {}, `${subject} `, html("span", { class: "value" }, value));
    const of = (kind) => step.events.filter((event) => event[0] === kind).map(([, path, port, value]) => item(name(path, port, kind), value));
    const structure = run.order.flatMap((index) => {
      const lane = lanes[index];
      const { state = null, size = null } = status[index] ?? {};
      if (!isLive(index, status) || (state === null && size === null)) return [];
      return [item(name(lane.path), size !== null ? `${counted(size)} members` : lane.states[state])];
    });
    $("events").replaceChildren(
      ...(position === 0 ? [html("p", { class: "hint" }, "Move the slider, or press the arrow keys, to step through the run.")] : []),
      ...list("Sent", of("out")),
      ...list("Received", of("in")),
      ...list("Transitions", of("transition")),
      ...list("Structure changes", of("change")),
      ...(step.omitted ? [html("p", { class: "hint" }, `${counted(step.omitted)} more events of this step are left out.`)] : []),
      ...list(position === 0 ? "At the start" : "After this step", structure),
    );
  }

  const restructures = (step) => step.restructures;
  const previousChange = () => steps.findLastIndex((step, index) => index < position && restructures(step));
  const nextChange = () => steps.findIndex((step, index) => index > position && restructures(step));

  function show(index) {
    position = Math.max(0, Math.min(steps.length - 1, index));
    const [step, status] = [steps[position], statusAfter(position)];
    $("slider").value = position;
    const count = position === 0 ? "start" : `step ${counted(step.number)} of ${counted(run.stepCount)}`;
    $("clock").replaceChildren(html("span", { class: "hint" }, `${count} · `), html("b", {}, `${step.time} s`));
    $("previous").disabled = position === 0;
    $("next").disabled = position === steps.length - 1;
    $("previous-change").disabled = previousChange() < 0;
    $("next-change").disabled = nextChange() < 0;
    showInDiagram(step, status);
    showAsList(step, status);
    moveCursor(step.at);
    dispatchEvent(new CustomEvent("moment", { detail: step.at }));
    rows.forEach((row) => row.classList.toggle("now", position > 0 && Number(row.dataset.time) === step.at));
  }

  function togglePlaying() {
    clearInterval(timer);
    if (timer === null && position === steps.length - 1) show(0);
    timer = timer === null ? setInterval(() => (position < steps.length - 1 ? show(position + 1) : togglePlaying()), 400) : null;
    $("play").textContent = timer === null ? "Play" : "Pause";
  }

  $("slider").max = steps.length - 1;
  $("slider").oninput = () => show(Number($("slider").value));
  $("previous").onclick = () => show(position - 1);
  $("next").onclick = () => show(position + 1);
  $("previous-change").onclick = () => show(previousChange());
  $("next-change").onclick = () => show(nextChange());
  $("previous-change").hidden = $("next-change").hidden = !steps.some(restructures);
  $("play").onclick = togglePlaying;
  for (const row of rows) {
    const time = Number(row.dataset.time);
    const sent = () => steps.findIndex((step) => step.at === time && step.events.some(([kind, path]) => kind === "out" && !path));
    row.onclick = () => show(sent() < 0 ? nearest(time) : sent());
  }
  document.addEventListener("keydown", (event) => {
    const move = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (move && event.target.tagName !== "INPUT" && !event.altKey && !event.metaKey) show(position + move);
  });
  const follow = () => {
    const number = location.hash.match(/^#step=(\d+)$/)?.[1];
    show(number ? lastAtMost(steps, Number(number), (step) => step.number) : position);
  };
  addEventListener("hashchange", follow);
  follow();
}

if (data.run) play(data.run);
if ($("drawing")) {
  const fits = () => $("drawing").firstChild.viewBox.baseVal.width <= $("drawing").clientWidth;
  new ResizeObserver(() => ($("fit").hidden = fits())).observe($("drawing"));
  $("fit").onclick = () => ($("fit").textContent = $("drawing").classList.toggle("full") ? "Fit to page" : "Full size");
}
