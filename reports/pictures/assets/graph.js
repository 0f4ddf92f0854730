/** The graph is drawn whole up to this many states, and else around the path. */
const mostDrawn = 120;

/**
 * Picks the states to draw, and the path of choices to each: first those of the walk,
 * then the nearest to it.
 * @param {Walk} walk
 */
function statesToDraw(walk) {
  const { states } = walk.report;
  const path = walk.path.slice(0, walk.hidesFuture ? walk.at : undefined);
  const edges = walk.edges();
  /** @type {Map<number, {from: number, choice: number, depth: number}>} */
  const reached = new Map([[0, { from: -1, choice: 0, depth: 0 }]]);
  /** @type {(from: number, choice: number) => void} */
  const follow = (from, choice) => {
    const { to } = states[from].edges[choice];
    if (!reached.has(to)) reached.set(to, { from, choice, depth: (reached.get(from)?.depth ?? 0) + 1 });
  };
  path.forEach((choice, i) => follow(edges[i - 1]?.to ?? 0, choice));
  const whole = states.length <= mostDrawn && !walk.hidesFuture;
  for (const from of whole ? reached.keys() : [...reached.keys()]) states[from].edges.forEach((_, choice) => follow(from, choice));
  return reached;
}

/**
 * Draws states from left to right, with the path along the middle. A click goes to one.
 * @param {Walk} walk
 * @param {(change: () => void) => void} act
 */
function drawGraph(walk, act) {
  const { states, texts } = walk.report;
  const box = byId("graph");
  const reached = statesToDraw(walk);
  /** @type {number[]} how many states there are at each depth */
  const widths = [];
  const rows = new Map([...reached].map(([state, { depth }]) => [state, (widths[depth] = (widths[depth] ?? 0) + 1) - 1]));
  const widest = Math.max(...widths);
  const across = Math.max(Math.min((box.clientWidth - 24) / widths.length, 70), 26);
  const down = Math.max(Math.min((box.clientHeight - 20) / (widest + 1), 30), 15);
  /** @param {number} state */
  const at = (state) => {
    const row = rows.get(state) ?? 0;
    return [12 + across * (reached.get(state)?.depth ?? 0), 10 + down * (Math.floor(widest / 2) + (row % 2 ? -1 : 1) * Math.ceil(row / 2))];
  };
  const image = shape("svg", { width: 24 + across * (widths.length - 1), height: 20 + down * widest, role: "img", "aria-label": "The state graph" });
  const edges = walk.edges();
  const [taken, ahead] = [new Set(edges.slice(0, walk.at)), new Set(walk.hidesFuture ? [] : edges)];
  for (const from of reached.keys()) {
    for (const edge of states[from].edges.filter((edge) => reached.has(edge.to))) {
      const [[x1, y1], [x2, y2]] = [at(from), at(edge.to)];
      image.append(shape("line", { x1, y1, x2, y2, class: taken.has(edge) ? "taken" : ahead.has(edge) ? "ahead" : "" }));
    }
  }
  for (const number of reached.keys()) {
    const [state, [x, y]] = [states[number], at(number)];
    const [tone, end] = walk.hidesFuture ? ["", false] : [state.tone, state.edges.length === 0 && !state.partial];
    const look = [tone, end ? "end" : "", state === walk.state() ? "here" : ""].join(" ");
    const node = shape("rect", { x: x - 5.5, y: y - 5.5, width: 11, height: 11, rx: tone === "bad" ? 0 : 6, class: look });
    if (!walk.hidesFuture) node.appendChild(shape("title", {})).textContent = texts[state.status] || texts[state.outlook];
    node.addEventListener("click", () => {
      /** @type {number[]} */
      const choices = [];
      for (let way = reached.get(number); way && way.from >= 0; way = reached.get(way.from)) choices.unshift(way.choice);
      act(() => {
        walk.go(0);
        choices.forEach((choice) => walk.choose(choice));
      });
    });
    image.append(node);
  }
  byId("extent").textContent = [reached.size < states.length && "around this run", !walk.hidesFuture && "a square cannot end well"].filter(Boolean).join("; ");
  box.replaceChildren(image);
  reveal(box, box.querySelector(".here"));
}
