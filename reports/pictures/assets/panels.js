/** Each outlook has a sign, so that colour is never the only cue. */
const signs = { good: "✓", bad: "✗", mixed: "±", unknown: "?" };

/**
 * @param {Report} report
 * @param {State} state
 */
function outlookBadge(report, state) {
  return make("span", `outlook ${state.tone}`, `${signs[state.tone]} ${report.texts[state.outlook]}`);
}

/**
 * @param {Walk} walk
 * @param {(change: () => void) => void} act
 */
function drawFindings(walk, act) {
  const { findings } = walk.report;
  byId("findings").hidden = findings.length === 0;
  byId("tabs").replaceChildren(
    ...findings.map((finding, i) => {
      const kind = make("b", "", finding.warning ? `warning: ${finding.kind}` : `✗ ${finding.kind}`);
      const tab = button(finding.warning ? "tab" : "tab bad", () => act(() => walk.open(i, 0)), kind, " ", finding.message);
      tab.id = `finding-${i + 1}`;
      tab.setAttribute("aria-pressed", String(i === walk.finding));
      return tab;
    }),
  );
  const finding = findings[walk.finding];
  byId("headline").textContent = (finding?.message ?? "") + (findings.length > 1 ? ` (${walk.finding + 1} of ${findings.length})` : "");
  byId("cause").textContent = finding?.cause[0] ?? "";
  const runs = (finding?.runs ?? []).map((run, i) => {
    const name = finding.runs.length === 1 ? "Follow this run" : ["Follow one run", "Follow the other"][i];
    const follow = button("", () => act(() => walk.open(walk.finding, i)), name);
    follow.id = `run-${i + 1}`;
    follow.setAttribute("aria-pressed", String(run === walk.run()));
    const output = finding.runs.length === 1 ? [] : [make("pre", "", run.output || "(prints nothing)")];
    return make("div", "run", ...output, make("div", "replay", follow, make("code", "", run.replay)));
  });
  const notes = [...(finding?.cause.slice(1) ?? []), ...(finding?.notes ?? [])].map((note) => make("li", "", note));
  byId("detail").replaceChildren(make("ul", "", ...notes), make("div", "runs", ...runs));
}

/**
 * @param {Walk} walk
 * @param {(change: () => void) => void} act
 */
function drawChoices(walk, act) {
  const { report } = walk;
  const state = walk.state();
  byId("status").className = state.tone;
  byId("status").textContent = report.texts[state.status];
  byId("choices").replaceChildren(
    ...state.edges.map((edge, i) => {
      const step = report.steps[edge.step];
      const choice = button(
        walk.path[walk.at] === i ? "choice next" : "choice",
        () => act(() => walk.choose(i)),
        make("kbd", "", String(i + 1)),
        make("span", "step-line", make("b", "", report.actors[step.actor]), ` ${step.text} `, make("small", "", step.place)),
        outlookBadge(report, report.states[edge.to]),
      );
      choice.id = `choice-${i + 1}`;
      return choice;
    }),
  );
  byId("partial").hidden = !state.partial;
}

/**
 * Shows Δ, the store and the output. A failed step has no state, so the one
 * before it is shown, with the place of the failure.
 * @param {Walk} walk
 * @returns {Task[]} the tasks shown
 */
function drawConfiguration(walk) {
  const { tasks, texts, steps } = walk.report;
  const here = walk.state();
  const before = walk.state(Math.max(walk.at - 1, 0));
  const failed = here.cells.length === 0 && here.tasks.every((task) => tasks[task].tone === "wrong");
  const state = failed ? before : here;
  const numbers = [...(failed ? here.tasks : []), ...state.tasks];
  const rows = numbers.flatMap((number) => {
    const task = tasks[number];
    const row = make("tr", task.tone, make("th", "", task.name), make("td", "", task.text), make("td", "quiet", task.place));
    row.classList.toggle("changed", !before.tasks.includes(number));
    if (!task.locals) return [row];
    const locals = make("td", "", task.locals);
    locals.setAttribute("colspan", "3");
    return [row, make("tr", "locals", locals)];
  });
  byId("robots").replaceChildren(...rows);
  for (const part of /** @type {const} */ (["channels", "cells"])) {
    const items = state[part].map((text) => make("li", before[part].includes(text) ? "" : "changed", texts[text]));
    byId(part).replaceChildren(...items);
  }
  const printed = walk.edges().slice(0, walk.at).map((edge) => steps[edge.step].output);
  const last = printed.pop() ?? "";
  byId("output").replaceChildren(printed.join(""), ...(last ? [make("span", "changed", last)] : []));
  byId("output").scrollTop = byId("output").scrollHeight;
  return numbers.map((number) => tasks[number]);
}
