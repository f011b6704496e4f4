// A region's lead SNP against the variable that it follows, and that variable on the map.

const VARIABLE_SCALE = [[0, "#0072b2"], [0.5, "#f5f5f5"], [1, "#d55e00"]];

function drawCline(region) {
  const all = content.tables.clines ? rowsOf(content.tables.clines) : [];
  const sites = all.filter((site) => site.lead_record === region?.lead_record && site.value !== null);
  byId("cline").hidden = sites.length === 0;
  if (sites.length === 0) return;
  const name = region.env_variable;
  const said = element("bdi", {}, `${name} is ${region.env_direction}`);
  byId("cline-title").replaceChildren("The lead SNP's allele is commoner where ", said);
  for (const site of sites) {
    site.name = site.site;
    const frequency = site.frequency === null ? "No calls" : `Frequency ${site.frequency.toFixed(2)}, from ${site.n}`;
    site.text = `<b>${plain(site.name)}</b><br>${plain(name)}: ${plain(site.label ?? rounded(site.value))}<br>${frequency}`;
  }
  const of = (column) => sites.map((site) => site[column]);
  const words = new Map(sites.filter((site) => site.label !== null).map((site) => [site.value, plain(site.label, 20)]));
  const ticks = words.size ? { tickmode: "array", tickvals: [...words.keys()], ticktext: [...words.values()] } : {};
  const size = of("n").map((n) => 5 + 7 * Math.sqrt(n / Math.max(largest(of("n")), 1)));
  const marker = { color: content.colours[0], opacity: 0.7, size: sites.length > 30 ? size.map((s) => 0.6 * s) : size };
  const plot = draw(byId("cline-plot"), [points(of("value"), of("frequency"), marker, of("text"))], {
    xaxis: axis(plain(name, 40), words.size ? { ...ticks, range: [-0.5, 1.5] } : {}),
    yaxis: axis("Allele frequency", { range: [-0.05, 1.05], showgrid: true }),
    dragmode: false,
  });
  const places = sites.filter((site) => site.longitude !== null);
  byId("cline-map").hidden = places.length === 0;
  const colorbar = { thickness: 10, len: 0.8, outlinewidth: 0, xpad: 4, title: { text: plain(name, 30), side: "right" }, ...ticks };
  return Promise.all([plot, places.length && drawMap(byId("cline-map"), places, { colorscale: VARIABLE_SCALE, colorbar })]);
}
