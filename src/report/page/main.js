// Joins the views: the search and the legend filter them, and the address holds the chosen function.

const search = document.getElementById("search");
const table = createTable(choose);
const graph = createGraph(choose);
let [onlyClass, current] = [null, null];

function show(fn) {
  current = fn;
  table.mark(fn);
  graph.mark(fn);
  showDetail(fn, choose);
}

function choose(fn) {
  show(fn);
  graph.reveal(fn);
  location.hash = fn.name;
}

/** @returns {object|undefined} */
function addressed() {
  try {
    return byName.get(decodeURIComponent(location.hash.slice(1)));
  } catch {
    return undefined;
  }
}

function filter() {
  const words = search.value.toLowerCase().split(/\s+/);
  for (const fn of functions) {
    fn.matches = (onlyClass ?? fn.growth) === fn.growth && words.every((word) => fn.searched.includes(word));
  }
  table.refresh();
  graph.refresh();
}

function showHeader() {
  const proved = report.claims.filter((claim) => claim.verdict === "proved").length;
  const bounded = functions.filter((fn) => fn.cost.upper).length;
  document.getElementById("overview").textContent = [
    `${bounded.toLocaleString("en")} of ${counted(functions.length, "function")} bounded`,
    report.claims.length > 0 && `${proved} of ${counted(report.claims.length, "claim")} proved`,
    `cost is ${report.cost_model}`,
  ].filter(Boolean).join(" · ");
  const ordered = [...classes.values()].sort((a, b) => a.order - b.order);
  const buttons = ordered.map((growth) => chip(growth, `${growth.name} × ${growth.count}`, () => {
    onlyClass = onlyClass === growth ? null : growth;
    buttons.forEach((button, position) => button.setAttribute("aria-pressed", ordered[position] === onlyClass));
    filter();
  }));
  document.getElementById("legend").append(...buttons);
}

function showDiagnostics() {
  const [panel, all] = [document.getElementById("diagnostics"), report.diagnostics];
  const errors = all.filter((found) => found.severity === "error").length;
  const line = ({ file, line, column, severity, message }) => `${file}:${line}:${column}: ${severity}: ${message}`;
  panel.hidden = all.length === 0;
  panel.append(
    element("summary", { class: errors ? "error" : "" }, `${counted(errors, "error")} and ${counted(all.length - errors, "warning")}`),
    element("pre", {}, all.map(line).join("\n")));
}

function showCauses() {
  const MOST_ORIGINS = 5;
  const [panel, all] = [document.getElementById("causes"), report.causes];
  const origin = ({ function: name, file, line, reason, count }) => element("li", {},
    byName.has(name) && chip(byName.get(name).growth, name, () => choose(byName.get(name))),
    count > 1 && ` and ${count - 1} more through it`, ": ", prose(reason), element("span", { class: "quiet" }, ` ${file}:${line}`));
  panel.hidden = all.length === 0;
  panel.append(
    element("summary", {}, "Why bounds are missing: ", all.slice(0, 3).map(({ count, title }) => [prose(title), ` (${count}); `]), "…"),
    ...all.map(({ count, title, remedy, origins }) => element("div", {},
      element("p", {}, element("strong", {}, `${counted(count, "function")}: `, prose(title), ". "), "To mend it, ", prose(remedy), "."),
      element("ul", {}, origins.slice(0, MOST_ORIGINS).map(origin)))));
}

search.addEventListener("input", filter);
search.addEventListener("keydown", (event) => {
  const best = byName.get(search.value.trim()) ?? table.first();
  if (event.key === "Enter" && best) choose(best);
});
addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target === search) return;
  event.preventDefault();
  search.focus();
});
addEventListener("hashchange", () => addressed() && addressed() !== current && choose(addressed()));

showHeader();
showDiagnostics();
showCauses();
if (addressed()) choose(addressed());
else if (table.first()) show(table.first());
else document.getElementById("detail").append("The project has no functions.");
