export function render({ model }) {
  const root = make("div", { className: "finder" });
  root.innerHTML = `
    <div class="buttons">
      <input type="search" role="combobox" aria-controls="matches" aria-autocomplete="list" autocomplete="off">
      <button class="button" title="Keep up to four places on the charts">Pin</button>
    </div>
    <ul id="matches" role="listbox" aria-label="Matches" hidden></ul>
    <ul class="pins" aria-label="Pinned places"></ul>`;
  const [input, pin, list, pins] = root.querySelectorAll("input, button, ul");
  input.ariaLabel = input.placeholder = model.label;
  let active = 0;

  function choose(index) {
    model.send_msg({ do: "show", text: input.value, index });
    input.value = "";
    drawMatches();
  }

  function drawMatches() {
    const isCurrent = input.value.trim() && model.found?.text === input.value;
    const options = (isCurrent ? model.found.matches : []).map(([name, kind], index) =>
      make(
        "li",
        {
          id: `match-${index}`,
          role: "option",
          ariaSelected: index === active,
          // A click would come after the box has lost focus and closed.
          onmousedown: (event) => (event.preventDefault(), choose(index)),
        },
        name,
        make("span", { className: "hint" }, kind),
      ),
    );
    list.replaceChildren(...options);
    if (!options.length) list.append(make("li", { className: "hint" }, "Nothing of that name on this map. Try a larger town, or click the map."));
    list.hidden = !isCurrent || !input.matches(":focus");
    input.ariaExpanded = !list.hidden;
    input.setAttribute("aria-activedescendant", options[active]?.id ?? "");
  }

  function drawPins() {
    pin.textContent = model.pinned < 0 ? "Pin" : "Unpin";
    // Rows are reused, so that focus stays put while their numbers change.
    while (pins.children.length > model.pins.length) pins.lastChild.remove();
    model.pins.forEach(([name, numbers], index) => {
      const row = pins.children[index] ?? pins.appendChild(pinRow(index));
      const [show, remove] = row.children;
      show.replaceChildren(make("b", {}, `${index + 1}. ${name}`), " ", make("span", { className: "hint" }, numbers));
      remove.ariaLabel = `Unpin ${name}`;
    });
  }

  function pinRow(index) {
    const show = make("button", { onclick: () => model.send_msg({ do: "show", index }) });
    const remove = make("button", {}, "×");
    remove.onclick = () => (model.send_msg({ do: "unpin", index }), pin.focus());
    return make("li", { style: `--pin: var(--pin-${index})` }, show, remove);
  }

  input.oninput = () => {
    active = 0;
    model.text = input.value;
    if (!input.value || model.found?.text === input.value) drawMatches();
  };
  input.onkeydown = (event) => {
    const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const count = model.found?.matches.length;
    if (move && count) {
      event.preventDefault();
      active = (active + move + count) % count;
      drawMatches();
    }
    const isHopeless = model.found?.text === input.value && !count;
    if (event.key === "Enter" && !isHopeless) choose(active);
  };
  input.onfocus = input.onblur = drawMatches;
  pin.onclick = () => model.send_msg({ do: "pin" });
  model.on("found", drawMatches);
  model.on(["pins", "pinned"], drawPins);
  drawMatches();
  drawPins();
  return root;
}
