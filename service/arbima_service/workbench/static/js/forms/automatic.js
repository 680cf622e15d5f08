// From the automatic forecast's form to the options of a request, for one series or for all.

import { decimal } from "../common/api.js";
import { byId } from "../common/dom.js";
import { resetFields, suggest } from "../common/fields.js";
import { usualHorizon } from "./forecast-options.js";
import { RegressorPicker } from "./regressors.js";
import { holidays } from "./terms.js";

export const regressors = new RegressorPicker("auto-regressors");

export function resetAutomaticForm() {
  resetFields("automatic-form");
  regressors.clear();
}

export function offerAutomaticForm(column) {
  suggest("auto-horizon", usualHorizon(column));
  byId("auto-holidays").hidden = !column.times;
  byId("auto-calendar").parentElement.hidden = !column.times;
  regressors.offer(column);
}

export function automaticOptions(column) {
  const power = byId("auto-scale").value;
  const floor = byId("auto-floor").value;
  return {
    periods: periods(),
    box_cox: power ? { power: Number(power) } : undefined,
    outliers: byId("auto-outliers").checked ? undefined : false,
    calendar: byId("auto-calendar").checked ? undefined : [],
    holidays: column.times && holidays("auto-"),
    non_negative: floor ? floor === "true" : undefined,
  };
}

function periods() {
  const words = byId("auto-periods").value.toLowerCase().split(/[\s,;]+/).filter(Boolean);
  if (!words.length) return undefined;
  return words.filter((word) => word !== "none").map((word) => decimal(word, "/periods", "7 or 365.25"));
}
