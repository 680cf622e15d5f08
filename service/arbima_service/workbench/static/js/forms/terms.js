// The terms that a model builds for itself: Fourier cycles, events, calendar effects and holidays.

import { decimal, invalid, rounded, written } from "../common/api.js";
import { button, byId, fill, h, option } from "../common/dom.js";
import { EVENTS } from "../common/format.js";

let dated = false;
let serial = 0;

const effects = () => [...byId("calendar").querySelectorAll("input")];

function input(label, name, value, attributes = {}) {
  return h("label", { class: name }, label, h("input", { id: `term-${serial++}`, name, value: value ?? "", ...attributes }));
}

function row(kind, ...fields) {
  const remove = button("×", () => {
    element.remove();
    byId(`add-${kind}`).focus();
  }, "small");
  remove.ariaLabel = `Remove this ${kind}`;
  const element = h("div", { class: "term" }, fields, remove);
  return element;
}

const cycleRow = ({ period, terms = 2 }) =>
  row("cycle",
    input("Period", "period", written(period), { inputmode: "decimal", placeholder: "365.25", required: "" }),
    input("Pairs", "terms", written(terms), { type: "number", min: 1, required: "" }));

function eventRow({ kind = "spike", when, decay, estimate_decay: isEstimated }) {
  const fading = input("Share left after a step", "decay", written(decay), { inputmode: "decimal", placeholder: "0.7" });
  const box = Object.assign(h("input", { type: "checkbox", name: "estimate" }), { checked: Boolean(isEstimated) });
  const estimate = h("label", { class: "check" }, box, "Estimate how fast it fades or sets in");
  const onchange = () => {
    fading.hidden = kinds.value !== "decay";
    estimate.hidden = kinds.value === "spike";
  };
  const kinds = h("select", { name: "kind", onchange }, Object.entries(EVENTS).map((pair) => option(...pair)));
  kinds.value = kind;
  onchange();
  const place = input(dated ? "Date" : "Index, from 0", "when", when, { placeholder: dated ? "2020-04" : "", required: "" });
  return row("event", h("label", {}, "Kind", kinds), place, fading, estimate);
}

for (const [kind, list, build] of [["cycle", "cycles", cycleRow], ["event", "events", eventRow]]) {
  byId(`add-${kind}`).addEventListener("click", () => byId(list).appendChild(build({})).querySelector("[name]").focus());
}

export function offerTerms(column) {
  dated = Boolean(column.times);
  byId("calendar").hidden = !dated;
  byId("holidays").hidden = !dated;
}

/** Sets the form to the terms of a model, and opens it if there are any. */
export function showTerms({ fourier, events, calendar, holidays }, column) {
  const when = ({ time, index }) => time ?? column.times?.[rounded(index)] ?? written(index);
  fill(byId("cycles"), fourier?.map(cycleRow));
  fill(byId("events"), events?.map((event) => eventRow({ ...event, when: when(event) })));
  for (const box of effects()) box.checked = calendar?.includes(box.value);
  byId("country").value = holidays?.country ?? "";
  byId("subdivision").value = holidays?.subdivision ?? "";
  if (fourier?.length || events?.length || calendar?.length || holidays) byId("terms-box").open = true;
}

export function terms() {
  const listed = (items) => (items.length ? items : undefined);
  const valueOf = (field) => (field.type === "checkbox" ? field.checked : field.value.trim());
  const fields = (element) =>
    Object.fromEntries([...element.querySelectorAll("[name]")].map((field) => [field.name, valueOf(field)]));
  const rows = (id, read) => listed([...byId(id).children].map(fields).map(read));
  return {
    fourier: rows("cycles", ({ period, terms }) => ({ period: decimal(period, "/fourier", "52.18"), terms: Number(terms) })),
    events: rows("events", event),
    calendar: dated ? listed(effects().filter(({ checked }) => checked).map(({ value }) => value)) : undefined,
    holidays: dated ? holidays() : undefined,
  };
}

function event({ kind, when, decay, estimate }) {
  if (!dated && !/^\d+$/.test(when)) throw invalid("/events", "This series has no dates. Give an index, counted from 0.");
  const place = dated ? { time: when } : { index: Number(when) };
  return {
    kind,
    ...place,
    decay: kind === "decay" ? decimal(decay, "/events", "0.7") : undefined,
    estimate_decay: estimate && kind !== "spike" ? true : undefined,
  };
}

/** `prefix` starts the ids of the two fields. */
export function holidays(prefix = "") {
  const typed = (id) => byId(prefix + id).value.trim() || undefined;
  const country = typed("country");
  const subdivision = typed("subdivision");
  if (subdivision && !country) throw invalid("/holidays", "Give the country too, such as US.");
  return country && { country, subdivision };
}
