// The regressors' future values: the rows of the table that follow a series' last value.
//
// A forecast skips the days and hours on which a series never has a value. So where it may, they are sent with their times.

import { clockOf, timeWriter } from "./column.js";

const DAY = 86_400_000;
const MOST_FILLED = 100_000; // the service refuses so long a horizon, in its own words

/** How many rows past the series' last value the file gives this column's values for. */
const rowsKnown = (column, driver) => Math.max(driver.series.values.findLastIndex(Boolean) + 1 - column.end, 0);

/** The milliseconds from one step to the next, for steps of a day or less; otherwise null. */
function shortStep({ times, series }) {
  if (!(times?.length > 1) || /week|month|quarter|year/.test(series.frequency)) return null;
  const step = /business/.test(series.frequency) ? DAY : clockOf(times[1]) - clockOf(times[0]);
  return step <= DAY ? step : null;
}

/** How many steps of a forecast the file gives this column's values for: those at which the series is open. */
export function stepsKnown(column, driver) {
  const rows = rowsKnown(column, driver);
  const week = /business/.test(column.series.frequency) ? 5 : (7 * DAY) / shortStep(column);
  if (!Number.isInteger(week) || column.values.length < week) return rows;
  const open = new Set(column.values.flatMap((value, index) => (value === null ? [] : [index % week])));
  return Array.from({ length: rows }, (_, row) => (column.values.length + row) % week).filter((slot) => open.has(slot)).length;
}

/** What the file gives of each one's future, as the API takes it. Past that, a flag is off. */
export function futureRegressors(column, drivers, horizon) {
  const coming = drivers.map((driver) => futureOf(column, driver, Math.min(horizon, MOST_FILLED)));
  const given = coming.filter(({ values }) => values.length);
  return given.length ? given : undefined;
}

function futureOf(column, { name, series, isFlag }, horizon) {
  const end = column.end + rowsKnown(column, { series });
  const known = series.values.slice(column.end, end);
  if (!known.length || !shortStep(column)) {
    const values = known.slice(0, horizon);
    return { name, values: isFlag ? [...values, ...Array(horizon - values.length).fill(0)] : values };
  }
  const times = column.table.times.slice(column.end, end);
  // Enough for a series that is open for an eighth of its steps, or on one day of the week.
  const later = isFlag ? timesAfter(column, times.at(-1), 8 * horizon + (7 * DAY) / shortStep(column)) : [];
  return { name, values: [...known, ...later.map(() => 0)], times: [...times, ...later] };
}

function timesAfter(column, last, count) {
  const step = shortStep(column);
  const moments = Array.from({ length: Math.min(count, MOST_FILLED) }, (_, index) => clockOf(last) + (index + 1) * step);
  const isWeekday = (moment) => ![0, 6].includes(new Date(moment).getUTCDay());
  return (/business/.test(column.series.frequency) ? moments.filter(isWeekday) : moments).map(timeWriter(last));
}
