// Errors, beside the field at fault. A field lists the JSON pointers that it answers for in `data-pointer`.

import { h } from "./dom.js";

export function clearErrors(...areas) {
  for (const area of areas) {
    for (const message of area.querySelectorAll(".error")) message.remove();
    for (const field of area.querySelectorAll("[aria-invalid]")) {
      field.removeAttribute("aria-invalid");
      field.removeAttribute("aria-describedby");
    }
  }
}

/** What no field of `areas` answers for goes at the top of the first area's card. */
export function showProblem(problem, areas) {
  const errors = problem.errors?.length ? problem.errors : [{ pointer: "", detail: problem.message }];
  for (const { pointer, detail } of errors.toReversed()) {
    const field = fieldFor(pointer, areas);
    if (field) {
      showAt(field, detail);
    } else {
      const message = h("div", { class: "error", role: "alert" }, detail, problem.controls);
      areas[0].querySelector(".errors").prepend(message);
      message.scrollIntoView({ block: "nearest" });
    }
  }
}

export function showAt(field, detail) {
  const id = `${field.id}-error`;
  const holder = field.closest(".field, fieldset") ?? field.parentElement;
  holder.append(h("p", { class: "error", role: "alert", id }, detail));
  field.setAttribute("aria-invalid", "true");
  field.setAttribute("aria-describedby", id);
  const fold = field.closest("details");
  if (fold) fold.open = true;
  (field.querySelector("input") ?? field).focus();
  holder.scrollIntoView({ block: "nearest" });
}

function fieldFor(pointer, areas) {
  const answers = (field) => field.dataset.pointer.split(" ").some((own) => `${pointer}/`.startsWith(`${own}/`));
  return areas.flatMap((area) => [...area.querySelectorAll("[data-pointer]")]).find(answers);
}

/** Whether the browser accepts these fields. If not, the first fault is shown. */
export function checkFields(...forms) {
  clearErrors(...forms);
  const field = forms.flatMap((form) => [...form.querySelectorAll("input")]).find((input) => !input.validity.valid);
  if (field) showAt(field, field.validationMessage);
  return !field;
}
