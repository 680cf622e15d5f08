// Every series of a file at once: the forecasts, the totals of groups, and then each one's backtest.

import { post } from "../common/api.js";
import { announce, byId, fill, h, onSubmit, placeholder } from "../common/dom.js";
import { checkFields, clearErrors } from "../common/errors.js";
import { count } from "../common/format.js";
import { cancelTasks, relabelTask, runTask } from "../common/tasks.js";
import { columnOf, seriesWith } from "../data/column.js";
import { automaticOptions, regressors } from "../forms/automatic.js";
import { forecastOptions } from "../forms/forecast-options.js";
import { backtestJob, groupEntry, itemEntry, itemOf, scoreOf, seriesLike } from "./entries.js";
import { Listing } from "./listing.js";

const BACKTESTS_AT_A_TIME = 200;

const result = byId("overview-result");
let column = null;

const withdraw = () => fill(result, placeholder("Forecast every series of the file, and see which ones need a look."));

/** The overview is of the whole table, so it stays while one series after another is picked. */
export function offerOverview(chosen) {
  if (chosen?.table !== column?.table) {
    cancelTasks("overview");
    clearErrors(byId("overview"));
    withdraw();
    offerGroups(chosen);
  }
  column = chosen;
  const isOffered = Boolean(column) && seriesLike(column, []).length > 1;
  for (const id of ["overview", "overview-link", "forecast-all"]) byId(id).hidden = !isOffered;
}

/** A key is offered if some series share a label of it. */
function offerGroups(chosen) {
  const all = chosen ? seriesLike(chosen, []) : [];
  const isShared = (key) => new Set(all.map(({ keys }) => keys?.[key])).size < all.length;
  const keys = Object.keys(chosen?.keys ?? {}).filter(isShared);
  const box = (by, ...label) => h("label", { class: "check" }, h("input", { type: "checkbox", value: JSON.stringify(by) }), label);
  fill(byId("groups"),
    h("legend", {}, "Add them up"),
    box([], "In one total"),
    keys.map((key) => box([key], h("span", {}, "By ", h("bdi", {}, key)))));
}

function forecastAll() {
  withdraw();
  if (!checkFields(byId("automatic-form"))) return;
  byId("overview").scrollIntoView();
  runTask("Forecasting every series", ["overview", "automatic"], async (signal) => {
    const drivers = regressors.driversOf(column);
    const series = seriesWith(column, drivers);
    const { horizon, levels } = forecastOptions(column, { series }, { prefix: "auto-", required: true });
    const options = automaticOptions(column);
    const columns = seriesLike(column, drivers).map((each) => columnOf(column.table, each));
    const lastEnd = columns.reduce((latest, { end }) => Math.max(latest, end), 0);
    const items = columns.map((each) => itemOf(each, regressors.driversOf(each), horizon, lastEnd));
    const groups = [...byId("groups").querySelectorAll(":checked")].map(({ value }) => JSON.parse(value));
    const request = {
      items: items.map(({ request }) => request),
      forecast: { horizon, levels },
      groups: groups.length ? groups : undefined,
      ...options,
    };
    const answer = JSON.parse(await post("v1/forecast-many", request, signal));
    const entries = answer.items.map((outcome, index) => itemEntry(items[index], outcome));
    const totals = (answer.groups ?? []).map((outcome) => groupEntry(entries, outcome));
    const listing = new Listing(entries, totals, horizon);
    fill(result, listing.element);
    announce(`${count(entries.length)} series are forecast.`);
    if (byId("backtest-all").checked) await backtestAll(entries, horizon, options, listing, signal);
  });
}

async function backtestAll(entries, horizon, options, listing, signal) {
  const forecast = entries.filter(({ steps }) => steps);
  for (let first = 0; first < forecast.length; first += BACKTESTS_AT_A_TIME) {
    relabelTask("overview", `Backtesting: ${count(first)} of ${count(forecast.length)} done`);
    const some = forecast.slice(first, first + BACKTESTS_AT_A_TIME);
    const jobs = some.map((entry, id) => ({ id, backtest: backtestJob(entry, horizon, options) }));
    const { results } = JSON.parse(await post("v1/batch", { jobs }, signal));
    for (const outcome of results) some[outcome.id].score = scoreOf(outcome);
    listing.refresh();
  }
}

onSubmit("overview-form", forecastAll);
byId("forecast-all").addEventListener("click", forecastAll);
