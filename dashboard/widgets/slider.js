export function render({ model }) {
  const root = Object.assign(document.createElement("div"), { className: "control" });
  root.innerHTML = `
    <div class="row"><label for="input"></label><output aria-hidden="true"></output></div>
    <input id="input" type="range" aria-describedby="hint">
    <div id="hint" class="hint"></div>`;
  const input = root.querySelector("input");

  function draw() {
    Object.assign(input, { min: model.start, max: model.end, step: model.step, value: model.value });
    const share = (model.value - model.start) / (model.end - model.start);
    input.style.setProperty("--filled", `${100 * share}%`);
    root.querySelector("label").textContent = model.label;
    root.querySelector("output").textContent = model.value.toFixed(model.decimals);
    root.querySelector(".hint").textContent = model.hint;
    root.classList.toggle("idle", model.idle);
  }

  input.addEventListener("input", () => (model.value = input.valueAsNumber));
  model.on(["value", "start", "end", "hint", "idle"], draw);
  draw();
  return root;
}
