// A chart small enough for a table's cell: the last values, the forecast, and its first prediction limits.

import { readableRange } from "./edges.js";
import { points } from "./time-plots.js";

const WIDTH = 150;
const HEIGHT = 32;

function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

export function sparkline(values, steps) {
  const past = points(values.slice(-Math.min(Math.max(3 * steps.length, 36), 400)));
  const ahead = (quantityOf) => points(steps.map((step) => quantityOf(step)?.estimate ?? null), past.length);
  const mean = ahead((step) => step.mean);
  const lower = ahead(({ limits }) => limits[0].lower);
  const upper = ahead(({ limits }) => limits[0].upper);

  const heights = (line) => line.map(({ y }) => y).filter((y) => y !== null);
  const forecast = heights([...mean, ...lower, ...upper]);
  const all = [...heights(past), ...forecast];
  const { min, max } = readableRange(past, forecast) ?? { min: Math.min(...all), max: Math.max(...all) };
  const across = (x) => (WIDTH * x) / Math.max(past.length + steps.length - 1, 1);
  const down = (y) => (max > min ? HEIGHT * Math.min(Math.max((max - y) / (max - min), 0), 1) : HEIGHT / 2);
  // A line starts afresh after a gap.
  const move = (line) => ({ x, y }, at) => (y === null ? "" : `${line[at - 1]?.y == null ? "M" : "L"}${across(x)},${down(y)}h0`);
  const path = (kind, line) => svg("path", { class: kind, d: line.map(move(line)).join("") });

  return svg("svg", { class: "sparkline", width: WIDTH, height: HEIGHT, role: "img", "aria-label": "The last values and the forecast" },
    path("band", [...lower, ...upper.toReversed()]), path("past", past), path("mean", mean));
}
