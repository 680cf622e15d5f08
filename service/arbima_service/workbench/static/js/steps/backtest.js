// How the model on show would have forecast the series from earlier origins.

import { post } from "../common/api.js";
import { announce, byId, facts, fill, fold, h, onSubmit, placeholder, table, warnings } from "../common/dom.js";
import { checkFields, clearErrors } from "../common/errors.js";
import { suggest } from "../common/fields.js";
import { BASELINES, LIMITS, fixed, modelName, number, percent } from "../common/format.js";
import { cancelTasks, runTask } from "../common/tasks.js";
import { levels } from "../forms/forecast-options.js";
import { unfitted } from "../forms/stored.js";
import { backtestPlot } from "../plots/forecast-plots.js";

const result = byId("backtest-result");
let column = null;
let run = null;
let onDone = null;

export function startBacktest(chosen) {
  column = chosen;
  const usual = column.period > 1 ? column.period : 6;
  suggest("backtest-horizon", Math.min(usual, Math.ceil(column.values.length / 5)));
  offerBacktest(null);
}

/** The answer is kept as the run's `backtest`, and then `listener` is called. */
export function offerBacktest(shown, listener) {
  if (!shown || shown.identity !== run?.identity) cancelTasks("backtest");
  clearErrors(byId("backtest"));
  run = shown;
  onDone = listener;
  byId("run-backtest").disabled = !run;
  const invitation = run ? `Run a backtest to see how ${modelName(run.fit.model)} would have done.` : "Fit a model first.";
  fill(result, run?.backtest ? report(run.backtest) : placeholder(invitation));
}

function test() {
  if (!checkFields(byId("backtest-form"))) return;
  runTask("Backtesting", ["backtest", "forecast"], async (signal) => {
    const request = {
      series: run.request.series,
      // A power that the fit chose is chosen again in each window, which must not see later values.
      model: run.stored ? run.model : { ...unfitted(run.model), box_cox: run.transform },
      method: run.stored ? undefined : run.fit.method,
      horizon: byId("backtest-horizon").valueAsNumber,
      windows: byId("windows").valueAsNumber || undefined,
      step: byId("window-step").valueAsNumber,
      period: byId("season").valueAsNumber || column.period,
      levels: levels(),
      limits_from: byId("limits-from").value,
    };
    const answer = JSON.parse(await post("v1/backtest", request, signal));
    run.backtest = { ...answer, source: LIMITS[request.limits_from] };
    fill(result, report(run.backtest));
    announce(`The backtest is done. The mean absolute error is ${number(run.backtest.overall.mae, 4)}.`);
    onDone();
  });
}

function report({ overall, leads, windows, period, source, baselines, warnings: notices }) {
  const headings = ["MAE", "RMSE", "MASE", ...overall.coverage.map(({ level }) => `${percent(level)} limits held`)];
  const held = ({ observed }) => (observed === null ? "–" : `${fixed(100 * observed, 0)}%`);
  const cells = ({ mae, rmse, mase, coverage }) => [number(mae, 4), number(rmse, 4), fixed(mase), ...coverage.map(held)];
  const naive = period > 1 ? `the value ${period} steps before` : "the last value";
  const chosen = run.candidates ? " The search saw the whole series, which flatters its choice a little." : "";
  const told = run.model.events?.length ? " Each window is told of the events before its origin." : "";
  return [
    h("h3", {}, modelName(run.fit.model)),
    facts(cells(overall).map((cell, index) => [headings[index], cell])),
    backtestPlot(column, windows),
    h("p", { class: "soft" },
      `${overall.count} forecasts were scored, with prediction limits from ${source}. `,
      `A MASE below 1 means smaller errors than repeating ${naive} made in the past.${chosen}${told}`),
    table("Baselines", ["Forecast", ...headings], [
      ["This model", ...cells(overall)],
      ...baselines.map(({ name, overall: scores }) => [`Baseline: ${BASELINES[name]}`, ...cells(scores)]),
    ]),
    warnings(notices),
    fold("The errors by lead",
      table("Errors by lead", ["Lead", ...headings], leads.map((lead) => [lead.lead, ...cells(lead)]), { kind: "long" })),
  ];
}

onSubmit("backtest-form", test);
