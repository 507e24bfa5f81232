// @ts-check
// The served page. It is drawn from the values in its HTML, and connects afterwards.
import { boardIn } from "../wire/board.js";
import { SCRIPTS } from "./parts.js";

/** @param {Record<string, string>} styles */
export function start(styles) {
  const [parcels, opening] = /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("[data-opening]"));
  const board = boardIn(document, SCRIPTS, styles, opening.dataset.route);
  board.receive(`{"parcels": ${parcels.textContent}}`);
  board.receive(opening.textContent ?? "");

  for (const button of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("[data-export]"))) {
    button.onclick = () => dispatchEvent(new CustomEvent("sstqr:export", { detail: { do: "export", key: button.dataset.export } }));
  }
  return board;
}
