// @ts-check
// The map of the served page and of the offline one: one or two figures, their labels and their keys.
import { make } from "../widgets/dom.js";
import { afterFirstMap, embed, onThemeChange } from "../wire/figures.js";
import { same } from "../wire/model.js";
import { cameraOf, link } from "./camera.js";
import { mixerOf } from "./mixer.js";
import { painterOf } from "./painter.js";

const CLICK_REACH_PIXELS = 6;
const FRAMES_TO_PAINT = 3;
const REST_MILLISECONDS = 300;
/** @type {Record<string, string>} */
const SLIDERS = { Year: "year", Since: "since", "Quantile τ": "tau" };

/**
 * @typedef {object} Scene See figures/scene.py.
 * @property {string} figure
 * @property {number} count
 * @property {any} colours
 * @property {{name?: string, labels?: string[], refusal?: string}} words
 * @property {number | null} contour
 * @property {Float32Array[]} rasters
 * @property {object[]} masks
 * @property {{outlines: string, maps: any[], isHatched: boolean} | null} areas
 * @property {{home: number[], extent: number[], large: boolean}} camera
 * @property {import("./painter.js").Marks} marks
 * @property {any} region
 * @property {object} chosen
 * @property {{parcel: string, recipes: object[][]} | null} mix
 * @property {boolean} is_faded
 * @property {string} channel
 */

/** @param {{model: import("../widgets/dom.js").Model & Scene}} context */
export function render({ model }) {
  const root = make("div", { className: "frame" });
  root.innerHTML = `
    <div class="figures"></div>
    <div class="keyboard" role="application" tabindex="0" aria-describedby="help"></div>
    <p id="help">Arrow keys pan, + and − zoom, 0 resets, and Enter selects the centre.</p>
    <div class="labels"></div>
    <p class="refusal" role="status"></p>
    <div class="buttons">
      <button value="+" title="Zoom in" aria-label="Zoom in">+</button>
      <button value="-" title="Zoom out" aria-label="Zoom out">−</button>
      <button value="0" title="Reset the zoom" aria-label="Reset the zoom">
        <svg viewBox="0 0 16 16" aria-hidden="true"><path d="M2 6V2h4M10 2h4v4M14 10v4h-4M6 14H2v-4"/></svg>
      </button>
    </div>`;
  const [row, keyboard, , labels, refusal] = /** @type {HTMLElement[]} */ ([...root.children]);
  /** @type {{key: string, painter: import("./painter.js").Painter, remove: () => void}[]} */
  const figures = [];
  /** @type {Map<string, ReturnType<typeof mixerOf> | null>} Null while it is on its way. */
  const mixers = new Map();
  /** @type {Record<string, number>} The sliders' values that the server has not caught up with. */
  const held = {};
  /** @type {number[][]} Zooms sent to the server, whose echoes must not move the map. */
  let reported = [];
  /** @type {import("./camera.js").Camera | undefined} */
  let camera;
  /** @type {unknown} What the rasters hold. */
  let painted;
  let [aim, spot, extent] = [model.camera, model.marks.spot, model.camera.extent];
  let marked = {}; // Moving the year must not label the places again.
  let [resting, isFitting, isArranging] = [0, false, false];

  /** @param {(painter: import("./painter.js").Painter, index: number) => void} draw */
  const each = (draw) => figures.forEach(({ key, painter }, index) => key === model.figure && draw(painter, index));
  /** @param {object} message */
  const tell = (message) => figures.length && model.send_msg({ figure: figures[0].key, ...message });
  /** @param {number[]} at */
  const tap = (at) => camera && tell({ tap: [...at, CLICK_REACH_PIXELS * camera.metresPerPixel()] });
  const mark = () => each((painter) => camera?.hasSize() && painter.mark(model.marks, camera, aim.large));

  function fit() {
    if (!camera?.hasSize() || figures[0]?.key !== model.figure) return;
    isFitting = true;
    camera.fit(extent.length ? extent : aim.home, extent.length ? 1 : 1.05);
    isFitting = false;
    mark();
    each((painter) => (painter.plot.hold_render = false));
  }

  function report() {
    if (!same(extent, reported.at(-1) ?? aim.extent)) {
      reported.push(extent);
      tell({ extent });
    }
    mark();
  }

  function moved() {
    if (isFitting || !camera) return;
    extent = camera.bounds().map(Math.round);
    clearTimeout(resting);
    resting = setTimeout(report, REST_MILLISECONDS);
  }

  function follow() {
    const [was, wasSpot] = [aim, spot];
    [aim, spot] = [model.camera, model.marks.spot];
    root.classList.toggle("large", aim.large);
    const echo = reported.findIndex((zoom) => same(zoom, aim.extent));
    reported = reported.slice(echo + 1);
    if (!same(was.home, aim.home) || (echo < 0 && !same(was.extent, aim.extent))) {
      [extent, reported] = [aim.extent, []];
      fit();
    } else if (camera?.hasSize() && !same(wasSpot, spot) && !camera.holds(spot)) camera.look(spot);
    if (!same(was, aim) || !same(marked, { ...model.marks, year: 0 })) mark();
    marked = { ...model.marks, year: 0 };
  }

  /** @param {string} key */
  async function fetchMixer(key) {
    mixers.set(key, null);
    await afterFirstMap;
    mixers.set(key, mixerOf(await model.parcel(key)));
    model.send_msg({ has: key });
    paint();
  }

  function paint() {
    if (isArranging) return;
    const { parcel = "", recipes = [], ...sliders } = model.mix ?? {};
    if (parcel && !mixers.has(parcel)) fetchMixer(parcel);
    const mixer = mixers.get(parcel);
    const terms = recipes.map((recipe) => recipe.map((term) => ({ ...sliders, ...held, ...term })));
    const wanted = [mixer ? [parcel, terms] : model.rasters, model.contour];
    if (same(wanted, painted)) return;
    painted = wanted;
    each((painter, index) => {
      if (mixer && terms[index]) mixer(/** @type {any} */ (terms[index]), painter.image);
      else if (model.rasters[index]) painter.image.set(model.rasters[index]);
      painter.openIn(held.year ?? model.marks.year);
      painter.repaint(model.contour);
    });
  }

  async function drawAreas() {
    const { areas } = model;
    const outlines = areas && (await model.parcel(areas.outlines));
    if (areas === model.areas) each((painter, index) => painter.areas(outlines, areas?.maps[index], areas?.isHatched));
  }

  /** @type {[names: string[], draw: () => void][]} */
  const drawings = [
    [["colours"], () => each((painter) => model.colours && painter.colour(model.colours))],
    [["mix", "rasters", "contour"], paint],
    [["masks"], () => each((painter, index) => painter.mask(model.masks[index] ?? {}))],
    [["areas"], drawAreas],
    [["is_faded", "count"], () => each((painter) => painter.fade(model.is_faded ? 0.15 : Math.min(model.count, 1)))],
    [["region", "chosen"], () => each((painter) => painter.outline(model.region, model.chosen))],
    [["marks"], () => each((painter) => painter.openIn(held.year ?? model.marks.year))],
  ];

  async function addFigure() {
    const key = model.figure;
    const { item, shape } = await model.parcel(key);
    const element = row.appendChild(make("div"));
    const figure = await embed(item, element);
    const [painter, { plot }] = [painterOf(figure, shape, element), figure];
    let unlink = () => {};
    if (figures.length) {
      unlink = link(figures[0].painter.plot, plot);
      for (const named of [plot, ...plot.renderers]) named.name = `other ${named.name.replace("map ", "")}`;
    } else {
      [camera, extent, reported] = [cameraOf(plot), model.camera.extent, []];
      for (const range of [plot.x_range, plot.y_range]) range.change.connect(moved);
      for (const side of ["width", "height"]) plot.properties[`inner_${side}`].change.connect(fit);
    }
    // A click soon after another is reported as a double tap.
    for (const name of ["tap", "doubletap"]) plot.on_event(name, { execute: (/** @type {any} */ { x, y }) => tap([x, y]) });
    figures.push({ key, painter, remove: () => (unlink(), figure.remove()) });
  }

  /** Only a change of posterior, or a second map, makes a new figure. */
  async function arrange() {
    if (isArranging) return;
    isArranging = true;
    for (;;) {
      const wanted = Math.max(model.count, 1);
      if (figures.length > wanted || figures.some(({ key }) => key !== model.figure)) figures.pop()?.remove();
      else if (figures.length < wanted) await addFigure();
      else break;
    }
    [isArranging, painted] = [false, null];
    for (const [, draw] of drawings) draw();
    fit();
    for (let frame = 0; frame < FRAMES_TO_PAINT; frame++) await new Promise(requestAnimationFrame);
    dispatchEvent(new Event("sstqr:map"));
  }

  function write() {
    const { name = "Map", labels: texts = [], refusal: why = "" } = model.words;
    keyboard.ariaLabel = name;
    refusal.textContent = why;
    labels.replaceChildren(...texts.map((text) => make("span", {}, text)));
    root.classList.toggle("labelled", texts.length > 0);
  }

  /** @type {Record<string, () => void>} */
  const keys = {
    ArrowLeft: () => camera?.pan(-0.1, 0),
    ArrowRight: () => camera?.pan(0.1, 0),
    ArrowUp: () => camera?.pan(0, 0.1),
    ArrowDown: () => camera?.pan(0, -0.1),
    "+": () => camera?.zoom(1.5),
    "=": () => camera?.zoom(1.5),
    "-": () => camera?.zoom(1 / 1.5),
    0() {
      extent = [];
      fit();
      report();
    },
    Enter: () => camera && tap(camera.centre()),
  };
  keyboard.onkeydown = (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    event.stopPropagation();
    keys[event.key]();
  };
  for (const button of root.querySelectorAll("button")) button.onclick = keys[button.value];

  addEventListener("sstqr:slide", (event) => {
    const { channel, label, value } = /** @type {CustomEvent} */ (event).detail;
    if (channel !== model.channel) return;
    if (value === null) delete held[SLIDERS[label]];
    else held[SLIDERS[label]] = value;
    paint();
  });
  model.on(["figure", "count"], arrange);
  for (const [names, draw] of drawings) model.on(names, draw);
  model.on(["camera", "marks"], follow);
  model.on("words", write);
  onThemeChange(mark);
  follow();
  write();
  arrange();
  return root;
}
