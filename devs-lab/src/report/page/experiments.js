// Histograms, sweeps with error bars, and pictures of cell grids.

function tile(parent, title, draw) {
  const holder = html("div");
  parent.append(html("figure", {}, html("figcaption", {}, title), holder));
  return () => responsive(holder, draw);
}

function drawHistogram(bins, width) {
  const [height, bottom] = [170, 150];
  const x = scale(...extent(bins.flatMap((bin) => bin.slice(0, 2)), 0.02), 56, width - 14);
  // Bins may differ in width, so their area and not their height is their weight.
  const finite = bins.map(([low, high]) => high - low).filter((size, index) => size > 0 && !bins[index].includes(null));
  const narrowest = Math.min(...finite);
  const tall = ([low, high, weight]) => (low !== null && high !== null && high > low ? (weight * narrowest) / (high - low) : weight);
  const y = scale(0, Math.max(0, ...bins.map(tall)) * 1.05 || 1, bottom, 4);
  const bars = bins.map((bin) => {
    const [low, high, weight] = bin;
    const [from, to] = [low === null ? x.from : x(low), high === null ? x.to : x(high)];
    const about = tooltip(`${rounded(low ?? -Infinity)} to ${rounded(high ?? Infinity)}: ${rounded(weight)}`);
    const size = { width: Math.max(1, to - from - 1), height: Math.max(0, bottom - y(tall(bin))) };
    return svg("rect", { x: from, y: y(tall(bin)), ...size, fill: colour(0), opacity: 0.8 }, about);
  });
  return svg("svg", { class: "chart", width, height }, xAxis(x, 0, bottom), yAxis(y, x.from, x.to), ...bars);
}

function drawSweep(sweep, lines, width) {
  const [height, bottom] = [220, 184];
  const numeric = sweep.places !== null;
  const places = sweep.places ?? sweep.settings.map((_, index) => index);
  const x = scale(...(numeric ? extent(places) : [-0.5, places.length - 0.5]), 56, width - 14);
  const y = scale(...extent(lines.flat().flatMap((point) => point.slice(1))), bottom, 4);
  const apart = places.map(x).sort((a, b) => a - b).every((at, index, all) => index === 0 || at - all[index - 1] > 34);
  const room = numeric ? 80 : (x.to - x.from) / places.length;
  const marks = numeric && !apart ? undefined : places.map((place, index) => [place, fitted(sweep.settings[index], room)]);
  const name = svg("text", { x: (x.from + x.to) / 2, y: height - 5, "text-anchor": "middle" }, sweep.axis);
  const chart = svg("svg", { class: "chart", width, height }, xAxis(x, 0, bottom, marks), yAxis(y, x.from, x.to), name);

  lines.forEach((line, index) => {
    // Lines stand a little apart, so that their error bars do not hide each other.
    const at = (setting) => x(places[setting]) + (index - (lines.length - 1) / 2) * Math.min(5, 24 / lines.length);
    const points = line.filter((point) => point[1] !== null).sort((a, b) => places[a[0]] - places[b[0]]);
    const d = points.map(([setting, mean], nth) => `${nth ? "L" : "M"}${at(setting)} ${y(mean)}`).join("");
    if (numeric) chart.append(svg("path", { class: "curve", d, stroke: colour(index), opacity: 0.6 }));
    for (const [setting, mean, low, high] of points) {
      const interval = low === null ? "" : ` (${rounded(low)} to ${rounded(high)})`;
      const bar = `M${at(setting) - 4} ${y(low)}h8m-4 0V${y(high)}m-4 0h8`;
      if (interval) chart.append(svg("path", { class: "curve error-bar", d: bar, stroke: colour(index) }));
      const about = tooltip(`${sweep.axis} = ${sweep.settings[setting]}: ${rounded(mean)}${interval}`);
      chart.append(svg("circle", { cx: at(setting), cy: y(mean), r: 3.5, fill: colour(index) }, about));
    }
  });
  return chart;
}

function showGrid(grid, section) {
  const { frames, classes } = grid;
  const [image, caption] = [html("img", { alt: grid.title }), html("figcaption")];
  const slider = html("input", { type: "range", min: 0, max: frames.length - 1, "aria-label": "Picture" });
  const [key, holder, film] = [html("div"), html("div"), html("div", { class: "film" })];
  section.append(html("div", { class: "cells" }, html("figure", {}, caption, image, slider), html("div", {}, key, holder, film)));
  const [unit, seconds] = timeUnit(frames.at(-1).at);
  const timeText = (time) => `${rounded(time / seconds, 4)} ${seconds === 1 ? "s" : unit}`;
  let chosen = frames.length >> 1;

  const redraw = responsive(holder, (width) => {
    const [height, bottom] = [210, 190];
    const x = scale(...extent(frames.map((frame) => frame.at), 0.01), 70, width - 14);
    const y = scale(...extent([0, ...frames.flatMap((frame) => frame.counts)], 0.03), bottom, 4);
    const curves = classes.flatMap(([, paint], index) => {
      const d = frames.map((frame, nth) => `${nth ? "L" : "M"}${x(frame.at)} ${y(frame.counts[index])}`).join("");
      // The grey edge keeps a pale class visible.
      return [svg("path", { class: "curve", d, stroke: "#0003", style: "stroke-width:3.5" }), svg("path", { class: "curve", d, stroke: paint })];
    });
    const cursor = svg("line", { class: "cursor", x1: x(frames[chosen].at), x2: x(frames[chosen].at), y2: bottom });
    return svg("svg", { class: "chart", width, height }, timeAxis(x, bottom, frames.at(-1).at), yAxis(y, x.from, x.to, true), ...curves, cursor);
  });

  function show(index) {
    slider.value = chosen = index;
    image.src = frames[index].image;
    caption.textContent = `At ${timeText(frames[index].at)}`;
    key.replaceChildren(legend(classes.map(([name, paint], nth) => [`${name}: ${counted(frames[index].counts[nth])}`, paint])));
    redraw();
  }
  for (const index of new Set(Array.from({ length: 8 }, (_, nth) => Math.round((nth * (frames.length - 1)) / 7)))) {
    const still = html("figure", {}, html("img", { src: frames[index].image, alt: "" }), html("figcaption", {}, timeText(frames[index].at)));
    still.onclick = () => show(index);
    film.append(still);
  }
  slider.oninput = () => show(Number(slider.value));
  addEventListener("moment", ({ detail }) => show(Math.max(0, lastAtMost(frames, detail, (frame) => frame.at))));
  show(chosen);
}

function addSearch(section) {
  const items = [...section.querySelectorAll("tbody tr, figure")];
  if (items.length < 12) return;
  const search = html("input", { type: "search", placeholder: "Find a measure", "aria-label": "Find a measure" });
  const matches = (item) => item.firstChild.textContent.toLowerCase().includes(search.value.toLowerCase());
  search.oninput = () => items.forEach((item) => (item.hidden = !matches(item)));
  section.querySelector("h2").append(search);
}

// Every tile is in place before any is drawn, as a tile's width depends on its neighbours.
const tiles = data.histograms.map(({ name, bins }) => tile($("histograms"), name, (width) => drawHistogram(bins, width)));
data.sweeps.forEach((sweep, index) => {
  const parent = $(`sweep-plots-${index}`);
  if (sweep.lines.length > 1) parent.before(legend(sweep.lines.map((name, line) => [name, colour(line)])));
  tiles.push(...sweep.plots.map(({ name, lines }) => tile(parent, name, (width) => drawSweep(sweep, lines, width))));
});
tiles.forEach((draw) => draw());
document.querySelectorAll("#measures, section[id^=sweep]").forEach(addSearch);
data.grids.forEach((grid, index) => grid.frames.length && showGrid(grid, $(`grid-${index}`)));
