// The Manhattan plot. Each view is drawn anew with one SNP per few pixels, so that it stays quick.

const CELL_PIXELS = 4;
const CLICK_PIXELS = 10;
const GENE_LANES = 3;
const MOST_GENES_DRAWN = 250;
const MOST_REGIONS_NAMED = 12;
const LETTER_PIXELS = 7;
const WINDOW_STYLE = 2;

class Manhattan {
  /** `chooseRecord` is told of a click on an outlier. */
  constructor(genome, regions, blocks, chooseRecord) {
    Object.assign(this, { genome, regions, blocks, chooseRecord });
    Object.assign(this, { node: byId("manhattan"), view: genome.whole, marked: null, span: null, chosenX: null });
    const { score, series } = genome.snps;
    const outlying = score.filter((_, row) => series[row] >= 0);
    this.leastHeight = outlying.length ? smallest(outlying) : largest(score);
    this.node.classList.toggle("with-genes", genome.genes.length > 0);
  }

  /** Call this once the plot is drawn. */
  listen() {
    this.node.on("plotly_relayout", (change) => {
      if ("xaxis.range[0]" in change) this.show([change["xaxis.range[0]"], change["xaxis.range[1]"]]);
      else if (change["xaxis.autorange"]) this.show(this.genome.whole);
      else if (change.autosize) this.show(this.view);
    });
    this.node.on("plotly_click", ({ points: [point] }) => this.chooseNear(point));
    const moves = {
      "+": () => this.move(0, 1 / 3),
      "-": () => this.move(0, 3),
      ArrowLeft: () => this.move(-0.5, 1),
      ArrowRight: () => this.move(0.5, 1),
      Home: () => this.show(this.genome.whole),
    };
    for (const control of document.querySelectorAll("[data-key]")) control.onclick = moves[control.dataset.key];
    this.node.onkeydown = (event) => {
      const move = moves[event.key === "=" ? "+" : event.key];
      if (!move || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      move();
    };
    byId("go-to").oninput = () => byId("go-to").setCustomValidity("");
    byId("go-to").onkeydown = (event) => {
      if (event.key === "Enter") this.goTo(byId("go-to"));
    };
    byId("go").onclick = () => this.goTo(byId("go-to"));
    byId("save-view").onclick = () => Plotly.downloadImage(this.node, { format: "svg", filename: "manhattan" });
    const entry = ({ style, name, size }) => element("span", {}, legendGlyph(style), `${name} (${grouped(size)})`);
    byId("manhattan-legend").append(...content.genome.series.map(entry));
    if (this.genome.snps.windows) {
      const line = element("span", { className: "glyph", ariaHidden: "true" }, "━");
      line.style.color = seriesStyle(WINDOW_STYLE).color;
      byId("manhattan-legend").append(element("span", {}, line, "Windows"));
    }
  }

  /** Plotly gives a click to the smallest of the points that overlap, which is seldom the outlier. */
  chooseNear(point) {
    if (point.data.yaxis === "y2") return;
    const { x, score, series, record } = this.genome.snps;
    const [bottom, top] = this.node.layout.yaxis.range;
    const scorePerPixel = (top - bottom) / (0.7 * this.node.clientHeight);
    const pixels = (row) => Math.hypot((x[row] - point.x) / this.unitsPerPixel, (score[row] - point.y) / scorePerPixel);
    const near = indices(x.length).filter((row) => series[row] >= 0 && pixels(row) < CLICK_PIXELS);
    if (near.length) this.chooseRecord(record[near.sort((a, b) => pixels(a) - pixels(b))[0]]);
  }

  goTo(input) {
    const found = this.genome.find(input.value.trim());
    input.setCustomValidity(found ? "" : "This page has no such gene, SNP or place.");
    if (!input.reportValidity()) return;
    this.marked = found.row ?? this.marked;
    this.view = found.view;
    // The panel below follows to the SNP that was asked for, or else to the best outlier in view.
    const { x, score, series, record } = this.genome.snps;
    const inView = indices(x.length).filter((row) => series[row] >= 0 && found.view[0] <= x[row] && x[row] <= found.view[1]);
    const [best] = found.row === undefined ? inView.sort((a, b) => score[b] - score[a]) : inView.filter((row) => row === found.row);
    if (best === undefined) this.show(found.view);
    else this.chooseRecord(record[best], { zoom: false });
  }

  /** Go to a row with `chrom`, `start` and `end`. */
  visit(row) {
    const span = this.spanOf(row);
    this.show(span ? this.genome.around(this.genome.contigByName.get(row.chrom), ...span) : this.genome.whole);
    byId("genome").scrollIntoView();
    this.node.focus({ preventScroll: true });
  }

  /** Shift the view by a share of its width, and scale it. Zooming keeps to the marked SNP. */
  move(shift, scale) {
    const [low, high] = this.view;
    const marked = this.genome.snps.x[this.marked];
    const centre = scale < 1 && low < marked && marked < high ? marked : (low + high) / 2;
    const [first, last] = this.genome.whole;
    const half = Math.max(((high - low) * scale) / 2, 2);
    if (2 * half >= last - first) return this.show(this.genome.whole);
    const middle = Math.min(Math.max(centre + shift * (high - low), first + half), last - half);
    this.show([middle - half, middle + half]);
  }

  show(view) {
    this.view = view;
    const { x, score, windows } = this.genome.snps;
    const first = bisect(x, view[0]);
    const rows = indices(bisect(x, view[1]) - first).map((index) => first + index);
    const scores = pick(score, rows).concat(windows ? pick(windows, rows) : []);
    const [bottom, top] = [Math.min(smallest(scores), 0), Math.max(largest(scores), this.leastHeight)];
    const height = top - bottom || 1;
    this.unitsPerPixel = (view[1] - view[0]) / (this.node.clientWidth - 60);
    const hasGenes = this.genome.genes.length > 0;
    const genes = hasGenes ? this.geneTrack() : { traces: [], labels: [] };
    const range = [bottom - height / 40, top + height / 7];
    byId("view").textContent = `Showing ${this.genome.describe(view)}.`;
    byId("out-of-view")?.toggleAttribute("hidden", view[0] <= this.chosenX && this.chosenX <= view[1]);
    return draw(this.node, [...this.snpTraces(rows, height), ...this.windowTraces(rows), ...genes.traces], {
      xaxis: { ...this.ticks(), range: [...view], anchor: hasGenes ? "y2" : "y" },
      yaxis: axis(content.genome.label, { range, fixedrange: true, domain: [hasGenes ? 0.28 : 0, 1] }),
      yaxis2: { visible: false, fixedrange: true, range: [GENE_LANES - 0.2, -0.4], domain: [0, 0.26] },
      shapes: this.shading(),
      annotations: [...this.regionLabels(height), ...genes.labels],
    });
  }

  snpTraces(rows, height) {
    const { x, score, series, contig, id } = this.genome.snps;
    const cellWidth = CELL_PIXELS * this.unitsPerPixel;
    const cellHeight = (CELL_PIXELS * height) / (0.8 * this.node.clientHeight);
    const layers = indices(content.genome.series.length + 2).map(() => new Map());
    for (const row of rows) {
      const layer = layers[series[row] >= 0 ? series[row] + 2 : contig[row] % 2];
      const cell = Math.floor((x[row] - this.view[0]) / cellWidth) * 1000 + Math.floor(score[row] / cellHeight);
      if (!layer.has(cell) || score[row] > score[layer.get(cell)]) layer.set(cell, row);
    }
    const isClose = rows.length < 1500;
    const isOneContig = this.genome.contigsIn(this.view).length === 1;
    const hover = (row) => {
      const name = id[row] === "." ? "" : `<b>${plain(id[row])}</b><br>`;
      return `${name}${plain(this.genome.place(row))}<br>${content.genome.label} = ${score[row]}`;
    };
    const traces = layers.map((layer, index) => {
      const drawn = [...layer.values()];
      const marker =
        index < 2
          ? { color: GREYS[isOneContig ? 0 : index], size: isClose ? 6 : 5.5 }
          : { ...seriesStyle(content.genome.series[index - 2].style), size: isClose ? 9 : 7 };
      return points(pick(x, drawn), pick(score, drawn), marker, drawn.map(hover));
    });
    const ring = { symbol: "circle-open", size: 16, color: INK, line: { width: 1.5 } };
    return this.marked === null ? traces : [...traces, points([x[this.marked]], [score[this.marked]], ring)];
  }

  /** A line through the highest window in each pixel, with a break between contigs. */
  windowTraces(rows) {
    const { x, windows, contig } = this.genome.snps;
    if (!windows) return [];
    const highest = new Map();
    for (const row of rows.filter((row) => windows[row] !== null)) {
      const pixel = `${contig[row]} ${Math.floor(x[row] / this.unitsPerPixel)}`;
      if (!highest.has(pixel) || windows[row] > windows[highest.get(pixel)]) highest.set(pixel, row);
    }
    const drawn = [...highest.values()].flatMap((row, index, all) => (contig[row] === contig[all[index - 1]] ? [row] : [null, row]));
    const along = (values) => drawn.map((row) => (row === null ? null : values[row]));
    const line = { color: seriesStyle(WINDOW_STYLE).color, width: 1.5 };
    return [{ type: "scatter", mode: "lines", name: "windows", x: along(x), y: along(windows), line, hoverinfo: "skip" }];
  }

  /** Positions if one contig is in view; otherwise the names of the contigs that have room. */
  ticks() {
    const { genome, view, unitsPerPixel } = this;
    const contigs = genome.contigsIn(view);
    const [tickvals, ticktext] = [[], []];
    if (contigs.length > 1) {
      let taken = -Infinity;
      for (const contig of contigs) {
        const [start, end] = genome.extent(contig);
        const [low, high] = [Math.max(start, view[0]), Math.min(end, view[1])];
        const half = ((Math.min(genome.contigName(contig).length, 16) + 1) * LETTER_PIXELS * unitsPerPixel) / 2;
        const middle = (low + high) / 2;
        const isTiny = contigs.length > 60 && high - low < 4 * unitsPerPixel;
        if (isTiny || middle - half < taken) continue;
        taken = middle + half;
        tickvals.push(middle);
        ticktext.push(plain(genome.contigName(contig), 16));
      }
      const isWhole = contigs.length === genome.contigs.name.length;
      const title = `Position on ${counted(isWhole ? content.genome.nContigs : contigs.length, "contig")}`;
      return axis(title, { tickmode: "array", tickvals, ticktext, tickangle: 0 });
    }
    const [contig] = contigs;
    const [low, high] = view.map((x) => genome.position(contig, x));
    const least = Math.max((80 * unitsPerPixel) / genome.contigs.step[contig], 1);
    const power = 10 ** Math.floor(Math.log10(least));
    const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= least);
    for (let position = Math.max(Math.ceil(low / step), 0) * step; position <= high; position += step) {
      tickvals.push(genome.x(contig, position));
      ticktext.push(grouped(position));
    }
    const name = genome.contigs.name[contig];
    const title = name === null ? "Record in the input (no position is known)" : `Position on ${/^\d+$/.test(name) ? "contig " : ""}${plain(name, 40)}`;
    return axis(title, { tickmode: "array", tickvals, ticktext, tickangle: 0 });
  }

  geneTrack() {
    const { view, unitsPerPixel } = this;
    const genes = this.genome.genes.filter((gene) => gene.high >= view[0] && gene.low <= view[1]);
    const note = (text) => ({ text, xref: "paper", x: 0.5, yref: "y2", y: 1, showarrow: false, font: { color: "#555" } });
    // An axis is drawn only if some trace uses it.
    const traces = [{ ...points([], [], {}), yaxis: "y2" }];
    if (genes.length === 0) return { traces, labels: [note("No gene is in view")] };
    if (genes.length > MOST_GENES_DRAWN) return { traces, labels: [note("Zoom in to see the genes")] };
    // The genes nearest to the marked SNP are the first to get a lane, and room for a name.
    const focus = this.genome.snps.x[this.marked] ?? (view[0] + view[1]) / 2;
    const distance = (gene) => Math.max(gene.low - focus, focus - gene.high, 0);
    const lanes = indices(GENE_LANES).map(() => []);
    const bars = { x: [], y: [], text: [] };
    const labels = [];
    for (const gene of genes.sort((a, b) => distance(a) - distance(b))) {
      const [low, high] = [Math.max(gene.low, view[0]), Math.min(Math.max(gene.high, gene.low + 3 * unitsPerPixel), view[1])];
      const half = ((Math.min(gene.name.length, 20) + 1) * LETTER_PIXELS * unitsPerPixel) / 2;
      const middle = Math.min(Math.max((low + high) / 2, view[0] + half), view[1] - half);
      const room = [Math.min(low, middle - half), Math.max(high, middle + half)];
      const free = lanes.findIndex((lane) => lane.every(([start, end]) => end < room[0] || room[1] < start));
      if (free >= 0 && genes.length <= 60) {
        lanes[free].push(room);
        const font = { size: 11, style: "italic" };
        labels.push({ text: plain(gene.name, 20), x: middle, yref: "y2", y: free + 0.42, showarrow: false, font });
      }
      const lane = genes.length > 60 ? 1 : free >= 0 ? free : -0.3;
      const text = `<b>${plain(gene.name)}</b><br>${grouped(gene.start)}–${grouped(gene.end)}`;
      bars.x.push(low, (low + high) / 2, high, null);
      bars.y.push(lane, lane, lane, null);
      bars.text.push(text, text, text, "");
    }
    const line = { color: "#2f4f5f", width: 6 };
    return { traces: [{ type: "scatter", mode: "lines", ...bars, line, hoverinfo: "text", yaxis: "y2" }], labels };
  }

  /** Blocks are shaded grey, and the chosen region blue. */
  shading() {
    const band = ([x0, x1], fillcolor) => {
      const size = { x0: x0 - 2 * this.unitsPerPixel, x1: x1 + 2 * this.unitsPerPixel, yref: "paper", y0: 0, y1: 1 };
      return { type: "rect", layer: "below", line: { width: 0 }, fillcolor, ...size };
    };
    const bands = this.blocks.map((block) => this.spanOf(block)).filter(Boolean).map((span) => band(span, "#efefef"));
    return this.span ? [...bands, band(this.span, "#dcecf7")] : bands;
  }

  /** Where a row with `chrom`, `start` and `end` lies on the axis, if it has a place. */
  spanOf({ chrom, start, end }) {
    const contig = this.genome.contigByName.get(chrom);
    return start === null || contig === undefined ? null : [start, end].map((at) => this.genome.x(contig, at));
  }

  regionLabels(height) {
    const { x, score } = this.genome.snps;
    const labels = [];
    for (const region of this.regions) {
      const row = this.genome.rowOfRecord.get(region.lead_record);
      const isCrowded = labels.some((other) => {
        const pixels = Math.abs(other.x - x[row]) / this.unitsPerPixel;
        return pixels < 15 || (pixels < 75 && Math.abs(other.y - score[row]) < height / 14);
      });
      if (isCrowded || x[row] < this.view[0] || x[row] > this.view[1]) continue;
      const text = [region.region, region.genes && plain(region.genes.split(" ")[0], 14)].filter(Boolean).join(" ");
      labels.push({ text, x: x[row], y: score[row], yshift: 15, showarrow: false, font: { size: 11 } });
      if (labels.length === MOST_REGIONS_NAMED) break;
    }
    return labels;
  }
}
