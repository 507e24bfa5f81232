import { make } from "./dom.js";

export function render({ model }) {
  const group = make("div", {
    className: "segments",
    role: "group",
    ariaLabel: model.label,
  });
  for (const [value, textContent] of model.options) {
    const onclick = () => (model.value = value);
    group.append(make("button", { value, textContent, onclick }));
  }
  const hint = make("div", { className: "hint" });
  const root = make("div", { className: "switch" });
  root.append(group, hint);

  function draw() {
    for (const button of group.children) {
      button.ariaPressed = button.value === model.value;
      button.disabled = model.idle;
    }
    hint.textContent = model.hint;
  }

  model.on(["value", "hint", "idle"], draw);
  draw();
  return root;
}
