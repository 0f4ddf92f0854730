package aeff

import (
	"context"
	"errors"
	"io"

	"rmlcheck/parse"
	"rmlcheck/semantics"
)

// A run interns nothing, so its memory is that of its configuration.
type run struct {
	*machine
	config   *config
	output   io.Writer
	ready    []move
	ended    bool
	looped   int64 // the fuel spent since a step last did more than loop
	actors   map[*term]runActor
	injector *compiler
}

// A runActor is a process's name, and its number in order of appearance.
type runActor struct {
	actor semantics.Actor
	index int
}

func (p *program) Start(ctx context.Context, options semantics.RunOptions) semantics.Run {
	m := p.newMachine(ctx, options.Fuel)
	m.named, m.narrates = true, !options.Quiet
	r := &run{machine: m, config: m.initial(), output: options.Output, actors: map[*term]runActor{}}
	r.ready = m.moves(r.config, nil)
	return r
}

func (r *run) Ready() int { return len(r.ready) }

func (r *run) Peek(i int) semantics.Step {
	mv := r.ready[i]
	who, site := r.origin(r.config, mv)
	known := remember(r.actors, who, func() runActor { return runActor{actorOf(who), len(r.actors)} })
	return semantics.Step{Actor: known.actor, Task: known.index*activities + mv.rule.activity(), Rule: mv.rule.String(), Span: site.where()}
}

const (
	maxLaps   = 10_000 // steps in a row that may only go round endless loops
	pollSteps = 256    // steps between looks at the context
)

func (r *run) Take(i int) semantics.Step {
	step := r.Peek(i)
	var out outcome
	_, site := r.origin(r.config, r.ready[i])
	r.take(r.config, r.ready[i], &out)
	if out.last == nil || !out.last.loops {
		r.looped = 0
	} else if r.looped += out.last.spent + r.fuel/maxLaps; r.looped > max(2*r.fuel, maxLaps) {
		out.cut = cutAt(site, semantics.LimitFuel, "the program goes round the same loop forever")
	}
	if r.config.clock%pollSteps == 0 && !out.ended() {
		out.cut = semantics.CutOf(r.ctx)
	}
	if r.output != nil {
		for _, signal := range out.printed {
			// The owner of the writer notices its errors.
			_, _ = io.WriteString(r.output, printed(signal))
		}
	}
	step.Events, step.Failure, step.Cut = out.events, out.failure, out.cut
	if r.ended = out.ended(); r.ended {
		r.ready = nil
	} else {
		r.ready = r.moves(r.config, r.ready)
	}
	return step
}

// Inject makes the interrupt "op V" the last ready step. The other steps keep
// their numbers, so the run is one of the program with that interrupt added to
// its Settings.
func (r *run) Inject(text string) error {
	if r.ended {
		return errors.New("the run has stopped")
	}
	if r.injector == nil {
		r.injector = r.compiler.fork()
	}
	signal, err := r.injector.interrupt(r.syntax, text)
	if err != nil {
		return err
	}
	r.interrupts, r.registers = append(r.interrupts, signal), make([]*term, r.injector.registers)
	r.ready = r.moves(r.config, r.ready)
	return nil
}

func (r *run) View() semantics.View { return r.view(r.config) }

func (r *run) Judge(only []parse.Span) semantics.Ending { return r.judge(r.config, only) }
