// The chosen region, or SNP: where it is, its flags, its SNPs and who carries it.

const FREQUENCY_SCALE = { colorscale: [[0, "#ffffff"], [0.5, "#56b4e9"], [1, "#06305c"]], cmin: 0, cmax: 1 };

class Choice {
  /** If the method makes no regions, `regions` is empty and the outliers are chosen one by one. */
  constructor(genome, manhattan, regions) {
    Object.assign(this, { genome, manhattan, regions, tables: [] });
    const { outliers, frequencies } = content.tables;
    this.outliers = rowsOf(outliers);
    this.byRecord = new Map(this.outliers.map((snp) => [snp.record, snp]));
    this.frequencies = new Map(frequencies ? rowsOf(frequencies).map((row) => [row.record, row]) : []);
    this.records = regions.length ? regions.map((region) => region.lead_record) : [...this.byRecord.keys()];
  }

  start() {
    if (!byId("choice")) return;
    byId("choice-earlier").onclick = () => this.step(-1);
    byId("choice-later").onclick = () => this.step(1);
    return this.choose(this.records[0], { zoom: false });
  }

  step(by) {
    const next = (this.records.indexOf(this.region?.lead_record ?? this.record) + by) % this.records.length;
    this.choose(this.records.at(next));
  }

  /** Choose from a table, which may be far from the plot. */
  visit(record) {
    this.choose(record);
    byId("genome").scrollIntoView();
    byId("choice-title").focus({ preventScroll: true });
  }

  choose(record, { zoom = true } = {}) {
    const { genome, manhattan } = this;
    const snp = this.byRecord.get(record);
    const region = this.regions.find((region) => region.lead_record === record || region.region === snp?.region);
    const row = genome.rowOfRecord.get(record);
    const isNew = !region || region !== this.region;
    Object.assign(this, { record, region });
    manhattan.marked = row;
    manhattan.span = region ? manhattan.spanOf(region) : null;
    const x = genome.snps.x[row];
    manhattan.chosenX = x;
    const isInSpan = manhattan.span && manhattan.span[0] <= x && x <= manhattan.span[1];
    const view = genome.around(genome.snps.contig[row], ...(isInSpan ? manhattan.span : [x, x]));
    if (isNew) this.describe(row, snp);
    const isChosen = (line) => ("lead_record" in line ? line.region === region?.region : line.record === record);
    for (const table of [...this.tables, this.members]) table?.mark(isChosen);
    return Promise.all([manhattan.show(zoom ? view : manhattan.view), this.drawCarriers(row), drawCline(region)]);
  }

  describe(row, snp) {
    const { region } = this;
    const facts = region ? this.regionFacts(region) : this.snpFacts(row, snp ?? {});
    byId("choice-title").textContent = region ? `Region ${region.region}` : `The SNP ${this.snpName(row)}`;
    const known = Object.entries(facts).filter(([, value]) => value !== null && value !== undefined);
    const fact = ([label, value]) => element("div", {}, element("dt", {}, label), element("dd", {}, element("bdi", {}, value)));
    byId("choice-facts").replaceChildren(...known.map(fact));
    const flags = (region ?? snp)?.flags?.split(",") ?? [];
    const explain = (flag) => element("p", { className: "warning" }, element("strong", {}, `${flag}: `), content.flags[flag] ?? "");
    byId("choice-flags").replaceChildren(...flags.map(explain));
    byId("choice-snps").hidden = !region;
    if (region) {
      const rows = this.outliers.filter((snp) => snp.region === region.region);
      const table = { columns: content.tables.outliers.columns, total: region.n_snps };
      const choose = (snp) => this.choose(snp.record);
      this.members = new Table(byId("choice-table"), `snps_of_region_${region.region}`, table, { rows, choose });
    }
  }

  regionFacts(region) {
    const span = region.start === region.end ? [region.start] : [region.start, region.end];
    return {
      Place: region.start === null ? "unknown" : `${region.chrom}:${span.map(grouped).join("–")}`,
      "Outlying SNPs": grouped(region.n_snps),
      "q-value": rounded(region.qvalue),
      Flags: region.flags ?? "none",
      Block: region.block,
      Genes: region.genes,
      Evidence: region.evidence,
      "Carried by": region.carriers,
    };
  }

  snpFacts(row, snp) {
    return {
      Place: this.genome.place(row),
      Score: this.genome.snps.score[row],
      "q-value": snp.qvalue === undefined ? null : rounded(snp.qvalue),
      Factor: snp.factor,
      "Nearest gene": snp.gene,
    };
  }

  snpName(row) {
    const id = this.genome.snps.id[row];
    return id === "." ? this.genome.place(row) : id;
  }

  /** Show the allele that the region names, or else the rarer one. */
  carriers(line) {
    const groups = content.groups.name.map((name, index) => {
      const place = { longitude: content.groups.longitude[index], latitude: content.groups.latitude[index] };
      return { name, value: line[`freq_${name}`], called: line[`n_${name}`], ...place };
    });
    const known = groups.filter((group) => group.value !== null);
    const isCommon = known.reduce((sum, group) => sum + group.value, 0) > known.length / 2;
    const isLead = this.region?.lead_record === line.record;
    const isOther = isLead ? ["other", line.other_allele].includes(this.region.allele) : isCommon;
    for (const group of groups) {
      if (isOther && group.value !== null) group.value = 1 - group.value;
      const frequency = group.value === null ? "No calls" : `Frequency ${group.value.toFixed(2)}`;
      const sample = `${content.unit === "pool" ? "As precise as" : "From"} ${counted(group.called, "individual")}`;
      group.text = `<b>${plain(group.name)}</b><br>${frequency}<br>${sample}`;
    }
    const letter = isOther ? line.other_allele : line.allele;
    return { groups, allele: letter === "." ? `the ${isOther ? "other" : "counted"} allele` : `allele ${letter}` };
  }

  drawCarriers(row) {
    const line = this.frequencies.get(this.record);
    byId("carriers").hidden = !line;
    if (!line) {
      byId("carriers-title").textContent = content.groups
        ? "This page does not hold the frequencies of this SNP. Look for them in frequencies.tsv."
        : "This result was stored without allele frequencies. Run the scan again to see who carries each SNP.";
      return;
    }
    const { groups, allele } = this.carriers(line);
    byId("carriers-title").replaceChildren(`The frequency of ${allele} at `, element("bdi", {}, this.snpName(row)));
    const places = groups.filter((group) => group.longitude !== null && group.value !== null);
    byId("frequency-map").hidden = places.length === 0;
    byId("placing").hidden = !content.groups.areSpread;
    const map = places.length && drawMap(byId("frequency-map"), places.sort((a, b) => a.value - b.value), FREQUENCY_SCALE);
    return Promise.all([map, this.drawBars(groups)]);
  }

  drawBars(groups) {
    const node = byId("frequency-bars");
    if (groups.length > 12) groups.sort((a, b) => b.value - a.value);
    const spoken = groups.map(({ name, value }) => `${name} ${value?.toFixed(2) ?? "unknown"}`);
    node.ariaLabel = `Allele frequencies: ${spoken.slice(0, 60).join(", ")}`;
    const x = indices(groups.length);
    const pixels = (node.clientWidth - 60) / groups.length;
    const hasRoom = pixels >= 7;
    const names = groups.map((group) => plain(group.name, 18));
    const namePixels = largest(names.map((name) => name.length)) * LETTER_PIXELS;
    const fit = namePixels < pixels;
    node.style.height = `${Math.max(300, 240 + (hasRoom && !fit ? namePixels : 0))}px`;
    const ticks = { tickvals: hasRoom ? x : [], ticktext: names, tickangle: fit ? 0 : -90, tickfont: { size: Math.min(pixels + 1, 12) } };
    const bars = { type: "bar", x, y: groups.map((group) => group.value), marker: { color: content.colours[0] } };
    const hover = { hovertext: groups.map((group) => group.text), hoverinfo: "text" };
    const values = { text: groups.map((group) => group.value?.toFixed(2)), textposition: pixels > 32 ? "outside" : "none" };
    return draw(node, [{ ...bars, ...hover, ...values, cliponaxis: false }], {
      xaxis: axis(hasRoom ? "" : `${groups.length} groups; point at a bar for its name`, { tickmode: "array", ...ticks }),
      yaxis: axis("Allele frequency", { range: [0, 1.06], showgrid: true }),
      hovermode: "x",
      dragmode: false,
    });
  }
}
