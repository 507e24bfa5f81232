const ROWS_AT_ONCE = 100;

export function render({ model }) {
  const root = make("div", { className: "listing" });
  root.innerHTML = `
    <div class="buttons">
      <div class="segments" role="group" aria-label="Table">
        <button value="regions">Regions</button><button value="monitors">Monitors</button>
      </div>
      <input type="search" aria-label="Filter the table" placeholder="Filter by name">
      <span class="hint count" role="status"></span>
    </div>
    <p class="hint note"></p>
    <div class="scroller">
      <table><thead><tr></tr></thead><tbody></tbody></table>
      <button class="button more" hidden>Show more</button>
    </div>`;
  const part = (selector) => root.querySelector(selector);
  const kinds = root.querySelectorAll(".segments button");
  let [sortBy, direction, most] = [null, 1, ROWS_AT_ONCE];

  function compare(a, b) {
    const [x, y] = [a.cells[sortBy][2], b.cells[sortBy][2]];
    // Blanks go last, whichever way the column is sorted.
    if (x == null || y == null) return (x == null) - (y == null);
    return direction * (sortBy === 0 ? x.localeCompare(y) : x - y);
  }

  function rowOf({ id, cells: [[name, kind], ...numbers] }) {
    const lesser = (text) => make("span", { className: "hint" }, text);
    return make(
      "tr",
      { onclick: () => model.send_msg({ kind: model.content.kind, id }) },
      make("th", { scope: "row" }, make("button", { title: "Show on the map" }, name), lesser(kind)),
      ...numbers.map(([text, range]) => make("td", {}, text, lesser(range))),
    );
  }

  function drawRows() {
    const wanted = part("input").value.trim().toLowerCase();
    const rows = model.content.rows.filter(({ cells }) => cells[0].join(" ").toLowerCase().includes(wanted));
    if (sortBy !== null) rows.sort(compare);
    part("tbody").replaceChildren(...rows.slice(0, most).map(rowOf));
    part(".more").hidden = rows.length <= most;
    part(".count").textContent = `${rows.length} of ${model.content.rows.length}`;
    [...part("thead tr").children].forEach((heading, index) => {
      heading.ariaSort = index !== sortBy ? null : direction > 0 ? "ascending" : "descending";
    });
  }

  function draw() {
    if (!model.content) return;
    const { columns, note } = model.content;
    if (sortBy >= columns.length) sortBy = null;
    const headings = columns.map((label, index) => {
      const onclick = () => {
        [sortBy, direction] = [index, index === sortBy ? -direction : 1];
        drawRows();
      };
      return make("th", { scope: "col" }, make("button", { onclick }, label));
    });
    part("thead tr").replaceChildren(...headings);
    part(".note").textContent = note;
    drawRows();
  }

  function drawStatus() {
    for (const button of kinds) button.ariaPressed = button.value === model.kind;
    part("table").ariaBusy = model.idle;
  }

  for (const button of kinds) button.onclick = () => ((part("input").value = ""), (model.kind = button.value));
  part("input").oninput = () => model.content && drawRows();
  part(".more").onclick = () => ((most += 5 * ROWS_AT_ONCE), drawRows());
  model.on("content", draw);
  model.on(["kind", "idle"], drawStatus);
  draw();
  drawStatus();
  return root;
}
