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
  const sheet = make("div", "sheet", make("div", "lanes", ...lanes.map((actor) => make("b", "", actors[actor]))));
  sheet.style.setProperty("--lanes", String(lanes.length));
  const loopStart = shown.length - (walk.run()?.loop ?? 0);
  let number = 0;
  shown.forEach((step, i) => {
    number += step.count;
    const rows = make("div", "rows", ...step.marks.map((mark, row) => drawMark(mark, row, lanes)));
    if (step.marks.length === 0) rows.append(make("span", "mark gap", `${step.count} steps left out`));
    const band = make("div", "band", make("span", "number", String(number)), rows);
    band.classList.toggle("future", i >= walk.at);
    band.classList.toggle("current", i === walk.at - 1);
    band.classList.toggle("looping", i >= loopStart);
    band.addEventListener("click", () => act(() => walk.go(i + 1)));
    if (i === loopStart) sheet.append(make("div", "loop", "↻ repeats forever"));
    sheet.append(band);
  });
  box.replaceChildren(sheet);
  reveal(box, box.querySelector(".current") ?? box.querySelector(".band"));
}

/**
 * @param {Mark} mark
 * @param {number} row
 * @param {number[]} lanes the actor of each lane
 */
function drawMark(mark, row, lanes) {
  const from = lanes.indexOf(mark.from);
  const to = lanes.indexOf(mark.to);
  const shape = from === to ? "mark" : from < to ? "arrow right" : "arrow left";
  const element = make("span", `${shape} ${mark.tone}`, mark.text);
  element.style.gridRow = String(row + 1);
  element.style.gridColumn =
    from === to ? `${2 * from + 1} / span 2` : `${2 * Math.min(from, to) + 2} / ${2 * Math.max(from, to) + 2}`;
  return element;
}
