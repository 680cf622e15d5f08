// Plots of what an automatic model makes of the series: each value beside what was expected, and the components.

import { colour, figure } from "./chart.js";
import { againstTime, line, points } from "./time-plots.js";

export function historyPlot(column, history) {
  const along = (field) => points(history.map((entry) => entry[field]));
  const marks = (label, entries, field, tint) => ({
    label,
    data: entries.map((entry) => ({ x: entry.index, y: entry[field] })),
    showLine: false,
    pointRadius: 4,
    borderColor: colour(tint),
    backgroundColor: colour(tint, 0.3),
    clip: 10,
  });
  const edge = { borderWidth: 0, pointRadius: 0, pointHoverRadius: 0 };
  const datasets = () => [
    line("Value", points(column.values), colour("data")),
    line("Expected", along("expected"), colour("statistical", 0.8), { borderWidth: 1 }),
    line("Lower", along("lower"), colour("statistical", 0.14), edge),
    line("Upper", along("upper"), colour("statistical", 0.14), { ...edge, fill: "-1" }),
    marks("Anomaly", history.filter(({ anomaly }) => anomaly), "value", "fault"),
    marks("Gap, filled", history.filter(({ value }) => value === null), "expected", "statistical"),
  ];
  const detail = "each value beside what the others led one to expect; red marks an anomaly";
  return figure("History", detail, () => againstTime(column, datasets()), "tall");
}

/** The values run over the series and then over `steps`. */
export function componentPlot(column, steps, { name, values }) {
  const length = column.values.length;
  const datasets = () => [
    line(name, points(values.slice(0, length)), colour("data"), { borderWidth: 1.3 }),
    line(`${name}, ahead`, points(values.slice(length - 1), length - 1), colour("statistical"), { borderWidth: 1.3 }),
  ];
  const configure = () => {
    const chart = againstTime(column, datasets(), steps, { trimmed: false });
    // One width for every axis keeps the same dates above each other.
    chart.options.scales.y.afterFit = (scale) => (scale.width = 64);
    return chart;
  };
  return figure(name, "", configure, "low");
}

export function adjustedPlot(column, adjusted) {
  const datasets = () => [
    line("Value", points(column.values), colour("soft", 0.45), { borderWidth: 1 }),
    line("Seasonally adjusted", points(adjusted.slice(0, column.values.length)), colour("data")),
  ];
  return figure("Seasonally adjusted", "the values less the seasons, the calendar and the holidays", () => againstTime(column, datasets()));
}
