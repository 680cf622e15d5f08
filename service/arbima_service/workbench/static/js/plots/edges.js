// A value far from all the others would flatten the chart. It is marked at the edge, with its size written beside it.

import { number } from "../common/format.js";
import { colour } from "./chart.js";

const FEWEST_POINTS = 12;
const MOST_FAR = 5;
const FAR = 1.5; // times the range of the ordinary values
const MARGIN = 0.1; // of the range, to keep the marks clear of the rest

const extent = (values) => values.reduce(([low, high], y) => [Math.min(low, y), Math.max(high, y)], [Infinity, -Infinity]);

/** The `min` and `max` of an axis that leaves out the series' `far` points; null if it has none. `kept` must show. */
export function readableRange(points, kept) {
  const sorted = points.map(({ y }) => y).filter((y) => y !== null).sort((a, b) => a - b);
  if (sorted.length < FEWEST_POINTS) return null;
  const trimmed = Math.min(Math.ceil(sorted.length / 50), MOST_FAR);
  const [low, high] = extent([...sorted.slice(trimmed, -trimmed), ...kept]);
  const reach = FAR * (high - low);
  const isFar = (y) => y !== null && (y < low - reach || y > high + reach);
  const far = points.filter(({ y }) => isFar(y));
  if (!reach || !far.length) return null;
  const [least, most] = extent([...sorted.filter((y) => !isFar(y)), ...kept]);
  const margin = MARGIN * (most - least);
  const min = least >= 0 && far.every(({ y }) => y > 0) ? Math.max(least - margin, 0) : least - margin;
  return { min, max: most + margin, far };
}

/** A mark stays in sight, at the edge. `actual` is its own value. */
export const atEdge = ({ min, max }) => ({ x, y }) => ({ x, y: y === null ? y : Math.min(Math.max(y, min), max), actual: y });

export function edgeMarks(range) {
  const data = range.far.map(atEdge(range));
  return {
    label: "Off the chart",
    data,
    showLine: false,
    pointStyle: "triangle",
    pointRotation: data.map(({ y }) => (y === range.min ? 180 : 0)),
    pointRadius: 4,
    borderColor: colour("caution"),
    backgroundColor: colour("caution"),
    clip: 10,
  };
}

/** A Chart.js plugin. */
export const edgeLabels = (range) => ({
  id: "edge-labels",
  afterDatasetsDraw({ ctx: canvas, scales, chartArea }) {
    canvas.save();
    canvas.fillStyle = colour("caution");
    canvas.font = `600 11px ${getComputedStyle(document.body).fontFamily}`;
    for (const { x, y } of range.far) {
      const across = scales.x.getPixelForValue(x);
      const onTheRight = across > chartArea.right - 70;
      canvas.textAlign = onTheRight ? "right" : "left";
      canvas.fillText(number(y, 4), across + (onTheRight ? -11 : 11), y > range.max ? chartArea.top + 11 : chartArea.bottom - 5);
    }
    canvas.restore();
  },
});
