// Tick boxes for the other columns that drive the series.

import { byId, fill, h } from "../common/dom.js";
import { FEW, search } from "../data/search.js";

/** What is ticked lasts from one series to the next. In a long file, each series then gets its own price. */
export class RegressorPicker {
  #fieldset;
  #onChange;
  #names = new Set();
  #measures = new Set();

  /** `onChange` gets the ticked columns whenever the boxes are shown or changed. */
  constructor(id, onChange = () => {}) {
    this.#onChange = onChange;
    this.#fieldset = byId(id);
  }

  clear() {
    this.#names.clear();
    this.#measures.clear();
  }

  /** The ticked columns, for this series. */
  driversOf(column) {
    const { table, name } = column;
    const named = [...this.#names].map(table.named);
    const beside = [...this.#measures].map((measure) => table.beside(column, measure));
    return [...new Set([...beside, ...named])].filter((driver) => driver && driver.name !== name);
  }

  tick(column, driver, isTicked = true) {
    if (column.table.beside(column, driver.measure) === driver) {
      if (isTicked) this.#measures.add(driver.measure);
      else this.#measures.delete(driver.measure);
    } else if (isTicked) {
      this.#names.add(driver.name);
    }
    if (!isTicked) this.#names.delete(driver.name);
  }

  offer(column) {
    const others = column.others();
    const boxes = h("div", { class: "ticks" });
    const count = h("small", { role: "status" });
    const show = (query) => {
      const found = search(others, query);
      const ticked = this.driversOf(column);
      // A ticked one stays in sight, since it is in the model.
      fill(boxes, [...new Set([...ticked, ...found.listed])].map((other) => this.#box(column, other, ticked.includes(other))));
      count.textContent = found.count;
    };
    const finder = h("input", {
      type: "search",
      oninput: ({ target }) => show(target.value),
      onkeydown: (event) => event.key === "Enter" && event.preventDefault(),
    });
    show("");
    const finding = others.length > FEW && h("label", { class: "soft" }, "Find a regressor", finder, count);
    fill(this.#fieldset, h("legend", {}, "Regressors"), finding, boxes).hidden = !others.length;
    this.#onChange(this.driversOf(column));
  }

  #box(column, other, isTicked) {
    const onchange = () => {
      this.tick(column, other, input.checked);
      this.#onChange(this.driversOf(column));
    };
    const input = h("input", { type: "checkbox", onchange });
    input.checked = isTicked;
    return h("label", { class: "check" }, input, h("bdi", {}, other.name));
  }
}
