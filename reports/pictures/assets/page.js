const walk = new Walk(JSON.parse(byId("report").textContent ?? ""));

function draw() {
  const focused = document.activeElement?.id ?? "";
  const counts = walk.edges().map((edge) => walk.report.steps[edge.step].count);
  /** @param {number[]} numbers */
  const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
  byId("position").textContent = `Step ${sum(counts.slice(0, walk.at))} of ${sum(counts)}`;
  byId("outlook").replaceChildren(outlookBadge(walk.report, walk.state()));
  const stuck = walk.state().edges.length === 0;
  for (const [id, off] of Object.entries({ start: walk.at === 0, back: walk.at === 0, forward: stuck, finish: stuck })) {
    byId(id).setAttribute("aria-disabled", String(off));
  }
  document.body.classList.toggle("spoilers-hidden", walk.hidesFuture);
  byId("future").setAttribute("aria-pressed", String(walk.hidesFuture));
  byId("link").setAttribute("href", walk.link());
  drawFindings(walk, act);
  drawChoices(walk, act);
  drawSource(walk, drawConfiguration(walk));
  drawChart(walk, act);
  drawGraph(walk, act);
  if (focused) (document.getElementById(focused) ?? byId("forward")).focus({ preventScroll: true });
}

/** @param {() => void} change */
function act(change) {
  change();
  draw();
  if (parent !== window) parent.postMessage(walk.link(), "*"); // the playground keeps it in its address
  try {
    history.replaceState(null, "", walk.link());
  } catch {
    // A sandboxed frame refuses this; the link in the bar still works.
  }
}

function switchTheme() {
  const root = document.documentElement;
  const dark = root.dataset.theme ? root.dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  root.dataset.theme = dark ? "light" : "dark";
}

/** @type {[id: string, key: string, change: () => void][]} */
const commands = [
  ["start", "Home", () => walk.go(0)],
  ["back", "ArrowLeft", () => walk.go(walk.at - 1)],
  ["forward", "ArrowRight", () => walk.forward()],
  ["finish", "End", () => walk.finish()],
  ["future", "h", () => (walk.hidesFuture = !walk.hidesFuture)],
  ["theme", "t", switchTheme],
];
for (const [id, , change] of commands) byId(id).addEventListener("click", () => act(change));

document.addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  let change = commands.find(([, key]) => key === event.key)?.[2];
  // A presenter's clicker sends these. Enter still presses the button that has the focus.
  if (event.key === "PageDown" || event.key === " ") change = () => walk.forward();
  if (event.key === "PageUp") change = () => walk.go(walk.at - 1);
  if (/^[1-9]$/.test(event.key)) change = () => walk.choose(Number(event.key) - 1);
  if (event.key === "f" && walk.report.findings.length > 0) {
    change = () => walk.open((walk.finding + 1) % walk.report.findings.length, 0);
  }
  if (change) {
    event.preventDefault();
    act(change);
  }
});

function restore() {
  walk.restore(location.hash);
  draw();
}
addEventListener("hashchange", restore);
addEventListener("resize", draw);
// Firefox presses a button as Space is let go.
addEventListener("keyup", (event) => event.key === " " && event.preventDefault());
byId("heading").toggleAttribute("open", innerHeight > 1100 || innerWidth <= 1000);
restore();
