package main

import (
	"context"
	"fmt"

	"rmlcheck/interp/aeff"
	"rmlcheck/parse"
	syntax "rmlcheck/parse/aeff"
	"rmlcheck/semantics"
)

// loadAeff loads an Æff or a Millet program.
func loadAeff(ctx context.Context, path string, flags programFlags) (semantics.System, error) {
	program, err := syntax.Load(ctx, path, syntax.Options{Set: flags.set})
	if err != nil {
		return nil, err
	}
	if flags.scheduler != "" {
		return nil, fmt.Errorf("%s: only an RML program has a choice of scheduler", path)
	}
	return aeff.New(ctx, program, aeff.Options{Idle: flags.idle, Interrupts: flags.interrupts})
}

// printEffects prints the effect annotation of each process of an Æff program
// that has loaded. With several files, it names the file first.
func (a *app) printEffects(ctx context.Context, info semantics.Info, titled bool) error {
	if info.Language != "aeff" {
		return usagef("--effects is for Æff programs, and %s is not one", info.File)
	}
	program, err := syntax.Parse(ctx, info.Sources[0], syntax.Options{})
	if err != nil {
		return err
	}
	text := ""
	if titled {
		text = parse.Printable(info.File) + ":\n"
	}
	for _, effect := range program.Effects() {
		text += effect.String() + "\n"
	}
	_, err = fmt.Fprint(a.stdout, text)
	return err
}
