"use strict";

const AXIS = { automargin: true, gridcolor: "#e9edf1", zerolinecolor: "#7b8794", title: { standoff: 8, font: { size: 12 } } };
const LOOK = {
  layout: {
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#3e4c59" },
    margin: { l: 10, r: 14, t: 8, b: 10 },
    hovermode: "x unified",
    hoverlabel: { namelength: -1 },
    legend: { orientation: "h", x: 0, y: 1.01, yanchor: "bottom", traceorder: "normal", font: { size: 11.5 } },
    xaxis: { ...AXIS, showgrid: false, zeroline: false, showline: true, linecolor: "#c5ccd3", ticks: "outside", tickcolor: "#c5ccd3" },
    yaxis: { ...AXIS, tickformat: ",~r", hoverformat: ",.5~r" },
  },
};
const CONFIG = { displaylogo: false, modeBarButtons: [["toImage", "resetScale2d"]], showTips: false };
const charts = [...document.querySelectorAll(".chart")];

function draw(chart) {
  const width = chart.clientWidth;
  if (!width || chart.drawnWidth === width) return;
  chart.drawnWidth = width;
  const { data, layout } = JSON.parse(chart.nextElementSibling.textContent);
  // On a touch screen, dragging over a chart should scroll the page.
  const dragmode = matchMedia("(pointer: coarse)").matches ? false : "zoom";
  Plotly.newPlot(chart, data, { template: LOOK, dragmode, ...layout, width, height: chart.clientHeight }, CONFIG);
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
