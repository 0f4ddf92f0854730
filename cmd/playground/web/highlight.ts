import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { tags } from "@lezer/highlight";
import languages from "../../vscode/languages.json";

const colours = HighlightStyle.define([
  { tag: tags.keyword, color: "var(--keyword)", fontWeight: "600" },
  { tag: [tags.string, tags.number], color: "var(--literal)" },
  { tag: tags.comment, color: "var(--quiet)", fontStyle: "italic" },
]);

/** Colours the language that an extension names. */
export function highlighting(extension: string): Extension {
  const language = languages.find((known) => known.extension === extension) ?? languages[0];
  const keywords = new Set(language.keywords.split(" "));
  const [open, close] = language.block ?? [];
  const tokens = StreamLanguage.define<{ depth: number }>({
    startState: () => ({ depth: 0 }),
    token(stream, state) {
      if (open && stream.match(open)) state.depth++;
      else if (state.depth > 0 && stream.match(close)) state.depth--;
      else if (state.depth > 0) stream.next();
      else if (language.line && stream.match(language.line)) stream.skipToEnd();
      else if (stream.match(/^"(\\.|[^"\\])*"?/)) return "string";
      else if (stream.match(/^\d+/)) return "number";
      else if (stream.match(/^[\w']+/)) return keywords.has(stream.current()) ? "keyword" : null;
      else {
        stream.next();
        return null;
      }
      return "comment";
    },
  });
  return [tokens, syntaxHighlighting(colours)];
}
