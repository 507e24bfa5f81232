// @ts-check
import { make } from "./dom.js";

const REST_MILLISECONDS = 150;

/** @param {{model: import("./dom.js").Model & {query: string, step: string, modes: Record<string, string>}}} context */
export function render({ model }) {
  const theme = make("button", { className: "button icon", ariaLabel: "Dark theme", title: "Dark theme" });
  theme.innerHTML = `
    <svg viewBox="0 0 16 16" width="15" aria-hidden="true" fill="currentColor">
      <path d="M8 0a8 8 0 1 0 0 16A8 8 0 0 0 8 0v1.5a6.5 6.5 0 0 1 0 13z" fill-rule="evenodd"/>
    </svg>`;
  const copy = make("button", { className: "button copy", ariaLive: "polite" }, "Copy link");
  let { query, step } = model;
  let timer = 0;
  let returns = 0; // Presses of Back or Forward that the server has yet to follow.

  function rewrite() {
    clearTimeout(timer);
    timer = 0;
    history.replaceState(null, "", `?${query}`);
  }

  model.on(["query", "step"], () => {
    const isNewStep = model.step !== step && !returns;
    if (isNewStep && timer) rewrite(); // Back must find the sliders as they were left.
    ({ query, step } = model);
    clearTimeout(timer);
    if (isNewStep) history.pushState(null, "", `?${query}`);
    // Safari refuses more than a few rewrites a second, so wait for a drag to rest.
    else if (!returns) timer = setTimeout(rewrite, REST_MILLISECONDS);
  });
  addEventListener("popstate", () => {
    clearTimeout(timer);
    timer = 0;
    model.send_msg({ query: location.search, turn: ++returns });
  });
  model.on("msg:custom", (turn) => {
    if (turn !== returns) return;
    returns = 0;
    rewrite();
  });

  copy.onclick = async () => {
    rewrite();
    try {
      await navigator.clipboard.writeText(location.href);
      copy.textContent = "Copied";
      setTimeout(() => (copy.textContent = "Copy link"), 2000);
    } catch {
      // A page served without HTTPS has no clipboard.
      prompt("Copy this link", location.href);
    }
  };

  let daysBefore = "false";

  function draw() {
    Object.assign(document.documentElement.dataset, model.modes);
    // Which part of the curve is moving is the point of a fit of days, so that chart starts open.
    if (model.modes.days !== daysBefore) document.querySelector(".fold")?.toggleAttribute("open", model.modes.days === "true");
    daysBefore = model.modes.days;
    // A covered map keeps its size, and so its zoom.
    for (const part of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("[data-tabs]"))) {
      part.inert = !part.dataset.tabs?.split(" ").includes(model.modes.tab);
    }
    theme.ariaPressed = String(model.modes.theme === "dark");
  }
  theme.onclick = () => model.send_msg({ theme: model.modes.theme === "dark" ? "light" : "dark" });
  model.on("modes", draw);
  draw();
  return make("div", { className: "buttons" }, theme, copy);
}
