// @ts-check
import { make } from "../widgets/dom.js";
import { receiveFiles, workBox } from "./worker.js";

/** @typedef {{offers: [key: string, label: string, group: string][], status: {stage?: string}, error: string}} ExportMenu */

/** @param {{model: import("../widgets/dom.js").Model & ExportMenu}} context */
export function render({ model }) {
  const items = make("div", { className: "items" });
  const list = make("div", { popover: "auto", role: "group", ariaLabel: "Files to export" }, items, workBox(model));
  const button = make("button", { popoverTargetElement: list });
  /** @type {(label: string, message: object) => HTMLElement} */
  const item = (label, message) => make("button", { onclick: () => model.send_msg(message) }, label);

  function drawItems() {
    const groups = [...new Set(model.offers.map(([, , group]) => group))].map((name) => {
      const own = model.offers.filter(([, , group]) => group === name);
      return make("div", {}, make("h2", {}, name), ...own.map(([key, label]) => item(label, { do: "export", key })));
    });
    const whole = [item("The tour (PowerPoint)", { do: "tour" }), item("Posterior file (NetCDF)", { do: "posterior" })];
    items.replaceChildren(...groups, make("div", {}, make("h2", {}, "The whole fit"), ...whole));
    items.querySelector("button")?.setAttribute("autofocus", "");
  }

  const drawStatus = () => (button.textContent = model.status.stage ? "Exporting…" : "Export");

  list.onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const shown = [...items.querySelectorAll("button")];
    shown.at((shown.findIndex((each) => each === event.target) + step) % shown.length)?.focus();
  };
  // A button elsewhere on the page. Its progress is shown without the list.
  addEventListener("sstqr:export", (event) => {
    model.send_msg(/** @type {CustomEvent} */ (event).detail);
    items.hidden = true;
    list.showPopover();
  });
  list.addEventListener("toggle", () => (items.hidden &&= list.matches(":popover-open")));
  model.on("offers", drawItems);
  model.on("status", drawStatus);
  model.on("error", () => model.error && list.showPopover());
  receiveFiles(model, () => list.hidePopover());
  drawItems();
  drawStatus();
  return make("div", {}, button, list);
}
