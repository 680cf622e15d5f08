// Plots against time: the series and its residuals. The x value is the position in the series.

import { count, number, timeLabel } from "../common/format.js";
import { axis, colour, figure } from "./chart.js";
import { atEdge, edgeLabels, edgeMarks, readableRange } from "./edges.js";

const MOST_POINTS = 4000;

/** A long series keeps the least and the greatest value of each stretch, which draws the same outline. */
export function points(values, first = 0) {
  const width = Math.ceil((2 * values.length) / MOST_POINTS);
  if (width <= 2) return values.map((y, index) => ({ x: first + index, y }));
  const kept = [];
  for (let start = 0; start < values.length; start += width) {
    const stretch = values.slice(start, start + width).map((y, index) => ({ x: first + start + index, y }));
    const sorted = stretch.filter(({ y }) => y !== null).sort((a, b) => a.y - b.y);
    kept.push(...(sorted.length ? [sorted[0], sorted.at(-1)].sort((a, b) => a.x - b.x) : [stretch[0]]));
  }
  return kept;
}

export function line(label, data, tint, more = {}) {
  // A value between two gaps has no line to show it.
  const alone = ({ dataIndex: at }) => (data[at - 1]?.y == null && data[at + 1]?.y == null ? 2 : 0);
  return { label, data, borderColor: tint, backgroundColor: tint, pointRadius: alone, pointHoverRadius: 3, ...more };
}

/** Ticks a whole number of seasons apart, where there is room for several. */
function tickPositions(first, last, period, room) {
  const least = (last - first) / Math.max(Math.floor(room), 2);
  const unit = period > 1 && last - first >= 2 * period ? period : 1;
  const scale = 10 ** Math.max(Math.floor(Math.log10(least / unit)), 0);
  const step = unit * scale * [1, 2, 5, 10].find((factor) => unit * scale * factor >= least);
  const ticks = [];
  for (let value = Math.ceil(first / step) * step; value <= last; value += step) ticks.push({ value });
  return ticks;
}

/** The first of the datasets is the series. The axis is `trimmed` of its values that are far from all the others. */
export function againstTime(column, datasets, steps = [], { trimmed = true } = {}) {
  const first = datasets[0].data[0].x;
  const last = column.values.length + steps.length - 1;
  const label = (x) => {
    const time = x < column.values.length ? column.times?.[x] : steps[x - column.values.length]?.time;
    return time ? timeLabel(time, column.series.frequency) : String(x + 1);
  };
  const labelWidth = 7 * label(first).length + 45;
  const x = axis({
    min: first,
    max: last,
    grid: { display: false },
    ticks: { callback: label, maxTicksLimit: 12 },
    afterBuildTicks: (scale) => (scale.ticks = tickPositions(first, last, column.period, scale.chart.width / labelWidth)),
  });
  const tooltip = {
    filter: ({ dataset, raw }) => dataset.label && raw.y !== null,
    callbacks: {
      title: ([item]) => item && label(item.raw.x),
      label: ({ dataset, raw }) => `${dataset.label}: ${number(raw.actual ?? raw.y, 6)}`,
    },
  };
  const interaction = { mode: "nearest", axis: "x", intersect: false };
  const ahead = datasets.flatMap(({ data }) => data.filter((point) => point.x >= column.values.length && point.y !== null));
  const range = trimmed ? readableRange(datasets[0].data, ahead.map(({ y }) => y)) : null;
  const y = axis({ min: range?.min, max: range?.max, ticks: { maxTicksLimit: 9, includeBounds: !range } });
  const options = { scales: { x, y }, interaction, plugins: { tooltip } };
  if (!range) return { type: "line", data: { datasets }, options };
  const inSight = datasets.map((set) => (set.showLine === false ? { ...set, data: set.data.map(atEdge(range)) } : set));
  options.layout = { padding: { top: 8 } };
  return { type: "line", data: { datasets: [...inSight, edgeMarks(range)] }, options, plugins: [edgeLabels(range)] };
}

export function seriesPlot(column) {
  const gaps = column.values.filter((value) => value === null).length;
  const detail = `${count(column.values.length - gaps)} values${gaps ? `, ${gaps} missing` : ""}`;
  return figure(column.name, detail, () => againstTime(column, [line("Value", points(column.values), colour("data"))]));
}

export const residualPlot = (column, residuals) =>
  figure("Residuals", "", () => againstTime(column, [line("Residual", points(residuals), colour("data"), { borderWidth: 1.1 })]));
