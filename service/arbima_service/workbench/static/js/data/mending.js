// A cell that is no number, with the two ways past it: give its number, or leave it out.

import { Problem } from "../common/api.js";
import { button, h } from "../common/dom.js";
import { addToOption } from "./reading-form.js";

// The reader quotes a cell as Python does. One that it had to escape or shorten is left to the reading options.
const BAD_CELL = /^(Line \d+ has (['"])([^\\;=]{1,59}?)\2 in .*), which is not a number\./;
const LOOKS_LIKE = { O: "0", o: "0", l: "1", I: "1", S: "5", B: "8" };

/** The problem, with controls if it is about one cell. Each sets a reading option, and so reads the file again. */
export function withMending(problem) {
  const found = BAD_CELL.exec(problem.message);
  if (!found) return problem;
  const [, place, , cell] = found;
  const guess = [...cell].map((letter) => LOOKS_LIKE[letter] ?? letter).join("");
  const number = h("input", { id: "mended-cell", required: "", value: /^-?[\d.,]+$/.test(guess) ? guess : "" });
  const onsubmit = (event) => {
    event.preventDefault();
    addToOption("corrections", `${cell}=${number.value.trim()}`);
  };
  const controls = h("form", { class: "mending", onsubmit },
    h("label", {}, "It should be", number),
    h("button", { class: "primary" }, "Mend it"),
    button("Skip it", () => addToOption("missing", cell)));
  const detail = `${place}, which is not a number. Give the right number, or skip it and leave a gap.`;
  return Object.assign(new Problem(detail), { controls });
}
