import { make, save } from "./dom.js";

const ROWS_AT_ONCE = 100;

export function render({ model }) {
  const root = make("div", { className: "listing" });
  root.innerHTML = `
    <div class="buttons">
      <div class="segments" role="group" aria-label="Table"></div>
      <input type="search" aria-label="Filter the table" placeholder="Filter by name">
      <span class="hint count" role="status"></span>
      <button class="button download">Download CSV</button>
    </div>
    <p class="hint note"></p>
    <div class="scroller" tabindex="0" role="group" aria-label="Rows">
      <table><thead><tr></tr></thead><tbody></tbody></table>
      <button class="button more" hidden>Show more</button>
    </div>`;
  const part = (selector) => root.querySelector(selector);
  let [sortBy, direction, most] = [null, 1, ROWS_AT_ONCE];
  let rankBy = 0; // Among the ranked columns, which follow the name.
  let drawnKind;

  function compare(a, b) {
    if (a.last !== b.last) return a.last - b.last;
    const [x, y] = [a.cells[sortBy][2], b.cells[sortBy][2]];
    // Blanks go last, whichever way the column is sorted.
    if (x == null || y == null) return (x == null) - (y == null);
    return direction * (sortBy === 0 ? x.localeCompare(y) : x - y);
  }

  function rowOf({ id, cells: [[name, kind], ...others], ranks }) {
    const numbers = ranks ? [ranks[rankBy], ...others] : others;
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
    if (model.content.ranked) part("thead .rank").textContent = model.content.ranked[rankBy];
    root.querySelectorAll("thead th:not(.rank)").forEach((heading, index) => {
      heading.ariaSort = index !== sortBy ? null : direction > 0 ? "ascending" : "descending";
    });
  }

  function draw() {
    if (!model.content) return;
    const { kind, columns, ranked, note } = model.content;
    if (kind !== drawnKind && ranked) [sortBy, direction, rankBy] = [1, -1, 0];
    else if (kind !== drawnKind || sortBy >= columns.length) sortBy = null;
    if (kind !== drawnKind) [drawnKind, most] = [kind, ROWS_AT_ONCE];
    const headings = columns.map((label, index) => {
      const onclick = () => {
        const isRanked = Boolean(ranked?.[index - 1]);
        [sortBy, direction] = [index, index === sortBy ? -direction : isRanked ? -1 : 1];
        if (isRanked) rankBy = index - 1;
        drawRows();
      };
      return make("th", { scope: "col" }, make("button", { onclick }, label));
    });
    if (ranked) headings.splice(1, 0, make("th", { scope: "col", className: "rank" }));
    part("thead tr").replaceChildren(...headings);
    part(".note").textContent = note;
    drawRows();
  }

  function drawStatus() {
    for (const button of part(".segments").children) button.ariaPressed = button.value === model.kind;
    part("table").ariaBusy = model.idle;
    part(".download").disabled = model.idle || !model.content?.rows.length;
  }

  function drawKinds() {
    const choose = (kind) => ((part("input").value = ""), (model.kind = kind));
    const button = ([value, label]) => make("button", { value, onclick: () => choose(value) }, label);
    part(".segments").replaceChildren(...model.kinds.map(button));
    drawStatus();
  }

  part(".download").onclick = () => model.send_msg({ kind: model.content.kind });
  model.on("msg:custom", ({ name, text }) => {
    // The mark tells Excel that the names are UTF-8.
    save(name, ["\ufeff", text], "text/csv");
  });
  part("input").oninput = () => model.content && drawRows();
  part(".more").onclick = () => ((most += 5 * ROWS_AT_ONCE), drawRows());
  model.on("content", draw);
  model.on(["kind", "idle", "content"], drawStatus);
  model.on("kinds", drawKinds);
  draw();
  drawKinds();
  return root;
}
