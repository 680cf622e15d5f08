// Plots of correlations against their lag, and of roots about the unit circle.

import { fixed, number } from "../common/format.js";
import { axis, colour, figure } from "./chart.js";

/** `band(index)` is the half-width within which a correlation cannot be told from zero. */
export function correlogram(title, values, band, period, firstLag = 1) {
  const outside = values.map((value, index) => Math.abs(value) > band(index));
  const edge = (sign) => ({
    type: "line",
    data: [0, ...values.keys(), values.length - 1].map((index, at) => ({ x: firstLag - 1 + at, y: sign * band(index) })),
    borderWidth: 0,
    pointHoverRadius: 0,
    backgroundColor: colour("statistical", 0.12),
    fill: "origin",
  });
  const configure = () => {
    const strong = colour("data");
    const weak = colour("soft", 0.55);
    const bars = {
      type: "bar",
      data: values.map((y, index) => ({ x: firstLag + index, y })),
      backgroundColor: outside.map((is) => (is ? strong : weak)),
      maxBarThickness: 6,
      borderRadius: 2,
    };
    const seasonal = period > 3 && values.length >= period && values.length <= 8 * period;
    const ticks = { precision: 0, includeBounds: false, maxTicksLimit: 10, stepSize: seasonal ? period : undefined };
    const tooltip = {
      filter: ({ datasetIndex }) => datasetIndex === 0,
      callbacks: { title: ([item]) => item && `Lag ${item.raw.x}`, label: ({ raw }) => fixed(raw.y, 3) },
    };
    const x = axis({ min: firstLag - 1, max: firstLag + values.length, offset: false, grid: { display: false }, ticks });
    const interaction = { mode: "nearest", axis: "x", intersect: false };
    const options = { scales: { x, y: axis() }, interaction, plugins: { tooltip } };
    return { data: { datasets: [bars, edge(1), edge(-1)] }, options };
  };
  return figure(title, `${outside.filter(Boolean).length} of ${values.length} lags outside the band`, configure);
}

/** The effect of a rise of 1 for one step, at lags 0, 1, 2 and so on. */
export function responsePlot(name, weights) {
  const configure = () => {
    const bars = { data: weights.map((y, x) => ({ x, y })), backgroundColor: colour("data"), maxBarThickness: 10, borderRadius: 2 };
    const x = axis({ grid: { display: false }, ticks: { precision: 0 } });
    const tooltip = { callbacks: { title: ([item]) => `Lag ${item.raw.x}`, label: ({ raw }) => number(raw.y, 4) } };
    return { type: "bar", data: { datasets: [bars] }, options: { scales: { x, y: axis() }, plugins: { tooltip } } };
  };
  return figure(`Response to ${name}`, "by lag, after a rise of 1 for one step", configure);
}

/** Inverse roots, which lie inside the circle for a stationary and invertible model. */
export function rootPlot(roots) {
  const marks = (kind, tint, pointStyle) => ({
    label: kind.toUpperCase(),
    data: roots
      .filter(({ polynomial }) => polynomial.endsWith(kind))
      .map(({ real, imaginary, modulus }) => ({ x: real / modulus ** 2, y: -imaginary / modulus ** 2, modulus })),
    pointRadius: 4,
    pointStyle,
    borderColor: colour(tint),
    backgroundColor: colour(tint),
  });
  const configure = () => {
    const angles = Array.from({ length: 121 }, (_, step) => (step * Math.PI) / 60);
    const data = angles.map((angle) => ({ x: Math.cos(angle), y: Math.sin(angle) }));
    const circle = { data, showLine: true, borderColor: colour("edge"), borderWidth: 1.2, pointHitRadius: 0 };
    const scale = () =>
      axis({ min: -1.1, max: 1.1, ticks: { display: false }, afterBuildTicks: (s) => (s.ticks = [{ value: 0 }]) });
    const label = ({ dataset, raw }) => `${dataset.label} root of modulus ${number(raw.modulus)}`;
    const tooltip = { filter: ({ dataset }) => dataset.label, callbacks: { label } };
    const datasets = [marks("ar", "data", "circle"), marks("ma", "caution", "rectRot"), circle];
    return { type: "scatter", data: { datasets }, options: { scales: { x: scale(), y: scale() }, plugins: { tooltip } } };
  };
  const nearest = roots.reduce((least, { modulus }) => Math.min(least, modulus), Infinity);
  const detail = roots.length ? `● AR  ◆ MA, the largest ${fixed(1 / nearest, 3)}` : "this model has none";
  return figure("Inverse roots", detail, configure, "square");
}
