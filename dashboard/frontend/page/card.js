// @ts-check
// Some of the page's parts, in a notebook or in someone's own Panel layout.
import { make } from "../widgets/dom.js";
import { boardIn } from "../wire/board.js";
import { SCRIPTS } from "./parts.js";

/** @type {(context: {model: import("../widgets/dom.js").Model & {slots: string[]}}, styles: Record<string, string>) => Node} */
export function render({ model }, styles) {
  const root = make("div", { className: "card" });
  for (const slot of model.slots) root.appendChild(make("div")).dataset.slot = slot;
  boardIn(root, SCRIPTS, styles).connect(model);
  return root;
}
