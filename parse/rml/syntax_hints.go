package rml

import (
	"cmp"
	"fmt"
	"strings"

	"rmlcheck/parse"
)

// The hints of syntax errors. Most students come to RML from OCaml, so a hint
// usually says how RML spells what OCaml would have accepted.

func (p *parser) definitionHint() string {
	switch p.token.text {
	case "include":
		return "every `include` comes before the first definition"
	case ",":
		return pairHint
	case ")", "]", "end":
		return "nothing is open here for it to close"
	case "else", "then", "|", "with", "to", "->", ":", "in":
		return ""
	case ";":
		return "remove the `;`"
	}
	if p.previous.text == "end" {
		return "write `;` after `end` to go on with another expression"
	}
	return cmp.Or(foreignKeywordHint(p.token.text), "a file holds only definitions: write `let () = ...` to run an expression")
}

func (p *parser) arrowHint() string {
	switch {
	case p.is("("), p.token.kind == tokenName:
		return "a `fun` takes one parameter: write `fun (a : int) -> fun (b : int) -> ...`"
	case p.is(":"):
		return "a `fun` has no result type: write `fun (a : int) -> ...`"
	}
	return ""
}

func (p *parser) armHint() string {
	switch {
	case p.is("when"):
		return "RML has no `when`: test the condition with `if` inside the arm"
	case p.is("as"):
		return "RML has no `as`: name the value with `let` before the `match`"
	case p.is("|"):
		return "an arm has one pattern: write an arm for each"
	case p.is(","):
		return pairHint
	case p.previous.kind == tokenName && p.previous.text[0] <= 'Z':
		return noVariantsHint
	}
	return ""
}

const noVariantsHint = "RML has no variants or options: use a list of at most one item, or a pair with a tag"

func (p *parser) patternHint() string {
	if p.token.kind == tokenFixed && p.isKeyword(p.token.text) {
		return p.found() + " is a keyword, so it cannot be a name"
	}
	return ""
}

func (p *parser) expressionHint() string {
	switch {
	case p.previous.text == ";":
		return "`;` goes between two expressions: remove the last one"
	case p.token.kind == tokenTypeVar:
		return stringQuotesHint
	case p.is("_"):
		return "`_` is only a pattern, and a name starts with a letter"
	case p.is("handle"), p.is("list"), p.is("promise"), p.is("string"), p.is("int"), p.is("bool"), p.is("unit"):
		return p.patternHint()
	}
	return ""
}

const stringQuotesHint = "strings are written in double quotes, and RML has no characters"

func (p *parser) typeHint() string {
	names := []string{"unit", "int", "bool", "string", "handle", "list", "ref", "promise"}
	switch {
	case p.is("list"), p.is("ref"), p.is("promise"):
		return fmt.Sprintf("the type of the content comes first: write `int %s`", p.token.text)
	case p.is(")") && p.previous.text == "(":
		return "the type of `()` is written `unit`"
	case p.token.kind != tokenName:
		return ""
	}
	if near := parse.Nearest(p.token.text, names); near != "" {
		return "did you mean `" + near + "`?"
	}
	return "types are made of unit, int, bool, string, handle, 'a, list, ref, promise, * and ->"
}

func foreignSymbolHint(symbol string) string {
	switch symbol {
	case ";;":
		return "remove it: the next `let` starts a new definition"
	case "(*":
		return "write a comment as `/* ... */` or `// ...`"
	case "==":
		return "write `=` to compare"
	case "!=":
		return "write `<>` for \"not equal\""
	case "=>":
		return "write `->` for an arrow, or `>=` to compare"
	case "++", "+=", "-=":
		return "write `r := !r + 1` to change a ref, or `^` to join strings"
	case "**":
		return "write a recursive function for powers"
	}
	return ""
}

// foreignKeywordHint knows the words that are plain names in RML.
func foreignKeywordHint(word string) string {
	switch word {
	case "function":
		return "RML has no `function`: write `fun (x : TYPE) -> match x with | ... end`"
	case "and":
		return "RML has no `and`: write `&&` between conditions, and a separate `let` for each definition"
	case "while", "for":
		return "RML has no loops: write a function with `let rec`"
	case "try", "raise", "failwith", "exception":
		return "RML has no exceptions: `assert false` stops the program"
	case "type":
		return "RML has no type definitions"
	case "open", "module", "import":
		return "RML has no modules: write `include \"file.rml\"` at the top of the file"
	case "elif", "elsif":
		return "write `else if`"
	}
	return ""
}

// strayHint explains the ASCII character c, which follows before.
func strayHint(before string, c byte) string {
	switch c {
	case '@':
		return "RML has no `@` or `@@`: write a recursive function to append lists, and parentheses around an argument"
	case '.':
		if before != "" && isDigit(before[len(before)-1]) {
			return "RML has only integers"
		}
		if strings.HasSuffix(before, "Printf") || strings.HasSuffix(before, "Format") {
			return "RML has no formats: write `print` or `println` with a value, and build a string with `^` and `string_of_int`"
		}
		return "RML has no modules, records or floats: write the function that you need with `let rec`"
	case '{', '}':
		return "group with `( ... )` or `begin ... end`; RML has no records"
	case '&':
		return "write `&&`"
	case '#':
		return "write a comment as `// ...`, and bring in a file with `include \"file.rml\"`"
	case '\'':
		return stringQuotesHint
	case '\\':
		return "strings have no escapes, so `\\\"` ends one"
	}
	return ""
}

func unclosedStringHint(line string) string {
	switch {
	case strings.ContainsAny(line, "“”"):
		return "a curly quote (“ or ”) does not count: write a straight quote \" instead"
	case strings.Contains(line, `\"`):
		return "strings have no escapes, so `\\\"` ends one"
	}
	return "end it with `\"`, and join long strings with `^`"
}

func (p *parser) closeHint(closer, opener string) string {
	switch {
	case closer == "]" && p.is(","):
		return "list items are separated by `;`, as in `[1; 2; 3]`"
	case closer == ")" && p.is(","):
		return "RML has only pairs: write `(a, (b, c))` for three things"
	case p.is(","):
		return pairHint
	case closer == ")" && p.is(":"):
		return "a type can be given only to a whole parameter or to what `let` or `await` binds"
	case opener == "await":
		return awaitHint
	case closer == "else":
		return "every `if` has an `else`: write `(if ... then ... else ())`, with the parentheses, or what follows becomes part of the `else`"
	case opener == "match" && closer == "end":
		return "every `match` closes with `end`: write `match ... with | ... -> ... end`"
	}
	return ""
}

const (
	pairHint  = "a pair needs its parentheses: write `(a, b)`"
	awaitHint = "write `await NAME = PROMISE in ...`"
)
