// The report's data, with what the views need of it, and the one way in which elements are made.

const report = JSON.parse(document.getElementById("data").textContent);
const functions = report.functions;
const byName = new Map(functions.map((fn) => [fn.name, fn]));

const NO_BOUND = "no bound";

/**
 * Orders growth classes, and colours them.
 * @param {string} name such as `O(n^2 log n)`
 * @returns {{name: string, order: number, colour: string, count: number}}
 */
function growthClass(name) {
  const degree = Number(/^O\(n\^(\d+)/.exec(name)?.[1] ?? (name.startsWith("O(n") ? 1 : 0));
  const polynomial = degree + (name.includes("log") ? 0.5 : 0);
  // In a crate, many functions lack a bound, and they would hide the steepest.
  const unbounded = report.causes.length > 0 ? -1 : Infinity;
  const order = name === NO_BOUND ? unbounded : polynomial + (/\^[nO]/.test(name) ? 1e6 : 0);
  const scale = [[0, "#cfe0f7"], [0.5, "#a5d8f0"], [1, "#a9e2c4"], [1.5, "#dbe88f"], [2.5, "#fdd070"], [1e5, "#fba467"]];
  const colour = name === NO_BOUND ? "#bfc3cb" : (scale.find(([most]) => order <= most)?.[1] ?? "#f58383");
  return { name, order, colour, count: 0 };
}

const classes = new Map();
for (const [position, fn] of functions.entries()) {
  const name = fn.cost.class ?? NO_BOUND;
  if (!classes.has(name)) classes.set(name, growthClass(name));
  Object.assign(fn, { position, growth: classes.get(name), callers: [], claims: [], matches: true });
  fn.callees = fn.calls.flatMap((callee) => byName.get(callee) ?? []);
  fn.searched = [fn.name, fn.display_name, fn.file, name, fn.cost.growth ?? "", fn.cost.upper ?? ""].join("\n").toLowerCase();
  fn.growth.count += 1;
}
for (const fn of functions) fn.callees.forEach((callee) => callee.callers.push(fn));
for (const claim of report.claims) byName.get(claim.function)?.claims.push(claim);

/**
 * Strings among the children become text nodes, so nothing from the sources is ever read as markup.
 * @param {string} tag with the prefix `svg:` for a drawing's elements
 * @param {Object<string, string|number|Function>} attributes of which the functions are listeners
 * @param {...(Node|string|Array|null)} children
 * @returns {Element}
 */
function element(tag, attributes, ...children) {
  const made = tag.startsWith("svg:")
    ? document.createElementNS("http://www.w3.org/2000/svg", tag.slice(4))
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") made.addEventListener(name, value);
    else made.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) if (child) made.append(child);
  return made;
}

/** A label in the colour of a growth class. It is a button if it has a `click`. */
function chip(growth, text, click) {
  const attributes = { class: "chip", style: `background: ${growth.colour}`, title: growth.name };
  return click ? element("button", { ...attributes, click }, text) : element("span", attributes, text);
}

/** @returns {string} such as `1,200 functions` */
function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** @returns {Element} */
function code(text) {
  return element("code", {}, text);
}

/** @returns {Array<Element|string>} a message, in which backticks mark code */
function prose(text) {
  return text.split("`").map((part, position) => (position % 2 ? code(part) : part));
}
