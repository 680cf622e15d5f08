// The steps of a model by hand, and what they share: each column's runs. A run is a request and its answer.

import { Problem, parseExactly, post } from "../common/api.js";
import { announce, byId, fill, onSubmit, placeholder } from "../common/dom.js";
import { checkFields, clearErrors, showProblem } from "../common/errors.js";
import { isEdited, resetFields, suggest } from "../common/fields.js";
import { modelName } from "../common/format.js";
import { cancelTasks, runTask } from "../common/tasks.js";
import { forecastOptions } from "../forms/forecast-options.js";
import { fitRequest, offerForms, regressors, resetForms, selectRequest, showModel, showRun } from "../forms/requests.js";
import { asFit, isAutomatic, readModel, storedRequest } from "../forms/stored.js";
import { setTransfer } from "../forms/transfers.js";
import { offerBacktest, startBacktest } from "./backtest.js";
import { checks } from "./checks.js";
import { MOST_RUNS, candidates, comparison } from "./compare.js";
import { estimates } from "./estimates.js";
import { forecast } from "./forecast.js";
import { identify, offerIdentify, showTransform } from "./identify.js";
import { offerSurface } from "./surface.js";

const NO_FORECAST = "There is no forecast for these settings.";

const workByName = new Map();
let column = null;
let work = null; // on this column: its `runs`, the one `shown`, the last that was `searched` for, and whether a fit `hasBegun`
let orderIsOwn = false;

export function resetByHand() {
  orderIsOwn = false;
  resetFields("identify-form", "backtest-form");
  resetForms();
}

/** The file is being read anew, so its columns may change. */
export function forgetRuns() {
  column = null;
  workByName.clear();
}

/** The settings stay as they are, but a column that has runs comes back as it was left. */
export function startByHand(chosen) {
  column = chosen;
  if (!workByName.has(column.name)) workByName.set(column.name, { runs: [], shown: null, searched: null, hasBegun: false });
  work = workByName.get(column.name);
  offerIdentify(column);
  offerForms(column);
  startBacktest(column);
  offerSurface(null);
  if (work.shown) {
    show(work.shown, false);
    setForms(work.shown);
  } else {
    fill(byId("model-result"), placeholder("Pick a suggested model above, give an order, or let Arbima choose."));
    for (const step of ["checks", "forecast", "compare"]) fill(byId(`${step}-result`), placeholder("Fit a model first."));
  }
  look();
}

/** Takes the season that the automatic forecast found, unless the user has given one. */
export function useFindings({ periods }) {
  const whole = periods.filter(Number.isInteger);
  const season = whole.includes(column.period) ? column.period : whole[0];
  if (!season || work.shown || isEdited("period") || season === byId("period").valueAsNumber) return;
  suggest("period", season);
  suggest("season", season);
  look();
}

function look() {
  const propose = ([likeliest]) => likeliest && !orderIsOwn && !work.hasBegun && showModel(likeliest);
  const onTransfer = (transfer) => setTransfer(column.table.named(transfer.regressor), transfer);
  identify(column, regressors.driversOf(column), { onAnswer: propose, onPick: fitListed, onTransfer });
}

function fitListed(model) {
  showModel(model);
  fit();
}

/** With the terms and the transform of its search, whatever the form has come to hold since. */
function fitCandidate(model) {
  setForms(work.searched);
  fitListed(model);
}

function setForms(run) {
  showRun(run, column);
  if (showTransform(run.transform)) look();
}

const fit = () => compute("Fitting and proving", "v1/fit", () => fitRequest(column));
const choose = () => compute("Searching for a model", "v1/select", () => selectRequest(column));
const updateForecast = () =>
  (work.shown ? compute("Forecasting", work.shown.path, () => work.shown.request, true) : fit());

/** Forecasts from a stored model as it stands. */
export const useModel = (model) => compute("Forecasting", "v1/forecast", () => storedRequest(column, model));

/** An automatic model goes to `onAutomatic`. */
export async function loadModel(file, onAutomatic) {
  const area = byId(column ? "model" : "data");
  clearErrors(area);
  try {
    const model = readModel(await file.text());
    if (!column) throw new Problem("This file holds a model. Open its series first, and then load it.");
    (isAutomatic(model) ? onAutomatic : useModel)(model);
  } catch (error) {
    showProblem(error, [area]);
  }
}

function compute(label, path, build, onlyForecast = false) {
  const stored = path === "v1/forecast";
  // Or the last forecast would be downloaded for the one that was just asked for.
  const withdraw = () => fill(byId("forecast-result"), placeholder(NO_FORECAST));
  if (!checkFields(...(stored ? [] : [byId("model-form")]), byId("forecast-form"))) return withdraw();
  const steps = onlyForecast ? ["forecast", "model"] : ["model", "forecast"];
  work.hasBegun = true;
  cancelTasks(...steps);
  runTask(label, [...steps, "identify"], async (signal) => {
    const { forecast: _, ...base } = build();
    const wanted = forecastOptions(column, base, { required: stored });
    const request = { ...base, forecast: wanted && { ...wanted, limits_from: byId("limits-from").value } };
    const text = await post(path, request, signal).catch((error) => {
      throw stored ? ofStoredModel(error) : error;
    });
    const run = { path, request, stored, identity: JSON.stringify(base), ...partsOf(text, request, stored) };
    keep(run);
    show(run, !onlyForecast);
  }, withdraw);
}

/** The same request again takes the place of its last answer, and keeps that one's backtest. */
function keep(run) {
  const again = work.runs.findIndex(({ identity }) => identity === run.identity);
  if (again < 0) {
    work.runs = [...work.runs, run].slice(-MOST_RUNS);
  } else {
    run.backtest = work.runs[again].backtest;
    work.runs[again] = run;
  }
  if (run.candidates) work.searched = run;
}

/** The fields of the form are not at fault for what a stored model holds. */
function ofStoredModel(error) {
  const own = error.errors?.some(({ pointer }) => /^\/(model|series)/.test(pointer));
  return own ? new Problem(`The model cannot be used with this series. ${error.message}`) : error;
}

/** `model` has every digit. `transform` is as it was asked for, so a power may be left to be chosen. */
function partsOf(text, request, stored) {
  const answer = JSON.parse(text);
  const transform = (request.model ?? request).box_cox;
  if (stored) return { fit: asFit(answer, request.model), model: request.model, transform };
  const exact = parseExactly(text);
  const { candidates, outliers } = answer;
  return { fit: answer.fit ?? answer, model: (exact.fit ?? exact).model, transform, candidates, outliers };
}

function show(run, moveFocus = true) {
  work.shown = run;
  fill(byId("model-result"), estimates(column, run));
  fill(byId("checks-result"), checks(column, run.fit));
  fill(byId("forecast-result"), forecast(column, run));
  offerBacktest(run, compare);
  offerSurface(run);
  compare();
  announce(`${modelName(run.fit.model)} is ${run.stored ? "loaded" : "fitted"}. ${run.fit.certificate.claim}`);
  if (!moveFocus) return;
  setForms(run);
  byId("fit-title").focus({ preventScroll: true });
  // The card may be taller than the screen, and its title matters most.
  for (const id of ["model-result", "fit-title"]) byId(id).scrollIntoView({ block: "nearest" });
}

function compare() {
  const { runs, shown, searched } = work;
  fill(byId("compare-result"), comparison(column, runs, shown, show), searched && candidates(searched, fitCandidate));
}

byId("identify-form").addEventListener("change", ({ target }) => {
  if (target.id === "period") byId("season").value = target.value;
  look();
});
for (const id of ["order", "seasonal-order", "mean"]) byId(id).addEventListener("input", () => (orderIsOwn = true));
byId("regressors").addEventListener("change", ({ target }) => target.type === "checkbox" && look());
byId("choose").addEventListener("click", choose);
byId("load").addEventListener("click", () => byId("model-file").click());
onSubmit("model-form", fit);
onSubmit("forecast-form", updateForecast);
