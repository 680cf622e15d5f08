// The delay and the degrees of each regressor's response. With all three at 0, it has a plain coefficient.

import { rounded } from "../common/api.js";
import { byId, fill, h } from "../common/dom.js";

const FIELDS = { delay: "Delay", numerator: "Numerator", denominator: "Denominator" };

const fieldset = byId("transfers");
const settings = new Map();
let drivers = [];

// In a long file, what is set for one shop's price holds for the next shop's.
const keyOf = (driver) => driver.measure ?? driver.name;

/** A row for each of the regressors that are ticked. */
export function offerTransfers(ticked) {
  drivers = ticked;
  fill(fieldset, h("legend", {}, "Transfer functions"), drivers.map(row)).hidden = !drivers.length;
}

function row(driver) {
  const input = ([name, label]) => {
    const oninput = ({ target }) => settings.set(keyOf(driver), { ...settings.get(keyOf(driver)), [name]: target.valueAsNumber });
    const value = settings.get(keyOf(driver))?.[name] ?? 0;
    const id = `transfer-${drivers.indexOf(driver)}-${name}`;
    return h("label", {}, label, h("input", { id, type: "number", min: 0, required: "", value, oninput }));
  };
  return h("div", { class: "term" }, h("bdi", {}, driver.name), Object.entries(FIELDS).map(input));
}

export function setTransfer(driver, { delay, numerator, denominator }) {
  settings.set(keyOf(driver), rounded({ delay, numerator, denominator }));
  offerTransfers(drivers);
  byId("regressors-box").open = true;
}

export function clearTransfers() {
  settings.clear();
}

/** As a model takes them: undefined for none. */
export function transfers() {
  const all = drivers.map((driver) => ({ regressor: driver.name, ...settings.get(keyOf(driver)) }));
  const given = all.filter((transfer) => Object.keys(FIELDS).some((name) => transfer[name]));
  return given.length ? given : undefined;
}
