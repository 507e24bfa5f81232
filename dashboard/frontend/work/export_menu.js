export function render({ model }) {
  const item = (label, message) => make("button", { onclick: () => model.send_msg(message) }, label);
  const items = [
    ...model.labels.map((label, index) => item(label, { do: "export", index })),
    item("Posterior file (NetCDF)", { do: "posterior" }),
  ];
  const note = make("p", { className: "caution" }, "Two maps are being compared. An export holds only the first.");
  const list = make("div", { popover: "auto", role: "group", ariaLabel: "Files to export" });
  list.append(note, ...items, workBox(model));
  const button = make("button", { popoverTargetElement: list });

  list.addEventListener("beforetoggle", () => {
    const { bottom, right } = button.getBoundingClientRect();
    list.style.setProperty("--top", `${bottom + 6}px`);
    list.style.setProperty("--right", `${right}px`);
  });
  list.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const shown = items.filter((each) => !each.hidden);
    shown.at((shown.indexOf(event.target) + step) % shown.length).focus();
  });
  items[0].autofocus = true;

  function draw() {
    model.labels.forEach((label, index) => Object.assign(items[index], { textContent: label, hidden: !label }));
    note.hidden = !model.comparing;
    button.textContent = model.status.stage ? "Exporting…" : "Export";
  }

  model.on(["labels", "comparing", "status"], draw);
  model.on("error", () => model.error && list.showPopover());
  receiveFiles(model, () => list.hidePopover());
  draw();
  return make("div", {}, button, list);
}
