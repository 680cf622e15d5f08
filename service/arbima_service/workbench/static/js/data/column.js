// One series of a table, cut to its own span, and the rows of other series that go with it.

import { timeLabel } from "../common/format.js";

export function columnOf(table, chosen) {
  const all = chosen.series.values;
  const first = Math.max(all.findIndex(Boolean), 0);
  // Rows after the last value are the future: they hold the regressors' coming values, if anything.
  const end = all.findLastIndex(Boolean) + 1 || all.length;
  const values = all.slice(first, end);
  const times = table.times?.slice(first, end);
  const column = {
    table,
    name: chosen.name,
    keys: chosen.keys,
    measure: chosen.measure,
    series: { ...chosen.series, values, start: times?.[0] },
    values: values.map((value) => value && Number(value.rawJSON)),
    times,
    first,
    end,
    rowsAfter: all.length - end,
    period: Number(table.period?.rawJSON ?? 1),
    others: () => othersOf(table, chosen),
  };
  // That warning is about padding, which is cut off here.
  const ofTable = table.warnings.filter(({ code }) => code !== "unequal_spans");
  const span = spanNotice(column);
  return { ...column, spanNotice: span, notices: span ? [span, ...ofTable] : ofTable };
}

/** The likeliest regressors come first: those with the series' own keys, and the flags. */
function othersOf(table, chosen) {
  const rank = (other) => {
    if (table.beside(chosen, other.measure) === other) return 0;
    return other.isFlag && !other.keys ? 1 : 2;
  };
  return table.columns.filter((other) => other !== chosen).sort((a, b) => rank(a) - rank(b));
}

/** What was cut, in words; null if nothing was. */
function spanNotice({ first, end, rowsAfter, times, series }) {
  if (!first && !rowsAfter) return null;
  const [from, to] = times
    ? [times[0], times.at(-1)].map((time) => timeLabel(time, series.frequency))
    : [`step ${first + 1} of the table`, `step ${end}`];
  const cuts = [first && `${first} before it`, rowsAfter && `${rowsAfter} after it`].filter(Boolean).join(" and ");
  const origin = rowsAfter ? ` Forecasts start after ${to}, not at the end of the table.` : "";
  return { message: `The series was cut to its own span, ${from} to ${to}. Empty steps left out: ${cuts}.${origin}` };
}

/** As the API takes regressors: undefined for none. */
const rowsOf = (columns, start, end) =>
  columns.length ? columns.map(({ name, series }) => ({ name, values: series.values.slice(start, end) })) : undefined;

export const seriesWith = (column, drivers) =>
  ({ ...column.series, regressors: rowsOf(drivers, column.first, column.end) });

const OFFSET = /(Z|[+-]\d\d:\d\d)$/;
const hasOffset = (time) => time.length > 10 && OFFSET.test(time);

/** In milliseconds. A time with no offset is read as UTC, whose clock never changes. */
export const clockOf = (time) => Date.parse(time.length > 10 && !hasOffset(time) ? `${time}Z` : time);

/** The inverse of `clockOf`, for times in the form and at the offset of this one. */
export function timeWriter(example) {
  const local = hasOffset(example) ? example.replace(OFFSET, "") : example;
  const offset = clockOf(local) - clockOf(example);
  return (moment) => new Date(moment + offset).toISOString().slice(0, local.length) + example.slice(local.length);
}

/** A forecast may skip the hours and days on which the series has no values. Blank steps keep a plot's time even. */
export function evenSteps({ times, series }, steps) {
  if (!(times?.length > 1) || /business|month|quarter|year/.test(series.frequency)) return steps;
  const last = clockOf(times.at(-1));
  const spacing = clockOf(times[1]) - clockOf(times[0]);
  const given = new Map(steps.map((step) => [clockOf(step.time), step]));
  const timeAt = timeWriter(times.at(-1));
  const blank = (moment) => ({ time: timeAt(moment), limits: [] });
  const moments = Array.from({ length: (clockOf(steps.at(-1).time) - last) / spacing }, (_, n) => last + (n + 1) * spacing);
  const even = moments.map((at) => given.get(at) ?? blank(at));
  return even.filter(({ mean }) => mean).length === steps.length ? even : steps;
}

/** The place in the series of an event or an outlier; -1 if it has none. */
export function placeOf({ times, values }, { index, time }) {
  const place = index ?? times?.findIndex((each) => each.startsWith(time)) ?? -1;
  return place < values.length ? place : -1;
}
