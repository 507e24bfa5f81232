import { make } from "./dom.js";

export function render({ model }) {
  const select = make("select", { ariaLabel: model.label });

  function list() {
    select.replaceChildren();
    let group;
    for (const [value, label, heading] of model.options) {
      if (heading && heading !== group?.label) {
        group = make("optgroup", { label: heading });
        select.append(group);
      }
      (heading ? group : select).append(new Option(label, value));
    }
    select.value = model.value;
  }

  select.addEventListener("change", () => (model.value = select.value));
  model.on("value", () => (select.value = model.value));
  model.on("options", list);
  list();
  return select;
}
