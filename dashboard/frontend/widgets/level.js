import { make } from "./dom.js";

export function render({ model }) {
  const root = make("div", { className: "control" });
  root.innerHTML = `
    <div class="row"><label for="input"></label></div>
    <div class="level">
      <div class="segments"></div>
      <input id="input" type="number" step="any" required aria-describedby="hint">
    </div>
    <div id="hint" class="hint"></div>`;
  const input = root.querySelector("input");
  const buttons = model.presets.map((value) =>
    make("button", {
      value,
      textContent: value,
      onclick: () => (model.value = value),
    }),
  );
  root.querySelector(".segments").append(...buttons);

  function draw() {
    Object.assign(input, { min: model.start, max: model.end, value: model.value });
    for (const button of buttons) button.ariaPressed = Number(button.value) === model.value;
    root.querySelector("label").textContent = model.label;
    root.querySelector(".hint").textContent = model.hint;
    root.classList.toggle("idle", model.idle);
  }

  input.addEventListener("change", () => {
    if (input.reportValidity()) model.value = input.valueAsNumber;
  });
  // A refused entry must not stay beside a map of some other level.
  input.addEventListener("blur", draw);
  model.on(["value", "hint", "idle"], draw);
  draw();
  return root;
}
