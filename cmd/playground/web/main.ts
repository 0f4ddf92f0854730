import { setDiagnostics, lintGutter } from "@codemirror/lint";
import { Compartment, Prec } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { minimalSetup } from "codemirror";
import { highlighting } from "./highlight";
import { Checker, type Reply, type Request } from "./messages";

function byId<T extends HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

const [checker, searcher] = [new Checker(), new Checker()];
const language = new Compartment();
const picker = byId<HTMLSelectElement>("example");
let frame = byId<HTMLIFrameElement>("page");
let known: Reply = { text: "" };
let pause = 0;

/** All that a link holds: name, text, the settings as "--name", and the step once it is explored. */
let view = new URLSearchParams();

const editor = new EditorView({
  parent: byId("editor"),
  extensions: [
    minimalSetup, lineNumbers(), lintGutter(), language.of([]), EditorView.lineWrapping,
    EditorView.contentAttributes.of({ "aria-label": "Program" }),
    Prec.highest(keymap.of([{ key: "Mod-Enter", run: () => (void start("explore"), true) }])),
    EditorView.updateListener.of((update) => {
      if (update.docChanged && update.state.doc.toString() !== view.get("text")) change("text", update.state.doc.toString());
    }),
  ],
});

function extension(): string {
  return /\.[a-z]+$/.exec(view.get("name") ?? "")?.[0] ?? ".rml";
}

function request(action: Request["action"]): Request {
  const settings = (known.settings?.[extension()] ?? []).flatMap((option) => {
    const given = view.get(`--${option.name}`) ?? "";
    const values = (option.repeatable ? given.split(";") : [given]).map((value) => value.trim());
    return values.filter(Boolean).map((value): [string, string] => [option.name, value]);
  });
  return { action, name: view.get("name") ?? "", text: editor.state.doc.toString(), settings };
}

function save(): void {
  history.replaceState(null, "", `#${view}`);
  try {
    localStorage.setItem("rmlcheck", view.toString());
  } catch {
    // Without storage, the address still holds the work.
  }
}

function change(key: string, value: string): void {
  view.set(key, value);
  view.delete("step");
  searcher.stop();
  byId("results").classList.add("stale");
  clearTimeout(pause);
  pause = setTimeout(check, 250);
}

async function check(): Promise<void> {
  save();
  const asked = request("check");
  mark(asked, await checker.ask(asked));
}

function mark(asked: Request, reply?: Reply): void {
  const { length } = editor.state.doc;
  if (!reply || asked.text !== editor.state.doc.toString()) return;
  editor.dispatch(setDiagnostics(editor.state, (reply.marks ?? []).filter((marked) => marked.to <= length)));
}

let job = 0;

async function start(action: "run" | "explore", step = ""): Promise<void> {
  const [asked, status, mine] = [request(action), byId("status"), ++job];
  clearTimeout(pause);
  checker.stop();
  view.delete("step");
  save();
  status.textContent = "Working…";
  const reply = await searcher.ask(asked, ({ progress, text }) => {
    status.textContent = `Working… ${progress}`;
    show({ text }, "");
  });
  if (mine !== job) return;
  status.textContent = reply ? "Done." : "Stopped. The search is incomplete, and proves nothing.";
  if (reply?.page) view.set("step", step);
  save();
  mark(asked, reply);
  show(reply ?? { text: "" }, step);
}

function link(old: string, text: string, type: string): string {
  URL.revokeObjectURL(old.split("#")[0]);
  return URL.createObjectURL(new Blob([text], { type }));
}

function show(reply: Reply, step: string): void {
  byId("results").classList.remove("stale");
  byId("text").textContent = reply.text;
  byId("pictures").hidden = !reply.page;
  if (!reply.page || !reply.graph) return;
  // A new frame adds nothing to the browser's history.
  const next = frame.cloneNode() as HTMLIFrameElement;
  next.src = `${link(frame.src, reply.page, "text/html")}#${step}`;
  frame.replaceWith(next);
  frame = next;
  const graph = byId<HTMLImageElement>("graph");
  graph.src = link(graph.src, reply.graph, "image/svg+xml");
}

function drawSettings(): void {
  const fields = (known.settings?.[extension()] ?? []).map((option) => {
    const input = document.createElement(option.words ? "select" : "input");
    input.append(...(option.words ? ["", ...option.words] : []).map((word) => new Option(word || "default", word)));
    input.value = view.get(`--${option.name}`) ?? "";
    input.id = `setting-${option.name}`;
    input.onchange = () => change(`--${option.name}`, input.value);
    const label = document.createElement("label");
    label.title = option.help + (option.repeatable ? ", with ; between" : "");
    label.append(option.name, input);
    return label;
  });
  byId("settings").replaceChildren(...fields);
}

function open(next: URLSearchParams): void {
  view = next;
  searcher.stop();
  picker.value = view.get("name") ?? "";
  editor.dispatch({
    changes: { from: 0, to: editor.state.doc.length, insert: view.get("text") ?? "" },
    effects: language.reconfigure(highlighting(extension())),
  });
  drawSettings();
  show({ text: "" }, "");
  void (view.has("step") ? start("explore", view.get("step") ?? "") : check());
}

function example(name: string): URLSearchParams {
  return new URLSearchParams({ name, text: known.examples?.[name] ?? "" });
}

function restore(): void {
  let stored = "";
  try {
    stored = localStorage.getItem("rmlcheck") ?? "";
  } catch {
    // There is then no earlier work.
  }
  const saved = new URLSearchParams(location.hash.slice(1) || stored);
  open(saved.has("name") ? saved : example("ping.rml"));
}

known = (await checker.ask({ action: "list" })) ?? known;
picker.append(...Object.keys(known.examples ?? {}).map((name) => new Option(name)));
picker.onchange = () => open(example(picker.value));
byId("run").onclick = () => start("run");
byId("explore").onclick = () => start("explore");
byId("stop").onclick = () => searcher.stop();
byId("status").textContent = known.text || "Ready.";
addEventListener("hashchange", restore);
addEventListener("pagehide", save);
addEventListener("message", (event) => {
  if (event.source !== frame.contentWindow || !view.has("step")) return;
  view.set("step", String(event.data).slice(1));
  save();
});
restore();
