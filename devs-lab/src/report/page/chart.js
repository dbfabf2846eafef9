// Elements, axes and scales. Text from the model enters the page only as text nodes.

const data = JSON.parse(document.getElementById("data").textContent);
const $ = (id) => document.getElementById(id);
const COLOURS = ["#2a6fbb", "#d9822b", "#1f8a5b", "#8a4fbf", "#c23b6b", "#0f8791", "#8a7410", "#6b7785"];
const colour = (index) => COLOURS[index % COLOURS.length];

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}
const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const tooltip = (text) => svg("title", {}, text);
const rounded = (value, digits = 6) => String(Number(value.toPrecision(digits)));
const counted = (count) => count.toLocaleString("en");
const fitted = (text, pixels) => {
  const [letters, room] = [[...text], Math.floor(pixels / 6.8)];
  return letters.length <= room ? text : room < 3 ? "" : letters.slice(0, room - 1).join("") + "…";
};

// The position of the last item whose key is at most `value`, or -1.
function lastAtMost(items, value, key) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (key(items[middle]) <= value) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

// Halving first keeps the widest range of floats finite.
function scale(low, high, from, to) {
  const share = (value) => (value / 2 - low / 2) / (high / 2 - low / 2);
  const map = (value) => Math.round(10 * Math.max(-1e6, Math.min(1e6, from + share(value) * (to - from)))) / 10;
  const invert = (pixel) => low + ((pixel - from) / (to - from)) * (high - low);
  return Object.assign(map, { low, high, from, to, invert });
}

function extent(values, padding = 0.08) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  if (low > high) return [0, 1];
  const margin = high * padding - low * padding || Math.abs(low) / 10 || 1;
  return [Math.max(low - margin, -Number.MAX_VALUE), Math.min(high + margin, Number.MAX_VALUE)];
}

function ticks({ low, high }, count) {
  const rough = high / count - low / count;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power * 1.3 >= rough);
  const all = Array.from({ length: 2 * count + 2 }, (_, index) => (Math.ceil(low / step) + index) * step);
  return [...new Set(all.filter((value) => value <= high))];
}

function tickText(value) {
  const plain = rounded(value, 13);
  const short = Number(plain).toExponential();
  return plain.length > 7 && short.length < plain.length ? short : plain;
}

function xAxis(x, top, bottom, marks) {
  marks ??= ticks(x, Math.max(2, Math.floor((x.to - x.from) / 100))).map((value) => [value, tickText(value)]);
  return svg("g", {}, ...marks.flatMap(([value, text]) => [
    svg("line", { class: "rule", x1: x(value), x2: x(value), y1: top, y2: bottom }),
    svg("text", { x: x(value), y: bottom + 14, "text-anchor": "middle" }, text),
  ]));
}

const UNITS = [["days", 86400], ["hours", 3600], ["minutes", 60], ["seconds", 1], ["ms", 1e-3], ["µs", 1e-6], ["ns", 1e-9]];

// Seconds, as in the tables, unless the times would be awkward to read in them.
function timeUnit(latest) {
  if (latest >= 0.1 && latest <= 3600) return UNITS[3];
  return UNITS.find(([, seconds]) => latest >= 4 * seconds) ?? UNITS[latest > 0 ? 6 : 3];
}

function timeAxis(x, bottom, latest) {
  const [name, seconds] = timeUnit(latest);
  const values = ticks({ low: x.low / seconds, high: x.high / seconds }, Math.max(2, Math.floor((x.to - x.from) / 100)));
  const axis = xAxis(x, 0, bottom, values.map((value) => [value * seconds, tickText(value)]));
  return fill(axis, {}, [svg("text", { x: 0, y: bottom + 14 }, name)]);
}

function yAxis(y, left, right, whole = false) {
  const count = Math.max(3, Math.floor((y.from - y.to) / 26));
  const values = ticks(y, ticks(y, count).length < 2 ? 2 * count : count);
  return svg("g", {}, ...values.filter((value) => !whole || Number.isInteger(value)).flatMap((value) => [
    svg("line", { class: "rule", x1: left, x2: right, y1: y(value), y2: y(value) }),
    svg("text", { x: left - 6, y: y(value) + 4, "text-anchor": "end" }, tickText(value)),
  ]));
}

function legend(entries) {
  const entry = ([name, paint]) => html("span", {}, html("i", { style: `background:${paint}` }), name);
  return html("div", { class: "legend" }, ...entries.map(entry));
}

// Keeps `draw(width)` in `holder`, at the holder's width. Returns a function that draws it anew.
function responsive(holder, draw) {
  let drawn;
  const redraw = () => holder.replaceChildren(draw((drawn = Math.max(300, holder.clientWidth))));
  new ResizeObserver(() => Math.max(300, holder.clientWidth) !== drawn && requestAnimationFrame(redraw)).observe(holder);
  redraw();
  return redraw;
}
