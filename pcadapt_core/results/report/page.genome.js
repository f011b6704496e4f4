// The genome as one axis: where contigs, SNPs and genes lie on it, and how to name a stretch of it.

// With genes to show, a view reaches at most this many bases beyond what was chosen.
const GENE_FLANK = 400_000;

class Genome {
  constructor({ contigs, snps, genes }) {
    this.contigs = contigs;
    this.contigByName = new Map(contigs.name.map((name, index) => [name, index]));
    const [contig, position, record] = [snps.contigSteps, snps.positionSteps, snps.recordSteps].map(runningSum);
    this.snps = { ...snps, contig, position, record, x: contig.map((c, row) => this.x(c, position[row])) };
    this.rowOfRecord = new Map(record.map((number, row) => [number, row]));
    this.genes = genes ? this.placeGenes(genes) : [];
    const [low, high] = [this.snps.x[0], this.snps.x.at(-1)];
    const margin = Math.max((high - low) / 100, 1);
    this.whole = [low - margin, high + margin];
  }

  x(contig, position) {
    const { offset, first, step } = this.contigs;
    return offset[contig] + (position - first[contig]) * step[contig];
  }

  position(contig, x) {
    const { offset, first, step } = this.contigs;
    return first[contig] + (x - offset[contig]) / step[contig];
  }

  extent(contig) {
    return [this.contigs.offset[contig], this.x(contig, this.contigs.last[contig])];
  }

  /** A contig's stretch of the axis ends at its outermost SNPs. Genes beyond would lie on the next. */
  placeGenes(genes) {
    const [contigs, starts] = [genes.contigSteps, genes.startSteps].map(runningSum);
    const placed = contigs.map((contig, index) => {
      const [start, end] = [starts[index], starts[index] + genes.length[index]];
      const before = contig > 0 ? this.extent(contig - 1)[1] : -Infinity;
      const after = this.contigs.offset[contig + 1] ?? Infinity;
      const [low, high] = [Math.max(this.x(contig, start), before), Math.min(this.x(contig, end), after)];
      return { name: genes.name[index], contig, start, end, low, high };
    });
    return placed.filter((gene) => gene.low <= gene.high);
  }

  /** The contigs that have a part between these two places on the axis. */
  contigsIn([low, high]) {
    const first = Math.max(bisect(this.contigs.offset, low) - 1, 0);
    const contigs = indices(Math.max(bisect(this.contigs.offset, high) - first, 1)).map((i) => first + i);
    return contigs.length > 1 && this.extent(first)[1] < low ? contigs.slice(1) : contigs;
  }

  contigName(contig) {
    return this.contigs.name[contig] ?? "no position";
  }

  place(row) {
    const name = this.contigs.name[this.snps.contig[row]];
    return `${name === null ? "record " : `${name}:`}${grouped(this.snps.position[row])}`;
  }

  describe(view) {
    if (view[0] <= this.whole[0] && view[1] >= this.whole[1]) return "the whole genome";
    const contigs = this.contigsIn(view);
    if (contigs.length > 1) return `${this.contigName(contigs[0])} to ${this.contigName(contigs.at(-1))}`;
    const [start, end] = view.map((x) => grouped(Math.max(Math.round(this.position(contigs[0], x)), 1)));
    const name = this.contigs.name[contigs[0]];
    return name === null ? `records ${start} to ${end}` : `${name}:${start}–${end}`;
  }

  /** Widen a stretch to show about 40 SNPs on each side, without leaving its contig. */
  around(contig, low, high) {
    const { x } = this.snps;
    const [start, end] = this.extent(contig);
    const flank = (toSnp) => {
      const isLimited = this.genes.length && this.contigs.name[contig] !== null;
      return Math.max(isLimited ? Math.min(toSnp, GENE_FLANK) : toSnp, (high - low) / 2);
    };
    const left = low - flank(low - x[Math.max(bisect(x, low) - 40, 0)]);
    const right = high + flank(x[Math.min(bisect(x, high) + 40, x.length - 1)] - high);
    const view = [Math.min(Math.max(left, start), low), Math.max(Math.min(right, end), high)];
    const margin = Math.max((view[1] - view[0]) / 100, 0.5);
    return [view[0] - margin, view[1] + margin];
  }

  /** Find a contig, `contig:start-end`, a gene or a SNP. Returns a view and maybe a SNP's row. */
  find(text) {
    const isIt = (name) => name?.toLowerCase() === text.toLowerCase();
    const contig = this.contigs.name.findIndex(isIt);
    if (contig >= 0) return { view: this.around(contig, ...this.extent(contig)) };
    const row = this.snps.id.findIndex(isIt);
    if (row >= 0) return { view: this.around(this.snps.contig[row], this.snps.x[row], this.snps.x[row]), row };
    const gene = this.genes.find((gene) => isIt(gene.name));
    if (gene) return { view: this.around(gene.contig, gene.low, gene.high) };
    const [, name, start, end] = text.match(/^(.+):([\d,]+)(?:[-–]([\d,]+))?$/) ?? [];
    if (!this.contigByName.has(name)) return null;
    const home = this.contigByName.get(name);
    const ends = [start, end ?? start].map((digits) => Number(digits.replaceAll(",", "")));
    const [low, high] = ends.sort((a, b) => a - b).map((position) => this.x(home, position));
    const [first, last] = this.extent(home);
    if (high < first || low > last) return null;
    return { view: low < high ? [Math.max(low, first - 1), Math.min(high, last + 1)] : this.around(home, low, high) };
  }
}
