package machine

// A Deriver listens to the tracePoints of a program from code.CompileProbed, and
// builds the tree of judgements. It evaluates nothing itself.
//
// Each task has a stack of goals: the expressions that have started and not
// ended. The outermost ones, down to the limit on depth, have a judgement. The
// rest are kept only to notice their changes to Δ and σ, and one whose value is
// its parent's replaces a like parent, so that a loop takes no space.

import (
	"context"
	"fmt"
	"slices"

	"rmlcheck/interp/rml/internal/code"
	"rmlcheck/interp/rml/internal/term"
	"rmlcheck/semantics"
)

const (
	maxJudgements   = 20_000
	maxDerivedSteps = 1_000_000
	// elidedChanges is how many changes are shown in place of hidden premises.
	elidedChanges = 6
)

// A Deriver is a Run that records its derivation. Its steps have no Events.
type Deriver struct {
	*Run
	Derivation semantics.Derivation

	tracePoints  []code.TracePoint
	depth        int
	threads      map[*task]*thread
	current      *thread
	now          semantics.Stage // Env counts the environments made
	lines, steps int
	numbers      numbering
	receives     map[link][]term.Value // the pending ones, oldest first
}

// A thread is the state of one task's proof.
type thread struct {
	proof int
	goals []goal
	seen  semantics.Stage // Δ and σ as it last left them
	last  term.Value      // what the next pattern is matched against
}

type goal struct {
	tracePoint *code.TracePoint
	judgement  *semantics.Judgement // nil below the limit
	operands   [2]term.Value
	count      int  // of the premises that have given a value
	called     bool // the body of a function has started under it
}

// Derive begins a run whose judgements are recorded down to a depth.
func (m *Machine) Derive(ctx context.Context, tracePoints []code.TracePoint, depth int, options semantics.RunOptions) *Deriver {
	options.Quiet = false
	d := &Deriver{
		Run: m.Start(ctx, options), tracePoints: tracePoints, depth: depth,
		threads: map[*task]*thread{}, receives: map[link][]term.Value{},
	}
	d.config.deriver, d.config.cells = d, nil
	d.config.roles = nil // a robot must keep its name when a namesake is spawned
	d.numbers.environment(0)
	d.adopt(d.config.ready[0], "main runs the definitions")
	return d
}

// adopt starts the proof of a task, and returns its name.
func (d *Deriver) adopt(t *task, title string) string {
	d.lines++
	d.threads[t] = &thread{proof: len(d.Derivation.Proofs), seen: semantics.Stage{Delta: -1}}
	d.Derivation.Proofs = append(d.Derivation.Proofs, semantics.Proof{Title: title})
	return fmt.Sprintf("D%d", len(d.Derivation.Proofs))
}

// Take implements semantics.Run.
func (d *Deriver) Take(i int) semantics.Step {
	w := &d.config
	t := d.taskOf(i)
	if d.threads[t] == nil {
		d.adopt(t, "a timer of "+show(t.robot.handle)+" fires")
	}
	d.current = d.threads[t]
	step := d.Run.Take(i)
	step.Events = nil
	d.drain()
	switch {
	case step.Failure != nil:
		d.add(&semantics.Judgement{Form: semantics.Remarks, Text: "error: " + step.Failure.Message})
	case step.Cut != nil:
	case t.robot.crashed:
	case !slices.Contains(w.ready, t):
		d.finish(t)
	}
	if d.steps++; d.steps >= maxDerivedSteps && d.Ready() > 0 {
		d.over = true
		step.Cut = &semantics.Cut{Limit: semantics.LimitSize, Message: fmt.Sprintf("the run took %d steps and did not end", d.steps)}
	}
	d.Derivation.Failure, d.Derivation.Cut = step.Failure, step.Cut
	return step
}

func (d *Deriver) finish(t *task) {
	for len(d.current.goals) > 0 {
		d.close(d.config.result)
	}
	if t.promise != nil {
		d.fulfil(t.promise, d.config.result)
	}
	delete(d.threads, t)
}

// observe runs a Trace instruction.
func (d *Deriver) observe(index int32, v term.Value, pc int32) (term.Value, state) {
	if d.lines > maxJudgements {
		message := fmt.Sprintf("the derivation grew beyond %d lines; a smaller --depth may fit", maxJudgements)
		return v, d.config.tooLarge(pc, message)
	}
	d.drain()
	switch tracePoint := &d.tracePoints[index]; tracePoint.Kind {
	case code.Enter, code.EnterLast:
		d.enter(tracePoint, v.N)
	case code.Leave:
		d.leave(v)
	case code.Argument:
		d.call(v)
	case code.Matched:
		v = d.extend(tracePoint, v.O.Items[0].N, v.O.Items[1])
	case code.Recursive:
		v = d.extend(tracePoint, v.N, term.None)
	}
	return v, running
}

// top returns the innermost goal, or nil.
func (d *Deriver) top() *goal {
	if goals := d.current.goals; len(goals) > 0 {
		return &goals[len(goals)-1]
	}
	return nil
}

// host returns the innermost judgement that is shown, or nil between definitions.
func (d *Deriver) host() *semantics.Judgement {
	if n := min(len(d.current.goals), d.depth); n > 0 {
		return d.current.goals[n-1].judgement
	}
	return nil
}

// showsPremises reports whether the innermost goal is above the limit. If it
// is not, the caller has a premise that is hidden.
func (d *Deriver) showsPremises() bool {
	if len(d.current.goals) < d.depth {
		return true
	}
	d.host().Elided = true
	return false
}

// hasRoom reports whether a change is to be shown.
func (d *Deriver) hasRoom() bool {
	return len(d.current.goals) < d.depth || len(d.host().Premises) < elidedChanges
}

func (d *Deriver) add(j *semantics.Judgement) {
	d.lines++
	if host := d.host(); host != nil {
		host.Premises = append(host.Premises, j)
		return
	}
	proof := &d.Derivation.Proofs[d.current.proof]
	proof.Judgements = append(proof.Judgements, j)
}

func (d *Deriver) enter(tracePoint *code.TracePoint, env int64) {
	d.catchUp()
	t, g := d.current, goal{tracePoint: tracePoint}
	if d.showsPremises() {
		g.judgement = &semantics.Judgement{
			Rule: ruleOf(tracePoint.Expr), Text: textOf(tracePoint.Expr), Span: tracePoint.Expr.Extent(), Before: d.stage(env),
		}
		d.add(g.judgement)
	} else if top := d.top(); top.judgement == nil && top.tracePoint.Kind == code.EnterLast && tracePoint.Kind == code.EnterLast {
		t.goals = t.goals[:len(t.goals)-1]
	}
	t.goals = append(t.goals, g)
}

func (d *Deriver) stage(env int64) semantics.Stage {
	return semantics.Stage{Delta: d.now.Delta, Store: d.now.Store, Env: d.numbers.environment(env)}
}

// leave ends the goals that give v, and hands it to the one that asked.
func (d *Deriver) leave(v term.Value) {
	for d.close(v) == code.EnterLast {
	}
	d.current.last = v
	parent := d.top()
	if parent == nil {
		return
	}
	if parent.count < len(parent.operands) {
		parent.operands[parent.count] = v
	}
	if parent.count++; parent.judgement != nil && parent.judgement.Rule == ruleIf {
		parent.judgement.Rule = ruleOfBranch(v)
	}
}

// close ends the innermost goal, and says how it began.
func (d *Deriver) close(v term.Value) code.TracePointKind {
	t, g := d.current, d.top()
	d.effect(g, v)
	if g.judgement != nil {
		g.judgement.Value, g.judgement.After = d.show(v), t.seen
	}
	kind := g.tracePoint.Kind
	t.goals = slices.Delete(t.goals, len(t.goals)-1, len(t.goals))
	return kind
}

// extend records a new environment, and returns its number.
func (d *Deriver) extend(tracePoint *code.TracePoint, env int64, values term.Value) term.Value {
	const mostEntries = 8
	extended := env
	if len(tracePoint.Names) > 0 {
		d.now.Env++
		extended = int64(d.now.Env)
	}
	if !d.showsPremises() {
		return term.Int(extended)
	}
	j := &semantics.Judgement{Form: semantics.Extends, Before: d.stage(env), After: d.stage(extended)}
	if tracePoint.Kind == code.Recursive {
		j.Entries = []semantics.Entry{{Key: tracePoint.Names[0], Value: functionText(tracePoint.Names[0])}}
	} else {
		j.Form, j.Text, j.Value = semantics.Matches, shorten(compact(tracePoint.Pattern.Span.Text())), d.show(d.current.last)
	}
	for i, v := range itemsOf(values) {
		if i == mostEntries {
			j.Entries = append(j.Entries, semantics.Entry{Key: "...", Value: "..."})
			break
		}
		j.Entries = append(j.Entries, semantics.Entry{Key: shorten(tracePoint.Names[i]), Value: d.show(v)})
	}
	d.add(j)
	return term.Int(extended)
}
