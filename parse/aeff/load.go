package aeff

import (
	"context"
	"embed"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"rmlcheck/parse"
)

// Limits on a program, far above real use.
const (
	maxTokens    = 2_000_000 // in a file
	maxNesting   = 10_000    // of terms, patterns and types; lets and sequences do not nest
	maxTypeSize  = 50_000    // distinct parts of one type
	maxTypeParts = 3_000_000 // parts of all the types that inference builds
)

//go:embed library
var library embed.FS

// Options adjust how a program is read.
type Options struct {
	// Set holds NAME=VALUE items. Each replaces the literal of a top-level let.
	Set []string
}

// Load reads and checks a file: Millet if its name ends in .mlt, else Æff.
func Load(ctx context.Context, path string, options Options) (*Program, error) {
	source, err := parse.Load(path)
	if err != nil {
		return nil, err
	}
	return Parse(ctx, source, options)
}

// Parse is Load for a source that has been read.
func Parse(ctx context.Context, source *parse.Source, options Options) (_ *Program, err error) {
	defer catch(&err)
	millet := strings.EqualFold(filepath.Ext(source.Name()), ".mlt")
	p := &Program{Source: source, Millet: millet, Set: options.Set, scope: newScope(millet)}
	p.checker = newChecker(context.WithoutCancel(ctx), p.scope)
	p.loadLibrary()
	// Only the file itself is read under ctx: Interrupt uses the checker later.
	defer func(lasting context.Context) { p.checker.ctx = lasting }(p.checker.ctx)
	p.checker.ctx = ctx
	libraryEnd := len(p.Definitions)

	p.Digest, p.Comments = survey(source, millet)
	reader := newParser(ctx, source, p.scope)
	commands := reader.file()
	p.Warnings, p.checker.warnings = reader.warnings, reader.warnings
	p.add(commands)
	for _, setting := range options.Set {
		if err := set(p.Definitions[libraryEnd:], setting); err != nil {
			return nil, err
		}
	}
	return p, nil
}

func (p *Program) add(commands []command) {
	for _, c := range commands {
		p.checker.command(c)
		switch {
		case c.definition != nil:
			p.Definitions = append(p.Definitions, *c.definition)
		case c.run != nil:
			p.Runs = append(p.Runs, c.run)
		}
	}
}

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

// Interrupt reads "op V" in the scope at the end of the program. It returns a
// Send whose operand is a syntactic value.
func (p *Program) Interrupt(text string) (_ *Term, err error) {
	if p.Millet {
		return nil, fmt.Errorf("%s is a Millet program, which takes no interrupts", p.Source.Name())
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	defer catch(&err)
	defer p.scope.leave(p.scope.mark())
	signal := newParser(p.checker.ctx, parse.NewSource("interrupt", text), p.scope).interrupt()
	p.checker.check(signal)
	return signal, nil
}

// InspectsPromises reports whether the program may compare or print a promise,
// and so find out whether it is still pending.
func (p *Program) InspectsPromises() bool {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.checker.inspectsPromises
}

// StoresCode reports whether a ref or a promise may hold a function or a box.
func (p *Program) StoresCode() bool {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.checker.storesCode
}

// set applies one NAME=VALUE to the last definition of that name.
func set(definitions []Definition, setting string) error {
	name, text, ok := strings.Cut(setting, "=")
	if !ok {
		return fmt.Errorf("cannot set %q: write NAME=VALUE", setting)
	}
	var target *Term
	for _, d := range definitions {
		if d.Var.Name == name {
			target = d.Value.Bare()
		}
	}
	if target == nil || target.Form != Constant {
		return fmt.Errorf("cannot set %q: no top-level let gives that name a literal", name)
	}
	switch target.Literal.(type) {
	case int64:
		n, err := strconv.ParseInt(text, 10, 63)
		target.Literal, ok = n, err == nil
	case float64:
		x, err := strconv.ParseFloat(text, 64)
		target.Literal, ok = x, err == nil
	case bool:
		target.Literal, ok = text == "true", text == "true" || text == "false"
	case string:
		if unquoted, err := strconv.Unquote(text); err == nil && text[0] == '"' {
			text = unquoted
		}
		target.Literal = text
	}
	if !ok {
		return fmt.Errorf("cannot set %s to %q: it has type %s", name, text, literalType(target.Literal))
	}
	return nil
}

// refuse abandons the reading of a program. Parse and Interrupt catch it.
func refuse(kind parse.ErrorKind, span parse.Span, hint, format string, args ...any) {
	panic(&parse.Error{Kind: kind, Span: span, Message: fmt.Sprintf(format, args...), Hint: hint})
}

func catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case *parse.Error:
		*err = r
	default:
		panic(r)
	}
}

func checkContext(ctx context.Context, at parse.Span) {
	if err := parse.Stopped(ctx, at); err != nil {
		panic(err)
	}
}
