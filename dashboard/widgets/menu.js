export function render({ model }) {
  const select = Object.assign(document.createElement("select"), { ariaLabel: model.label });

  function draw() {
    select.replaceChildren(...model.options.map(([value, label]) => new Option(label, value)));
    select.value = model.value;
  }

  select.addEventListener("change", () => (model.value = select.value));
  model.on(["value", "options"], draw);
  draw();
  return select;
}
