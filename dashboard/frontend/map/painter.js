// @ts-check
// Fills the layers of one figure of figures/map.py.
import { colourOf } from "../wire/figures.js";
import { contourOf } from "./contour.js";

const MOST_LABELS = 24;
const NO_SHAPES = { xs: [], ys: [] };

/**
 * @typedef {ReturnType<typeof painterOf>} Painter
 * @typedef {{spot: number[], name: string, isPoint: boolean, pins: number[][], year: number}} Marks
 * @typedef {Record<string, any[]>} Columns
 */

/** @type {(columns: Columns, rows: number[]) => Columns} */
const only = (columns, rows) => Object.fromEntries(Object.entries(columns).map(([name, all]) => [name, rows.map((row) => all[row])]));

/**
 * @param {Awaited<ReturnType<typeof import("../wire/figures.js").embed>>} figure
 * @param {number[]} shape The raster's rows and columns.
 * @param {HTMLElement} element
 */
export function painterOf({ plot, named }, shape, element) {
  /** @type {Record<string, any>} */
  const layers = Object.fromEntries(plot.renderers.map((/** @type {any} */ each) => [each.name, each]));
  const wording = named("hover wording");
  /** @type {(name: string) => Columns} */
  const columnsOf = (name) => {
    const source = layers[name]?.data_source;
    return Object.fromEntries((source?.columns() ?? []).map((/** @type {string} */ key) => [key, source.get_array(key)]));
  };
  /** @type {(name: string, data: object) => void} */
  const fill = (name, data) => void (layers[name] && (layers[name].data_source.data = data));
  const [placing, places, monitors] = ["raster", "places", "monitors"].map(columnsOf);
  const Image = placing.image[0].constructor;
  /** @type {Float32Array} */
  const image = new Image(shape[0] * shape[1], shape).fill(NaN);
  fill("raster", { ...placing, image: [image] });
  const dotSize = layers.monitors?.glyph.size.value;
  let monitorYear = NaN;

  return {
    plot,
    layers,
    /** Write to it, and then call `repaint`. */
    image,

    /** @param {number | null} level Where to draw a contour. */
    repaint(level) {
      layers.raster.data_source.change.emit();
      const [columns, rows] = level === null ? [[], []] : contourOf(image, shape[1], level);
      const [[left], [bottom], [width]] = [placing.x, placing.y, placing.dw];
      /** @type {(edge: number) => (cells: number) => number} */
      const from = (edge) => (cells) => edge + ((cells + 0.5) * width) / shape[1];
      fill("contour", { xs: [columns.map(from(left))], ys: [rows.map(from(bottom))] });
    },

    /** @param {{mapper: object, style: object}} colours */
    colour({ mapper, style }) {
      layers.raster.glyph.color_mapper.setv(mapper);
      wording.args = { style };
    },

    /** @param {{veil?: Uint8Array, hatch?: object}} mask */
    mask({ veil, hatch = NO_SHAPES }) {
      layers.veil.visible = Boolean(veil);
      if (veil) fill("veil", { ...placing, image: [new Image(veil, shape)] });
      fill("hatch", hatch);
    },

    /**
     * @param {(Columns & {borderOpacity: any}) | null} outlines Without them, the raster shows.
     * @param {{values: number[], mask: number[] | null}} [map]
     * @param {boolean} [isHatched]
     */
    areas(outlines, map, isHatched) {
      layers.raster.visible = !outlines;
      layers.areas.visible = Boolean(outlines);
      layers.veiled_areas.visible = Boolean(outlines && map?.mask && !isHatched);
      layers.hatched_areas.visible = Boolean(outlines && map?.mask && isHatched);
      if (!outlines || !map) return;
      const { borderOpacity, xs, ys, name } = outlines;
      const mask = map.mask ?? name.map(() => 0);
      layers.areas.glyph.line_alpha = borderOpacity;
      fill("areas", { xs, ys, name, value: map.values, mask });
      fill("hatched_areas", only({ xs, ys }, isHatched ? [...mask.keys()].filter((row) => mask[row]) : []));
    },

    /** @param {number} opacity */
    fade(opacity) {
      for (const name of ["raster", "veil"]) layers[name].glyph.global_alpha = opacity;
      layers.areas.glyph.fill_alpha = opacity;
      layers.hatch.visible = layers.contour.visible = opacity === 1;
    },

    /** @type {(region: {inside: object, outside: object}, chosen: object) => void} */
    outline({ inside, outside }, chosen) {
      fill("region", inside);
      fill("dimmed", outside);
      fill("chosen", chosen);
    },

    /** @param {number} wanted Only the monitors that were open then are drawn. */
    openIn(wanted) {
      if (!layers.monitors) return;
      const { first_year: first, last_year: last } = monitors;
      const year = Math.min(Math.max(Math.floor(wanted), Math.min(...first)), Math.max(...last));
      if (year !== monitorYear) fill("monitors", only(monitors, [...first.keys()].filter((row) => first[row] <= year && year <= last[row])));
      monitorYear = year;
    },

    /**
     * The selection and the pins, and the largest places that have room for their names.
     * @type {(marks: Marks, camera: import("./camera.js").Camera, large: boolean) => void}
     */
    mark({ spot, name, isPoint, pins }, camera, large) {
      const ringed = isPoint ? [spot] : [];
      /** @type {(points: number[][]) => Columns} */
      const xy = (points) => ({ x: points.map(([x]) => x), y: points.map(([, y]) => y) });
      fill("ring", xy(ringed));
      const [text, colours] = [pins.map((_, index) => `${index + 1}`), pins.map((_, index) => colourOf(element, `pin-${index}`))];
      fill("pins", { ...xy(pins), text, fill: colours });

      const [across, up] = [95, 40].map((room) => room * camera.metresPerPixel() * (large ? 1.4 : 1));
      const taken = [...ringed];
      /** @type {number[]} */
      const kept = [];
      for (let row = 0; row < places.x?.length && kept.length < MOST_LABELS; row++) {
        const at = [places.x[row], places.y[row]];
        if (!camera.holds(at) || taken.some(([x, y]) => Math.abs(x - at[0]) < across && Math.abs(y - at[1]) < up)) continue;
        taken.push(at);
        kept.push(row);
      }
      fill("places", only(places, kept));
      const names = [...ringed.map(() => name), ...kept.map((row) => places.name[row])];
      fill("labels", { ...xy(taken), text: names.map((each) => each.replace(/,[^,]*$/, "").slice(0, 32)) });

      for (const layer of ["halos", "labels", "pin_numbers"]) layers[layer].glyph.text_font_size = large ? "16px" : "11px";
      layers.pins.glyph.size = large ? 26 : 18;
      // On a phone, dots of the full size would hide the map under them.
      if (layers.monitors) layers.monitors.glyph.size = dotSize * Math.min(Math.max(camera.width() / 800, 0.45), 1);
    },
  };
}
