// @ts-check
import { afterFirstMap, colourOf, embed, onThemeChange } from "../wire/figures.js";
import { make } from "./dom.js";

/**
 * @typedef {object} Content See figures/charts.py.
 * @property {string} title
 * @property {string} unit
 * @property {Record<string, string>} keys By CSS class.
 * @property {string} summary
 * @property {object} columns
 * @property {object} dots
 * @property {[level: number, label: string] | null} rule
 * @property {boolean[]} corner
 * @property {number[]} range
 * @property {string} tooltip
 * @typedef {{figure: string, content: Content | null, cursor: number, pins: number[][][], is_shown: boolean}} Chart
 */

/** @param {{model: import("./dom.js").Model & Chart}} context */
export function render({ model }) {
  const [title, keys] = [make("h3"), make("div", { className: "keys" })];
  const canvas = make("div", { className: "canvas", role: "img" });
  /** @type {Awaited<ReturnType<typeof embed>> | undefined} */
  let figure;
  const part = (/** @type {string} */ name) => figure?.named(`${figure.plot.name} ${name}`);

  function draw() {
    const { content } = model;
    if (!content) return;
    title.replaceChildren(content.title, " ", make("span", { className: "small" }, content.unit && `(${content.unit})`));
    canvas.ariaLabel = content.summary;
    keys.replaceChildren(...Object.entries(content.keys).map(([style, label]) => make("span", { className: `key ${style}` }, label)));
    if (!figure) return;
    const [level, text = ""] = content.rule ?? [];
    figure.plot.x_range.setv({ start: content.range[0], end: content.range[1] });
    part("bands").data = content.columns;
    part("dots").data = content.dots;
    part("threshold").data = { y: content.rule ? [level] : [] };
    const [isRight, isAbove] = content.corner;
    const across = { x: content.range[isRight ? 1 : 0], text_align: isRight ? "right" : "left", x_offset: isRight ? -8 : 4 };
    part("label").setv({ ...across, y: level ?? 0, text_baseline: isAbove ? "bottom" : "top", y_offset: isAbove ? 2 : -3, text });
    part("hover").tooltips = content.tooltip;
  }

  function drawPins() {
    const colour = model.pins.map((_, index) => colourOf(canvas, `pin-${index}`));
    part("pins")?.setv({ data: { x: model.pins.map(([x]) => x), y: model.pins.map(([, y]) => y), colour } });
  }

  const drawCursor = () => part("cursor")?.setv({ location: model.cursor });

  // A chart that is folded away or hidden costs nothing until it has room.
  const watcher = new ResizeObserver(async () => {
    if (!canvas.checkVisibility() || !canvas.clientHeight) return;
    watcher.disconnect();
    model.is_shown = true;
    await afterFirstMap;
    figure = await embed(await model.parcel(model.figure), canvas);
    for (const each of [draw, drawPins, drawCursor]) each();
  });
  watcher.observe(canvas);
  model.on("content", draw);
  model.on("pins", drawPins);
  model.on("cursor", drawCursor);
  onThemeChange(drawPins);
  draw();
  return make("figure", {}, make("figcaption", {}, title, keys), canvas);
}
