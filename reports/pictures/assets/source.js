/**
 * Shows the source, with each task at its line.
 * @param {Walk} walk
 * @param {Task[]} tasks
 */
function drawSource(walk, tasks) {
  const { sources, steps, actors } = walk.report;
  const box = byId("source");
  const sheet = make("div", "sheet");
  sources.forEach((source, index) => {
    if (sources.length > 1) sheet.append(make("h3", "", source.name));
    source.numbers.forEach((number, i) => {
      if (number !== (source.numbers[i - 1] ?? 0) + 1) sheet.append(make("div", "line quiet", make("span", "number", "⋮")));
      const here = tasks.filter((task) => task.at?.source === index && task.at.line === number);
      sheet.append(drawLine(number, source.lines[i], tokensOf(source)[i], here, source.unreached?.filter((part) => part.line === number) ?? []));
    });
  });
  box.replaceChildren(sheet);
  const last = walk.edges()[walk.at - 1];
  const mover = last ? actors[steps[last.step].actor] : "";
  const pins = [...box.querySelectorAll(".pin")];
  reveal(box, box.querySelector(".pin.wrong") ?? pins.find((pin) => pin.getAttribute("data-name") === mover) ?? pins[0]);
}

/** @typedef {{from: number, to: number, kind: string}} Token */

// One rough lexer serves every language: they all spell these much alike.
const lexeme = new RegExp(
  [
    String.raw`(?<comment>//.*|(?<!\S)-- .*|\(\*[^]*?\*\)|/\*[^]*?\*/|\{-[^]*?-\})`,
    String.raw`(?<literal>"(?:\\.|[^"\\\n])*"|\b\d+\b|\b(?:true|false)\b)`,
    String.raw`(?<keyword>\b(?:and|assert|await|begin|bnd|cmd|data|dcl|do|else|end|fun|function|if|in|include|interface|let|match|operation|promise|rec|recv|ref|ret|return|run|send|spawn|then|to|type|while|with)\b(?!'))`,
  ].join("|"),
  "g",
);

/** @type {Map<Listing, Token[][]>} */
const lexed = new Map();

/**
 * Returns what has a colour, by line.
 * @param {Listing} source
 */
function tokensOf(source) {
  let tokens = lexed.get(source);
  if (tokens) return tokens;
  lexed.set(source, (tokens = source.lines.map(() => /** @type {Token[]} */ ([]))));
  let [line, start] = [0, 0];
  for (const match of source.lines.join("\n").matchAll(lexeme)) {
    const kind = Object.keys(match.groups ?? {}).find((name) => match.groups?.[name]) ?? "";
    for (const end = match.index + match[0].length; ; start += source.lines[line++].length + 1) {
      const next = start + source.lines[line].length;
      if (match.index < next) tokens[line].push({ from: Math.max(match.index - start, 0), to: Math.min(end, next) - start, kind });
      if (end <= next) break;
    }
  }
  return tokens;
}

/**
 * @param {number} number
 * @param {string} text
 * @param {Token[]} tokens
 * @param {Task[]} tasks those that are at this line
 * @param {{from: number, to: number}[]} unreached the parts to shade
 */
function drawLine(number, text, tokens, tasks, unreached) {
  const spot = tasks[0]?.at;
  const parts = [...tokens, ...unreached.map((part) => ({ ...part, kind: "unreached" })), ...(spot ? [{ ...spot, kind: "mark" }] : [])];
  const cuts = [...new Set([0, text.length, ...parts.flatMap((part) => [part.from, part.to])])].sort((a, b) => a - b);
  const pieces = cuts.slice(1).map((to, i) => {
    const kinds = parts.filter((part) => part.from <= cuts[i] && to <= part.to).map((part) => part.kind);
    const piece = text.slice(cuts[i], to);
    if (kinds.length === 0) return piece;
    const element = make(kinds.includes("mark") ? "mark" : "span", kinds.filter((kind) => kind !== "mark").join(" "), piece);
    if (kinds.includes("unreached")) element.title = "not reached";
    return element;
  });
  const pins = tasks.map((task) => {
    const pin = make("span", `pin ${task.tone}`, make("b", "", task.name), ` ${task.text}`, task.locals ? ` · ${task.locals}` : "");
    pin.dataset.name = task.name;
    return pin;
  });
  return make("div", spot ? "line here" : "line", make("span", "number", String(number)), make("span", "", make("code", "", ...pieces), ...pins));
}
