import { make } from "../widgets/dom.js";

export function render({ model }) {
  const root = make("div", {
    className: "options",
    role: "group",
    ariaLabel: "Map options",
  });
  root.innerHTML = `
    <span><select name="by" aria-label="Show by"></select></span>
    <label><input name="doubt" type="checkbox">Mark what is unsure</label>
    <label><input name="aqi" type="checkbox">AQI colours</label>
    <span><label for="compare">Compare with</label><select id="compare" name="compare"></select></span>
    <span><select name="other_year" aria-label="Second year"></select></span>
    <span><select name="other_tau" aria-label="Second quantile"></select></span>
    <span><select name="other_dataset" aria-label="Second fit"></select></span>
    <label><input name="difference" type="checkbox">Difference</label>`;
  const inputs = root.querySelectorAll("[name]");

  function draw() {
    for (const input of inputs) {
      const control = model.inputs[input.name];
      input.parentElement.hidden = !control;
      if (control?.choices) {
        input.replaceChildren(...control.choices.map(([value, label]) => new Option(label, value)));
        input.value = control.value;
      } else if (control) {
        Object.assign(input, { checked: control.value && !control.off, disabled: !!control.off });
        input.parentElement.title = control.off;
      }
    }
  }

  root.addEventListener("change", ({ target: { name, checked, selectedIndex } }) => {
    const { choices } = model.inputs[name];
    model.send_msg([name, choices ? choices[selectedIndex][0] : checked]);
  });
  model.on("inputs", draw);
  draw();
  return root;
}
