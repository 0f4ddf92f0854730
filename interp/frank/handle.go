package frank

// Calls: matching clauses, and sending requests on their way.

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"rmlcheck/interp/internal/node"
	syntax "rmlcheck/parse/frank"
	"rmlcheck/semantics"
)

// call makes the call of the top frame.
func (m *machine) call() {
	f := m.top()
	m.at = f.code
	m.spend()
	operator, args := m.outcomes[f.base], m.outcomes[f.base+1:]
	switch operator.Kind {
	case kindClosure:
		if function := m.functions[operator.Code]; function.builtin == notBuiltin {
			m.handle(function, operator, args)
		} else {
			m.primitive(function.builtin, args)
		}
	case kindCommand: // R-Freeze
		args = slices.Clone(args)
		m.pop()
		m.raise(m.tree.Commands[operator.Code], 0, args, nil)
	case kindContinuation: // B-Request
		m.outcome = args[0]
		m.pop()
		m.reinstate(operator.Items)
	default:
		m.pop()
		m.release(operator.Items[0])
	}
}

// release is `m!` for what <m> has caught.
func (m *machine) release(caught value) {
	switch caught.Kind {
	case kindRequest: // B-CatchAll-Request
		m.raise(m.tree.Commands[caught.Code], int(caught.N), caught.Items[1:], caught.Items[0].Items)
	case kindInterruption: // B-CatchAll-Interrupt
		m.reinstate(caught.Items[0].Items)
		m.outcome = unit
	default: // B-CatchAll-Value
		m.outcome = caught
	}
}

func (m *machine) primitive(b builtin, args []value) {
	first, last, inner := args[0], args[len(args)-1], m.top().code.inner
	if m.pop(); b != caseOperator {
		m.outcome = calculate(b, first, last)
		return
	}
	if inner == nil { // `case` is itself what `case` applies, which no type allows
		m.fail("", "`case` is given too few arguments")
		return
	}
	f := m.push(inner, nil)
	f.at, m.outcomes[f.base], m.outcomes[f.base+1] = 2, last, first
	m.arrive()
}

func calculate(b builtin, x, y value) value {
	switch b {
	case plus:
		return newInt(x.N + y.N)
	case minus:
		return newInt(x.N - y.N)
	case less:
		return newBool(x.N < y.N)
	case greater:
		return newBool(x.N > y.N)
	case equalCharacters:
		return newBool(x.N == y.N)
	default:
		return newBool(unicode.IsLetter(rune(x.N)) || unicode.IsNumber(rune(x.N)))
	}
}

// handle is R-Handle: the first clause that matches runs in place of the application.
func (m *machine) handle(f *function, closure value, args []value) {
	var env []value
	if size := f.bound + f.captured; size > 0 {
		env = make([]value, size)
		copy(env[f.bound:], closure.Items)
	}
	for _, c := range f.clauses {
		if matchAll(c.patterns, args, env) {
			m.pop()
			m.next, m.env = c.body, env
			return
		}
	}
	if i := slices.IndexFunc(args, func(outcome value) bool { return outcome.Kind == kindInterruption }); i >= 0 {
		top, interruption := m.top(), args[i]
		top.at, top.packed, args[i] = int32(i+1), nil, nil
		m.release(interruption)
		return
	}
	var shown []string
	for _, arg := range args {
		shown = append(shown, m.show(arg, maxShown))
	}
	m.fail("add a clause for it", "no clause of %s matches %s", cmp.Or(f.name, "the suspension"), cmp.Or(strings.Join(shown, " and "), "its call"))
}

func matchAll(patterns []*pattern, outcomes, env []value) bool {
	for i, p := range patterns {
		if !p.match(outcomes[i], env) {
			return false
		}
	}
	return true
}

func (p *pattern) match(outcome value, env []value) bool {
	switch p.form {
	case syntax.Local: // B-Var
		env[p.slot] = outcome
		return isValue(outcome)
	case syntax.CatchAll:
		env[p.slot] = node.New(kindCaught, 0, 0, outcome)
		return true
	case syntax.List:
		for _, part := range p.parts {
			if !isCons(outcome) || !part.match(outcome.Items[0], env) {
				return false
			}
			outcome = outcome.Items[1]
		}
		return outcome.Kind == kindData && outcome.Code == nilIndex
	default:
	}
	if outcome.Kind != p.like.Kind || outcome.Code != p.like.Code || outcome.N != p.like.N {
		return false
	}
	if p.form == syntax.Request { // B-Request
		env[p.slot] = outcome.Items[0]
		return matchAll(p.parts, outcome.Items[1:], env)
	}
	return matchAll(p.parts, outcome.Items, env) // B-Value, B-Data
}

// route follows a request outwards from a frame. It returns the one that is offered it, or
// -1 for the top level, and the number that it has there.
func (m *machine) route(iface, number int, from int32) (handler int32, _ int) {
	for handler = from; handler >= 0; handler = m.frames[handler].below {
		f := &m.frames[handler]
		adaptors := f.code.adaptors
		if f.at > 0 && int(f.at) <= len(f.code.ports) {
			port, handled := f.code.ports[f.at-1], 0
			for _, instance := range port.Extension {
				if instance == iface {
					handled++
				}
			}
			if number < handled {
				break
			}
			number, adaptors = number-handled, port.Adaptors
		}
		for _, a := range slices.Backward(adaptors) {
			switch {
			case a.Interface != iface:
			case number < len(a.Right):
				number = a.Right[number]
			default:
				number += a.Left - len(a.Right)
			}
		}
	}
	return handler, number
}

// capture takes off the frames above one, as a continuation.
func (m *machine) capture(handler int32) value {
	frames := make([]value, 0, 8)
	for i := int(handler) + 1; i < len(m.frames); i++ {
		frames = append(frames, m.pack(&m.frames[i]))
	}
	m.calls += int64(len(frames) / 16)
	m.truncate(int(handler) + 1)
	return node.New(kindContinuation, 0, 0, frames...)
}

// raise is R-Freeze, for a request that has already collected some frames.
func (m *machine) raise(command *syntax.Command, number int, args, collected []value) {
	handler, number := m.route(command.Interface, number, m.nearest())
	switch m.reinstate(collected); {
	case handler >= 0:
		m.outcome = node.New(kindRequest, int32(command.Index), int64(number), append([]value{m.capture(handler)}, args...)...)
	case command.Builtin && number == 0:
		m.outcome, m.over = unit, true
		m.carryOut(command.Name, args)
	default:
		m.fail("only `Console` and `RefState` are carried out at the top: run this inside a handler", "nothing handles the command `%s`", command.Name)
	}
}

// carryOut performs a command at the top level.
func (m *machine) carryOut(command string, args []value) {
	switch command {
	case "ouch":
		m.output = string(rune(args[0].N))
	case "ouint":
		m.output = strconv.FormatInt(args[0].N, 10)
	case "inch":
		m.inch()
	case "new":
		site := m.at.index
		if m.store.Listed {
			site = 0 // where a ref was made is no part of a state
		}
		m.outcome = m.store.New(site, args[0])
	case "read":
		m.outcome = *m.store.At(args[0])
		m.access(semantics.Read, args[0])
	default:
		*m.store.At(args[0]) = args[1]
		m.access(semantics.Write, args[0])
	}
}

func (m *machine) access(kind semantics.EventKind, cell value) {
	if m.tell != nil {
		m.tell(kind, cell)
	}
}

func (m *machine) inch() {
	if m.read < len(m.input) {
		m.outcome, m.read = node.New(kindChar, 0, int64(m.input[m.read])), m.read+1
		return
	}
	if m.more != nil {
		if r, _, err := m.more.ReadRune(); err == nil {
			m.outcome = node.New(kindChar, 0, int64(r))
			return
		}
	}
	m.fail("give it more with --input", "the input has run out")
}
