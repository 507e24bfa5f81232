// @ts-check
import { make } from "./dom.js";

/**
 * @typedef {{name: string, kind: string, note: string}} Match
 * @typedef {{label: string, text: string, found: {text: string, matches: Match[]} | null,
 *   pins: [name: string, numbers: string][], pinned: number, idle: boolean}} Finder
 */

const ADVICE = "Try a town, county, metro area, state, ZIP code, or latitude and longitude.";
const PATIENCE_MS = 250;

/** @param {{model: import("./dom.js").Model & Finder}} context */
export function render({ model }) {
  const root = make("div", { className: "finder" });
  root.innerHTML = `
    <div class="buttons">
      <input type="search" role="combobox" aria-controls="matches" aria-autocomplete="list"
        autocomplete="off" autocapitalize="off" spellcheck="false">
      <button class="button">Pin</button>
    </div>
    <div class="popup" hidden>
      <ul id="matches" role="listbox" aria-label="Matches" tabindex="-1"></ul>
      <p class="hint"></p>
    </div>
    <span class="spoken" aria-live="polite"></span>
    <ul class="pins" aria-label="Pinned places"></ul>`;
  const [input, pin, popup, list, message, spoken, pins] = /** @type {[HTMLInputElement, HTMLButtonElement, ...HTMLElement[]]} */ (
    [...root.querySelectorAll("input, button, .popup, ul, p, .spoken")]
  );
  input.ariaLabel = model.label;
  input.placeholder = "Search for your town, county or ZIP code";
  let active = 0;
  let isDismissed = false;
  let wantsFirst = false;
  let slowTimer = 0;

  /** The matches for the text in the box, or null while the server has yet to answer it. */
  const matches = () => (model.found?.text === input.value ? model.found.matches : null);

  /** @param {number} index */
  function choose(index) {
    model.send_msg({ do: "choose", text: input.value, index });
    input.value = "";
    // A phone's keyboard would cover the answer.
    if (matchMedia("(pointer: coarse)").matches) input.blur();
    drawMatches();
  }

  /**
   * @param {Match} match
   * @param {number} index
   */
  function option({ name, kind, note }, index) {
    const properties = { id: `match-${index}`, role: "option", ariaSelected: index === active, onclick: () => choose(index) };
    const parts = [make("span", {}, name), " ", make("span", { className: "hint kind" }, kind)];
    if (note) parts.push(" ", make("span", { className: "hint remark" }, note));
    return make("li", properties, ...parts);
  }

  /** @param {string} text */
  function say(text) {
    message.textContent = text;
    message.hidden = !text;
  }

  function drawMatches() {
    const found = matches();
    const isOpen = Boolean(input.value.trim()) && input.matches(":focus") && !isDismissed;
    clearTimeout(slowTimer);
    if (!isOpen || found) {
      const shown = (isOpen && found) || [];
      list.replaceChildren(...shown.map(option));
      say(isOpen && !shown.length ? `Nothing of that name. ${ADVICE}` : "");
      spoken.textContent = isOpen ? `Matches: ${shown.length || "none"}` : "";
    } else {
      slowTimer = setTimeout(() => (list.replaceChildren(), say("Searching…"), (popup.hidden = false)), PATIENCE_MS);
    }
    // The last answer stays in sight until the next, so that the list does not flicker.
    list.inert = !found;
    list.ariaHidden = String(!found);
    popup.hidden = message.hidden && !list.children.length;
    const chosen = isOpen && found ? list.children[active] : null;
    input.ariaExpanded = String(Boolean(chosen));
    input.setAttribute("aria-activedescendant", chosen?.id ?? "");
    chosen?.scrollIntoView({ block: "nearest" });
  }

  function receive() {
    const found = matches();
    // An Enter that came before the list takes only a match that needs no remark.
    if (wantsFirst && found?.length && !found[0].note) choose(0);
    if (found) wantsFirst = false;
    active = Math.min(active, Math.max((found?.length ?? 0) - 1, 0));
    drawMatches();
  }

  function drawPins() {
    pin.textContent = model.pinned < 0 || model.idle ? "Pin" : "Unpin";
    pin.disabled = model.idle;
    pin.title = model.idle ? "Only points can be pinned, not areas" : "Keep up to four places on the charts";
    // Rows are reused, so that focus stays put while their numbers change.
    while (pins.children.length > model.pins.length) pins.lastChild?.remove();
    model.pins.forEach(([name, numbers], index) => {
      const row = pins.children[index] ?? pins.appendChild(pinRow(index));
      const [show, remove] = row.children;
      show.replaceChildren(make("b", {}, `${index + 1}. ${name}`), " ", make("span", { className: "hint" }, numbers));
      remove.ariaLabel = `Unpin ${name}`;
    });
  }

  /** @param {number} index */
  function pinRow(index) {
    const show = make("button", { onclick: () => model.send_msg({ do: "show", index }) });
    const remove = make("button", {}, "×");
    remove.onclick = () => (model.send_msg({ do: "unpin", index }), pin.focus());
    return make("li", { style: `--pin: var(--pin-${index})` }, show, remove);
  }

  input.oninput = () => {
    [active, isDismissed, wantsFirst] = [0, false, false];
    model.text = input.value;
    drawMatches();
  };
  input.onkeydown = (event) => {
    if (event.isComposing || !input.value.trim()) return;
    const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const count = matches()?.length;
    if (move) {
      if (count && !isDismissed) active = (active + move + count) % count;
      isDismissed = false;
    } else if (event.key === "Escape") {
      if (isDismissed) input.value = "";
      [isDismissed, wantsFirst] = [true, false];
    } else if (event.key === "Enter") {
      if (count && !isDismissed) choose(active);
      [isDismissed, wantsFirst] = [false, !matches() && Boolean(input.value)];
    } else return;
    event.preventDefault();
    drawMatches();
  };
  input.onfocus = () => (model.send_msg({ do: "prepare" }), drawMatches());
  input.onblur = drawMatches;
  // Otherwise the box would lose focus, and the list close, before the click.
  popup.onmousedown = (event) => event.preventDefault();
  pin.onclick = () => model.send_msg({ do: "pin" });
  model.on("found", receive);
  model.on(["pins", "pinned", "idle"], drawPins);
  drawMatches();
  drawPins();
  return root;
}
