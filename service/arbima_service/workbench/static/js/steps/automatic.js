// The automatic forecast: the first thing that a file gives.

import { parseExactly, post } from "../common/api.js";
import { announce, button, byId, fill, fold, h, note, onSubmit, placeholder, table, warnings } from "../common/dom.js";
import { checkFields } from "../common/errors.js";
import { downloadModel } from "../common/exports.js";
import { modelName, scaleName } from "../common/format.js";
import { cancelTasks, runTask } from "../common/tasks.js";
import { seriesWith } from "../data/column.js";
import { automaticOptions, offerAutomaticForm, regressors } from "../forms/automatic.js";
import { flagNotices, forecastOptions } from "../forms/forecast-options.js";
import { storedRequest } from "../forms/stored.js";
import { forecastPlot } from "../plots/forecast-plots.js";
import { POINTS_PROVED, proofBadge } from "./estimates.js";
import { forecastTable, takeAway } from "./forecast.js";
import { outlierTable } from "./outliers.js";
import { effectsFold, partFolds } from "./parts.js";

const PATH = "v1/auto-forecast";
const LIMITS = "the members’ variances and their past errors";
const MOST_OFFERS = 3;

const result = byId("automatic-result");
let column = null;
let listeners = null;

/** `onMember` gets the stored model of a member that the user opens, and `onFindings` what each forecast found. */
export function startAutomatic(chosen, given) {
  column = chosen;
  listeners = given;
  offerAutomaticForm(column);
  withdraw();
  run();
}

const withdraw = () => fill(result, placeholder("No forecast yet."));

function run() {
  forecastWith(() => ({ series: seriesWith(column, regressors.driversOf(column)), ...automaticOptions(column) }));
}

/** Forecasts from a stored automatic model as it stands. */
export function useAutomaticModel(model) {
  scrollTo(0, 0);
  forecastWith(() => storedRequest(column, model));
}

/** `build` gives the request, but for its `forecast`. */
function forecastWith(build) {
  if (!checkFields(byId("search-field"), byId("automatic-form"))) {
    cancelTasks("automatic");
    return withdraw();
  }
  runTask("Making the forecast", ["automatic"], async (signal) => {
    const base = build();
    const request = { ...base, forecast: forecastOptions(column, base, { prefix: "auto-", required: true }) };
    const text = await post(PATH, request, signal);
    const answer = JSON.parse(text);
    fill(result, report(request, answer, parseExactly(text)));
    announce(`The forecast is ready. ${answer.findings.summary}`);
    listeners.onFindings(answer.findings);
  }, withdraw);
}

/** `exact` is the answer with every digit of its models. */
function report(request, answer, exact) {
  const { forecast, findings, certificate } = answer;
  const { series, forecast: wanted } = request;
  const stored = { series, forecast: wanted, model: exact.model, certify: false };
  return [
    h("div", { class: "heading" }, h("p", { id: "findings" }, findings.summary), proofBadge(certificate, POINTS_PROVED)),
    request.model && note("This is the forecast of a stored model. “Forecast again” finds a new one."),
    forecastPlot(column, forecast, findings.outliers, LIMITS),
    // A forecast is only as good as the reading, so what was assumed there stands beside it too.
    warnings([...answer.warnings, ...flagNotices(column, series, wanted.horizon), ...column.notices]),
    !request.model && flagOffers(),
    takeAway(column, forecast, { path: PATH, request, model: exact.model }),
    h("div", { class: "folds" },
      forecastTable(column, forecast),
      partFolds(column, stored, forecast.steps),
      effectsFold(findings.effects),
      findings.outliers.length > 0 && fold(`Outliers (${findings.outliers.length})`, outlierTable(column, findings.outliers)),
      members(answer.members, exact.members),
      fold("What is proved", note(certificate.claim, certificate.status === "proved" ? "good" : "caution"))),
  ];
}

/** An offer of each flag that is not yet a regressor. */
function flagOffers() {
  const ticked = regressors.driversOf(column);
  const isOwn = (other) => !other.keys || column.table.beside(column, other.measure) === other;
  const flags = column.others().filter((other) => other.isFlag && isOwn(other) && !ticked.includes(other));
  const use = (flag) => {
    regressors.tick(column, flag);
    regressors.offer(column);
    run();
  };
  const offer = (flag) => h("div", { class: "note plain heading" },
    h("p", {}, "“", h("bdi", {}, flag.name), "” holds only 0 and 1. If it drives this series, the forecast can use it."),
    button("Use it as a regressor", () => use(flag), "small"));
  return flags.slice(0, MOST_OFFERS).map(offer);
}

function members(all, exact) {
  const action = (label, name, onclick) => Object.assign(button(label, onclick, "small"), { ariaLabel: `${label} ${name}` });
  const row = ({ name, model, reason }, index) => [
    name,
    model ? [modelName(model), model.fourier && ", Fourier terms", model.box_cox && `, on ${scaleName(model.box_cox)}`] : "–",
    reason ? h("span", { class: "soft" }, `Left out. ${reason.message}`) : "In the median",
    model && h("div", { class: "actions" },
      action("Open", name, () => listeners.onMember(exact[index].model)),
      action("Save", name, () => downloadModel(`${column.name} ${name}`, exact[index].model))),
  ];
  const used = all.filter(({ reason }) => !reason).length;
  return fold(`Members (${used} used, of ${all.length} tried)`,
    table("Members", ["Member", "Model", "Outcome", "Stored model"], all.map(row), { kind: "members" }));
}

onSubmit("automatic-form", run);
