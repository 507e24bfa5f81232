export function render({ model }) {
  const root = Object.assign(document.createElement("div"), {
    className: "segments",
    role: "group",
    ariaLabel: model.label,
  });
  for (const [value, textContent] of model.options) {
    const onclick = () => (model.value = value);
    root.append(Object.assign(document.createElement("button"), { value, textContent, onclick }));
  }

  function draw() {
    for (const button of root.children) button.ariaPressed = button.value === model.value;
  }

  model.on("value", draw);
  draw();
  return root;
}
