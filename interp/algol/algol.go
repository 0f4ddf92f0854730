// Package algol runs Modernized Algol programs as a semantics.System. [Language] is all
// that package interp needs of it.
//
// One machine takes the book's transitions, by substitution: search.go has the search
// rules and axioms.go the axioms, each under its number. A run (run.go) takes them one at
// a time, and the state graph (space.go) fuses those that no other side can notice.
package algol

import (
	"cmp"
	"context"

	"rmlcheck/interp/internal/node"
	"rmlcheck/parse"
	syntax "rmlcheck/parse/algol"
	"rmlcheck/semantics"
)

// Language returns Modernized Algol.
func Language() *semantics.Language {
	return &semantics.Language{
		Name: "algol", Title: "Algol", Extensions: []string{".ma"},
		Comments: parse.CommentSyntax{Line: "//", Open: "/*", Close: "*/"},
		Settings: []semantics.Setting{dynamicsSetting(), mobilitySetting()},
		Load:     load,
		Queries: []semantics.Query{{
			Name: "type", Help: "print the type of an Algol program",
			Answer: func(_ context.Context, s semantics.System) (string, error) {
				return s.(*program).typ.String() + "\n", nil
			},
		}},
	}
}

func dynamicsSetting() semantics.Setting {
	return semantics.Setting{
		Name: "dynamics", Kind: semantics.WordSetting, Words: []string{"scoped", "free"},
		Help: "the `dynamics` of an Algol program: scoped (a stack; the default) or free (a heap)",
	}
}

func mobilitySetting() semantics.Setting {
	return semantics.Setting{Name: "no-mobility", Kind: semantics.SwitchSetting, Default: "false", Help: "let a name of an Algol program escape its scope"}
}

type program struct {
	info semantics.Info
	typ  *syntax.Type
	term term
	// sites are the pieces of the source, by the Code of their terms.
	sites []*syntax.Term
	free  bool
	// dangles is set if a name can be used outside its scope.
	dangles bool
}

func load(ctx context.Context, source *parse.Source, options semantics.LoadOptions) (semantics.System, error) {
	unchecked := mobilitySetting().On(options)
	tree, err := syntax.Parse(ctx, source, syntax.Options{Dynamics: dynamicsSetting().Value(options), NoMobility: unchecked})
	if err != nil {
		return nil, err
	}
	p := &program{typ: tree.Type, free: tree.Free, dangles: unchecked && !tree.Free, sites: []*syntax.Term{tree.Term}, info: semantics.Info{
		File: source.Name(), Sources: []*parse.Source{source}, Language: "algol", Digest: tree.Digest, Root: "main",
		Comments: tree.Comments, Results: semantics.ResultsInOutput,
		Kinds: []semantics.Kind{semantics.Deadlock, semantics.RuntimeError, semantics.Nontermination, semantics.DivergentResult},
	}}
	p.info.Settings.Extra = []string{"dynamics=" + p.choose("scoped", "free")}
	if unchecked {
		p.info.Settings.Extra = append(p.info.Settings.Extra, "no-mobility=true")
	}
	p.term = p.compile(tree.Term)
	return p, nil
}

// choose returns what goes with the program's dynamics.
func (p *program) choose(scoped, free string) string {
	if p.free {
		return free
	}
	return scoped
}

func (p *program) Info() semantics.Info { return p.info }

func (p *program) newMachine(ctx context.Context, fuel int64) machine {
	return machine{world: &world{program: p, ctx: ctx, fuel: cmp.Or(fuel, semantics.DefaultFuel)}}
}

// A term is also a frame, or any other piece of a configuration. Its Code is its site.
// A bound name is a Variable whose N counts the binders in between, and a declared
// one is a node.Cell. The N of any term with Items is twice the number of binders that
// it needs around it, plus one if it is a value.
type term = *node.Node

// The forms that the source lacks.
const (
	frameForm syntax.Form = syntax.Await + 1 + iota // N: see push
	// Frames of these forms have the stack below them as Items[0].
	inNew      // new a ~ ρ in □. Items[1]: a
	inDeclare  // dcl a := v in □. Items[1]: a
	inCommand  // bnd x <- cmd(□); m. Items[1]: m
	inIdentity // as many of bnd x <- cmd(□); ret x as it counts
	// These serve to show a term.
	marked  // Items[0] moves
	omitted // some frames around Items[0] are left out
)

func formOf(t term) syntax.Form { return syntax.Form(t.Kind - node.Own) }

func leaf(form syntax.Form, n int64) term { return node.New(node.Own+node.Kind(form), 0, n) }

// needs returns the number of binders that a term needs around it.
func needs(t term) int64 {
	switch {
	case t.Kind == node.Cell || formOf(t) == syntax.Numeral:
		return 0
	case formOf(t) == syntax.Variable:
		return t.N + 1
	}
	return t.N >> 1
}

// looksValue reports whether a closed term is a value, given that its names are in Σ.
func looksValue(t term) bool {
	form := formOf(t)
	return form > syntax.Variable && form < syntax.Pair || form >= syntax.Pair && form <= syntax.Inr && t.N&1 != 0
}

func build(form syntax.Form, site int32, items ...term) term {
	binders, value := int64(0), int64(1)
	for i, item := range items {
		n := needs(item)
		if form.Binds(i) {
			n--
		}
		if binders = max(binders, n); !looksValue(item) {
			value = 0
		}
	}
	if form >= syntax.Quote && form <= syntax.Pair || form == syntax.Ret && value == 1 && binders == 0 {
		site = 0 // equal values are one term, wherever they were made
	}
	return node.New(node.Own+node.Kind(form), site, binders<<1|value, items...)
}

func (p *program) compile(t *syntax.Term) term {
	if len(t.Args) == 0 {
		return leaf(t.Form, t.N)
	}
	site := int32(len(p.sites))
	p.sites = append(p.sites, t)
	var items []term
	for _, arg := range t.Args {
		items = append(items, p.compile(arg))
	}
	return build(t.Form, site, items...)
}

// substitute puts a closed term for the outermost variable, which is under so many binders.
func substitute(t term, binders int64, v term) term {
	if needs(t) <= binders {
		return t
	}
	form := formOf(t)
	if form == syntax.Variable {
		return v
	}
	var items [4]term
	for i, item := range t.Items {
		if form.Binds(i) {
			items[i] = substitute(item, binders+1, v)
		} else {
			items[i] = substitute(item, binders, v)
		}
	}
	return build(form, t.Code, items[:len(t.Items)]...)
}
