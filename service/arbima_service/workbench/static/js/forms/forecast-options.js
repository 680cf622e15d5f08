// The `forecast` of a request, from the fields for a horizon and levels. `prefix` starts the ids of those fields.

import { Problem, invalid, rounded } from "../common/api.js";
import { byId } from "../common/dom.js";
import { isEdited, suggest } from "../common/fields.js";
import { futureRegressors, stepsKnown } from "../data/future.js";

export const NO_FUTURE =
  "A forecast needs the regressors’ future values. Add them to the file as rows with the series left empty.";

/** Two seasons, but no more than half of what the series has seen. */
export function usualHorizon({ period, values }) {
  const seasons = period > 1 ? Math.min(Math.max(2 * period, 8), 96) : 12;
  return Math.min(seasons, Math.ceil(values.length / 2));
}

const driversIn = (column, series) => (series.regressors ?? []).map(({ name }) => column.table.named(name));

/** Undefined, unless it is `required`, where the series' regressors have no future values in the file. */
export function forecastOptions(column, { series, model }, { prefix = "", required = false } = {}) {
  const id = `${prefix}horizon`;
  const drivers = driversIn(column, series);
  const delayOf = ({ name }) => rounded(model?.transfers?.find(({ regressor }) => regressor === name)?.delay ?? 0);
  const reachOf = (driver) => (driver.isFlag ? Infinity : stepsKnown(column, driver) + delayOf(driver));
  const reach = Math.min(...drivers.map(reachOf));
  if (reach < 1 && required) throw new Problem(NO_FUTURE);
  if (reach < 1) return undefined;
  suggest(id, Math.min(usualHorizon(column), reach));
  const horizon = byId(id).valueAsNumber;
  if (isEdited(id) && horizon > reach) {
    const { name } = drivers.find((driver) => reachOf(driver) === reach);
    throw invalid("/forecast/horizon",
      `The file’s values of “${name}” allow at most ${reach} steps ahead. Ask for fewer, or add rows to the file.`);
  }
  const coming = futureRegressors(column, drivers, horizon);
  const faulty = coming?.find(({ values, times }) => !times && values.includes(null));
  if (faulty) throw invalid("/forecast/regressors", `The regressor “${faulty.name}” has a gap in its future values.`);
  return { horizon, levels: levels(prefix), regressors: coming };
}

/** A warning for each flag that was taken to be off. */
export function flagNotices(column, series, horizon) {
  const notice = (driver) => {
    const first = stepsKnown(column, driver) + 1;
    return { message: `The file ends before the forecast does, so “${driver.name}” is taken to be 0 from step ${first} ahead.` };
  };
  return driversIn(column, series).filter((driver) => driver.isFlag && stepsKnown(column, driver) < horizon).map(notice);
}

export function levels(prefix = "") {
  const percents = byId(`${prefix}levels`).value.split(/[\s,;%]+/).filter(Boolean);
  if (!percents.length || !percents.every((text) => /^[1-9]\d?(\.\d+)?$/.test(text))) {
    throw invalid("/forecast/levels", "Give percentages from 1 to below 100, such as 80, 95.");
  }
  return percents.map((text) => Number(`${text}e-2`));
}
