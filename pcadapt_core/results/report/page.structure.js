// The individuals on the factors, and the factors on the map.

const FACTOR_SCALE = { colorscale: [[0, "#542788"], [0.5, "#f7f7f7"], [1, "#b35806"]], cmid: 0 };
const MOST_IN_LEGEND = 60;

class Structure {
  constructor(people) {
    Object.assign(this, { people, across: byId("factor-x"), up: byId("factor-y"), alone: null, marked: -1 });
    this.groups = Map.groupBy(indices(people.id.length), (row) => people.group[row]);
    if (this.groups.size > MOST_IN_LEGEND) this.groups = new Map([[null, indices(people.id.length)]]);
  }

  start() {
    const count = this.people.factors.length;
    for (const select of [this.across, this.up]) {
      select.append(...indices(count).map((k) => new Option(`Factor ${k + 1}`, k)));
      select.onchange = () => this.show();
    }
    this.up.append(new Option("Order in the input", count));
    this.up.value = 1;
    this.legend();
    return this.show();
  }

  legend() {
    const entries = [...this.groups.keys()].map((name, index) => {
      const entry = button(legendGlyph(index), () => {
        this.alone = this.alone === index ? null : index;
        entries.forEach((other, place) => (other.ariaPressed = place === this.alone));
        this.drawFactors();
      });
      entry.ariaPressed = false;
      entry.append(element("bdi", {}, name ?? "no group"));
      return entry;
    });
    if (entries.length > 1) byId("factor-legend").append(...entries);
    if (this.people.status.some((status) => status !== "ok")) byId("factor-legend").append(element("span", {}, "◯ set aside"));
  }

  visit(id) {
    this.marked = this.people.id.indexOf(id);
    this.drawFactors();
    byId("structure").scrollIntoView();
    this.across.focus({ preventScroll: true });
  }

  show() {
    return Promise.all([this.drawSites(), this.drawFactors()]);
  }

  drawFactors() {
    const { id, group, status, factors } = this.people;
    const [x, y] = [this.across, this.up].map((select) => factors[select.value] ?? id.map((_, row) => row + 1));
    const hover = (row) => {
      const lines = [`<b>${plain(id[row])}</b>`, group[row] && plain(group[row])];
      return [...lines, status[row] !== "ok" && `Set aside: ${plain(status[row])}`].filter(Boolean).join("<br>");
    };
    const size = id.length > 1000 ? 5 : 8;
    const traces = [...this.groups.values()].map((rows, index) => {
      const opacity = this.alone === null ? 0.75 : this.alone === index ? 1 : 0.07;
      return points(pick(x, rows), pick(y, rows), { ...seriesStyle(index), size, opacity }, rows.map(hover));
    });
    const aside = indices(id.length).filter((row) => status[row] !== "ok");
    traces.push(points(pick(x, aside), pick(y, aside), { symbol: "circle-open", size: size + 7, color: INK }));
    const label = (row) => ({ text: plain(id[row], 30), x: x[row], y: y[row], bgcolor: "#fff", arrowwidth: 1 });
    return draw(byId("factor-plot"), traces, {
      xaxis: axis(this.across.selectedOptions[0].text),
      yaxis: axis(this.up.selectedOptions[0].text),
      annotations: this.marked < 0 ? [] : [label(this.marked)],
    });
  }

  drawSites() {
    const { id, group, longitude, latitude, factors } = this.people;
    const placed = indices(id.length).filter((row) => longitude[row] !== null && latitude[row] !== null);
    byId("factor-map").hidden = placed.length === 0;
    if (placed.length === 0) return;
    const factor = factors[this.across.value];
    const sites = [...Map.groupBy(placed, (row) => `${longitude[row]} ${latitude[row]}`).values()].map((rows) => {
      const value = rows.reduce((sum, row) => sum + factor[row], 0) / rows.length;
      const name = rows.length === 1 ? id[rows[0]] : [...new Set(pick(group, rows))].join(", ");
      const text = `<b>${plain(name)}</b><br>${counted(rows.length, content.unit)}<br>Mean ${value.toFixed(2)}`;
      return { longitude: longitude[rows[0]], latitude: latitude[rows[0]], value, name, text };
    });
    return drawMap(byId("factor-map"), sites.sort((a, b) => Math.abs(a.value) - Math.abs(b.value)), FACTOR_SCALE);
  }
}
