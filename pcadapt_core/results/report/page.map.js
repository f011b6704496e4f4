// A value at each of some places.

// Coastlines are too coarse for a map that is narrower than this, in degrees.
const LEAST_COAST_SPAN = 4;

/** `places` have a `longitude`, `latitude`, `value`, `name` and `text`; `scale` colours them. */
function drawMap(node, places, scale) {
  const [x, y] = ["longitude", "latitude"].map((name) => places.map((place) => place[name]));
  const span = Math.max(largest(x) - smallest(x), largest(y) - smallest(y));
  const range = (values) => [smallest(values) - (span || 1) / 8, largest(values) + (span || 1) / 5];
  const traces = [];
  if (content.coast && span >= LEAST_COAST_SPAN) {
    const along = (side) => content.coast.flatMap((path) => [...path.filter((_, i) => i % 2 === side), null]);
    const line = { color: "#aab4ba", width: 1 };
    traces.push({ type: "scatter", mode: "lines", x: along(0), y: along(1), line, hoverinfo: "skip" });
  }
  const marker = {
    color: places.map((place) => place.value),
    size: places.length > 100 ? 8 : places.length > 15 ? 12 : 18,
    line: { color: INK, width: 0.8 },
    colorbar: { thickness: 10, len: 0.8, outlinewidth: 0, xpad: 4 },
    ...scale,
  };
  const sites = points(x, y, marker, places.map((place) => place.text));
  if (places.length <= 10) {
    const names = places.map((place) => plain(place.name, 16));
    const isFarEast = (longitude) => longitude > largest(x) - span / 5 && largest(x) - smallest(x) > 0.8 * span;
    const textposition = x.map((longitude) => (isFarEast(longitude) ? "middle left" : "middle right"));
    Object.assign(sites, { mode: "markers+text", hovertext: sites.text, text: names, textposition });
  }
  const middle = (smallest(y) + largest(y)) / 2;
  const scaleratio = content.coast ? 1 / Math.max(Math.cos((middle * Math.PI) / 180), 0.3) : 1;
  return draw(node, [...traces, sites], {
    xaxis: axis("Longitude", { range: range(x) }),
    yaxis: axis("Latitude", { range: range(y), scaleanchor: "x", scaleratio, constrain: span > 100 ? "domain" : "range" }),
    dragmode: false,
  });
}
