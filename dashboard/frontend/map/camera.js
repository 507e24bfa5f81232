// @ts-check

/** @typedef {ReturnType<typeof cameraOf>} Camera */

/**
 * Moves a figure's ranges, with a metre the same size each way.
 * @param {any} plot
 */
export function cameraOf(plot) {
  const { x_range: x, y_range: y } = plot;
  const size = () => ["inner_width", "inner_height"].map((name) => (plot.properties[name].is_unset ? 0 : plot[name]));
  const centre = () => [(x.start + x.end) / 2, (y.start + y.end) / 2];
  const metresPerPixel = () => (x.end - x.start) / size()[0];

  /** @type {(at: number[], metres?: number) => void} */
  function look([east, north], metres = metresPerPixel()) {
    const [across, up] = size().map((pixels) => (pixels * metres) / 2);
    x.setv({ start: east - across, end: east + across });
    y.setv({ start: north - up, end: north + up });
  }

  return {
    look,
    centre,
    metresPerPixel,
    width: () => size()[0],
    bounds: () => [x.start, y.start, x.end, y.end],
    hasSize: () => size().every((pixels) => pixels > 1),
    /** @type {(at: number[]) => boolean} */
    holds: ([east, north]) => x.start < east && east < x.end && y.start < north && north < y.end,
    /** @type {(bounds: number[], margin: number) => void} */
    fit([left, bottom, right, top], margin) {
      const [width, height] = size();
      look([(left + right) / 2, (bottom + top) / 2], margin * Math.max((right - left) / width, (top - bottom) / height));
    },
    /** @type {(right: number, up: number) => void} */
    pan(right, up) {
      const [east, north] = centre();
      look([east + right * (x.end - x.start), north + up * (y.end - y.start)]);
    },
    /** @type {(factor: number) => void} */
    zoom: (factor) => look(centre(), metresPerPixel() / factor),
  };
}

/**
 * Makes two figures pan and zoom as one. Each has a document of its own, so they share no range.
 * @type {(first: any, second: any) => () => void} Its result parts them again.
 */
export function link(first, second) {
  const pairs = ["x_range", "y_range"].flatMap((name) => [[first[name], second[name]], [second[name], first[name]]]);
  const partings = pairs.map(([from, to]) => {
    const copy = () => to.setv({ start: from.start, end: from.end });
    copy();
    from.change.connect(copy);
    return () => from.change.disconnect(copy);
  });
  return () => partings.forEach((part) => part());
}
