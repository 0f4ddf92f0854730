package aeff

import (
	"embed"
	"strings"

	"rmlcheck/parse"
)

//go:embed library
var library embed.FS

// loadLibrary declares the primitives, and reads the part of the library that
// is written in the language.
func (p *Program) loadLibrary() {
	read := func(text string) *parser {
		return newParser(p.checker.ctx, parse.NewSource("library", text), p.scope)
	}
	readFile := func(name string) {
		text, err := library.ReadFile("library/" + name)
		if err != nil {
			panic(err) // the file is embedded
		}
		p.add(read(strings.ReplaceAll(string(text), "\r", "")).file())
	}
	readFile("types.ml")
	for _, group := range primitives(p.Millet) {
		reader := read(group.signature)
		signature := reader.typeExpr()
		reader.finish()
		for name := range strings.FieldsSeq(group.names) {
			v := &Var{Name: name, Global: true, Primitive: true, inspects: group.inspects, stores: name == "ref"}
			p.checker.primitive(v, signature)
			p.scope.bind(v)
		}
	}
	readFile("common.ml")
	if p.Millet {
		readFile("millet.ml")
	} else {
		readFile("aeff.ml")
	}
}

type primitiveGroup struct {
	names, signature string
	inspects         bool
}

func primitives(millet bool) []primitiveGroup {
	if millet {
		return []primitiveGroup{
			{"+ - * / mod", "int -> int -> int", false},
			{"+. -. *. /. **", "float -> float -> float", false},
			{"~-", "int -> int", false},
			{"~-.", "float -> float", false},
			{"= <> < > <= >=", "'a -> 'a -> bool", true},
			{"to_string", "'a -> string", true},
		}
	}
	return []primitiveGroup{
		{"+ - * / mod", "(int * int) -> int", false},
		{"~-", "int -> int", false},
		{"= <> < > <= >=", "('a * 'a) -> bool", true},
		{"toString", "'a -> string", true},
		{"ref", "'a -> 'a ref", false},
		{"!", "'a ref -> 'a", false},
		{":=", "('a ref * 'a) -> unit", false},
	}
}
