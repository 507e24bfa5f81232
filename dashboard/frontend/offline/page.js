// @ts-check
// The offline page: the served page's own map and charts, with this script in place of the server.
import { worded } from "../map/format.js";
import { render as map } from "../map/frame.js";
import { mixerOf } from "../map/mixer.js";
import { render as chart } from "../widgets/chart.js";
import { make } from "../widgets/dom.js";
import { modelOf, mount } from "../wire/model.js";
import { unpack } from "../wire/unpack.js";
import { posteriorOf } from "./posterior.js";

const TAUS = Array.from({ length: 99 }, (_, index) => (index + 1) / 100);

/** @type {(id: string) => any} */
const byId = (id) => document.getElementById(id);

/** @param {Record<string, string>} styles */
export async function start(styles) {
  const { tables, views, start: state, ...page } = await unpack(byId("data").textContent);
  const [posterior, paint] = [posteriorOf(tables), mixerOf(tables)];
  const years = Array.from({ length: page.lastYear - tables.firstYear + 1 }, (_, index) => tables.firstYear + index);
  /** @type {{name: string, at: number[]}[]} In projected metres. */
  const places = page.places;
  const buttons = document.querySelectorAll("button");
  const { season } = page;
  const [on, each] = season ? ["On", "day"] : ["In", "year"];
  let isQueued = false;

  /** @type {(chance: number) => number} For a metric of days, the count above the threshold. */
  const shown = (chance) => (season ? season.days * (1 - chance) : chance);

  /** @type {(id: string, render: any, values: any, css: string, tell?: (request: any) => void) => (changes: any) => void} */
  function part(id, render, values, css, tell = () => {}) {
    const { model, update } = modelOf({ ...values }, tell, (key) => unpack(page.parcels[key]));
    mount(byId(id.replace(" ", "-")), render, model, css);
    return update;
  }
  const showMap = part("map", map, page.scene, styles["map/frame.css"], ({ message }) => message.tap && tap(message.tap));
  const chartCss = styles["page/text.css"] + styles["widgets/chart.css"];
  const charts = Object.fromEntries(Object.entries(page.charts).map(([id, values]) => [id, part(id, chart, values, chartCss)]));

  /** @type {(template: string) => string} */
  function filled(template) {
    const { year, tau, threshold } = state;
    const [kind, percent] = [page.kinds[Math.round(100 * tau) - 1], `${Math.round(100 * tau)}%`];
    /** @type {Record<string, unknown>} */
    const fields = { year, kind, threshold, percent, tau: tau.toFixed(2), window: page.windows[year - tables.firstYear] };
    Object.assign(fields, { when: `a typical year around ${year}`, which: `${on.toLowerCase()} ${kind} around ${year}` });
    return template.replace(/\{(\w+)\}/g, (_, name) => String(fields[name]));
  }

  /** @param {number[]} at */
  function nearestCell([x, y]) {
    const [column, row] = [(x - page.corner[0]) / page.cellSize, (y - page.corner[1]) / page.cellSize];
    const away = posterior.pixels.map((pixel) => Math.hypot((pixel % tables.width) - column, Math.floor(pixel / tables.width) - row));
    const cellsAway = away.reduce((a, b) => Math.min(a, b));
    return { cell: away.indexOf(cellsAway), cellsAway };
  }

  /** @param {Float64Array} chances By cell, of staying under the threshold. */
  function drawMap(chances) {
    const view = views[state.view];
    const image = new Float32Array(tables.mask.length).fill(NaN);
    if (view.invertsCurve) posterior.pixels.forEach((pixel, cell) => (image[pixel] = shown(chances[cell])));
    else paint([{ ...state, sign: 1 }], image);
    const title = filled(view.title) + (view.extrapolated.includes(state.year) ? " (extrapolated)" : "");
    showMap({
      ...{ count: 1, rasters: [image], masks: [], areas: null, chosen: { xs: [], ys: [] } },
      ...{ colours: view.colours, contour: view.hasContour ? state.threshold : null, words: { name: `Map: ${title}` } },
      marks: { spot: state.spot.at, name: state.spot.name, isPoint: true, pins: [], year: state.year },
    });
    byId("heading").textContent = title;
    byId("explanation").textContent = filled(view.explanation + (view.hasContour ? " The line is at {threshold} ppb." : ""));
    byId("legend").innerHTML = view.legend;
  }

  /** @type {(id: string, x: "tau" | "year", title: string, line: string, rowAt: (x: number) => number[]) => void} */
  function drawChart(id, x, title, line, rowAt) {
    const along = x === "tau" ? TAUS : years;
    const rows = along.map(rowAt);
    const [mean, lower90, upper90] = [0, 1, 2].map((column) => rows.map((row) => row[column]));
    const { content } = page.charts[id];
    const level = [state.threshold, state.threshold === page.standard[0] ? page.standard[1] : `${state.threshold} ppb`];
    const ends = [0, along.length - 1].map((row) => `${mean[row].toFixed(1)} at ${along[row]}`);
    const changes = {
      title: filled(title),
      summary: `${filled(title)}. From ${ends.join(" to ")}.`,
      keys: { line: filled(line), ...(page.hasBands && { credible: "90% credible" }) },
      columns: { [x]: along, mean, lower90, upper90, lower50: mean, upper50: mean },
      dots: { [x]: [], value: [] },
      rule: content.rule[1] ? level : content.rule,
    };
    charts[id]({ content: { ...content, ...changes }, cursor: state[x], pins: [] });
  }

  /** @param {Float64Array} chances */
  function drawPlace(chances) {
    const [{ cell }, { year, tau }] = [nearestCell(state.spot.at), state];
    /** @type {(view: string) => string} */
    const ranged = (view) => {
      const [value, ...bounds] = posterior.band(view, cell, year, tau);
      const { style } = views[view].colours;
      const range = bounds.map((bound) => worded(bound, { ...style, unit: "" })).join(" to ");
      return worded(value, style) + (page.hasBands ? ` (${range})` : "");
    };
    const chance = Math.round(100 * chances[cell]);
    const against = season
      ? `From ${season.label}, the best estimate of the days above {threshold} ppb was ${shown(chances[cell]).toFixed(0)}.`
      : "The chance of a year around then staying at or under {threshold} ppb was " +
        `${chance === 0 ? "under 1" : chance === 100 ? "over 99" : chance}%.`;
    const reading = filled(
      `${on} {kind} around {year}, ${page.measure.subject} was ${ranged("ozone")}. Over {window} it changed by ${ranged("slope")}. ${against}`,
    );
    const meaning = make("p", { className: "small muted" }, page.measure.meaning);
    byId("answer").replaceChildren(make("h2", {}, state.spot.name), make("p", { id: "reading" }, reading), meaning);
    drawChart("years chart", "year", "Over the years", `${on} {kind}`, (then) => posterior.band("ozone", cell, then, tau));
    drawChart("quantile curve", "tau", `From clean ${each}s to bad ones, around {year}`, "Estimate", (level) => posterior.band("ozone", cell, year, level));
    drawChart("slope curve", "tau", "Slope by quantile, {window}: below zero is a fall", "Estimate", (level) => posterior.band("slope", cell, year, level));
  }

  function drawControls() {
    byId("year").previousElementSibling.textContent = state.year;
    byId("tau").previousElementSibling.textContent = state.tau.toFixed(2);
    for (const button of buttons) button.ariaPressed = String(button.value === state.view);
  }

  /** @param {object} change */
  function update(change) {
    Object.assign(state, change);
    if (isQueued) return;
    isQueued = true;
    requestAnimationFrame(() => {
      isQueued = false;
      const chances = posterior.crossings(state.year, season ? Math.floor(state.threshold) + season.pastWhole : state.threshold);
      drawControls();
      drawMap(chances);
      drawPlace(chances);
    });
  }

  /** @param {number[]} tapped */
  function tap([x, y, reach]) {
    const near = places.findIndex(({ at }) => Math.hypot(at[0] - x, at[1] - y) < reach);
    byId("places").value = near < 0 ? "" : near;
    if (nearestCell([x, y]).cellsAway < 1) update({ spot: places[near] ?? { at: [x, y], name: "Selected point" } });
  }

  byId("places").append(...places.map(({ name }, index) => new Option(name, String(index))));
  byId("places").onchange = () => byId("places").value && update({ spot: places[byId("places").value] });
  for (const button of buttons) button.onclick = () => update({ view: button.value });
  Object.assign(byId("year"), { min: tables.firstYear, max: page.lastYear });
  for (const name of ["year", "tau", "threshold"]) {
    const input = Object.assign(byId(name), { value: state[name] });
    input.oninput = () => input.value && input.checkValidity() && update({ [name]: input.valueAsNumber });
  }
  drawControls();
}
