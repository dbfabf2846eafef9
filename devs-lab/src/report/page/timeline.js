// The timeline and the plots of a run. They share one range of time and one cursor.

const TRANSITIONS = [["internal", "#2a6fbb"], ["external", "#d9822b"], ["confluent, or several kinds", "#8a4fbf"]];
const [BUSY, PARKED, ABSENT] = ["#bcd5f0", "#b7bcc6", "#e6e8ec"];

function showOverTime(run, seek) {
  const whole = [run.start, run.end > run.start ? run.end : run.start + 1];
  const longest = Math.max(0, ...run.lanes.map((lane) => lane.depth * 12 + lane.name.length * 7));
  const left = Math.min(230, Math.max(70, longest + 14));
  const redraws = [];
  const cursors = new Map();
  let [range, now] = [whole, run.start];

  function zoom(to) {
    range = to;
    $("unzoom").hidden = range === whole;
    redraws.forEach((redraw) => redraw());
  }
  $("unzoom").onclick = () => zoom(whole);

  // `draw` fills `behind`, which is not clipped, and `inside`, which shows only the chosen range.
  function addChart(holder, height, draw, hover = () => {}) {
    redraws.push(responsive(holder, (width) => {
      const [x, bottom] = [scale(...range, left, width - 16), height - 20];
      const behind = svg("g");
      const clip = { x: left - 3, width: x.to - left + 6, height };
      const inside = svg("svg", { ...clip, viewBox: `${clip.x} 0 ${clip.width} ${height}` });
      draw({ x, bottom, behind, inside });
      const cursor = svg("line", { class: "cursor", y2: bottom });
      const selection = svg("rect", { class: "selection", height: bottom });
      inside.append(cursor, selection);
      cursors.set(holder, () => fill(cursor, { x1: x(now), x2: x(now) }, []));
      cursors.get(holder)();

      const chart = svg("svg", { class: "chart timed", width, height }, behind, timeAxis(x, bottom, whole[1]), inside);
      const pixel = (event) => Math.max(left, Math.min(x.to, event.clientX - chart.getBoundingClientRect().left));
      let anchor = null;
      chart.onpointerdown = (event) => {
        anchor = pixel(event);
        if (event.isTrusted) chart.setPointerCapture(event.pointerId);
      };
      chart.onpointermove = (event) => {
        hover(x.invert(pixel(event)));
        if (anchor !== null) fill(selection, { x: Math.min(anchor, pixel(event)), width: Math.abs(pixel(event) - anchor) }, []);
      };
      chart.onpointerup = (event) => {
        if (anchor === null) return;
        const [from, to] = [anchor, pixel(event)].sort((a, b) => a - b);
        anchor = null;
        selection.removeAttribute("width");
        if (to - from < 6) seek(x.invert(to));
        else if (x.invert(to) - x.invert(from) > Math.max(1e-9, whole[1] * 1e-13)) zoom([x.invert(from), x.invert(to)]);
      };
      chart.ondblclick = () => zoom(whole);
      return chart;
    }));
  }

  const entries = [...TRANSITIONS, ["an event is scheduled", BUSY], ["parked", PARKED], ["absent", ABSENT]];
  const holder = html("div");
  const key = legend(entries);
  if (run.lanes.some((lane) => lane.network && lane.bands.length > 1)) key.append(html("span", {}, "┆ structure change"));
  $("timeline").append(key, holder);
  addChart(holder, run.lanes.length * 20 + 22, (chart) => drawTimeline(run, chart));

  const explained = new Set([null]);
  for (const plot of run.plots) {
    // A short phase has no room for its name.
    if (!explained.has(plot.phases)) $("plots").append(legend(run.lanes[plot.phases].states.map((name, index) => [name, `${colour(index)}40`])));
    explained.add(plot.phases);
    if (plot.style === "curve") plot.curves = joinedIfInTurn(plot.curves);
    const [holder, reading] = [html("div"), html("span", { class: "hint" })];
    const caption = html("figcaption", {}, plot.name, html("span", { class: "hint" }, plot.about), reading);
    const names = plot.curves.length > 1 ? [legend(plot.curves.map((curve, index) => [curve.name, colour(index)]))] : [];
    $("plots").append(html("figure", {}, caption, ...names, holder));
    const hover = (time) => {
      const latest = plot.curves.map(({ points }) => points[lastAtMost(points, time, (point) => point[0])]);
      const values = latest.filter((point) => point && point[1] !== null);
      reading.textContent = values.map(([at, value]) => `${rounded(value)} at ${rounded(at, 9)} s`).join(" · ");
    };
    const levels = new Set(plot.curves.flatMap(({ points }) => points.map((point) => point[1]))).size;
    addChart(holder, plot.style === "curve" ? 220 : levels <= 3 ? 76 : 140, (chart) => drawPlot(run, plot, chart), hover);
  }

  return (time) => {
    now = time;
    cursors.forEach((move) => move());
  };
}

// The stretches between a lane's changes, as far as they are in view.
function stretches(changes, x, end) {
  const all = changes.map(([time, value, count], index) => {
    const until = changes[index + 1]?.[0] ?? end;
    return { time, until, value, count, from: Math.max(x.from, x(time)), to: Math.min(x.to, x(until)) };
  });
  return all.filter(({ from, to }) => to >= from);
}

function drawBands(lane, { x, inside }, end, top, height, opacity) {
  for (const { time, until, value, count, from, to } of stretches(lane.bands, x, end)) {
    if (value === null) continue;
    const skipped = count > 1 ? `, after ${counted(count - 1)} changes too close to show` : "";
    const about = tooltip(`${lane.states[value]}: ${rounded(time, 9)} s to ${rounded(until, 9)} s${skipped}`);
    const paint = { fill: colour(value), "fill-opacity": opacity };
    inside.append(svg("rect", { class: "band", x: from, y: top, width: Math.max(0.5, to - from), height, ...paint }, about));
    const name = fitted(lane.states[value], to - from - 4);
    if (name) inside.append(svg("text", { class: "label", x: from + 4, y: top + 12, "pointer-events": "none" }, name));
  }
}

function drawTimeline(run, chart) {
  const { x, bottom, behind, inside } = chart;
  const changes = new Set();
  run.order.forEach((index, row) => {
    const [lane, top] = [run.lanes[index], row * 20];
    if (row % 2) behind.append(svg("rect", { y: top, width: x.to, height: 20, fill: "#f7f9fb" }));
    const about = tooltip(`${lane.path || lane.name}: ${lane.type}, ${counted(lane.transitions)} transitions`);
    const place = { x: lane.depth * 12, y: top + 14, "font-weight": lane.network ? 600 : 400 };
    behind.append(svg("text", { class: "label", ...place }, fitted(lane.name, x.from - place.x - 6), about));

    drawBands(lane, chart, run.end, top + 2, 16, 0.28);
    if (lane.network) lane.bands.slice(1).forEach(([time]) => changes.add(x(time)));

    // A mark is one instant, or in a long run a short stretch of them with the share that was busy.
    const [strokes, bars] = [["", "", ""], ["", "", "", "", ""]];
    const [tick, height] = lane.bands.length ? [top + 15, 4] : [top + 3, 14];
    lane.marks.forEach(([first, last, kinds, percent, busy], index) => {
      const [from, to, next] = [first, last, lane.marks[index + 1]?.[0] ?? run.end].map(x);
      if (next < x.from || from > x.to) return;
      const bar = (from, to) => `M${from} ${top + 5}H${to}v10H${from}z`;
      if (busy) bars[4] += bar(to, next);
      if (to > from) bars[Math.round(percent / 25)] += bar(from, to);
      const kind = kinds === 1 ? 0 : kinds === 2 ? 1 : 2;
      // Marks that have run together are kept low, so that the bar above them stays in view.
      if (last > first && lane.thinned) strokes[kind] += `M${from} ${top + 16}H${Math.max(to, from + 1)}v3H${from}z`;
      else if (kinds) strokes[kind] += `M${from - 0.75} ${tick}h1.5v${height}h-1.5z`;
    });
    if (!lane.bands.length) bars.forEach((d, level) => d && inside.append(svg("path", { d, fill: BUSY, opacity: level / 4 })));
    // A component is away while any network around it is.
    for (let owner = lane; owner; owner = run.lanes[owner.parent]) {
      const away = stretches(owner.presence, x, run.end);
      for (const [kind, fill] of [["parked", PARKED], ["absent", ABSENT]]) {
        const d = away.filter(({ value }) => value === kind).map(({ from, to }) => `M${from} ${top + 2}H${to}v16H${from}z`);
        if (d.length) inside.append(svg("path", { d: d.join(""), fill }, tooltip(kind)));
      }
    }
    strokes.forEach((d, kind) => d && inside.append(svg("path", { class: "marks", d, fill: TRANSITIONS[kind][1] })));
  });
  const inView = [...changes].filter((at) => at >= x.from && at <= x.to);
  if (inView.length <= 60) inside.append(svg("path", { class: "change", d: inView.map((at) => `M${at} 0V${bottom}`).join("") }));
}

// Components that take turns with one state variable make one curve.
function joinedIfInTurn(curves) {
  const pieces = curves.flatMap(({ points }) => {
    const own = [[]];
    for (const point of points) if (own.at(-1).push(point) && point[1] === null) own.push([]);
    return own.filter((piece) => piece.length);
  });
  pieces.sort((a, b) => a[0][0] - b[0][0] || a.at(-1)[0] - b.at(-1)[0]);
  if (pieces.some((piece, index) => index > 0 && piece[0][0] < pieces[index - 1].at(-1)[0])) return curves;
  const points = pieces.flat().filter((point, index, all) => point[1] !== null || all[index + 1]?.[0] !== point[0]);
  return [{ name: "", points }];
}

function drawPlot(run, plot, chart) {
  const { x, bottom, behind, inside } = chart;
  const inView = plot.curves.map(({ points }) => {
    const position = (time) => lastAtMost(points, time, (point) => point[0]);
    return points.slice(Math.max(0, position(x.low - 1e-10)), position(x.high) + 2);
  });
  const values = inView.flat().map((point) => point[1]);
  const y = scale(...extent(values), bottom - 2, plot.phases === null ? 4 : 16);
  behind.append(yAxis(y, x.from, x.to, plot.style !== "curve" && values.every(Number.isInteger)));
  if (plot.phases !== null) drawBands(run.lanes[plot.phases], chart, run.end, 0, bottom, 0.11);

  inView.forEach((points, index) => {
    let [line, dots, drawing] = ["", "", false];
    for (const [time, value] of points) {
      if (drawing && plot.style !== "curve") line += `H${x(time)}`;
      if (value !== null) line += `${drawing ? "L" : "M"}${x(time)} ${y(value)}`;
      if (value !== null) dots += `M${x(time)} ${y(value)}h0`;
      drawing = value !== null;
    }
    if (drawing && plot.style !== "curve") line += `H${x(run.end)}`;
    // A message is an instant: the line between two only guides the eye.
    const sparse = plot.style === "messages" && points.length < 200;
    const [stroke, style] = [colour(index), points.length > 1000 && plot.style !== "curve" ? "stroke-width:1" : ""];
    inside.append(svg("path", { class: "curve", d: line, stroke, opacity: sparse ? 0.35 : 1, style }));
    if (sparse || points.length === 1) inside.append(svg("path", { d: dots, stroke, "stroke-width": 6, "stroke-linecap": "round" }));
  });
}
