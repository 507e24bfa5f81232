export function render({ model }) {
  const group = Object.assign(document.createElement("div"), {
    className: "segments",
    role: "group",
    ariaLabel: model.label,
  });
  for (const [value, textContent] of model.options) {
    const onclick = () => (model.value = value);
    group.append(Object.assign(document.createElement("button"), { value, textContent, onclick }));
  }
  const hint = Object.assign(document.createElement("div"), { className: "hint" });
  const root = Object.assign(document.createElement("div"), { className: "switch" });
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
