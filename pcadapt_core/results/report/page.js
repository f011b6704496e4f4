// Unpacks the plotting library and the result, and puts the parts of the page together.

async function unpacked(id) {
  const text = atob(byId(id).textContent);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
}

addEventListener("error", ({ message }) => {
  byId("loading")?.replaceChildren(`This page could not be drawn (${message}). Try a newer browser; the output folder has all the tables.`);
  performance.mark("failed");
});

const [library, packed] = await Promise.all([unpacked("library"), unpacked("content")]);
document.head.append(element("script", { textContent: library }));
const content = JSON.parse(packed);

const [regions, blocks] = ["regions", "blocks"].map((name) => (content.tables[name] ? rowsOf(content.tables[name]) : []));
const genome = new Genome(content.genome);
const manhattan = new Manhattan(genome, regions, blocks, (record, how) => choice.choose(record, how));
const choice = new Choice(genome, manhattan, regions);
const structure = content.individuals.factors.length ? new Structure(content.individuals) : null;

const ofSnps = { choose: (snp) => choice.visit(snp.record) };
const ofIndividuals = { choose: structure && ((row) => structure.visit(row.id)) };
const TABLE_OPTIONS = {
  regions: {
    first: ["region", "chrom", "start", "end", "n_snps", "qvalue", "evidence", "env_variable", "env_direction", "flags", "genes", "carriers", "lead_id"],
    choose: (region) => choice.visit(region.lead_record),
  },
  peaks: {
    first: ["chrom", "start", "end", "called", "qvalue", "evidence", "env_variable", "env_direction", "n_snps", "flags", "genes", "carriers", "lead_id"],
    choose: (peak) => (peak.region === null ? manhattan.visit(peak) : choice.visit(peak.lead_record)),
  },
  blocks: { choose: blocks.some((block) => block.start !== null) ? (block) => manhattan.visit(block) : null },
  outliers: ofSnps,
  frequencies: ofSnps,
  samples: ofIndividuals,
  factors: ofIndividuals,
};
for (const holder of document.querySelectorAll("[data-table]")) {
  const name = holder.dataset.table;
  const table = new Table(holder, name, content.tables[name], TABLE_OPTIONS[name]);
  if (name === "regions" || name === "outliers") choice.tables.push(table);
}

const drawn = genome.snps.x.length;
if (drawn < content.genome.tested) {
  byId("thinned").textContent =
    `To stay small, this page holds ${grouped(drawn)} of the ${grouped(content.genome.tested)} SNPs: the ` +
    "highest, the neighbours of the best, and a sample of the rest. snps.tsv has all.";
}
if (genome.genes.length && content.genome.genes.name.length < content.genome.genes.total) {
  byId("thinned").append(` It holds ${grouped(content.genome.genes.name.length)} of the genes, protein-coding ones first.`);
}
if (structure && content.individuals.id.length < content.individuals.total) {
  byId("sampled").textContent = `An even sample of ${counted(content.individuals.id.length, content.unit)} is drawn.`;
}

// Choosing the best region draws the Manhattan plot too.
await (choice.start() ?? manhattan.show(genome.whole));
manhattan.listen();
await structure?.start();
if (content.kCurve) await drawKCurve(content.kCurve);
if (content.calibration) await drawCalibration(content.calibration);
byId("loading").remove();
performance.mark("drawn");
