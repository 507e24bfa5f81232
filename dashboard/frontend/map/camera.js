const MOST_LABELS = 20;

export const layerOf = (figure, name) =>
  figure.renderers.find((each) => each.name === name || each.name === `other ${name}`);

/** Moves the figures' shared ranges, with a metre the same size each way. */
export function cameraOf(figure) {
  const { x_range: x, y_range: y } = figure;
  const size = () =>
    ["inner_width", "inner_height"].map((name) =>
      figure.properties[name].is_unset ? 0 : figure[name],
    );
  const camera = {
    bounds: () => [x.start, y.start, x.end, y.end],
    centre: () => [(x.start + x.end) / 2, (y.start + y.end) / 2],
    metresPerPixel: () => (x.end - x.start) / size()[0],
    hasSize: () => size().every((pixels) => pixels > 1),
    holds: ([east, north]) => x.start < east && east < x.end && y.start < north && north < y.end,
    look([east, north], metres = camera.metresPerPixel()) {
      const [across, up] = size().map((pixels) => (pixels * metres) / 2);
      x.setv({ start: east - across, end: east + across });
      y.setv({ start: north - up, end: north + up });
    },
    fit([left, bottom, right, top], margin) {
      const [width, height] = size();
      const metres = margin * Math.max((right - left) / width, (top - bottom) / height);
      camera.look([(left + right) / 2, (bottom + top) / 2], metres);
    },
    pan(right, up) {
      const [east, north] = camera.centre();
      camera.look([east + right * (x.end - x.start), north + up * (y.end - y.start)]);
    },
    zoom: (factor) => camera.look(camera.centre(), camera.metresPerPixel() / factor),
  };
  return camera;
}

/** Names the largest places in view that have room. */
export function labelPlaces(figure, camera, large) {
  const places = layerOf(figure, "places")?.data_source;
  if (!places) return;
  const [x, y, names] = ["x", "y", "name"].map((column) => places.get_array(column));
  const [across, up] = [100, 45].map((room) => room * camera.metresPerPixel() * (large ? 1.4 : 1));
  const kept = [];
  for (let i = 0; i < x.length && kept.length < MOST_LABELS; i++) {
    const crowds = (k) => Math.abs(x[k] - x[i]) < across && Math.abs(y[k] - y[i]) < up;
    if (camera.holds([x[i], y[i]]) && !kept.some(crowds)) kept.push(i);
  }
  layerOf(figure, "labels").data_source.data = {
    x: kept.map((i) => x[i]),
    y: kept.map((i) => y[i]),
    text: kept.map((i) => names[i].replace(/,[^,]*$/, "")),
  };
}
