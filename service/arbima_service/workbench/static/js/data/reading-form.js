// The options of POST /v1/tables.

import { byId, fill, h, option } from "../common/dom.js";

const OPTIONS = [
  ["sheet", "Sheet", []],
  ["delimiter", "Delimiter", ["comma", "semicolon", "tab", "pipe", "spaces", "none"]],
  ["decimal", "Decimal mark", ["point", "comma"]],
  ["layout", "Layout", ["tall", "wide"]],
  ["date_order", "Order of dates", ["day_first", "month_first", "year_first"]],
  ["time_column", "Time column", "A name, or none"],
  ["time_zone", "Time zone", "Such as Europe/Berlin"],
  ["frequency", "Frequency", "Such as month"],
  ["repeated_dates", "Repeated dates", ["first", "last", "sum", "mean", "count"]],
  ["absent", "Periods with no row", ["gap", "zero"]],
  ["split_by", "One series for each", "Columns’ names, or none"],
  ["keep", "Also read as series", "Columns’ names"],
  ["header", "Has a header", ["true", "false"]],
  ["skip_rows", "Lines to skip", "0"],
  ["missing", "Also gaps", "Such as -999; <0.1"],
  ["corrections", "Mended cells", "Such as 1O24=1024; l5=15"],
  ["sentinels", "Values like −999", ["gaps", "keep"]],
  ["dashes", "A lone dash", ["gap", "zero"]],
  ["bounds", "Values like <1", ["gap", "limit", "half", "zero"]],
  ["empty_rows", "Empty rows", ["skip", "gaps"]],
  ["encoding", "Encoding", "Such as cp1250"],
];
const LISTS = ["missing", "corrections"]; // with semicolons between their entries
const form = byId("reading-form");

function field([name, label, choices]) {
  const attributes = { id: `reading-${name}`, name, "data-pointer": `/${name}` };
  const control = Array.isArray(choices)
    ? h("select", attributes, option("", "Not set"), choices.map((value) => option(value, value.replace("_", " "))))
    : h("input", { ...attributes, placeholder: choices });
  // Warnings call an option by its name in the API.
  return h("div", { class: "field" }, h("label", { for: attributes.id }, label, " ", h("code", {}, name)), control);
}

export function resetReading() {
  fill(form, OPTIONS.map(field));
  showSheets([]);
}

export function showSheets(names) {
  const select = form.elements.sheet;
  const chosen = select.value;
  fill(select, option("", "Not set"), names.map((name) => option(name))).value = chosen;
  select.parentElement.hidden = names.length < 2;
}

export function addToOption(name, entry) {
  const field = form.elements[name];
  field.value = field.value ? `${field.value}; ${entry}` : entry;
  form.dispatchEvent(new Event("change"));
}

export function readingQuery() {
  const pairs = [...new FormData(form)].flatMap(([name, text]) =>
    LISTS.includes(name) ? text.split(";").map((entry) => [name, entry.trim()]) : [[name, text]]);
  return new URLSearchParams(pairs.filter(([, text]) => text));
}
