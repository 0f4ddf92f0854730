package rml

import (
	"context"
	"errors"
	"fmt"

	"rmlcheck/interp/rml/internal/code"
	"rmlcheck/interp/rml/internal/machine"
	"rmlcheck/semantics"
)

// Derive is like s.Start for a System made by New, but the run also fills in
// its derivation, down to a depth from 1 to 1000. It follows the same schedules.
// Its steps have no Events, and it is cut if the derivation grows too long.
func Derive(ctx context.Context, s semantics.System, depth int, options semantics.RunOptions) (semantics.Run, *semantics.Derivation, error) {
	own, ok := s.(*system)
	if !ok {
		return nil, nil, errors.New("only RML programs have derivations")
	}
	if depth < 1 || depth > code.MaxProofDepth {
		return nil, nil, fmt.Errorf("the depth must be from 1 to %d", code.MaxProofDepth)
	}
	compiled, probes, err := code.CompileProbed(ctx, own.source, code.Options{Idle: own.info.Idle})
	if err != nil {
		return nil, nil, err
	}
	run := machine.New(compiled, own.machine.Scheduler).Derive(ctx, probes, depth, options)
	run.Derivation.File = own.info.File
	return run, &run.Derivation, nil
}
