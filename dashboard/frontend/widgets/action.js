// @ts-check
import { make } from "./dom.js";

/** @param {{model: import("./dom.js").Model & {label: string, hint: string}}} context */
export function render({ model }) {
  const button = make("button", { className: "button", onclick: () => model.send_msg({}) });
  const draw = () => Object.assign(button, { textContent: model.label, title: model.hint });
  model.on(["label", "hint"], draw);
  draw();
  return button;
}
