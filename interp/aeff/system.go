// Package aeff runs Æff and Millet programs as a semantics.System.
//
// A step is one application of a rule whose timing can matter: an evaluation up
// to the next action (rules 1 and 2), or rule 3, 6, 8 or 9. The other rules only
// carry signals and interrupts along, and follow within the same step.
package aeff

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"rmlcheck/parse"
	syntax "rmlcheck/parse/aeff"
	"rmlcheck/semantics"
)

// Limits, far above real use.
const (
	maxDepth      = 2_000_000  // nested calls
	maxText       = 16 << 20   // bytes in a printed value
	maxProcesses  = 4096       // in one run
	maxPending    = 10_000     // handlers, signals and interrupts in one process or queue
	maxInterrupts = 32         // from outside, in a search
	maxNodes      = 1_500_000  // of compiled code
	maxLive       = 20_000_000 // live variables, summed over all the code
)

const rootName = "run"

// Options adjust a program. New reads Idle and Interrupts; Set acts when the
// program is parsed.
type Options = semantics.LoadOptions

// A program is compiled code. It never changes.
type program struct {
	syntax           *syntax.Program
	compiler         *compiler
	info             semantics.Info
	millet           bool
	inspectsPromises bool
	storesCode       bool
	runs             []*code // functions of unit
	injected         []*term
	sites            []parse.Span // in order of position, after the zero Span
}

// New compiles a program of either language. The context bounds only that.
func New(ctx context.Context, source *syntax.Program, options Options) (_ semantics.System, err error) {
	defer parse.Catch(&err)
	idle, err := idleTest(source, options.Idle)
	if err != nil {
		return nil, err
	}
	c := &compiler{
		ctx: ctx, source: source.Source, millet: source.Millet, idle: idle,
		globals: map[*syntax.Var]*term{}, constructors: map[*syntax.Constructor]*code{},
		slots: map[*syntax.Var]slot{}, variables: map[*syntax.Var]*code{},
	}
	p := &program{syntax: source, compiler: c, millet: source.Millet}
	for _, d := range source.Definitions {
		c.owner = d.Var.Name
		c.globals[d.Var] = c.value(d.Value)
	}
	c.owner = ""
	for i, run := range source.Runs {
		if i == maxProcesses && !p.millet {
			return nil, &parse.Error{Kind: parse.SyntaxError, Span: run.Span, Message: fmt.Sprintf("there are more than %d processes", maxProcesses)}
		}
		p.runs = append(p.runs, c.run(run))
	}
	for _, text := range options.Interrupts {
		signal, err := c.interrupt(source, text)
		if err != nil {
			return nil, err
		}
		p.injected = append(p.injected, signal)
	}
	p.inspectsPromises, p.storesCode = source.InspectsPromises(), source.StoresCode()
	p.describe(options)
	p.numberSites()
	return p, nil
}

// run compiles a process. In Millet, it ends by printing its result.
func (c *compiler) run(t *syntax.Term) *code {
	var before chain
	last := c.computation(t, &before)
	if c.millet {
		last = c.node(&code{op: opSend, span: t.Span, args: []*code{c.named(last, &before)}})
	}
	thunk := c.thunk(c.link(before, last), t.Span)
	if !c.millet {
		thunk.text = c.role(t)
	}
	return thunk
}

// interrupt compiles "op V" into a signal.
func (c *compiler) interrupt(source *syntax.Program, text string) (_ *term, err error) {
	defer parse.Catch(&err)
	send, err := source.Interrupt(text)
	if err != nil {
		return nil, err
	}
	c.owner = "the interrupt"
	site := c.node(&code{op: opSend, operation: send.Operation})
	return newTerm(kSignal, site, 0, c.value(send.Args[0])), nil
}

// fork returns a compiler that can add code without changing this one.
func (c *compiler) fork() *compiler {
	fork := *c
	fork.globals, fork.constructors, fork.slots = maps.Clone(c.globals), maps.Clone(c.constructors), map[*syntax.Var]slot{}
	fork.ctx, fork.variables = context.Background(), nil
	return &fork
}

func idleTest(source *syntax.Program, functions []string) (func(parse.Span, string) bool, error) {
	for _, name := range functions {
		if !slices.ContainsFunc(source.Definitions, func(d syntax.Definition) bool {
			return d.Var.Name == name && d.Value.Span.Source == source.Source
		}) {
			return nil, fmt.Errorf("cannot make %q idle: %s has no such top-level function", name, source.Source.Name())
		}
	}
	lines := map[int]bool{}
	for _, comment := range source.Comments {
		if parse.IsIdleMarker(comment) {
			lines[comment.Line()] = true
		}
	}
	return func(await parse.Span, owner string) bool {
		return lines[await.Line()] || slices.Contains(functions, owner)
	}, nil
}

func (p *program) describe(options Options) {
	source := p.syntax
	p.info = semantics.Info{
		File: source.Source.Name(), Sources: []*parse.Source{source.Source}, Language: "aeff", Digest: source.Digest,
		Settings: semantics.Settings{Set: source.Set, Interrupts: options.Interrupts},
		Idle:     options.Idle, Root: rootName, Comments: source.Comments, Results: semantics.ResultsListed,
	}
	if p.millet {
		p.info.Language, p.info.Results = "millet", semantics.ResultsInOutput
	}
	for _, w := range source.Warnings {
		p.info.Warnings = append(p.info.Warnings, semantics.Note(w))
	}
	slices.SortStableFunc(p.info.Warnings, func(a, b semantics.Note) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
	roles := map[string]bool{}
	for _, c := range p.runs {
		roles[c.text] = true
	}
	for _, c := range p.compiler.sites {
		if c.op == opSpawn {
			roles[c.text] = true
		}
	}
	delete(roles, "")
	p.info.Roles = slices.Sorted(maps.Keys(roles))
}

func (p *program) numberSites() {
	sites := p.compiler.sites
	slices.SortFunc(sites, func(a, b *code) int {
		return cmp.Or(cmp.Compare(a.span.Start, b.span.Start), cmp.Compare(a.span.End, b.span.End))
	})
	p.sites = []parse.Span{{}}
	for _, c := range sites {
		if c.span != p.sites[len(p.sites)-1] {
			p.sites = append(p.sites, c.span)
		}
		c.site = uint32(len(p.sites) - 1)
	}
	p.compiler.sites, p.compiler.slots, p.compiler.variables = nil, nil, nil
}

func (p *program) Info() semantics.Info { return p.info }

func (p *program) newMachine(ctx context.Context, fuel int64) *machine {
	return &machine{
		program: p, ctx: ctx, fuel: cmp.Or(fuel, semantics.DefaultFuel),
		registers: make([]*term, p.compiler.registers), interrupts: slices.Clip(p.injected),
	}
}
