// Served as one module after mixer.js and camera.js.
const CLICK_REACH_PIXELS = 6;
const REST_MILLISECONDS = 300;
const SLIDERS = { Year: "year", Since: "since", "Quantile τ": "tau" };

const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

export function render({ model }) {
  const root = make("div", { className: "frame" });
  root.innerHTML = `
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
  const keyboard = root.querySelector(".keyboard");
  const known = new WeakSet();
  const held = {}; // The sliders' values that the server has not caught up with.
  let figures = [];
  let reported = []; // Zooms sent to the server, whose echoes must not move the map.
  let aim = model.camera;
  let extent = aim.extent;
  let camera, mixer, mixed, resting, isFitting;

  const tell = (message) => model.send_msg({ figure: figures[0].id, ...message });
  const tap = (x, y) => tell({ tap: [x, y, CLICK_REACH_PIXELS * camera.metresPerPixel()] });
  const relabel = () => figures.forEach((figure) => labelPlaces(figure, camera, aim.large));

  function fit() {
    if (!camera?.hasSize()) return;
    isFitting = true;
    camera.fit(...(extent.length ? [extent, 1] : [aim.home, 1.05]));
    isFitting = false;
    relabel();
    if (figures[0].hold_render) {
      figures[0].hold_render = false;
      // The first map is painted before the layers are asked for.
      setTimeout(() => requestAnimationFrame(() => tell({ wants: "layers" })), REST_MILLISECONDS);
    }
  }

  function report() {
    if (!same(extent, reported.at(-1) ?? aim.extent)) {
      reported.push(extent);
      tell({ extent });
    }
    relabel();
  }

  function moved() {
    if (isFitting) return;
    extent = camera.bounds().map(Math.round);
    clearTimeout(resting);
    resting = setTimeout(report, REST_MILLISECONDS);
  }

  function follow() {
    const was = aim;
    aim = model.camera;
    root.classList.toggle("large", aim.large);
    const echo = reported.findIndex((each) => same(each, aim.extent));
    reported = reported.slice(echo + 1);
    if (!same(was.home, aim.home) || (echo < 0 && !same(was.extent, aim.extent))) {
      [extent, reported] = [aim.extent, []];
      fit();
    } else if (camera?.hasSize()) {
      if (!same(was.spot, aim.spot) && !camera.holds(aim.spot)) camera.look(aim.spot);
      if (was.large !== aim.large) relabel();
    }
  }

  function mix() {
    const { recipes, ...sliders } = model.mix;
    const wanted = recipes?.map((terms) => terms.map((term) => ({ ...sliders, ...held, ...term })));
    if (!wanted) mixed = null;
    if (!mixer || wanted?.length !== figures.length || same(wanted, mixed)) return;
    mixed = wanted;
    figures.forEach((figure, index) => {
      const source = layerOf(figure, "raster").data_source;
      mixer(wanted[index], source.get_array("image")[0]);
      source.change.emit();
    });
  }

  function connect() {
    const found = model.figures.map((id) => model.document.get_model_by_id(id));
    // A figure can arrive a moment after its id.
    if (!found.every(Boolean)) return void requestAnimationFrame(connect);
    [figures, mixed] = [found, null];
    const [first] = figures;
    if (!known.has(first)) {
      [camera, mixer, extent, reported] = [cameraOf(first), null, model.camera.extent, []];
      for (const range of [first.x_range, first.y_range]) range.change.connect(moved);
      for (const side of ["width", "height"]) first.properties[`inner_${side}`].change.connect(fit);
    }
    for (const figure of figures.filter((each) => !known.has(each))) {
      known.add(figure);
      // A click soon after another is reported as a double tap.
      for (const name of ["tap", "doubletap"]) {
        figure.on_event(name, { execute: ({ x, y }) => tap(x, y) });
      }
    }
    fit();
    mix();
  }

  function write() {
    const { name = "Map", labels = [], refusal = "" } = model.words;
    keyboard.ariaLabel = [name, ...labels].join(", ");
    root.querySelector(".refusal").textContent = refusal;
    const tag = (textContent) => make("span", { textContent });
    root.querySelector(".labels").replaceChildren(...labels.map(tag));
  }

  function slide({ detail: { channel, label, value } }) {
    if (channel !== model.channel) return;
    if (value === null) delete held[SLIDERS[label]];
    else held[SLIDERS[label]] = value;
    mix();
  }

  const keys = {
    ArrowLeft: () => camera.pan(-0.1, 0),
    ArrowRight: () => camera.pan(0.1, 0),
    ArrowUp: () => camera.pan(0, 0.1),
    ArrowDown: () => camera.pan(0, -0.1),
    "+": () => camera.zoom(1.5),
    "=": () => camera.zoom(1.5),
    "-": () => camera.zoom(1 / 1.5),
    0() {
      extent = [];
      fit();
      report();
    },
    Enter: () => tap(...camera.centre()),
  };
  keyboard.addEventListener("keydown", (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    event.stopPropagation();
    keys[event.key]();
  });
  for (const button of root.querySelectorAll("button")) button.onclick = keys[button.value];

  window.addEventListener("sstqr:slide", slide);
  model.on("remove", () => window.removeEventListener("sstqr:slide", slide));
  model.on("msg:custom", (layers) => {
    [mixer, mixed] = [mixerOf(layers), null];
    mix();
  });
  model.on("figures", connect);
  model.on("camera", follow);
  model.on("mix", mix);
  model.on("words", write);
  follow();
  write();
  connect();
  return root;
}
