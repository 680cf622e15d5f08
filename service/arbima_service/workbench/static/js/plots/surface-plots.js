// A criterion over one parameter as a curve, or over two as a shaded map with contours.

import { number, percent } from "../common/format.js";
import { axis, colour, figure } from "./chart.js";

// How far from the best value each contour lies, where the edge of the confidence region is 1.
const DEPTHS = [1, 3, 9, 27, 81];

export function surfacePlot(title, surface) {
  const flat = surface.axes.length === 1;
  const level = percent(surface.confidence);
  const edge = flat ? `the dashes cut the ${level} interval` : `stronger colour is better; the bold line bounds the ${level} region`;
  return figure(title, `◆ best optimum  ● others; ${edge}`, () => (flat ? curve : map)(title, surface), "taller");
}

function marks({ axes: [across, up], optima }) {
  const data = optima.map(({ coefficients, value }) => ({ x: coefficients[across.name], y: up ? coefficients[up.name] : value, value }));
  const isBest = ({ dataIndex }) => dataIndex === 0;
  return {
    label: "Optimum",
    data: data.map((point) => (point.x < across.values[0] || point.x > across.values.at(-1) ? { x: null, y: null } : point)),
    pointStyle: (point) => (isBest(point) ? "rectRot" : "circle"),
    pointRadius: (point) => (isBest(point) ? 8 : 5),
    pointHoverRadius: 9,
    backgroundColor: colour("caution"),
    borderColor: colour("card"),
    borderWidth: 1.5,
    clip: 10,
  };
}

const titled = (text, more = {}) => axis({ title: { display: true, text, color: colour("ink") }, ...more });
const along = ({ name, values }) => titled(name, { min: values[0], max: values.at(-1), ticks: { includeBounds: false } });

function scatter(title, { axes }, datasets, y, plugins = []) {
  const place = ({ x, y }) => axes.map(({ name }, index) => `${name} = ${number([x, y][index], 4)}`).join(", ");
  const tooltip = {
    filter: ({ dataset }) => dataset.label,
    callbacks: { title: ([item]) => item && place(item.raw), label: ({ dataset, raw }) => `${dataset.label}: ${number(raw.value, 7)}` },
  };
  const options = { scales: { x: along(axes[0]), y }, interaction: { mode: "nearest", intersect: false }, plugins: { tooltip } };
  return { type: "scatter", data: { datasets }, options, plugins };
}

function curve(title, surface) {
  const xs = surface.axes[0].values;
  const data = surface.values.map(([value], index) => ({ x: xs[index], y: value, value }));
  const edge = [xs[0], xs.at(-1)].map((x) => ({ x, y: surface.contour }));
  return scatter(title, surface, [
    marks(surface),
    { label: title, data, showLine: true, borderColor: colour("data"), borderWidth: 2 },
    { data: edge, showLine: true, borderColor: colour("statistical"), borderDash: [5, 4], pointHoverRadius: 0 },
  ], titled(title));
}

function map(title, surface) {
  const [xs, ys] = surface.axes.map(({ values }) => values);
  const cells = surface.values
    .flatMap((row, i) => row.map((value, j) => ({ x: xs[i], y: ys[j], value })))
    .filter(({ value }) => value !== null);
  const painter = { id: "surface", beforeDatasetsDraw: (chart) => cells.length > 0 && paint(chart, surface, cells) };
  return scatter(title, surface, [marks(surface), { label: title, data: cells }], along(surface.axes[1]), [painter]);
}

function paint({ ctx, scales, chartArea: area }, { axes, values, optima, contour }, cells) {
  const [xs, ys] = ["x", "y"].map((side, index) => axes[index].values.map((value) => scales[side].getPixelForValue(value)));
  const width = xs[1] - xs[0];
  const height = ys[0] - ys[1];
  const best = optima[0]?.value ?? cells[0].value;
  const depth = (value) => Math.max((value - best) / (contour - best), 0);
  ctx.save();
  ctx.beginPath();
  ctx.rect(area.left, area.top, area.width, area.height);
  ctx.clip();
  ctx.fillStyle = colour("statistical");
  // Whole device pixels, or seams would show between the cells.
  const snap = (pixel) => Math.round(pixel * devicePixelRatio) / devicePixelRatio;
  values.forEach((row, i) => row.forEach((value, j) => {
    if (value === null) return;
    const [left, right] = [i - 0.5, i + 0.5].map((step) => snap(xs[0] + step * width));
    const [top, bottom] = [j + 0.5, j - 0.5].map((step) => snap(ys[0] - step * height));
    ctx.globalAlpha = 0.05 + 0.75 / Math.sqrt(1 + depth(value));
    ctx.fillRect(left, top, right - left, bottom - top);
  }));
  ctx.strokeStyle = colour("ink");
  for (const level of DEPTHS) {
    ctx.globalAlpha = level === 1 ? 1 : 0.35;
    ctx.lineWidth = level === 1 ? 2 : 1;
    ctx.beginPath();
    for (const [from, to] of contourPieces(xs, ys, values, best + level * (contour - best))) {
      ctx.moveTo(...from);
      ctx.lineTo(...to);
    }
    ctx.stroke();
  }
  ctx.restore();
}

/** The straight pieces of a contour. Each square of the grid is two triangles, and a level crosses a triangle once. */
export function contourPieces(xs, ys, values, level) {
  const corner = (i, j) => ({ x: xs[i], y: ys[j], value: values[i][j] });
  const crossing = (a, b) => {
    const share = (level - a.value) / (b.value - a.value);
    return a.value < level === b.value < level ? [] : [[a.x + share * (b.x - a.x), a.y + share * (b.y - a.y)]];
  };
  const triangles = xs.slice(1).flatMap((_, i) => ys.slice(1).flatMap((_, j) =>
    [corner(i + 1, j), corner(i, j + 1)].map((third) => [corner(i, j), corner(i + 1, j + 1), third])));
  return triangles
    .filter((corners) => corners.every(({ value }) => value !== null))
    .map(([a, b, c]) => [...crossing(a, b), ...crossing(b, c), ...crossing(c, a)])
    .filter((ends) => ends.length === 2);
}
