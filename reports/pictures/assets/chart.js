/**
 * Draws the path as a sequence chart. A row is a grid with two columns to a
 * lane, so that an arrow can start and end at the middle of one.
 * @param {Walk} walk
 * @param {(change: () => void) => void} act
 */
function drawChart(walk, act) {
  const { actors, steps } = walk.report;
  const shown = walk.edges().map((edge) => steps[edge.step]);
  const box = byId("chart");
  if (shown.length === 0) {
    box.replaceChildren(make("p", "quiet", "Take a step to start the chart."));
    return;
  }
  const lanes = [...new Set(shown.flatMap((step) => [step.actor, ...step.marks.flatMap((m) => [m.from, m.to])]))];
  const sheet = make("div", "sheet", make("div", "lanes", ...lanes.map((actor) => make("b", "", actors[actor].replace("/", "/\n")))));
  sheet.style.setProperty("--lanes", String(lanes.length));
  const longest = Math.max(...lanes.flatMap((actor) => actors[actor].split("/").map((part) => part.length)));
  sheet.style.setProperty("--lane", `${Math.max(longest + 3, 11)}ch`);
  const loopStart = shown.length - (walk.run()?.loop ?? 0);
  let number = 0;
  shown.forEach((step, i) => {
    number += step.count;
    const rows = make("div", "rows", ...step.marks.map((mark, row) => drawMark(mark, row, lanes)));
    if (step.marks.length === 0) rows.append(make("span", "mark gap", `${step.count} steps left out`));
    const remark = walk.run()?.remarks[number - 1];
    if (remark && step.count === 1) rows.append(make("span", "remark", `↑ ${remark}`));
    const band = make("div", "band", make("span", "number", String(number)), rows);
    band.classList.toggle("marked", remark !== undefined && !walk.hidesFuture);
    band.classList.toggle("future", i >= walk.at);
    band.classList.toggle("current", i === walk.at - 1);
    band.classList.toggle("looping", i >= loopStart);
    band.addEventListener("click", () => act(() => walk.go(i + 1)));
    if (i === loopStart) sheet.append(make("div", "loop", "↻ repeats forever"));
    sheet.append(band);
  });
  box.replaceChildren(sheet);
  drawFlights(sheet, shown.slice(0, walk.hidesFuture ? walk.at : undefined).flatMap((step) => step.marks));
  const current = box.querySelector(".current") ?? box.querySelector(".band");
  reveal(box, current);
  reveal(box, current?.querySelector(".mark, .arrow") ?? null);
}

/**
 * Draws an arrow from each send that had to queue to its receipt.
 * @param {HTMLElement} sheet
 * @param {Mark[]} marks those that can be seen, in order
 */
function drawFlights(sheet, marks) {
  const elements = sheet.querySelectorAll(".rows > [data-mark]");
  const origin = sheet.getBoundingClientRect();
  const image = shape("svg", { class: "flights", "aria-hidden": "true" });
  /** @type {number[]} the marks of the messages that are on their way */
  const queued = [];
  marks.forEach((mark, i) => {
    if (mark.sends) queued.push(i);
    const at = mark.loses ? queued.length - 1 : queued.findIndex((sent) => marks[sent].sends === mark.receives);
    const [sent] = at < 0 ? [] : queued.splice(at, 1);
    if (sent === undefined || mark.loses) return;
    const [from, to] = [elements[sent].getBoundingClientRect(), elements[i].getBoundingClientRect()];
    const [x1, y1] = [from.x + from.width / 2 - origin.x, from.bottom - origin.y];
    const [x2, y2] = [to.x + to.width / 2 - origin.x, to.top - origin.y];
    const turn = (Math.atan2(y2 - y1, x2 - x1) * 180) / Math.PI;
    image.append(shape("line", { x1, y1, x2, y2 }), shape("path", { d: "M-2 0l-8 -3v6z", transform: `translate(${x2} ${y2}) rotate(${turn})` }));
  });
  sheet.append(image);
}

/**
 * @param {Mark} mark
 * @param {number} row
 * @param {number[]} lanes the actor of each lane
 */
function drawMark(mark, row, lanes) {
  const from = lanes.indexOf(mark.from);
  const to = lanes.indexOf(mark.to);
  const look = from === to ? "mark" : from < to ? "arrow right" : "arrow left";
  const element = make("span", `${look} ${mark.tone}`, mark.text);
  element.dataset.mark = "";
  element.style.gridRow = String(row + 1);
  element.style.gridColumn =
    from === to ? `${2 * from + 1} / span 2` : `${2 * Math.min(from, to) + 2} / ${2 * Math.max(from, to) + 2}`;
  return element;
}
