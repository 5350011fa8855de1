// The panel for one function: its bounds, claims, neighbours, plot, source and equations.

/**
 * @param {object} fn
 * @param {(fn: object) => void} choose
 */
function showDetail(fn, choose) {
  const MOST_NEIGHBOURS = 60;
  const fact = (name, ...value) => [element("dt", {}, name), element("dd", {}, value)];
  const range = (measure, { lower, upper }) =>
    code(lower === upper ? `${measure} = ${upper}` : [lower, measure, upper].filter(Boolean).join(" <= "));
  const neighbours = (name, others) => others.length > 0 && fact(name, element("div", { class: "chips" },
    others.slice(0, MOST_NEIGHBOURS).map((other) => chip(other.growth, other.name, () => choose(other))),
    others.length > MOST_NEIGHBOURS && `and ${others.length - MOST_NEIGHBOURS} more`));
  const claim = ({ verdict, text, counterexample }) =>
    fact("Claim", code(text), " ", element("strong", { class: verdict }, verdict), counterexample && [" by ", code(counterexample)]);
  const { upper, lower, reason, conditional, expected, growth, because, assumes } = fn.cost;
  const numbers = fn.source.split("\n").map((_, offset) => fn.first_line + offset).join("\n");

  const marked = new Set([fn.reason_line, ...because.filter(({ file }) => file === fn.file).map(({ line }) => line)]);
  const source = fn.source.split(/(?<=\n)/).map((text, offset) => (marked.has(fn.first_line + offset) ? element("mark", {}, text) : text));
  const panel = document.getElementById("detail");
  panel.replaceChildren(element("div", {},
    element("h2", {}, `${fn.display_name}(${fn.parameters.join(", ")}) `, chip(fn.growth, growth ?? fn.growth.name)),
    element("p", { class: "quiet" }, `${fn.file}:${fn.line}`, fn.ends && " · every run ends", fn.never_returns && " · never returns"),
    element("dl", {},
      upper ? fact("Cost", code(`cost <= ${upper}`)) : fact("No bound", prose(reason), fn.reason_line && ` (line ${fn.reason_line})`),
      lower && lower !== "0" && fact(upper ? "" : "Cost", code(`cost >= ${lower}`)),
      expected && fact("On average", code(`cost <= ${expected}`)),
      conditional.map((bound) => fact("Cost", code(`cost <= ${bound.upper}`), " if ", code(bound.condition))),
      because.map(({ file, line, text }, position) =>
        fact(position ? "" : "Because", prose(text), element("span", { class: "quiet" }, ` ${file}:${line}`))),
      assumes.map((assumption) => fact("Assumes", assumption)),
      fn.result.filter((bounds) => bounds.lower || bounds.upper).map((bounds) => fact("Result", range(bounds.measure, bounds))),
      fn.claims.map(claim),
      neighbours("Calls", fn.callees),
      neighbours("Called by", fn.callers)),
    !fn.is_translated && element("h3", {}, "Bound and measured runs"),
    fn.measured.runs.length > 0
      ? plot(fn.measured)
      : !fn.is_translated && element("p", { class: "quiet" }, "It was not run: it is private, it meets an error, no random input met its requires, or time ran out."),
    element("h3", {}, "Source"),
    element("div", { class: "listing" }, element("pre", { class: "quiet" }, numbers), element("pre", { id: "source" }, source)),
    fn.equations && [element("h3", {}, "Equations"), element("pre", { id: "equations" }, fn.equations)]));
  panel.scrollTop = 0;
}
