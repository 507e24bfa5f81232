// @ts-check
import { make } from "./dom.js";

/**
 * @typedef {{label: string, hint: string, idle: boolean, value: number, start: number, end: number,
 *   step: number, limits: number[], decimals: number, presets: [number, string][], release: string,
 *   playing: boolean | null, pace: number, channel: string}} Slider
 */

/** @param {{model: import("./dom.js").Model & Slider}} context */
export function render({ model }) {
  const [label, output] = [make("label", { htmlFor: "input" }, model.label), make("output", { ariaHidden: "true" })];
  const input = make("input", { id: "input", type: "range", oninput: () => move(input.valueAsNumber) });
  input.setAttribute("aria-describedby", "hint");
  const play = make("button", { className: "play", hidden: model.playing === null, onclick: () => model.send_msg("play") });
  const presets = make("div", { className: "segments presets", role: "group", ariaLabel: "Presets" });
  const hint = make("span", { id: "hint" });
  const release = make("button", { className: "release", onclick: () => (model.send_msg("release"), input.focus()) });
  const root = make(
    "div",
    { className: "control" },
    make("div", { className: "row" }, label, output),
    make("div", { className: "track" }, play, input),
    make("div", { className: "hint under" }, presets, hint, release),
  );
  let value = model.value;
  /** @type {number | null} The one value that the server has yet to answer. */
  let sent = null;
  let timer = 0;

  /** @param {number | null} held The map mixes its own frames from this; null hands it back. */
  const announce = (held) =>
    dispatchEvent(new CustomEvent("sstqr:slide", { detail: { channel: model.channel, label: model.label, value: held } }));

  const send = () => model.send_msg((sent = value));

  /** @param {number} wanted */
  function move(wanted) {
    const [low = -Infinity, high = Infinity] = model.limits;
    value = Math.min(Math.max(wanted, low), high);
    draw();
    announce(value);
    if (sent === null) send();
  }

  function draw() {
    Object.assign(input, { min: model.start, max: model.end, step: model.step, value });
    input.style.setProperty("--filled", `${(100 * (value - model.start)) / (model.end - model.start)}%`);
    output.textContent = value.toFixed(model.decimals);
    hint.textContent = model.hint;
    Object.assign(release, { textContent: model.release, hidden: !model.release });
    play.ariaLabel = play.title = model.playing ? "Pause" : "Play the years";
    play.classList.toggle("playing", Boolean(model.playing));
    presets.hidden = !model.presets.length;
    model.presets.forEach(([preset, textContent], index) => {
      const button = presets.children[index] ?? presets.appendChild(make("button", { onclick: () => move(preset) }));
      Object.assign(button, { textContent, ariaPressed: preset === value });
    });
    root.classList.toggle("idle", model.idle);
  }

  model.on("msg:custom", (answer) => {
    if (value !== sent) return send();
    [value, sent] = [answer, null];
    draw();
    announce(null);
  });
  model.on("value", () => {
    // During a drag this is only the echo of an older value.
    if (sent === null) value = model.value;
  });
  model.on("playing", () => {
    clearInterval(timer);
    if (model.playing) timer = setInterval(() => model.send_msg("tick"), model.pace);
  });
  model.on(["value", "start", "end", "hint", "idle", "release", "presets", "playing"], draw);
  draw();
  return root;
}
