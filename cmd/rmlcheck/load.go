package main

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"rmlcheck/explore"
	"rmlcheck/interp/rml"
	"rmlcheck/parse"
	syntax "rmlcheck/parse/rml"
	"rmlcheck/semantics"
)

// load reads and checks a program, in the language that its extension names.
func load(path string, flags programFlags) (semantics.System, error) {
	if err := cmp.Or(checkRoot(flags.root), confine(path, flags.root)); err != nil {
		return nil, err
	}
	for _, set := range flags.set {
		if name, _, found := strings.Cut(set, "="); !found || name == "" {
			return nil, usagef("--set needs NAME=VALUE, such as n=3, not %q", set)
		}
	}
	if namesake := namesakeOf(path); namesake != "" {
		return nil, fmt.Errorf("%s: no such file, but there is %s", path, namesake)
	}
	flags.set = lastOfEach(flags.set)
	if isProgram(path) {
		// Loading is short, so only a lack of memory stops it.
		ctx, unguard := explore.GuardMemory(context.Background(), 0)
		defer unguard()
		if strings.EqualFold(filepath.Ext(path), ".rml") {
			return loadRML(ctx, path, flags)
		}
		return loadAeff(ctx, path, flags)
	}
	// That a file is missing or a folder matters more than how it is named.
	if _, err := parse.Load(path); err != nil {
		return nil, err
	}
	if strings.EqualFold(filepath.Ext(path), ".spec") {
		return nil, fmt.Errorf("%s holds claims, not a program: check it with rmlcheck test", path)
	}
	return nil, fmt.Errorf("%s: cannot tell the language: the name must end in %s", path, oneOf(programExtensions))
}

// lastOfEach drops each NAME=VALUE that a later one overrides, so that reports
// and schedules carry only what counts.
func lastOfEach(sets []string) []string {
	var kept []string
	for i, set := range sets {
		name, _, _ := strings.Cut(set, "=")
		if !slices.ContainsFunc(sets[i+1:], func(later string) bool { return strings.HasPrefix(later, name+"=") }) {
			kept = append(kept, set)
		}
	}
	return kept
}

func loadRML(ctx context.Context, path string, flags programFlags) (semantics.System, error) {
	if len(flags.interrupts) > 0 {
		return nil, usagef("--interrupt is for Æff programs, and %s is not one", path)
	}
	program, err := syntax.Load(ctx, path, syntax.Options{Root: flags.root, Set: flags.set})
	if err != nil {
		return nil, err
	}
	return rml.New(ctx, program, rml.Options{Scheduler: flags.scheduler, Idle: flags.idle})
}

var programExtensions = []string{".rml", ".aeff", ".mlt"}

func isProgram(path string) bool {
	return slices.Contains(programExtensions, strings.ToLower(filepath.Ext(path)))
}
