// From the forms to the bodies of POST /v1/fit and POST /v1/select.

import { decimal, invalid } from "../common/api.js";
import { byId, fill, option } from "../common/dom.js";
import { resetFields, suggest } from "../common/fields.js";
import { METHODS, meanOf } from "../common/format.js";
import { seriesWith } from "../data/column.js";
import { transform } from "../steps/identify.js";
import { usualHorizon } from "./forecast-options.js";
import { RegressorPicker } from "./regressors.js";
import { offerTerms, showTerms, terms } from "./terms.js";
import { clearTransfers, offerTransfers, setTransfer, transfers } from "./transfers.js";

const ORDER = ["ar", "diff", "ma"];
const SEASONAL = ["sar", "sdiff", "sma", "season"];
const whole = (id) => byId(id).valueAsNumber;

fill(byId("method"), Object.entries(METHODS).map(([value, label]) => option(value, label)));

// A drift that came with a suggestion is for that differencing. After another difference it would be a curve.
let ownMean = "";
byId("mean").addEventListener("input", ({ target }) => (ownMean = target.value));
for (const id of ["diff", "sdiff"]) byId(id).addEventListener("input", () => (byId("mean").value = ownMean));

export const regressors = new RegressorPicker("regressors", offerTransfers);

export function resetForms() {
  ownMean = "";
  resetFields("model-form", "forecast-form");
  regressors.clear();
  clearTransfers();
  showTerms({}, {});
}

/** Fits the forms to another series, and keeps what the user has set. */
export function offerForms(column) {
  suggest("season", column.period);
  suggest("horizon", usualHorizon(column));
  regressors.offer(column);
  byId("regressors-box").hidden = byId("regressors").hidden;
  offerTerms(column);
}

/** Sets the form to a suggestion or a candidate. */
export function showModel({ order, seasonal_order: seasonal, include_mean: mean }) {
  // The usual choice stays on the default, so that it follows a later change of the differencing.
  byId("mean").value = mean === (order[1] + (seasonal?.[1] ?? 0) === 0) ? "" : mean;
  ORDER.forEach((id, index) => (byId(id).value = order[index]));
  (seasonal ?? [0, 0, 0]).forEach((value, index) => (byId(SEASONAL[index]).value = value));
}

/** Sets the form to what a run holds, but for its transform. */
export function showRun({ fit: { model, method }, model: exact, request, stored }, column) {
  showModel({ ...model, include_mean: meanOf(model).present });
  showTerms(exact, column);
  regressors.clear();
  for (const { name } of request.series.regressors ?? []) regressors.tick(column, column.table.named(name));
  clearTransfers();
  regressors.offer(column);
  for (const transfer of model.transfers ?? []) setTransfer(column.table.named(transfer.regressor), transfer);
  byId("ma-sign").value = model.ma_sign ?? "minus";
  if (!stored) byId("method").value = method;
}

export function fitRequest(column) {
  const mean = byId("mean").value;
  const seasonal = SEASONAL.map(whole);
  const model = {
    order: ORDER.map(whole),
    seasonal_order: seasonal.slice(0, 3).some(Boolean) ? seasonal : undefined,
    include_mean: mean ? mean === "true" : undefined,
    transfers: transfers(),
    ...shared(),
  };
  return {
    series: series(column),
    model,
    method: byId("method").value,
    overfit: byId("overfit").checked || undefined,
    scope: byId("scope").value || undefined,
    intervals: byId("intervals").value || undefined,
    ...effort(),
  };
}

export function selectRequest(column) {
  if (transfers()) throw invalid("/model/transfers", "The search takes no transfer functions. Set these to 0, or give an order.");
  const outliers = byId("find-outliers").checked || undefined;
  return { series: series(column), period: whole("season"), ...shared(), outliers, ...effort() };
}

const shared = () => ({ box_cox: transform(), ma_sign: byId("ma-sign").value, ...terms() });
const effort = () => ({ digits: whole("digits"), time_limit: whole("time-limit") || undefined });
const series = (column) =>
  ({ ...seriesWith(column, regressors.driversOf(column)), uncertainty: decimal(byId("uncertainty").value, "/series/uncertainty", "0.05") });
