// Models side by side: the user's last fits, and the candidates of the last search.

import { button, h, table } from "../common/dom.js";
import { METHODS, fixed, modelName, number, pValue, scaleName } from "../common/format.js";
import { evenSteps } from "../data/column.js";
import { comparisonPlot } from "../plots/forecast-plots.js";
import { proofBadge } from "./estimates.js";

// Told apart by colour-blind readers too, on both backgrounds.
const TINTS = ["#7468e0", "#d98200", "#1b9ac4", "#cc5f9c"];
export const MOST_RUNS = TINTS.length;

/** Likelihoods compare only where they are of the same numbers. All runs are of one column, so this settles it. */
function basis({ stored, fit: { model, observations } }) {
  const [, seasonal = 0, , period] = model.seasonal_order ?? [];
  return stored ? null : String([model.order[1], seasonal, seasonal && period, model.box_cox?.power, observations]);
}

/** Backtests compare where they scored the same forecasts. */
const trial = ({ backtest }) => backtest && String(backtest.windows.map(({ origin, forecasts }) => [origin, forecasts.length]));

const ljungBox = (test) => (test ? `${pValue(test.p_value)} to lag ${test.lag}` : "–");
const differencing = ({ order, seasonal_order: seasonal }) => `d = ${order[1]}, D = ${seasonal?.[1] ?? 0}`;

/** A row that holds a figure only for the runs that are like the one on show, by `likeness`. */
function rowOfLike(name, runs, shown, likeness, cell) {
  const standard = likeness(shown) ?? runs.map(likeness).findLast(Boolean);
  const unlike = () => h("span", { class: "soft" }, "not comparable");
  return [name, ...runs.map((run) => (!likeness(run) ? "–" : likeness(run) === standard ? cell(run) : unlike()))];
}

export function comparison(column, runs, shown, onShow) {
  const row = (name, cell) => [name, ...runs.map(({ fit }) => cell(fit))];
  const names = new Set(runs.flatMap(({ fit }) => fit.parameters.map(({ name }) => name)));
  const coefficient = (name) =>
    row(h("bdi", {}, name), (fit) => number(fit.parameters.find((parameter) => parameter.name === name)?.value, 4));
  const criterion = (name, cell) => rowOfLike(name, runs, shown, basis, ({ fit }) => fixed(cell(fit)));
  const error = (name) => rowOfLike(`Backtest ${name.toUpperCase()}`, runs, shown, trial, (run) => number(run.backtest.overall[name], 4));
  const rows = [
    row("Method", (fit) => METHODS[fit.method] ?? "Stored"),
    row("Differences", (fit) => differencing(fit.model)),
    row("Scale", (fit) => scaleName(fit.model.box_cox)),
    ...[...names].map(coefficient),
    row("σ²", (fit) => number(fit.sigma2)),
    criterion("Log-likelihood", (fit) => fit.log_likelihood),
    criterion("AICc", (fit) => fit.diagnostics.aicc),
    criterion("BIC", (fit) => fit.diagnostics.bic),
    ...(runs.some(trial) ? ["mae", "rmse"].map(error) : []),
    row("Ljung–Box p", (fit) => ljungBox(fit.diagnostics.ljung_box.at(-1))),
    row("Proof", (fit) => proofBadge(fit.certificate)),
    ["Details", ...runs.map((run) => (run === shown ? "shown above" : button("Show", () => onShow(run), "small")))],
  ];
  const forecasts = runs
    .map(({ fit }, index) => ({ label: modelName(fit.model), tint: TINTS[index], steps: fit.forecast && evenSteps(column, fit.forecast.steps) }))
    .filter(({ steps }) => steps);
  return [
    h("h3", {}, "Your fits"),
    table("Your fits", ["Model", ...runs.map(heading)], rows, { kind: "fits" }),
    forecasts.length > 1 ? comparisonPlot(column, forecasts) : h("p", { class: "soft" }, "Fit another model to see it here."),
  ];
}

function heading({ fit }, index) {
  const key = h("span", { class: "key" });
  key.style.background = TINTS[index];
  return [key, modelName(fit.model)];
}

export function candidates({ candidates: models, fit }, onFit) {
  const row = (model) => [
    model.name,
    fixed(model.aicc),
    fixed(model.bic),
    fixed(model.log_likelihood),
    h("span", { class: "soft" }, model.reason?.message ?? model.status),
    model.status !== "failed" &&
      h("button", { class: "small", "aria-label": `Fit ${model.name}`, onclick: () => onFit(model) }, "Fit"),
  ];
  const headings = ["Model", "AICc", "BIC", "Log-likelihood", "Outcome", "Try"];
  return [
    h("h3", {}, `Candidates of the search (${models.length})`),
    h("p", { class: "soft" }, `All have ${differencing(fit.model)} and ${scaleName(fit.model.box_cox)}, so their criteria compare.`),
    table("Candidates", headings, models.map(row), { kind: "long candidates" }),
  ];
}
