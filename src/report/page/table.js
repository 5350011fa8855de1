// The table of bounds. Rows are made as they are scrolled to, so its cost does not grow with the project.

/**
 * @param {(fn: object) => void} choose
 * @returns {{refresh: () => void, mark: (fn: object) => void, first: () => object|undefined}}
 */
function createTable(choose) {
  const BATCH = 200;
  const [scroller, rows, header] = ["scroller", "rows", "columns"].map((id) => document.getElementById(id));
  const collator = new Intl.Collator("en", { numeric: true });
  const byClass = (a, b) => Math.sign(a.growth.order - b.growth.order) || 0;
  const columns = [
    ["Function", (a, b) => collator.compare(a.name, b.name)],
    ["Growth", byClass],
    ["Cost is at most", (a, b) => byClass(a, b) || collator.compare(a.cost.upper ?? "", b.cost.upper ?? "")],
    ["Place", (a, b) => a.position - b.position],
  ];
  let [sorted, shown, chosen] = [functions, [], null];

  function row(fn) {
    const bound = fn.cost.upper ? element("code", {}, fn.cost.upper) : element("span", { class: "quiet" }, fn.cost.reason);
    const place = `${fn.file}:${fn.line}`;
    const keydown = (event) => {
      const next = { ArrowDown: event.target.nextSibling, ArrowUp: event.target.previousSibling, Enter: event.target };
      if (!next[event.key]) return;
      event.preventDefault();
      next[event.key].focus();
      next[event.key].click();
    };
    return element("tr", { tabindex: 0, "aria-current": fn === chosen, click: () => choose(fn), keydown },
      element("td", { title: fn.name }, element("code", {}, fn.display_name)),
      element("td", { title: fn.cost.growth ?? "" }, chip(fn.growth, fn.cost.growth ?? fn.growth.name)),
      element("td", { title: bound.textContent }, bound),
      element("td", { title: place }, place.replace(/^.*[\\/]/s, "")));
  }

  function extend() {
    rows.append(...shown.slice(rows.children.length, rows.children.length + BATCH).map(row));
  }

  function refresh() {
    shown = sorted.filter((fn) => fn.matches);
    rows.replaceChildren();
    scroller.scrollTop = 0;
    extend();
    document.getElementById("count").textContent =
      `${shown.length.toLocaleString("en")} of ${counted(functions.length, "function")}`;
  }

  function sortBy(column) {
    const cell = header.children[column];
    const sign = cell.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of header.children) other.removeAttribute("aria-sort");
    cell.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    sorted = [...functions].sort((a, b) => sign * columns[column][1](a, b));
    refresh();
  }

  function mark(fn) {
    chosen = fn;
    [...rows.children].forEach((made, position) => made.setAttribute("aria-current", shown[position] === fn));
    rows.children[shown.indexOf(fn)]?.scrollIntoView({ block: "nearest" });
  }

  header.append(...columns.map(([title], column) =>
    element("th", { scope: "col" }, element("button", { click: () => sortBy(column) }, title))));
  scroller.addEventListener("scroll", () => {
    if (scroller.scrollTop + 2 * scroller.clientHeight >= scroller.scrollHeight) extend();
  });
  // The dearest functions come first.
  header.children[1].setAttribute("aria-sort", "ascending");
  sortBy(1);
  return { refresh, mark, first: () => shown[0] };
}
