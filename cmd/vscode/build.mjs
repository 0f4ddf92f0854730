// Writes the extension into build/, with a grammar for each entry of languages.json.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { buildSync } from "esbuild";

/** @type {{id: string, name: string, extension: string, line?: string, block?: string[], keywords: string}[]} */
const languages = JSON.parse(readFileSync("languages.json", "utf8"));

/** @type {(name: string, value: object) => string} */
const write = (name, value) => (writeFileSync(`build/${name}`, JSON.stringify(value, null, 2)), `./${name}`);

/** @type {(text: string) => string} */
const literal = (text) => text.replace(/[^\w]/g, "\\$&");

mkdirSync("build", { recursive: true });
const manifest = JSON.parse(readFileSync("package.json", "utf8"));
delete manifest.devDependencies;
manifest.files = ["*.js", "*.json"];
manifest.activationEvents = languages.map(({ id }) => `onLanguage:${id}`);
manifest.contributes.languages = languages.map(({ id, name, extension, line, block }) => ({
  id, aliases: [name], extensions: [extension],
  configuration: write(`${id}.language.json`, { comments: { lineComment: line, blockComment: block }, brackets: [["(", ")"], ["[", "]"], ["{", "}"]] }),
}));
manifest.contributes.grammars = languages.map(({ id, line, block, keywords }) => {
  const scopeName = `source.${id}`;
  const repository = block && { block: { name: "comment.block", begin: literal(block[0]), end: literal(block[1]), patterns: [{ include: "#block" }] } };
  const patterns = [
    block && { include: "#block" },
    line && { name: "comment.line", match: `${literal(line)}.*` },
    { name: "string.quoted.double", match: String.raw`"(\\.|[^"\\])*"?` },
    { name: "constant.numeric", match: String.raw`\b\d+\b` },
    { name: "keyword.control", match: String.raw`\b(${keywords.replaceAll(" ", "|")})\b(?!')` },
  ].filter(Boolean);
  return { language: id, scopeName, path: write(`${id}.grammar.json`, { scopeName, patterns, repository }) };
});
write("package.json", manifest);
buildSync({ entryPoints: ["extension.ts"], outfile: "build/extension.js", bundle: true, minify: true, platform: "node", external: ["vscode"] });
