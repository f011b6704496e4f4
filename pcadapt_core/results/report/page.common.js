// What all parts of the page share. Users' text reaches the page only as text nodes, and the
// plots only through `plain`.

const SYMBOLS = ["circle", "square", "triangle-up", "diamond", "triangle-down", "cross", "x", "star"];
const GLYPHS = "●■▲◆▼✚✖★";
const GREYS = ["#8c8c8c", "#c4c4c4"];
const INK = "#1b1b1b";

const byId = (id) => document.getElementById(id);
const grouped = (number) => number.toLocaleString("en-US");
const counted = (number, noun) => `${grouped(number)} ${noun}${number === 1 ? "" : "s"}`;
const indices = (length) => Array.from({ length }, (_, index) => index);
const pick = (values, rows) => rows.map((row) => values[row]);
const smallest = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);
const largest = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function button(text, onclick, properties = {}) {
  return element("button", { type: "button", onclick, ...properties }, text);
}

/** Plotly reads some tags in a label, so a name is escaped; a long one loses its middle. */
function plain(name, most = 80) {
  const letters = [...String(name)];
  if (letters.length > most) letters.splice(most / 2, letters.length - most + 1, "…");
  return letters.join("").replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function rounded(number) {
  if (Number.isInteger(number)) return String(number);
  return Math.abs(number) < 0.001 ? number.toExponential(1) : String(Number(number.toPrecision(3)));
}

function runningSum(steps) {
  let sum = 0;
  return steps.map((step) => (sum += step));
}

/** The number of `sorted` values that are below `value`. */
function bisect(sorted, value) {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Series differ in shape as well as in colour. */
function seriesStyle(index) {
  return { color: content.colours[index % content.colours.length], symbol: SYMBOLS[index % SYMBOLS.length] };
}

function legendGlyph(index) {
  const glyph = element("span", { className: "glyph", ariaHidden: "true" }, GLYPHS[index % GLYPHS.length]);
  glyph.style.color = seriesStyle(index).color;
  return glyph;
}

function axis(title, more = {}) {
  const look = { showgrid: false, zeroline: false, showline: true, linecolor: "#555", ticks: "outside" };
  return { title: { text: title, standoff: 6 }, automargin: true, ...look, ...more };
}

function points(x, y, marker, text) {
  return { type: "scatter", mode: "markers", x, y, marker, text, hoverinfo: text ? "text" : "skip" };
}

function draw(node, traces, layout) {
  // On a touch screen, dragging scrolls the page.
  const dragmode = matchMedia("(pointer: coarse)").matches ? false : "zoom";
  const usual = {
    font: { family: "system-ui, sans-serif", size: 12, color: INK },
    margin: { l: 50, r: 10, t: 10, b: 40 },
    hoverlabel: { bgcolor: "#fff", bordercolor: "#555", font: { color: INK }, align: "left" },
    hovermode: "closest",
    showlegend: false,
    dragmode,
  };
  const config = { displayModeBar: false, responsive: true, showTips: false, doubleClick: "autosize", doubleClickDelay: 500 };
  return Plotly.react(node, traces, { ...usual, ...layout }, config);
}
