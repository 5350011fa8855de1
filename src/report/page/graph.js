// The call graph, on a canvas: callers to the left of their callees, coloured by growth class.

const NODE = { width: 124, height: 22, across: 180, down: 32 };

/**
 * Gives each function an `x` and a `y`. Each rank has a column, or several if it is large; in a deep graph, ranks share.
 * @returns {{width: number, height: number}}
 */
function layOut() {
  const ranks = new Map();
  for (const fn of functions) ranks.set(fn.rank, ranks.get(fn.rank) ?? []).get(fn.rank).push(fn);
  const tallest = Math.max(12, Math.ceil(Math.sqrt(functions.length * 2.5)));
  const columns = [];
  for (const [, members] of [...ranks].sort(([a], [b]) => b - a)) {
    // Near the mean height of its callers, a function's arrows cross few others.
    for (const fn of members) {
      const placed = fn.callers.filter((caller) => caller.y !== undefined);
      fn.pull = placed.length ? placed.reduce((sum, caller) => sum + caller.y, 0) / placed.length : Number.MAX_VALUE;
    }
    members.sort((a, b) => a.pull - b.pull);
    if (ranks.size <= 30 || !columns.length) columns.push([]);
    for (const fn of members) {
      if (columns.at(-1).length >= tallest) columns.push([]);
      [fn.x, fn.y] = [(columns.length - 1) * NODE.across, columns.at(-1).length * NODE.down];
      columns.at(-1).push(fn);
    }
  }
  const most = columns.reduce((length, column) => Math.max(length, column.length), 1);
  for (const column of columns) column.forEach((fn) => (fn.y += ((most - column.length) * NODE.down) / 2));
  return { width: Math.max(0, columns.length - 1) * NODE.across + NODE.width, height: (most - 1) * NODE.down + NODE.height };
}

/**
 * @param {(fn: object) => void} choose
 * @returns {{refresh: () => void, mark: (fn: object) => void, reveal: (fn: object) => void}}
 */
function createGraph(choose) {
  /** Below this scale names cannot be read, and arrows would only cover the colours. */
  const LEGIBLE = 0.45;
  const MOST_ARROWS = 400;
  const canvas = document.getElementById("graph");
  const pen = canvas.getContext("2d");
  const extent = layOut();
  let [view, chosen, isPending, isFitted] = [{ x: 0, y: 0, scale: 1 }, null, false, true];

  const fitted = () => Math.min(1.2, canvas.clientWidth / (extent.width + 60), canvas.clientHeight / (extent.height + 30));
  const isVisible = (fn) =>
    (fn.x + NODE.width) * view.scale + view.x > 0 && fn.x * view.scale + view.x < canvas.clientWidth &&
    (fn.y + NODE.height) * view.scale + view.y > 0 && fn.y * view.scale + view.y < canvas.clientHeight;

  function drawArrows(calls, colour, width) {
    [pen.strokeStyle, pen.lineWidth] = [colour, Math.max(width, 0.6 / view.scale)];
    pen.beginPath();
    for (const [from, to] of calls.slice(0, MOST_ARROWS)) {
      // Within a column an arrow goes round the right side, and so does a recursive call.
      const [isLevel, spread] = [from.x === to.x, from === to ? 6 : 0];
      const [x0, y0] = [from.x + NODE.width, from.y + NODE.height / 2 - spread];
      const [x1, y1, side] = [to.x + (isLevel ? NODE.width : 0), to.y + NODE.height / 2 + spread, isLevel ? 1 : -1];
      pen.moveTo(x0, y0);
      pen.bezierCurveTo(x0 + 22, y0, x1 + 22 * side, y1, x1, y1);
      pen.moveTo(x1 + 5 * side, y1 - 3);
      pen.lineTo(x1, y1);
      pen.lineTo(x1 + 5 * side, y1 + 3);
    }
    pen.stroke();
  }

  function drawNode(fn, isLegible) {
    [pen.globalAlpha, pen.fillStyle] = [fn.matches ? 1 : 0.2, fn.growth.colour];
    if (!isLegible) return pen.fillRect(fn.x, fn.y, NODE.across - 12, NODE.down - 3);
    pen.beginPath();
    pen.roundRect(fn.x, fn.y, NODE.width, NODE.height, 5);
    pen.fill();
    pen.fillStyle = "#14181f";
    const label = fn.name.length > 18 ? `…${fn.name.slice(-17)}` : fn.name;
    pen.fillText(label, fn.x + NODE.width / 2, fn.y + NODE.height / 2 + 1, NODE.width - 8);
  }

  function draw() {
    isPending = false;
    const [style, ratio] = [getComputedStyle(canvas), devicePixelRatio];
    const [quiet, accent, font] = ["--quiet", "--accent", "--code"].map((name) => style.getPropertyValue(name));
    [canvas.width, canvas.height] = [canvas.clientWidth * ratio, canvas.clientHeight * ratio];
    pen.setTransform(view.scale * ratio, 0, 0, view.scale * ratio, view.x * ratio, view.y * ratio);
    Object.assign(pen, { font: `12px ${font}`, textAlign: "center", textBaseline: "middle", globalAlpha: 0.55 });
    const [visible, isLegible] = [functions.filter(isVisible), view.scale >= LEGIBLE];
    const callsOf = (fn) => fn.callees.map((callee) => [fn, callee]);
    const isSmall = functions.length <= MOST_ARROWS;
    if (isSmall) drawArrows(functions.flatMap(callsOf), quiet, 1);
    else if (isLegible) drawArrows(visible.flatMap(callsOf).filter(([, to]) => isVisible(to)), quiet, 1);
    visible.forEach((fn) => drawNode(fn, isLegible || isSmall));
    if (!chosen) return;
    pen.globalAlpha = 1;
    drawArrows([...callsOf(chosen), ...chosen.callers.map((caller) => [caller, chosen])], accent, 1.6);
    pen.beginPath();
    pen.roundRect(chosen.x, chosen.y, NODE.width, NODE.height, 5);
    pen.stroke();
  }

  function refresh() {
    if (!isPending) requestAnimationFrame(draw);
    isPending = true;
  }

  function centre(x, y, scale) {
    view = { x: canvas.clientWidth / 2 - x * scale, y: canvas.clientHeight / 2 - y * scale, scale };
    isFitted = false;
    refresh();
  }

  function fit() {
    centre(extent.width / 2, extent.height / 2, fitted());
    isFitted = true;
  }

  function zoom(factor, x = canvas.clientWidth / 2, y = canvas.clientHeight / 2) {
    const step = Math.min(2.5, Math.max(fitted() / 2, view.scale * factor)) / view.scale;
    view = { x: x - (x - view.x) * step, y: y - (y - view.y) * step, scale: view.scale * step };
    isFitted = false;
    refresh();
  }

  function under({ offsetX, offsetY }) {
    const [x, y] = [(offsetX - view.x) / view.scale, (offsetY - view.y) / view.scale];
    return functions.find((fn) => x >= fn.x && x <= fn.x + NODE.width && y >= fn.y - 4 && y <= fn.y + NODE.height + 4);
  }

  let [held, travelled] = [null, 0];
  canvas.addEventListener("pointerdown", (event) => {
    [held, travelled] = [event, 0];
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (held && event.buttons) {
      const [across, down] = [event.clientX - held.clientX, event.clientY - held.clientY];
      [view.x, view.y, held, isFitted] = [view.x + across, view.y + down, event, false];
      travelled += Math.abs(across) + Math.abs(down);
      return refresh();
    }
    const fn = under(event);
    [held, canvas.title, canvas.style.cursor] = [null, fn ? `${fn.name}: ${fn.growth.name}` : "", fn ? "pointer" : ""];
  });
  canvas.addEventListener("click", (event) => travelled < 4 && under(event) && choose(under(event)));
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(Math.exp(-event.deltaY / 400), event.offsetX, event.offsetY);
  }, { passive: false });
  document.getElementById("zoom-in").addEventListener("click", () => zoom(1.6));
  document.getElementById("zoom-out").addEventListener("click", () => zoom(1 / 1.6));
  document.getElementById("zoom-fit").addEventListener("click", fit);
  new ResizeObserver(() => (isFitted ? fit() : refresh())).observe(canvas);
  fit();
  draw();

  return {
    refresh,
    mark(fn) {
      chosen = fn;
      refresh();
    },
    reveal(fn) {
      if (view.scale < LEGIBLE || !isVisible(fn)) centre(fn.x + NODE.width / 2, fn.y, Math.max(view.scale, 0.8));
    },
  };
}
