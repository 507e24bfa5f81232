const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const state = data.start;
const { width, height, levels, period } = data;
const span = period[1] - period[0];

// ---- The posterior: mean coefficients at each cell, and variances at every second cell.

async function unpack({ low, step, bytes }) {
  const packed = new Blob([Uint8Array.from(atob(bytes), (letter) => letter.charCodeAt(0))]);
  const stream = packed.stream().pipeThrough(new DecompressionStream("deflate"));
  const whole = new Uint16Array(await new Response(stream).arrayBuffer());
  return new Float32Array(whole).map((value) => low + step * value);
}

const [mask, layers, roots] = await Promise.all([data.mask, data.layers, data.variances].map(unpack));
const variances = roots.map((root) => root * Math.abs(root));
const pixels = [...mask.keys()].filter((pixel) => mask[pixel] > 0.5);
const size = data.levelWeights[0].length;
const coarseWidth = (width >> 1) + 1;
const coarseCount = coarseWidth * ((height >> 1) + 1);

const mixAt = (year) => [1 - (year - period[0]) / span, (year - period[0]) / span];
const SLOPE = [-1 / span, 1 / span];
const weightsAt = (tau) => data.tauWeights[Math.round(100 * tau) - 1];

function mean(cell, mix, weights) {
  let total = 0;
  for (let j = 0; j < size; j++) {
    const first = layers[j * pixels.length + cell], last = layers[(size + j) * pixels.length + cell];
    total += weights[j] * (mix[0] * first + mix[1] * last);
  }
  return total;
}

function deviation(cell, [first, last], level) {
  const row = Math.floor(pixels[cell] / width), column = pixels[cell] % width;
  const part = levels.length * coarseCount;
  let total = 0;
  for (let corner = 0; corner < 4; corner++) {
    const node = ((row + (corner >> 1)) >> 1) * coarseWidth + ((column + (corner & 1)) >> 1);
    const at = level * coarseCount + node;
    const cross = 2 * first * last * variances[at + part];
    total += Math.sqrt(Math.max(first ** 2 * variances[at] + cross + last ** 2 * variances[at + 2 * part], 0));
  }
  return total / 4;
}

function band(cell, mix, tau) {
  const above = levels.findIndex((level) => level >= tau);
  const share = (tau - levels[above - 1]) / (levels[above] - levels[above - 1]);
  const half = 1.645 * ((1 - share) * deviation(cell, mix, above - 1) + share * deviation(cell, mix, above));
  const middle = mean(cell, mix, weightsAt(tau));
  return [middle, middle - half, middle + half];
}

// The integral of the normal distribution function, from −6 to 6 in hundredths.
const AREA = [0];
for (let step = 0, below = 0; step <= 1200; step++) {
  const slice = Math.exp(-((step / 100 - 5.995) ** 2) / 2) / Math.sqrt(2 * Math.PI) / 100;
  AREA.push(AREA[step] + (below + slice / 2) / 100);
  below += slice;
}

function chanceUnder(cell, mix, threshold) {
  let total = 0, lastZ = 0, lastArea = 0, chance = 0;
  for (let k = 0; k < levels.length; k++) {
    const z = (threshold - mean(cell, mix, data.levelWeights[k])) / Math.max(deviation(cell, mix, k), 1e-4);
    const position = (Math.min(Math.max(z, -6), 6) + 6) * 100, index = Math.floor(position);
    chance = 100 * (AREA[index + 1] - AREA[index]);
    const area = AREA[index] + ((position - index) * chance) / 100 + Math.max(z - 6, 0);
    const average = k && Math.abs(z - lastZ) > 1e-6 ? (area - lastArea) / (z - lastZ) : chance;
    total += (levels[k] - (k ? levels[k - 1] : 0)) * average;
    lastZ = z;
    lastArea = area;
  }
  return total + (1 - levels.at(-1)) * chance;
}

// ---- The three maps.

const signed = (value) => `${value < 0 ? "−" : "+"}${Math.abs(value).toFixed(2)}`;
const percent = (share) => (share < 0.005 ? "under 1%" : share >= 0.995 ? "over 99%" : `${Math.round(100 * share)}%`);
const VIEWS = {
  ozone: {
    value: (cell, mix) => mean(cell, mix, weightsAt(state.tau)),
    words: (value) => `${value.toFixed(1)} ppb`,
    heading: () => `Ozone in ${state.year}, at τ = ${state.tau.toFixed(2)}`,
    explanation: () => `The level that a year’s ${data.metric} stays under ${percent(state.tau)} of the time.`,
  },
  slope: {
    value: (cell) => mean(cell, SLOPE, weightsAt(state.tau)),
    words: (value) => `${signed(value)} ppb a year`,
    heading: () => `Change per year, ${period.join("–")}, at τ = ${state.tau.toFixed(2)}`,
    explanation: () => "Blue is improving and red is worsening. The year does not change this map.",
  },
  threshold: {
    value: (cell, mix) => chanceUnder(cell, mix, state.threshold),
    words: percent,
    heading: () => `Chance of staying under ${state.threshold} ppb in ${state.year}`,
    explanation: () => "Higher is better. It is not a legal finding of attainment. τ does not change this map.",
  },
};

const ZOOM = 4;
const canvas = Object.assign(byId("map"), { width: ZOOM * width, height: ZOOM * height });
const raster = Object.assign(document.createElement("canvas"), { width, height });
const onCanvas = (x, y) => [ZOOM * (x + 0.5), ZOOM * (height - y - 0.5)];
const paths = {};
for (const [name, points] of Object.entries(data.lines)) {
  paths[name] = new Path2D();
  points.forEach(([x, y], index) => {
    if (x !== null) paths[name][points[index - 1]?.[0] == null ? "moveTo" : "lineTo"](...onCanvas(x, y));
  });
}

function drawMap() {
  const { low, high, palette } = data.scales[state.view], mix = mixAt(state.year);
  const colours = palette.map((hex) => [...[1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16)), 255]);
  const image = new ImageData(width, height);
  pixels.forEach((pixel, cell) => {
    const step = Math.floor(((VIEWS[state.view].value(cell, mix) - low) / (high - low)) * colours.length);
    const flipped = (height - 1 - Math.floor(pixel / width)) * width + (pixel % width);
    image.data.set(colours[Math.min(Math.max(step, 0), colours.length - 1)], 4 * flipped);
  });
  raster.getContext("2d").putImageData(image, 0, 0);

  const pen = canvas.getContext("2d"), unit = canvas.width / (canvas.clientWidth || canvas.width);
  const dot = (x, y, radius) => (pen.beginPath(), pen.arc(...onCanvas(x, y), radius * unit, 0, 7));
  pen.reset();
  pen.save();
  pen.clip(paths.edge, "evenodd");
  pen.drawImage(raster, 0, 0, canvas.width, canvas.height);
  pen.restore();
  Object.assign(pen, { strokeStyle: "#17232e70", fillStyle: "#17232e80", lineWidth: 0.7 * unit });
  Object.values(paths).forEach((path) => pen.stroke(path));
  for (const [x, y] of data.monitors) dot(x, y, 1.5), pen.fill();
  Object.assign(pen, { strokeStyle: "#fffc", fillStyle: "#17232e", lineWidth: 2.5 * unit });
  Object.assign(pen, { font: `${11 * unit}px system-ui`, textAlign: "center", lineJoin: "round" });
  for (const { name, x, y } of data.labelled) {
    const [left, top] = onCanvas(x, y), label = [name.split(",")[0], left, top - 8 * unit];
    dot(x, y, 2), pen.stroke(), pen.fill(), pen.strokeText(...label), pen.fillText(...label);
  }
  dot(state.spot.x, state.spot.y, 7);
  Object.assign(pen, { strokeStyle: "#fff", lineWidth: 5 * unit }).stroke();
  Object.assign(pen, { strokeStyle: "#0f6b7a", lineWidth: 2.5 * unit }).stroke();
}

function drawLegend() {
  const { low, high, palette, unit, low_means, high_means, open_ended } = data.scales[state.view];
  const fill = (id, words) =>
    byId(id).replaceChildren(...words.map((textContent) => Object.assign(document.createElement("span"), { textContent })));
  fill("ends", [low_means, unit, high_means]);
  fill("ticks", [`${open_ended ? "≤" : ""}${low}`, (low + high) / 2, `${open_ended ? "≥" : ""}${high}`]);
  const stops = palette.map((colour, index) => `${colour} 0 ${(100 * (index + 1)) / palette.length}%`);
  byId("bar").style.background = `linear-gradient(90deg, ${stops})`;
}

// ---- The selected place.

function nearestCell({ x, y }) {
  const distance = (cell) => Math.hypot((pixels[cell] % width) - x, Math.floor(pixels[cell] / width) - y);
  const cell = pixels.reduce((best, _, other) => (distance(other) < distance(best) ? other : best), 0);
  return { cell, distance: distance(cell) };
}

function drawChart(id, xs, bands, cursor, rule) {
  const all = [...bands.flat(), rule], low = Math.min(...all), high = Math.max(...all);
  const across = (x) => 36 + (270 * (x - xs[0])) / (xs.at(-1) - xs[0]);
  const up = (y) => 110 - (102 * (y - low)) / (high - low || 1);
  const line = (edge) => bands.map((values, index) => `${across(xs[index])},${up(values[edge])}`);
  const label = (x, y, anchor, text) => `<text x="${x}" y="${y}" text-anchor="${anchor}">${text}</text>`;
  byId(id).innerHTML = `
    <polygon points="${[...line(1), ...line(2).reverse()].join(" ")}" fill="#0f6b7a30"/>
    <polyline points="${line(0).join(" ")}" fill="none" stroke="#0f6b7a" stroke-width="2"/>
    <path d="M36 ${up(rule)}H306" stroke="#b8431f" stroke-dasharray="4 3"/>
    <path d="M${across(cursor)} 4V112" stroke="#17232e60"/>
    ${[rule, ...[low, high].filter((y) => Math.abs(up(y) - up(rule)) > 12)].map((y) => label(31, up(y) + 4, "end", +y.toFixed(1))).join("")}
    ${[xs[0], xs.at(-1)].map((x) => label(across(x), 126, "middle", x)).join("")}`;
}

function drawPlace() {
  const { cell } = nearestCell(state.spot), mix = mixAt(state.year);
  const taus = data.tauWeights.map((_, index) => (index + 1) / 100);
  const ranged = ([value, lower, upper], show, unit) =>
    `${show(value)} ${unit}${data.hasBands ? ` (${show(lower)} to ${show(upper)})` : ""}`;
  byId("place").textContent = state.spot.name;
  byId("reading").textContent =
    `At this τ, ozone in ${state.year} is ${ranged(band(cell, mix, state.tau), (value) => value.toFixed(1), "ppb")}, ` +
    `and changes by ${ranged(band(cell, SLOPE, state.tau), signed, "ppb a year")}. ` +
    `The chance of staying under ${state.threshold} ppb is ${percent(chanceUnder(cell, mix, state.threshold))}.`;
  drawChart("curve", taus, taus.map((tau) => band(cell, mix, tau)), state.tau, state.threshold);
  const fan = data.years.map((year) => [state.tau, 0.05, 0.95].map((tau) => mean(cell, mixAt(year), weightsAt(tau))));
  drawChart("fan", data.years, fan, state.year, state.threshold);
  drawChart("slopes", taus, taus.map((tau) => band(cell, SLOPE, tau)), state.tau, 0);
}

// ---- The controls.

let isQueued = false;
function update(change) {
  Object.assign(state, change);
  if (isQueued) return;
  isQueued = true;
  requestAnimationFrame(() => {
    isQueued = false;
    const beyond = state.view !== "slope" && (state.year < period[0] || state.year > period[1]);
    byId("heading").textContent = VIEWS[state.view].heading() + (beyond ? " (extrapolated)" : "");
    byId("explanation").textContent = VIEWS[state.view].explanation();
    byId("year").previousElementSibling.textContent = state.year;
    byId("tau").previousElementSibling.textContent = state.tau.toFixed(2);
    for (const button of buttons) button.ariaPressed = button.value === state.view;
    drawMap(), drawLegend(), drawPlace();
  });
}

function pointer({ offsetX, offsetY }) {
  const cell = width / canvas.clientWidth;
  return { x: offsetX * cell - 0.5, y: height - 0.5 - offsetY * cell };
}

const buttons = document.querySelectorAll("button");
for (const button of buttons) button.onclick = () => update({ view: button.value });
Object.assign(byId("year"), { min: data.years[0], max: data.years[1] });
for (const name of ["year", "tau", "threshold"]) {
  const input = Object.assign(byId(name), { value: state[name] });
  input.oninput = () => input.value && input.checkValidity() && update({ [name]: input.valueAsNumber });
}
const places = data.places.toSorted((a, b) => a.name.localeCompare(b.name));
byId("places").append(...places.map(({ name }, index) => new Option(name, index)));
byId("places").onchange = ({ target }) => target.value && update({ spot: places[target.value] });
canvas.onclick = (event) => {
  const at = pointer(event), near = places.find(({ x, y }) => Math.hypot(x - at.x, y - at.y) < 3);
  byId("places").value = near ? places.indexOf(near) : "";
  if (nearestCell(at).distance < 1) update({ spot: near ?? { ...at, name: "Selected point" } });
};
canvas.onmousemove = (event) => {
  const { x, y } = pointer(event), cell = pixels.indexOf(Math.round(y) * width + Math.round(x));
  const view = VIEWS[state.view];
  byId("hover").textContent = cell < 0 ? "" : view.words(view.value(cell, mixAt(state.year)));
};
update({});
