// The overview's table: the groups, then the series, in the order that the user picks.

import { button, byId, facts, fill, fold, h, table } from "../common/dom.js";
import { download, overviewCsv } from "../common/exports.js";
import { BASELINES, count, fixed, number } from "../common/format.js";
import { pickByName } from "../data/search.js";
import { sparkline } from "../plots/sparkline.js";
import { BACKTEST_WINDOWS } from "./entries.js";

const ROWS_AT_A_TIME = 50;

const collator = new Intl.Collator("en", { numeric: true });
const nextOf = ({ steps }) => steps?.[0].mean.estimate;
const sumOf = ({ steps }) => steps?.reduce((sum, { mean }) => sum + mean.estimate, 0);

/** A column with a `value` can be sorted by it. */
const COLUMNS = [
  { heading: "Series", value: ({ name }) => name, cell: nameCell },
  { heading: "Past and forecast", cell: ({ past, steps }) => sparkline(past, steps ?? []) },
  { heading: "Next step", value: nextOf, cell: (entry) => number(nextOf(entry), 4) },
  { heading: "Sum ahead", value: sumOf, cell: (entry) => number(sumOf(entry), 4) },
  { heading: "Error ÷ baseline’s", value: ({ score }) => score?.ratio, cell: scoreCell },
  { heading: "Warnings", value: ({ steps, messages }) => (steps ? messages.length : Number.MAX_VALUE), cell: warningsCell },
];

export class Listing {
  #items;
  #groups;
  #summary = h("div");
  #rows = h("div");
  #sorted = null;
  #descending = false;
  #shown = ROWS_AT_A_TIME;

  constructor(items, groups, horizon) {
    this.#items = items;
    this.#groups = groups;
    const save = () => download("all-series", "forecast.csv", overviewCsv([...groups, ...items]), "text/csv");
    this.element = [
      h("div", { class: "heading" },
        h("h3", {}, `${count(items.length)} series, ${count(horizon)} steps ahead`),
        button("Download all (CSV)", save, "primary")),
      this.#summary,
      this.#rows,
      h("p", { class: "soft" },
        groups.length > 0 && "The forecasts are expected values, adjusted so that each group is the sum of its series. ",
        `The backtest forecasts each series by itself from ${BACKTEST_WINDOWS} earlier origins. Its mean absolute error is `,
        "divided by that of the better baseline, the last value or the last season. Below 1 beats both."),
    ];
    this.refresh();
  }

  refresh() {
    const counted = (test) => count(this.#items.filter(test).length);
    const scored = this.#items.some(({ score }) => score);
    fill(this.#summary, facts([
      ["Forecast", counted(({ steps }) => steps)],
      ["Failed", counted(({ steps }) => !steps)],
      ["With warnings", counted(({ steps, messages }) => steps && messages.length)],
      ["Beat the baseline", scored ? `${counted(({ score }) => score?.ratio < 1)} of ${counted(({ score }) => score?.ratio >= 0)}` : "–"],
    ]));
    const entries = [...this.#inOrder(this.#groups), ...this.#inOrder(this.#items)];
    const rows = entries.slice(0, this.#shown).map((entry) => COLUMNS.map(({ cell }) => cell(entry)));
    const frame = table("All series", COLUMNS.map((column) => this.#heading(column)), rows, { kind: "overview" });
    const sorted = frame.querySelectorAll("thead th")[COLUMNS.indexOf(this.#sorted)];
    sorted?.setAttribute("aria-sort", this.#descending ? "descending" : "ascending");
    const left = entries.length - rows.length;
    fill(this.#rows, frame, left > 0 && button(`Show more (${count(left)} left)`, () => this.#showMore(), "small"));
  }

  #heading(column) {
    return column.value ? button(column.heading, () => this.#sortBy(column)) : column.heading;
  }

  /** Names start from A, and numbers from the largest. */
  #sortBy(column) {
    this.#descending = column === this.#sorted ? !this.#descending : column !== COLUMNS[0];
    this.#sorted = column;
    this.refresh();
    this.#rows.querySelector("[aria-sort] button").focus();
  }

  #showMore() {
    this.#shown *= 2;
    this.refresh();
  }

  /** Entries that lack the value come last, in either direction. */
  #inOrder(entries) {
    if (!this.#sorted) return entries;
    const { value } = this.#sorted;
    const compare = (a, b) => (typeof a === "string" ? collator.compare(a, b) : a - b);
    const direction = this.#descending ? -1 : 1;
    const known = entries.filter((entry) => value(entry) !== undefined);
    const unknown = entries.filter((entry) => value(entry) === undefined);
    return [...known.sort((a, b) => direction * compare(value(a), value(b))), ...unknown];
  }
}

function nameCell({ name, isGroup }) {
  const label = h("bdi", {}, name);
  if (isGroup) return h("strong", {}, label);
  const open = () => {
    pickByName(name);
    byId("automatic-title").focus({ preventScroll: true });
    scrollTo(0, 0);
  };
  return button(label, open, "link");
}

function scoreCell({ score }) {
  if (!score) return "–";
  if (score.reason) return fold("None", h("p", {}, score.reason));
  const tone = score.ratio < 1 ? "passed" : "caution";
  return h("span", { class: `badge ${tone}`, title: `Against ${BASELINES[score.baseline]}` }, fixed(score.ratio));
}

function warningsCell({ steps, messages }) {
  if (!steps) return h("p", { class: "failure" }, messages[0]);
  const title = messages.length === 1 ? "1 warning" : `${messages.length} warnings`;
  return messages.length > 0 && fold(title, messages.map((message) => h("p", {}, message)));
}
