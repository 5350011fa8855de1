// Works the report as a reader would, through its elements and events, and leaves an answer in the page.

const one = (selector) => document.querySelector(selector);
const every = (selector) => [...document.querySelectorAll(selector)];

/** @returns {string[]} the functions in the table */
const names = () => every("#rows tr").map((row) => row.firstChild.textContent);

/** @returns {string[]} the functions that a search for this text finds */
function type(text) {
  one("#search").value = text;
  one("#search").dispatchEvent(new Event("input"));
  return names();
}

/** @returns {boolean} whether a click on the function's row showed it */
function open(name) {
  every("#rows tr")[names().indexOf(name)].click();
  return one("#detail h2").textContent.startsWith(`${name}(`);
}

/** @returns {number} how many of the legend's colours are painted in the call graph */
function colours() {
  const { width, height } = one("#graph");
  const pixels = one("#graph").getContext("2d").getImageData(0, 0, width, height).data;
  const painted = new Set();
  for (let at = 0; at < pixels.length; at += 4) painted.add(`rgb(${pixels.slice(at, at + 3).join(", ")})`);
  return every("#legend button").filter((button) => painted.has(getComputedStyle(button).backgroundColor)).length;
}

async function visit(script) {
  document.body.dataset.answer = encodeURIComponent(JSON.stringify(await script()));
  console.log("visited");
}
