// @ts-check
// The served page. It is drawn from the values in its HTML, and connects afterwards.
import { make } from "../widgets/dom.js";
import { boardIn } from "../wire/board.js";
import { afterFirstMap } from "../wire/figures.js";
import { SCRIPTS } from "./parts.js";

/** Runs Bokeh's and Panel's scripts, which open the websocket. Files load together, and run in order. */
async function startSession() {
  const loading = [];
  for (const waiting of /** @type {HTMLTemplateElement} */ (document.getElementById("session")).content.querySelectorAll("script")) {
    const script = make("script", { text: waiting.text, async: false });
    for (const { name, value } of waiting.attributes) script.setAttribute(name, value);
    if (script.src) loading.push(new Promise((resolve) => (script.onload = script.onerror = resolve)));
    else await Promise.all(loading);
    document.body.append(script);
  }
  dispatchEvent(new Event("sstqr:scripts"));

  // Newer Panels send nothing until Bokeh reports that it is ready, which it can forget to do.
  const reminder = setInterval(() => {
    for (const view of /** @type {any} */ (window).Bokeh?.index ?? []) {
      if (view.model.name !== "wire") continue;
      if (view.model.document.is_idle) clearInterval(reminder);
      else if (view.has_finished()) view.model.document.notify_idle(view.model);
    }
  }, 200);
}

/** @param {Record<string, string>} styles */
export function start(styles) {
  const [parcels, opening] = /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("[data-opening]"));
  const board = boardIn(document, SCRIPTS, styles, opening.dataset.route);
  board.receive(`{"parcels": ${parcels.textContent}}`);
  board.receive(opening.textContent ?? "");

  for (const button of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("[data-export]"))) {
    button.onclick = () => dispatchEvent(new CustomEvent("sstqr:export", { detail: { do: "export", key: button.dataset.export } }));
  }
  const parsed = new Promise((resolve) => addEventListener("DOMContentLoaded", resolve));
  Promise.all([parsed, afterFirstMap]).then(startSession);
  return board;
}
