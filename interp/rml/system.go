// Package rml runs RML programs: it makes a checked program into a
// semantics.System. [Language] is all that package interp needs of it.
//
// The program is compiled to bytecode (internal/code). One machine (internal/machine)
// takes its steps, for single runs and for the state graph (internal/space), whose
// states are vectors of interned terms (internal/term).
package rml

import (
	"cmp"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"

	"rmlcheck/interp/rml/internal/code"
	"rmlcheck/interp/rml/internal/machine"
	"rmlcheck/interp/rml/internal/space"
	"rmlcheck/parse"
	syntax "rmlcheck/parse/rml"
	"rmlcheck/semantics"
)

// digestBytes is how much of a program's digest a schedule carries.
const digestBytes = 5

// Options select how a program behaves. New reads Scheduler, which is "atomic",
// "cooperative" (the default) or "preemptive", and Idle; Set, Root and Files act
// when the program is parsed.
type Options = semantics.LoadOptions

type system struct {
	source  *syntax.Program
	machine *machine.Machine
	info    semantics.Info
}

// New compiles a program. The context bounds only that.
func New(ctx context.Context, program *syntax.Program, options Options) (semantics.System, error) {
	setting := schedulerSetting()
	name := setting.Value(options)
	scheduler := slices.Index(setting.Words, name)
	if scheduler < 0 {
		return nil, fmt.Errorf("there is no scheduler %q: choose %s", name, parse.OneOf(setting.Words))
	}
	if err := checkIdle(program, options.Idle); err != nil {
		return nil, err
	}
	compiled, err := code.Compile(ctx, program, code.Options{Idle: options.Idle})
	if err != nil {
		return nil, err
	}
	faults, extra, err := faultsOf(options, roles(compiled))
	if err != nil {
		return nil, err
	}
	var warnings []semantics.Note
	for _, warning := range program.Warnings {
		warnings = append(warnings, semantics.Note(warning))
	}
	for _, setting := range []semantics.Setting{driverSetting(), provideSetting()} {
		for _, path := range setting.Values(options) {
			extra = Options{Extra: extra}.With(setting, path).Extra
		}
	}
	var remarks []string
	if forced := dialectSetting().Value(options) != ""; forced || program.Dialect != syntax.Current {
		if extra = (Options{Extra: extra}).With(dialectSetting(), program.Dialect.String()).Extra; !forced {
			remarks = []string{"read as RML of " + program.Dialect.String()}
		}
	}
	for _, marker := range compiled.UnusedMarkers(program.Comments) {
		warnings = append(warnings, semantics.Note{Span: marker, Text: "this marker does nothing: it must be on the line of a `recv`"})
	}
	s := &system{
		source: program, machine: machine.New(compiled, machine.Scheduler(scheduler), faults),
		info: semantics.Info{
			File: program.Sources[0].Name(), Sources: program.Sources, Language: "rml",
			Digest:   hex.EncodeToString(program.Digest[:digestBytes]),
			Settings: semantics.Settings{Scheduler: name, Set: program.Set, Extra: extra},
			Idle:     options.Idle, Root: "main", Roles: roles(compiled), Comments: program.Comments, Warnings: warnings, Remarks: remarks, Mentions: program.Mentions,
		},
	}
	if err := s.checkFaultyNames(ctx); err != nil {
		return nil, err
	}
	return s, nil
}

func topLevelNames(program *syntax.Program) []string {
	var names []string
	for _, def := range program.Defs {
		if def.Pattern.Kind == syntax.PatName {
			names = append(names, def.Pattern.Name)
		}
	}
	return names
}

func checkIdle(program *syntax.Program, idle []string) error {
	if len(idle) == 0 {
		return nil
	}
	names := topLevelNames(program)
	for _, name := range idle {
		if slices.Contains(names, name) {
			continue
		}
		message := fmt.Sprintf("cannot mark %q as idle: %s defines no such function", name, parse.Printable(program.Sources[0].Name()))
		if nearest := parse.Nearest(name, names); nearest != "" {
			message += fmt.Sprintf("; did you mean %s?", nearest)
		}
		return errors.New(message)
	}
	return nil
}

// roles lists the names that a robot can be known by.
func roles(compiled *code.Program) []string {
	var names []string
	anyFunction := false
	for pc, in := range compiled.Code {
		if site := compiled.Sites[pc]; in.Op == code.Spawn {
			names = append(names, cmp.Or(site.Role, site.Binding))
			anyFunction = anyFunction || site.Role == "" && !site.SpawnsFun
		}
	}
	for _, f := range compiled.Functions {
		if anyFunction {
			names = append(names, f.Name)
		}
	}
	slices.Sort(names)
	return slices.DeleteFunc(slices.Compact(names), func(name string) bool { return name == "" })
}

func (s *system) Info() semantics.Info { return s.info }

func (s *system) Start(ctx context.Context, options semantics.RunOptions) semantics.Run {
	return s.machine.Start(ctx, options)
}

func (s *system) Open(ctx context.Context, mode semantics.Mode) (semantics.Space, error) {
	if len(mode.Invariants) == 0 {
		return space.New(ctx, s.machine, mode), nil
	}
	watching, err := s.watching(ctx, mode.Invariants)
	if err != nil {
		return nil, err
	}
	return space.New(ctx, watching, mode), nil
}

// Evaluate implements [semantics.Evaluator].
func (s *system) Evaluate(ctx context.Context, invariant parse.Span, choices []int, fuel int64) semantics.Truth {
	watching, err := s.watching(ctx, []parse.Span{invariant})
	if err != nil {
		return semantics.Truth{}
	}
	run := watching.Start(ctx, semantics.RunOptions{Fuel: fuel})
	for _, choice := range choices {
		if choice < 0 || choice >= run.Ready() {
			return semantics.Truth{}
		}
		run.Take(choice)
	}
	return run.Evaluate(invariant)
}

// watching returns a machine whose code also has the invariants.
func (s *system) watching(ctx context.Context, invariants []parse.Span) (*machine.Machine, error) {
	// The end of ctx is to cut the search, not to keep it from starting.
	lasting, options := context.WithoutCancel(ctx), code.Options{Idle: s.info.Idle, Covers: s.machine.Regions != nil}
	for _, span := range invariants {
		invariant, err := s.source.Invariant(lasting, span)
		if err != nil {
			return nil, err
		}
		options.Invariants = append(options.Invariants, invariant)
	}
	compiled, err := code.Compile(lasting, s.source, options)
	if err != nil {
		return nil, err
	}
	for i, f := range compiled.Invariants {
		if !compiled.OnlyReads(f) {
			return nil, &parse.Error{
				Kind: parse.SpecError, Span: invariants[i],
				Message: "an invariant or a condition may read refs and do nothing else",
				Hint:    "neither it nor a function that it calls may print, assign, send, receive, await, spawn or choose",
			}
		}
	}
	watching := machine.New(compiled, s.machine.Scheduler, s.machine.Faults)
	watching.Regions = s.machine.Regions
	return watching, nil
}

// Cover implements [semantics.Coverer].
func (s *system) Cover() (semantics.System, func() *semantics.Coverage) {
	compiled, err := code.Compile(context.Background(), s.source, code.Options{Idle: s.info.Idle, Covers: true})
	if err != nil {
		panic(err) // the same program has compiled before
	}
	covering := &system{s.source, machine.New(compiled, s.machine.Scheduler, s.machine.Faults), s.info}
	regions := make([]*semantics.Region, len(compiled.Regions))
	for i, r := range compiled.Regions {
		regions[i] = &semantics.Region{Span: r.Span, Code: r.Code, Parent: regions[r.Parent]}
	}
	regions[0].Entered.Store(true)
	covering.machine.Regions = regions
	return covering, func() *semantics.Coverage { return semantics.CoverageOf(regions) }
}

// Derive is like s.Start for a System made by New, but the run also fills in
// its derivation, down to a depth from 1 to 1000.
//
// Deprecated: Use [semantics.Deriver], which the System implements.
func Derive(ctx context.Context, s semantics.System, depth int, options semantics.RunOptions) (semantics.Run, *semantics.Derivation, error) {
	own, ok := s.(*system)
	if !ok {
		return nil, nil, errors.New("only RML programs have derivations")
	}
	return own.Derive(ctx, depth, options)
}

// Derive gives a run whose steps have no Events, and that is cut if the
// derivation grows too long.
func (s *system) Derive(ctx context.Context, depth int, options semantics.RunOptions) (semantics.Run, *semantics.Derivation, error) {
	if depth < 1 || depth > code.MaxProofDepth {
		return nil, nil, fmt.Errorf("the depth must be from 1 to %d", code.MaxProofDepth)
	}
	compiled, probes, err := code.CompileProbed(ctx, s.source, code.Options{Idle: s.info.Idle})
	if err != nil {
		return nil, nil, err
	}
	run := machine.New(compiled, s.machine.Scheduler, s.machine.Faults).Derive(ctx, probes, depth, options)
	run.Derivation.File = s.info.File
	return run, &run.Derivation, nil
}
