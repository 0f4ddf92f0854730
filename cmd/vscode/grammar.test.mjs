import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

await oniguruma.loadWASM(readFileSync("node_modules/vscode-oniguruma/release/onig.wasm").buffer);
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (scope) => JSON.parse(readFileSync(`build/${scope.slice("source.".length)}.grammar.json`, "utf8")),
});

for (const [id, line, want] of [
  ["rml", 'let letter = "a\\" // b" /* 1 /* 2 */ if */ 3 // in', "keyword string comment constant comment"],
  ["aeff", "run (* send *) send go 1", "keyword comment keyword constant"],
  ["millet", "let send = 1", "keyword constant"],
  ["frank", "data {-- a --} A -- in", "keyword comment comment"],
  ["algol", "dcl a := 0 in @a // ret", "keyword constant keyword comment"],
  ["rmlcheck-spec", 'never print "#" # no', "keyword keyword string comment"],
]) {
  test(id, async () => {
    const { tokens } = (await registry.loadGrammar(`source.${id}`)).tokenizeLine(line, textmate.INITIAL);
    const kinds = tokens.map((token) => token.scopes[1]?.split(".")[0]);
    assert.equal(kinds.filter((kind, i) => kind && kind !== kinds[i - 1]).join(" "), want);
  });
}
