package frank

// The machine: a stack of frames, and the loop that evaluates on it. What happens at a
// call is in handle.go.

import (
	"context"
	"fmt"
	"io"

	"rmlcheck/interp/internal/node"
	"rmlcheck/semantics"
)

const (
	maxFrames = 1 << 24
	// callsPerLook is how often a step looks at its context.
	callsPerLook  = 1 << 12
	bytesPerFrame = 64
)

// A frame is code of which one part is being evaluated. If that is the part after its
// last, it is a call that is about to be made.
type frame struct {
	code *code
	env  []value
	// packed, if set, is the frame as a node. It then has no env.
	packed value
	at     int32
	base   int32 // where its outcomes start, in machine.outcomes
	// below is the nearest frame under it that a request or an interruption must look at, or -1.
	below int32
}

type machine struct {
	*program
	ctx  context.Context
	fuel int64

	// The configuration. It is at a site if there is no outcome on its way to the top frame.
	frames   []frame
	outcomes []value
	outcome  value
	store    node.Store
	read     int // characters of the input

	input []rune
	more  io.RuneReader // if set, where the rest of the input comes from

	// The present step.
	next    *code // to evaluate, in env, if there is no outcome
	env     []value
	at      *code // the latest call
	calls   int64
	over    bool
	output  string
	failure *semantics.Finding
	cut     *semantics.Cut
	// tell, if set, hears of each command that is carried out on a ref.
	tell func(kind semantics.EventKind, cell value)

	bindings []value
}

// start sets up the call of main.
func (m *machine) start() {
	m.push(m.main, nil).at = 1
	m.outcomes[0], m.outcome = m.main.parts[0].constant, unit
}

func (m *machine) hasEnded() bool { return len(m.frames) == 0 }
func (m *machine) top() *frame    { return &m.frames[len(m.frames)-1] }

// isOpen reports whether a frame is evaluating an argument for which some clause has <m>.
func (m *machine) isOpen(f *frame) bool {
	if f.code.op != opApply || f.at == 0 || int(f.at) == f.code.width || m.outcomes[f.base].Kind != kindClosure {
		return false
	}
	open := m.functions[m.outcomes[f.base].Code].open
	return open != nil && open[f.at-1]
}

// nearest returns the topmost frame that a request or an interruption must look at, or -1.
func (m *machine) nearest() int32 {
	last := len(m.frames) - 1
	if last < 0 || m.frames[last].code.adjusts || m.mode == preemptAny && m.isOpen(&m.frames[last]) {
		return int32(last)
	}
	return m.frames[last].below
}

func (m *machine) push(c *code, env []value) *frame {
	if n := len(m.frames); n == cap(m.frames) && n >= callsPerLook {
		if n >= maxFrames {
			m.stop(&semantics.Cut{Limit: semantics.LimitSize, Message: fmt.Sprintf("the stack outgrew its limit of %d frames", maxFrames)})
		} else if !semantics.Fits(m.ctx, int64(2*n*bytesPerFrame)) {
			m.stop(semantics.CutOf(m.ctx))
		}
	}
	m.frames = append(m.frames, frame{code: c, env: env, base: int32(len(m.outcomes)), below: m.nearest()})
	for range c.width {
		m.outcomes = append(m.outcomes, nil)
	}
	return m.top()
}

// truncate keeps so many frames.
func (m *machine) truncate(n int) {
	if n < len(m.frames) {
		m.outcomes, m.frames = m.outcomes[:m.frames[n].base], m.frames[:n]
	}
}

func (m *machine) pop() { m.truncate(len(m.frames) - 1) }

// pack returns a frame as a node, without its dead variables.
func (m *machine) pack(f *frame) value {
	if f.packed != nil {
		return f.packed
	}
	items := append(m.bindings[:0], m.outcomes[f.base:int(f.base)+f.code.width]...)
	if f.env != nil {
		for _, slot := range f.code.live[f.at] {
			items = append(items, f.env[slot])
		}
	}
	m.bindings = items
	return node.New(kindFrame, f.code.index, int64(f.at), items...)
}

// reinstate pushes packed frames.
func (m *machine) reinstate(frames []value) {
	for _, packed := range frames {
		f := m.push(m.code[packed.Code], nil)
		f.packed, f.at = packed, int32(packed.N)
		copy(m.outcomes[f.base:], packed.Items)
	}
}

func (m *machine) unpack(f *frame) {
	if live := f.packed.Items[f.code.width:]; len(live) > 0 {
		f.env = make([]value, f.code.owner.bound+f.code.owner.captured)
		for i, slot := range f.code.live[f.at] {
			f.env[slot] = live[i]
		}
	}
	f.packed = nil
}

// choices returns the number of steps that can be taken. The first makes the call, and
// the others interrupt it, the innermost first.
func (m *machine) choices() int {
	switch {
	case m.hasEnded():
		return 0
	case m.outcome != nil:
		return 1
	case m.mode == preemptYield:
		return 2
	}
	count := 1
	for i := m.openBelow(m.top()); i >= 0; i = m.openBelow(&m.frames[i]) {
		count++
	}
	return count
}

func (m *machine) openBelow(f *frame) int32 {
	i := f.below
	for i >= 0 && !m.isOpen(&m.frames[i]) {
		i = m.frames[i].below
	}
	return i
}

// interrupter returns the frame that gets the interruption of a choice, under `any`.
func (m *machine) interrupter(choice int) int32 {
	i := int32(len(m.frames) - 1)
	for range choice {
		i = m.openBelow(&m.frames[i])
	}
	return i
}

// step runs to the next site, to just after a command at the top, or to the end.
func (m *machine) step(choice int) {
	m.at, m.calls, m.over, m.output, m.failure, m.cut = m.top().code, 0, false, "", nil, nil
	switch {
	case m.outcome != nil:
	case choice == 0:
		m.call()
	case m.mode == preemptYield: // R-Interrupt (yield)
		m.raise(m.tree.Yield, 0, nil, nil)
	default: // R-Interrupt, B-CatchAll-Request-Loose
		m.outcome = node.New(kindInterruption, 0, 0, m.capture(m.interrupter(choice)))
	}
	for !m.over {
		switch {
		case m.outcome == nil:
			m.evaluate()
		case m.hasEnded():
			m.over = true
		default:
			m.deliver()
		}
	}
}

// simple returns the value of code that needs no frame.
func (m *machine) simple(c *code, env []value) value {
	switch c.op {
	case opLocal:
		return env[c.number]
	case opConstant:
		return c.constant
	case opArithmetic:
		return calculate(c.function.builtin, m.simple(c.parts[1], env), m.simple(c.parts[2], env))
	default:
		captured := m.bindings[:0]
		for _, slot := range c.captures {
			captured = append(captured, env[slot])
		}
		m.bindings = captured
		return node.New(kindClosure, c.function.index, 0, captured...)
	}
}

func (m *machine) evaluate() {
	switch c := m.next; {
	case c.op < opApply:
		m.outcome = m.simple(c, m.env)
	case c.op >= opSequence:
		m.push(c, m.env)
		m.next = c.parts[0]
	default:
		m.proceed(m.push(c, m.env))
	}
}

// deliver gives the outcome to the top frame.
func (m *machine) deliver() {
	f, outcome := m.top(), m.outcome
	if f.packed != nil {
		m.unpack(f)
	}
	switch c := f.code; {
	case c.op == opAdapt: // R-Adapt
		m.pop()
	case c.op == opSequence:
		f.at++
		if m.outcome, m.next, m.env = nil, c.parts[f.at], f.env; int(f.at) == len(c.parts)-1 {
			m.pop()
		}
	case int(f.at) == c.width: // a resumed call is made at once
		m.outcome = nil
		m.call()
	default:
		m.outcomes[f.base+f.at], m.outcome = outcome, nil
		m.proceed(f)
	}
}

// proceed starts the next part that has no outcome, or else finishes the top frame.
func (m *machine) proceed(f *frame) {
	c, outcomes := f.code, m.outcomes[f.base:]
	for ; int(f.at) < c.width; f.at++ {
		if outcomes[f.at] != nil {
			continue
		}
		part := c.parts[f.at]
		if part.op >= opApply {
			m.next, m.env = part, f.env
			return
		}
		outcomes[f.at] = m.simple(part, f.env)
	}
	switch f.env = nil; c.op {
	case opConstruct:
		m.outcome = node.New(kindData, c.number, 0, outcomes...)
		m.pop()
	case opList:
		m.outcome = newList(outcomes)
		m.pop()
	default:
		m.arrive()
	}
}

// arrive ends the step if the top frame's call is a site, and else makes it.
func (m *machine) arrive() {
	f := m.top()
	if operator := m.outcomes[f.base]; f.code.isSite && (operator.Kind == kindCommand || operator.Kind == kindClosure && m.functions[operator.Code].name != "") {
		handler := m.openBelow(f)
		if m.mode == preemptYield {
			handler, _ = m.route(m.tree.Yield.Interface, 0, f.below)
		}
		if handler >= 0 {
			m.over = true
			return
		}
	}
	m.call()
}

// spend charges the step for a call.
func (m *machine) spend() {
	if m.calls++; m.calls >= m.fuel {
		m.stop(&semantics.Cut{Limit: semantics.LimitFuel, Message: fmt.Sprintf("one step made %d calls and did not finish", m.fuel)})
	} else if m.calls%callsPerLook == 0 && m.ctx.Err() != nil {
		m.stop(semantics.CutOf(m.ctx))
	}
}

func (m *machine) stop(cut *semantics.Cut) {
	if cut != nil && m.at != nil {
		cut.Notes = []semantics.Note{{Span: m.at.span, Text: "it was still running here"}}
		m.cut, m.over = cut, true
	}
}

func (m *machine) fail(hint, format string, args ...any) {
	m.failure, m.over = &semantics.Finding{Kind: semantics.RuntimeError, Span: m.at.span, Message: fmt.Sprintf(format, args...), Hint: hint}, true
}
