// The plot of a function's bound against the cost of its measured runs.

/**
 * An axis from 0 to a round number that covers `most`, drawn between two coordinates.
 * @returns {{ticks: number[], at: (value: number) => number}}
 */
function axis(most, from, to) {
  const power = 10 ** Math.floor(Math.log10(Math.max(most, 5) / 5));
  const step = [1, 2, 5, 10].map((multiple) => multiple * power).find((size) => size * 5 >= most);
  const steps = Math.max(1, Math.ceil(most / step));
  return {
    ticks: Array.from({ length: steps + 1 }, (_, position) => position * step),
    at: (value) => from + (to - from) * (value / step / steps),
  };
}

/** @returns {string} */
function shortNumber(value) {
  return Math.abs(value) < 1e6 ? value.toLocaleString("en") : value.toExponential(1).replace("+", "");
}

/**
 * @param {{axis: string[], runs: Array<[number, number, ?number, string]>}} measured
 * @returns {Element}
 */
function plot({ axis: sizes, runs }) {
  const [width, height, left, right, top, bottom] = [600, 220, 58, 588, 10, 182];
  const bounds = new Map();
  for (const [size, , bound] of runs) if (bound !== null) bounds.set(size, Math.max(bound, bounds.get(size) ?? 0));
  const x = axis(Math.max(...runs.map(([size]) => size)), left, right);
  const y = axis(Math.min(1e300, Math.max(...runs.map(([, cost]) => cost), ...bounds.values())), bottom, top);
  const line = [...bounds].sort(([a], [b]) => a - b).map(([size, bound]) => `${x.at(size)},${y.at(bound)}`);
  const label = (atX, atY, anchor, text) => element("svg:text", { x: atX, y: atY, "text-anchor": anchor }, text);
  const title = sizes.length > 1 ? `the largest of ${sizes.join(", ")}` : (sizes[0] ?? "no input");
  const drawing = element("svg:svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": `Cost against ${title}` },
    y.ticks.map((tick) => [
      element("svg:line", { class: "grid", x1: left, x2: right, y1: y.at(tick), y2: y.at(tick) }),
      label(left - 8, y.at(tick) + 4, "end", shortNumber(tick)),
    ]),
    x.ticks.map((tick) => label(x.at(tick), bottom + 17, "middle", shortNumber(tick))),
    label((left + right) / 2, height - 4, "middle", title),
    // A bound at one size only is drawn as a short dash.
    line.length > 0 && element("svg:path", { class: "bound", d: `M${line.join("L")}${line.length > 1 ? "" : "m-8,0h16"}` }),
    runs.map(([size, cost, bound, ending]) =>
      element("svg:circle", { class: ending, cx: x.at(size), cy: y.at(cost), r: 3.2 },
        element("svg:title", {}, `size ${size}: cost ${cost}${bound === null ? "" : `, bound ${bound}`}`))));
  const ended = (wanted) => runs.some(([, , , ending]) => ending === wanted);
  const caption = element("figcaption", {},
    "Dots are the cost of runs on random inputs. ",
    line.length > 0 && "The line is the bound, at its highest among the inputs of each size. ",
    ended("stopped") && "Rings are runs that were stopped before they returned. ",
    ended("above") && element("strong", { class: "error" }, "A run cost more than its bound. This is a bug in impadt."));
  return element("figure", {}, drawing, caption);
}
