// @ts-check
// The offline page: the served page's own figures, moved by plain inputs.
import { cameraOf, labelPlaces, layerOf } from "../map/camera.js";
import { worded } from "../map/format.js";
import { mixerOf } from "../map/mixer.js";
import { posteriorOf } from "./posterior.js";

/** @typedef {{name: string, x: number, y: number}} Place In projected metres. */

/** @type {(id: string) => any} */
const byId = (id) => document.getElementById(id);

/**
 * Replaces each packed array, however deep, with its numbers.
 * @param {any} holder
 */
async function unpack(holder) {
  for (const [key, value] of Object.entries(holder)) {
    if (value?.deflated) {
      const bytes = new Blob([Uint8Array.from(atob(value.deflated), (letter) => letter.charCodeAt(0))]);
      const stream = bytes.stream().pipeThrough(new DecompressionStream("deflate"));
      const buffer = await new Response(stream).arrayBuffer();
      holder[key] = value.bits === 8 ? new Uint8Array(buffer) : new Uint16Array(buffer);
    } else if (value && typeof value === "object") await unpack(value);
  }
  return holder;
}

const { tables, figures, views, start: state, ...page } = JSON.parse(byId("data").textContent);
const posterior = posteriorOf(await unpack(tables));
const paint = mixerOf(tables);
const taus = Array.from({ length: 99 }, (_, index) => (index + 1) / 100);
const years = Array.from({ length: page.lastYear - tables.firstYear + 1 }, (_, index) => tables.firstYear + index);

/** @type {Record<string, any>} */
const plots = {};
for (const [id, item] of Object.entries(figures)) {
  plots[id] = (await /** @type {any} */ (window).Bokeh.embed.embed_item(item, id.replace(" ", "-"))).roots[0].model;
}
/** @type {(id: string, name: string) => any} */
const part = (id, name) => plots[id].document.get_model_by_name(name);
const camera = cameraOf(plots.map);

/** @type {(template: string) => string} */
function filled(template) {
  const { year, tau, threshold } = state;
  /** @type {Record<string, unknown>} */
  const fields = { year, when: year, threshold, tau: tau.toFixed(2), percent: `${Math.round(100 * tau)}%` };
  fields.window = page.windows[year - tables.firstYear];
  return template.replace(/\{(\w+)\}/g, (_, name) => String(fields[name]));
}

/** @param {{x: number, y: number}} position */
function nearestCell({ x, y }) {
  const [column, row] = [(x - page.corner[0]) / page.cellSize, (y - page.corner[1]) / page.cellSize];
  const away = posterior.pixels.map((pixel) =>
    Math.hypot((pixel % tables.width) - column, Math.floor(pixel / tables.width) - row),
  );
  const cellsAway = away.reduce((a, b) => Math.min(a, b));
  return { cell: away.indexOf(cellsAway), cellsAway };
}

/** @param {Float64Array} chances By cell, of staying under the threshold. */
function drawMap(chances) {
  const view = views[state.view];
  const { glyph, data_source: source } = layerOf(plots.map, "raster");
  const [image] = source.get_array("image");
  if (view.invertsCurve) posterior.pixels.forEach((pixel, cell) => (image[pixel] = chances[cell]));
  else paint([{ ...state, sign: 1 }], image);
  glyph.color_mapper.setv(view.colours);
  part("map", "hover wording").args = { style: view.style };
  part("map", "selection").data = { x: [state.spot.x], y: [state.spot.y] };
  source.change.emit();

  const isBeyond = view.extrapolated.includes(state.year);
  byId("heading").textContent = filled(view.title) + (isBeyond ? " (extrapolated)" : "");
  byId("explanation").textContent = filled(view.explanation);
  byId("legend").innerHTML = view.legend;
}

/**
 * @param {string} id
 * @param {"tau" | "year"} x
 * @param {(x: number) => number[]} rowAt The line, then the edges of its band.
 */
function drawChart(id, x, rowAt) {
  const along = x === "tau" ? taus : years;
  const rows = along.map(rowAt);
  const [mean, lower90, upper90] = [0, 1, 2].map((column) => rows.map((row) => row[column]));
  part(id, `${id} bands`).data = { [x]: along, mean, lower90, upper90, lower50: mean, upper50: mean };
  part(id, `${id} cursor`).location = state[x];
  part(id, `${id} threshold`)?.setv({ data: { y: [state.threshold] } });
}

/** @param {Float64Array} chances */
function drawPlace(chances) {
  const [{ cell }, { year, tau, threshold }] = [nearestCell(state.spot), state];
  /** @type {(view: string) => string} */
  const ranged = (view) => {
    const [value, ...bounds] = posterior.band(view, cell, year, tau);
    const { style } = views[view];
    const range = bounds.map((bound) => worded(bound, { ...style, unit: "" })).join(" to ");
    return worded(value, style) + (page.hasBands ? ` (${range})` : "");
  };
  const chance = Math.round(100 * chances[cell]);
  byId("place").textContent = state.spot.name;
  byId("reading").textContent =
    `At this τ, ozone in ${year} was ${ranged("ozone")}. ` +
    `Over ${filled("{window}")} it changed by ${ranged("slope")}. ` +
    `The chance of staying under ${threshold} ppb in ${year} was ` +
    `${chance === 0 ? "under 1" : chance === 100 ? "over 99" : chance}%.`;
  byId("window").textContent = filled("{window}");
  drawChart("quantile curve", "tau", (level) => posterior.band("ozone", cell, year, level));
  drawChart("fan chart", "year", (then) => [tau, 0.05, 0.95].map((level) => posterior.mean("ozone", cell, then, level)));
  drawChart("slope curve", "tau", (level) => posterior.band("slope", cell, year, level));
}

const buttons = document.querySelectorAll("button");
let isQueued = false;

/** @param {object} change */
function update(change) {
  Object.assign(state, change);
  if (isQueued) return;
  isQueued = true;
  requestAnimationFrame(() => {
    isQueued = false;
    byId("year").previousElementSibling.textContent = state.year;
    byId("tau").previousElementSibling.textContent = state.tau.toFixed(2);
    for (const button of buttons) button.ariaPressed = String(button.value === state.view);
    const chances = posterior.crossings(state.year, state.threshold);
    drawMap(chances);
    drawPlace(chances);
  });
}

function fit() {
  if (!camera.hasSize()) return;
  camera.fit(page.home, 1.05);
  plots.map.hold_render = false;
}

/** @type {Place[]} */
const places = page.places;
byId("places").append(...places.map(({ name }, index) => new Option(name, String(index))));
byId("places").onchange = () => byId("places").value && update({ spot: places[byId("places").value] });
plots.map.on_event("tap", {
  /** @param {{x: number, y: number}} at */
  execute({ x, y }) {
    const near = places.findIndex((place) => Math.hypot(place.x - x, place.y - y) < 6 * camera.metresPerPixel());
    byId("places").value = near < 0 ? "" : near;
    if (nearestCell({ x, y }).cellsAway < 1) update({ spot: places[near] ?? { x, y, name: "Selected point" } });
  },
});
for (const button of buttons) button.onclick = () => update({ view: button.value });
Object.assign(byId("year"), { min: tables.firstYear, max: page.lastYear });
for (const name of ["year", "tau", "threshold"]) {
  const input = Object.assign(byId(name), { value: state[name] });
  input.oninput = () => input.value && input.checkValidity() && update({ [name]: input.valueAsNumber });
}
for (const side of ["width", "height"]) plots.map.properties[`inner_${side}`].change.connect(fit);
plots.map.y_range.change.connect(() => labelPlaces(plots.map, camera, false));
fit();
update({});
