// What the overview asks about each series, and the entry that it makes of each answer.

import { seriesWith } from "../data/column.js";
import { futureRegressors } from "../data/future.js";
import { flagNotices } from "../forms/forecast-options.js";

export const BACKTEST_WINDOWS = 3;

/** The series to forecast beside this one: in a long file those of its measure, and never a flag or a regressor. */
export function seriesLike(column, drivers) {
  const isLike = (other) => (column.measure ? other.measure === column.measure : !other.isFlag && !drivers.includes(other));
  return column.table.columns.filter(isLike);
}

/** `lastEnd` is where the latest of all the series ends. */
export function itemOf(column, drivers, horizon, lastEnd) {
  const series = seriesWith(column, drivers);
  const keys = column.keys ?? { series: column.name };
  const notices = flagNotices(column, series, horizon);
  if (column.end < lastEnd) notices.push(column.spanNotice);
  return { column, notices, request: { keys, series, regressors: futureRegressors(column, drivers, horizon) } };
}

/** `past` runs from the table's first row, so that a group can add it up. */
export function itemEntry({ column, notices, request }, outcome) {
  const past = [...Array(column.first).fill(null), ...column.values];
  return { ...entry(column.name, past, outcome, notices), series: request.series, keyNames: Object.keys(column.keys ?? {}) };
}

export function groupEntry(items, outcome) {
  const labels = Object.entries(outcome.keys);
  const members = items.filter(({ keys }) => labels.every(([key, label]) => keys[key] === label));
  const length = members.reduce((longest, { past }) => Math.max(longest, past.length), 0);
  const sumAt = (row) => {
    const values = members.map(({ past }) => past[row] ?? null).filter((value) => value !== null);
    return values.length ? values.reduce((sum, value) => sum + value) : null;
  };
  const name = labels.length ? labels.map(([key, label]) => `${key}: ${label}`).join(", ") : "Total";
  return { ...entry(name, Array.from({ length }, (_, row) => sumAt(row)), outcome, []), isGroup: true };
}

function entry(name, past, { keys, forecast, warnings, error }, notices) {
  const messages = error ? [error.detail] : [...warnings, ...notices].map(({ message }) => message);
  return { name, keys, past, steps: forecast?.steps, messages, score: null };
}

/** The windows do not overlap, and take at most half of the series. */
export function backtestJob({ series }, horizon, options) {
  const steps = Math.max(Math.min(horizon, Math.floor(series.values.length / (2 * BACKTEST_WINDOWS))), 1);
  return { series, horizon: steps, step: steps, windows: BACKTEST_WINDOWS, ...options };
}

/** The mean absolute error over that of the better baseline, or the `reason` that there is no such ratio. */
export function scoreOf({ backtest, error }) {
  if (error) return { reason: error.detail };
  const scored = backtest.baselines.filter(({ overall }) => overall.mae !== null);
  const [best] = scored.sort((a, b) => a.overall.mae - b.overall.mae);
  if (!best || backtest.overall.mae === null) return { reason: "No forecast of the backtest could be scored." };
  if (best.overall.mae === 0) return { reason: "The baseline made no errors." };
  return { ratio: backtest.overall.mae / best.overall.mae, baseline: best.name };
}
