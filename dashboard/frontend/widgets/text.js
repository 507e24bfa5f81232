// @ts-check
import { make } from "./dom.js";

/** @param {{model: import("./dom.js").Model & {html: string}}} context */
export function render({ model }) {
  const root = make("div");
  const draw = () => (root.innerHTML = model.html);
  model.on("html", draw);
  draw();
  return root;
}
