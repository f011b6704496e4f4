// The plots that say whether the scan can be trusted.

const CHECK_LINE = { color: INK, width: 1 };

function drawKCurve({ K, eigenvalue, noise_threshold, chosen }) {
  const series = (y, name, index, dash) => {
    const style = seriesStyle(index);
    return { type: "scatter", mode: "lines+markers", x: K, y, name, marker: style, line: { color: style.color, dash } };
  };
  const line = { type: "line", layer: "below", x0: chosen, x1: chosen, yref: "paper", y0: 0, y1: 1 };
  return draw(byId("k-curve"), [series(eigenvalue, "Factor", 0), series(noise_threshold, "Threshold", 1, "dash")], {
    xaxis: axis(`Factor (K = ${chosen} was chosen)`, { dtick: Math.ceil(K.length / 12) }),
    yaxis: axis("Variance, relative to noise", { type: "log", minorloglabels: "complete", ...(largest(eigenvalue) > 10 && { dtick: "D2" }) }),
    shapes: [{ ...line, line: { color: GREYS[1] } }],
    showlegend: true,
    legend: { orientation: "h", y: 1, yanchor: "bottom" },
    dragmode: false,
  });
}

function drawCalibration({ counts, expected, observed }) {
  const color = content.colours[0];
  const mean = counts.reduce((a, b) => a + b) / counts.length;
  const middles = counts.map((_, bin) => (bin + 0.5) / counts.length);
  const histogram = draw(byId("p-histogram"), [{ type: "bar", x: middles, y: counts, marker: { color }, hoverinfo: "y" }], {
    xaxis: axis("p-value"),
    yaxis: axis("SNPs"),
    shapes: [{ type: "line", x0: 0, x1: 1, y0: mean, y1: mean, line: CHECK_LINE }],
    bargap: 0,
    dragmode: false,
  });
  const end = largest(expected);
  const quantiles = draw(byId("p-quantiles"), [points(expected, observed, { color, size: 4 })], {
    xaxis: axis("Expected −log<sub>10</sub> p"),
    yaxis: axis("Observed −log<sub>10</sub> p"),
    shapes: [{ type: "line", x0: 0, y0: 0, x1: end, y1: end, line: CHECK_LINE }],
    dragmode: false,
  });
  return Promise.all([histogram, quantiles]);
}
