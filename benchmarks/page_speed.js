// The stopwatches of page_speed.py. Each stops at the frame after the paint.
const named = (name) => window.Bokeh?.documents?.map((each) => each.get_model_by_name(name)).find(Boolean);
const viewOf = (name) => named(name) && Bokeh.index.find_one(named(name));
const raster = () => (named("raster") ?? named("map figure").renderers[0]).data_source;
const nextFrame = () => new Promise(requestAnimationFrame).then(() => performance.now());
const once = (signal) =>
  new Promise((resolve) => {
    const slot = () => (signal.disconnect(slot), resolve());
    signal.connect(slot);
  });

window.orFail = (promise, what, seconds) =>
  Promise.race([promise, new Promise((_, fail) => setTimeout(fail, 1000 * seconds, `No ${what}`))]);

/** Resolves when `source` has changed and `figure` has been painted since. */
function repainted(figure, source) {
  const changed = Promise.race([once(source.change), once(source.properties.data.change)]);
  const painted = changed.then(() => once(viewOf(figure).repainted)).then(nextFrame);
  return orFail(painted, `new frame of the ${figure}`, 20);
}

window.firstMap = new Promise((resolve) => {
  const timer = setInterval(() => {
    const isPainted = viewOf("map figure")?._render_count > 0 && !named("map figure").hold_render;
    if (isPainted && raster().get_array("image")[0].some(Number.isFinite)) {
      clearInterval(timer);
      resolve(nextFrame());
    }
  }, 20);
});

window.timeMove = async (input, value) => {
  const [end, start] = [repainted("map figure", raster()), performance.now()];
  if (input) {
    input.value = value;
    input.dispatchEvent(new Event("input"));
  } else {
    [...Bokeh.documents[0].all_models].find(({ tags }) => tags.includes("year")).value = value;
  }
  return (await end) - start;
};

window.watchClick = (charts) => {
  const ends = Promise.all(charts.map((name) => repainted(name, named(`${name} bands`))));
  const start = new Promise((resolve) =>
    addEventListener("pointerup", ({ timeStamp }) => resolve(timeStamp), { once: true, capture: true }),
  );
  window.clickTime = ends.then(async (times) => Math.max(...times) - (await start));
};
