"use strict";

const AXIS = { gridcolor: "#e9edf1", zerolinecolor: "#7b8794", title: { standoff: 8, font: { size: 12 } } };
const LOOK = {
  layout: {
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#3e4c59" },
    hovermode: "x unified",
    hoverlabel: { namelength: -1 },
    legend: { orientation: "h", x: 0, y: 1.01, yanchor: "bottom", traceorder: "normal", font: { size: 11.5 } },
    xaxis: {
      ...AXIS, showgrid: false, zeroline: false, showline: true, linecolor: "#c5ccd3",
      ticks: "outside", tickcolor: "#c5ccd3", tickangle: 0, ticklabeloverflow: "allow",
    },
    yaxis: { ...AXIS, automargin: "left", ticklabelstandoff: 4, tickformat: ",~r", hoverformat: ",.5~r" },
  },
};
const SAVE = { name: "Save as a picture", icon: Plotly.Icons.camera, click: save };
const CONFIG = { displaylogo: false, modeBarButtons: [[SAVE, "resetScale2d"]], showTips: false };
const charts = [...document.querySelectorAll(".chart")];

function figureOf(chart) {
  const { data, layout } = JSON.parse(chart.nextElementSibling.textContent);
  const margin = { l: 10, r: 28, t: 10, b: layout.xaxis.title.text ? 48 : 28 };
  return { data, layout: { template: LOOK, margin, ...layout } };
}

// A saved picture carries the legend that the page otherwise sets.
function save(chart) {
  const { data, layout } = figureOf(chart);
  const size = { width: 900, height: Math.max(450, layout.height ?? 0), scale: 2 };
  Plotly.downloadImage({ data, layout }, { format: "png", filename: "chart", ...size });
}

function draw(chart) {
  const width = chart.clientWidth;
  if (!width || chart.drawnWidth === width) return;
  chart.drawnWidth = width;
  const { data, layout } = figureOf(chart);
  // On a touch screen, dragging over a chart should scroll the page.
  const dragmode = matchMedia("(pointer: coarse)").matches ? false : "zoom";
  const own = { showlegend: false, width, height: chart.clientHeight };
  Plotly.newPlot(chart, data, { ...layout, ...own, dragmode }, CONFIG);
}

// A chart is drawn as it nears the window, and again if its width has changed by then.
const near = new Set();
const sight = new IntersectionObserver(
  (entries) => {
    for (const { target, isIntersecting } of entries) isIntersecting ? near.add(target) : near.delete(target);
    near.forEach(draw);
  },
  { rootMargin: "300px" },
);
charts.forEach((chart) => sight.observe(chart));
addEventListener("resize", () => document.body.classList.contains("printing") || near.forEach(draw));

let folded = [];
addEventListener("beforeprint", () => {
  folded.push(...document.querySelectorAll("details:not([open])"));
  folded.forEach((details) => (details.open = true));
  document.body.classList.add("printing");
  charts.forEach(draw);
});
addEventListener("afterprint", () => {
  folded.forEach((details) => (details.open = false));
  folded = [];
  document.body.classList.remove("printing");
  near.forEach(draw);
});
