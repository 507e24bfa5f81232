// @ts-check
import { make } from "../widgets/dom.js";

/** @typedef {{name: string, models: string[], meaning: string, choices: string[] | null}} ModelOption */

/**
 * The command line's options for whichever model is chosen. All but the trend are folded away.
 * @param {ModelOption[]} options
 * @param {HTMLSelectElement} models
 */
export function modelOptions(options, models) {
  const fields = options.map(({ name, models: takers, meaning, choices }) => {
    const id = `option-${name}`;
    const input = choices
      ? make("select", { id }, ...choices.map((choice) => new Option(choice || "Default", choice)))
      : make("input", { id, type: "number", min: 0, step: 1, placeholder: "Default" });
    const label = make("label", { htmlFor: id }, name[0].toUpperCase() + name.slice(1).replace("_", "-"));
    const hint = make("span", { className: "hint" }, meaning[0].toUpperCase() + meaning.slice(1));
    return { name, takers, input, box: make("div", { className: "field" }, label, input, hint) };
  });
  /** @param {boolean} isTrend */
  const boxes = (isTrend) => fields.filter(({ name }) => (name === "trend") === isTrend).map(({ box }) => box);
  const more = make("details", {}, make("summary", {}, "More options of this model"), make("div", { className: "pair" }, ...boxes(false)));
  const shown = () => fields.filter(({ takers }) => takers.includes(models.value));
  const draw = () => fields.forEach((field) => (field.box.hidden = !shown().includes(field)));
  models.addEventListener("change", draw);
  draw();
  return {
    element: make("div", {}, ...boxes(true), more),
    isValid() {
      more.open ||= shown().some(({ input }) => !input.checkValidity());
      return shown().every(({ input }) => input.reportValidity());
    },
    chosen: () => Object.fromEntries(shown().map(({ name, input }) => [name, input.value && input.type === "number" ? Number(input.value) : input.value])),
  };
}
