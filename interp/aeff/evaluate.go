package aeff

// An evaluation is one step of a thread, by rules 1 and 2. It runs until just
// after the thread does something that others could notice or change: it sends,
// spawns, installs a handler, or uses a ref that a handler shares. It also ends
// where the thread returns, waits or fails, and when it has come round an endless
// loop, so that the search sees a cycle.
//
// The continuation is a linked list of frames, never the Go stack. A call from
// the program into the library pushes a marker, which locates the library's
// failures; a tail call back into the program pops it.

import (
	"slices"
	"strings"

	"rmlcheck/semantics"
)

type evaluation struct {
	*machine
	*mutableProcess
	result *effect
	k      *term // the continuation

	sharesRefs   bool // an enclosing handler holds a ref
	seesPromises bool // an enclosing handler may fulfil a promise that is printed or compared
	oldCells     int
	cellsHash    uint64
	nextPoll     int64
	loop         loopFinder
}

// maxFreshCells is how many refs a step may make before it pauses to drop garbage.
const maxFreshCells = 1 << 12

func (m *machine) evaluate(d *mutableProcess, result *effect) {
	e := evaluation{machine: m, mutableProcess: d, result: result, k: d.thread.kids[0], oldCells: len(d.cells), nextPoll: pollEvery}
	d.cells = slices.Clone(d.cells)
	for _, w := range d.wrappers {
		if w.kind == kInstalled {
			e.sharesRefs, e.seesPromises = e.sharesRefs || w.may&holdsRef != 0, m.inspectsPromises
		}
	}
	var c *code
	switch t := d.thread; t.kind {
	case kCall:
		c = e.enter(t.kids[1], t.kids[2])
	case kAwait:
		c = e.give(t.kids[1].kids[0])
	default:
		c = e.give(t.kids[1])
	}
	for c != nil {
		c = e.execute(c)
	}
}

// execute runs one node, and returns the next, or nil at the end of the step.
func (e *evaluation) execute(c *code) *code {
	if c.op <= opLambda {
		return e.give(c.build(e.registers))
	}
	if c.op == opLet {
		return e.let(c)
	}
	a, b := e.operands(c)
	switch c.op {
	case opApply:
		return e.call(c, a, b)
	case opMatch:
		return e.match(c, a)
	case opPrimitive:
		return e.primitive(c, a, b)
	case opUnbox:
		return e.give(a.kids[0])
	case opAwait:
		if a.kind == kFulfilled {
			return e.give(a.kids[0])
		}
		e.thread = newTerm(kAwait, c, 0, e.k, a)
		e.tell(semantics.Other, c, "waits for the promise of ", a.code.operation.Name)
		return nil
	case opSend:
		return e.send(c, a)
	case opSpawn:
		e.tell(semantics.Other, c, "gets ready to spawn")
		return e.wrap(newTerm(kSpawn, c, 0, a), unit)
	}
	return e.install(newTerm(kHandler, c, 0, a), b)
}

func (e *evaluation) operands(c *code) (a, b *term) {
	if a, b = c.args[0].build(e.registers), unit; len(c.args) > 1 {
		b = c.args[1].build(e.registers)
	}
	return a, b
}

func (e *evaluation) let(c *code) *code {
	first := c.args[0]
	if first.op <= opLambda {
		return e.match(c, first.build(e.registers))
	}
	if first.op == opPrimitive {
		if a, b := e.operands(first); !e.races(first.primitive, a, b) {
			if v := e.apply(first, a, b); v != nil {
				return e.match(c, v)
			}
			return nil
		}
	}
	e.push(c)
	return first
}

func (e *evaluation) push(c *code) {
	frame := allocate(1 + len(c.saved))
	frame.kids[0] = e.k
	for i, s := range c.saved {
		frame.kids[i+1] = e.registers[s]
	}
	e.k = frame.complete(kFrame, c, e.k.n+1)
}

func isMarker(k *term) bool { return k.kind == kFrame && k.code.op == opApply }

// give returns a value to the continuation.
func (e *evaluation) give(v *term) *code {
	if e.k = skipMarkers(e.k); e.k.kind != kFrame {
		return e.rest(v)
	}
	frame := e.k
	for i, s := range frame.code.saved {
		e.registers[s] = frame.kids[i+1]
	}
	e.k = frame.kids[0]
	return e.match(frame.code, v)
}

func skipMarkers(k *term) *term {
	for isMarker(k) {
		k = k.kids[0]
	}
	return k
}

// rest ends the step with a value on its way to the continuation.
func (e *evaluation) rest(v *term) *code {
	e.thread = newTerm(kReturn, nil, 0, skipMarkers(e.k), v)
	return nil
}

func (e *evaluation) match(c *code, v *term) *code {
	for _, a := range c.arms {
		if a.pattern.matches(v, e.registers) {
			return a.body
		}
	}
	owner := unit
	if !c.user() {
		owner = newString(c.text)
	}
	stuck := newTerm(kStuck, siteIn(c, e.k), 0, v, owner)
	if message := mismatch(stuck, e.cells); c.strict || e.millet {
		e.abort(c, message)
	} else {
		e.thread = stuck
		e.tell(semantics.Other, c, "is stuck: ", message)
	}
	return nil
}

func mismatch(stuck *term, cells []*term) string {
	switch value, owner := brief(stuck.kids[0], cells), stuck.kids[1]; {
	case owner.kind == kString && owner.code.text == "nth":
		return "nth is past the end of the list"
	case owner.kind == kString:
		return owner.code.text + " has no case for " + value
	case stuck.code.strict:
		return "this pattern does not fit " + value
	default:
		return "no case fits " + value
	}
}

func (e *evaluation) call(site *code, f, argument *term) *code {
	if !e.spend(site, 1) {
		return nil
	}
	if e.k.n > maxDepth {
		e.stop(site, semantics.LimitSize, "calls are nested more than %d deep", maxDepth)
		return nil
	}
	if site.user() && !f.code.user() {
		e.push(site)
	} else if f.code.user() {
		e.k = skipMarkers(e.k)
	}
	e.result.loops = e.loop.rests(mix(mix(mix(e.k.hash, f.hash), argument.hash), e.cellsHash))
	if e.result.loops || len(e.cells) > 2*e.oldCells+maxFreshCells {
		e.thread = newTerm(kCall, nil, 0, e.k, f, argument)
		return nil
	}
	return e.enter(f, argument)
}

func (e *evaluation) enter(f, argument *term) *code {
	if f.kind == kHandler {
		return e.install(f, argument)
	}
	for i, s := range f.code.saved {
		e.registers[s] = f.kids[i]
	}
	if f.code.slot != noSlot {
		e.registers[f.code.slot] = f
	}
	return e.match(f.code, argument)
}

func (e *evaluation) primitive(c *code, a, b *term) *code {
	races := e.races(c.primitive, a, b)
	v := e.apply(c, a, b)
	switch {
	case v == nil:
		return nil
	case !races:
		return e.give(v)
	case !e.narrates:
	case c.primitive == dereference:
		e.tell(semantics.Read, c, brief(v, e.cells)).cell = cellName(a)
	case c.primitive == assign:
		e.tell(semantics.Write, c, brief(b, e.cells)).cell = cellName(a)
	default:
		e.tell(semantics.Other, c, "looks at a value that a handler may change")
	}
	e.result.races = true
	return e.rest(v)
}

func (e *evaluation) send(c *code, payload *term) *code {
	text, ok := e.spell(c, payload)
	if !ok {
		return nil
	}
	if c.operation != nil {
		e.tell(semantics.Send, c, c.operation.Name, " ", text)
	}
	return e.wrap(newTerm(kSignal, c, 0, payload), unit)
}

func (e *evaluation) install(handler, state *term) *code {
	promise := newTerm(kPending, handler.code, e.promises)
	e.promises++
	e.tell(semantics.Other, handler.code, "installs a handler for ", handler.code.operation.Name)
	return e.wrap(newTerm(kInstalled, handler.code, 0, handler, state, promise), promise)
}

// wrap is rule 2: the wrapper moves out past every let.
func (e *evaluation) wrap(wrapper, v *term) *code {
	e.wrappers = append(e.wrappers, wrapper)
	return e.rest(v)
}

// siteIn returns c, or the call in k that led from the program to c.
func siteIn(c *code, k *term) *code {
	for ; !c.user() && k.kind == kFrame; k = k.kids[0] {
		c = k.code
	}
	return c
}

// tell notes an event, and returns it, if steps have events.
func (e *evaluation) tell(kind semantics.EventKind, at *code, text ...string) *note {
	if !e.narrates {
		return nil
	}
	e.result.notes = append(e.result.notes, note{kind: kind, at: siteIn(at, e.k), text: strings.Join(text, "")})
	return &e.result.notes[len(e.result.notes)-1]
}

func (e *evaluation) abort(at *code, message string) {
	e.result.failure = &semantics.Finding{Kind: semantics.RuntimeError, Span: siteIn(at, e.k).where(), Message: message}
}
