package reference

import (
	"fmt"
	"slices"

	"rmlcheck/parse"
	"rmlcheck/semantics"
)

// A step runs one task, changing its config.
type step struct {
	*config
	task      // its stack is nil once it has ended
	scheduler string
	oracle    *oracle
	acted     bool
	over      bool

	output  string
	failure *Finding
}

// take runs ready task i of c, in place. It gives nil if fuel reductions are too few.
func take(c *config, i int, scheduler string, fuel int, o *oracle) *step {
	s := &step{config: c, task: c.ready[i], scheduler: scheduler, oracle: o}
	for ; s.stack != nil && !s.over; fuel-- {
		if fuel == 0 {
			return nil
		}
		s.reduce()
	}
	if s.stack == nil {
		c.ready = slices.Delete(c.ready, i, i+1)
	} else {
		c.ready[i] = s.task
	}
	c.ready = slices.DeleteFunc(c.ready, func(t task) bool { return c.isCancelled(t.target) })
	return s
}

func (s *step) fail(kind semantics.Kind, at parse.Span) {
	s.failure, s.over = &Finding{kind, at.Line()}, true
}

// give replaces the top frame by its value. No value is a runtime error.
func (s *step) give(v value) {
	switch f := s.stack; {
	case v == nil:
		s.fail(semantics.RuntimeError, f.term.at)
	case f.caller != nil:
		s.stack = f.caller.with(v)
	case s.target == none:
		s.stack = nil
	default:
		if q, ok := v.(promiseID); ok {
			s.stack = nil
			s.merge(s.target, q)
		} else {
			s.fail(semantics.RuntimeError, parse.Span{})
		}
	}
}

// become replaces the top frame, so that tail calls do not accumulate.
func (s *step) become(t *term, e *env, values ...value) {
	s.stack = &frame{t, e, values, s.stack.caller}
}

// cooperate ends the step, unless it is atomic.
func (s *step) cooperate() { s.over = s.scheduler != "atomic" }

func isAction(f *frame) bool {
	switch f.term.op {
	case "!", ":=", "recv", ">>=", "send", "spawn":
		return true
	default:
		return f.term.op == "call" && slices.Contains([]value{builtin("print"), builtin("println"), builtin("join"), builtin("pick")}, f.values[0])
	}
}

func (s *step) reduce() {
	f := s.stack
	t, v := f.term, f.values
	if len(v) < len(t.operands) {
		s.stack = &frame{term: t.operands[len(v)], env: f.env, caller: f}
		return
	}
	if isAction(f) {
		if s.acted && s.scheduler == "preemptive" {
			s.over = true
			return
		}
		s.acted = true
	}
	switch t.op {
	case "if":
		if truth, ok := v[0].(bool); !ok {
			s.give(nil)
		} else if truth {
			s.become(t.arms[0].body, f.env)
		} else {
			s.become(t.arms[1].body, f.env)
		}
	case "match":
		s.enter(t, v[0], f.env)
	case "call":
		s.call(v[0], v[1])
	case ">>=":
		s.await(t, v[0], v[1])
	case "send":
		s.send(t, v[0], v[1])
	case "deliver":
		s.deliver(t.call, v[0].(string), v[1].(handle))
		s.stack = nil
	case "spawn":
		s.spawned[s.robot]++
		child := handle(fmt.Sprint(s.robot, ".", s.spawned[s.robot]))
		s.ready = append(s.ready, task{child, &frame{term: t.call, values: v}, none})
		s.rest(child)
	default:
		s.give(s.operate(f))
	}
}

// rest gives the result of a send or spawn, and cooperates. The task stays
// ready even if that was all it had to do.
func (s *step) rest(result value) {
	s.become(marker("result", -2), nil, result)
	s.cooperate()
}

// enter goes into the first arm of t that matches v.
func (s *step) enter(t *term, v value, e *env) {
	for _, a := range t.arms {
		if inner, ok := match(a.pattern, v, e); ok {
			s.become(a.body, inner)
			return
		}
	}
	s.fail(semantics.RuntimeError, t.at)
}

func (s *step) call(function, argument value) {
	if c, ok := function.(*closure); ok {
		s.enter(c.fun, argument, &env{c.fun.name, c, c.env})
		return
	}
	text, isString := argument.(string)
	_, isInt := argument.(int64)
	switch {
	case function == builtin("print"):
		s.output += show(argument)
		s.give(unit{})
	case function == builtin("println"):
		s.output += show(argument) + "\n"
		s.give(unit{})
	case function == builtin("int_of_string") && isString:
		s.give(intOfString(text))
	case function == builtin("string_of_int") && isInt:
		s.give(show(argument))
	case function == builtin("ignore"):
		s.give(unit{})
	case function == builtin("sleep"):
		s.give(s.sleep())
	case function == builtin("join"), function == builtin("pick"):
		s.give(s.gather(function, argument))
	case function == builtin("choose"):
		s.give(s.choose(argument))
	case function == builtin("assert") && argument == true:
		s.give(unit{})
	case function == builtin("assert") && argument == false:
		s.fail(semantics.Assertion, s.stack.term.at)
	default:
		s.give(nil)
	}
}

func (s *step) await(t *term, awaited, body value) {
	id, ok := awaited.(promiseID)
	if !ok || s.isCancelled(id) {
		s.give(nil)
		return
	}
	id = s.find(id)
	if v := s.promises[id].value; v != nil {
		// The body must give a promise here as in a callback. One check is enough for a loop.
		if caller := s.stack.caller; caller == nil || caller.term.op != "promise" {
			s.stack = &frame{caller: &frame{term: marker("promise", -1), caller: caller}}
		}
		s.become(t.call, nil, body, v)
		s.cooperate()
		return
	}
	result := s.newPromise(nil)
	callback := task{s.robot, &frame{term: t.call, values: []value{body}}, result}
	s.promises[id].callbacks = append(slices.Clip(s.promises[id].callbacks), callback)
	s.give(result)
}

func (s *step) send(t *term, sent, receiver value) {
	text, isString := sent.(string)
	to, isHandle := receiver.(handle)
	if !isString || !isHandle {
		s.give(nil)
		return
	}
	s.transmit(t, text, to)
	s.rest(unit{})
}

func (s *step) deliver(t *term, text string, to handle) {
	if slices.Contains(s.crashed, to) {
		return
	}
	r := route{s.robot, to}
	ch := s.channels[r]
	if len(ch.receives) > 0 {
		s.served = append(s.served, r)
		s.setChannel(r, channel{receives: ch.receives[1:]})
		s.resolve(ch.receives[0].promise, text)
	} else {
		s.setChannel(r, channel{messages: append(slices.Clip(ch.messages), message{text, t})})
	}
}

func (s *step) receive(t *term, from handle) promiseID {
	r := route{from, s.robot}
	ch := s.channels[r]
	p := s.newPromise(nil)
	if len(ch.messages) > 0 {
		s.resolve(p, ch.messages[0].text)
		ch.messages = ch.messages[1:]
	} else {
		ch.receives = append(slices.Clip(ch.receives), receive{p, t})
	}
	s.setChannel(r, ch)
	return p
}

func (c *config) setChannel(r route, ch channel) {
	c.channels[r] = ch
	if len(ch.messages)+len(ch.receives) == 0 {
		delete(c.channels, r)
	}
}

// operate does an operation that gives a value at once, or nil if it fails.
func (s *step) operate(f *frame) value {
	switch t, v := f.term, f.values; {
	case t.op == "constant":
		return t.constant
	case t.op == "variable":
		return f.env.lookup(t.name)
	case t.op == "self":
		return s.robot
	case t.op == "fun":
		return &closure{t, f.env}
	case t.op == "list":
		return listOf(v)
	case len(v) == 1:
		return s.unary(t, v[0])
	case len(v) == 2:
		return s.binary(t, v[0], v[1])
	default:
		return nil
	}
}

func (s *step) unary(t *term, v value) value {
	switch t.op {
	case "result":
		return v
	case "promise":
		if _, ok := v.(promiseID); ok {
			return v
		}
	case "return", "timer":
		return s.newPromise(v)
	case "ref":
		s.store = append(s.store, v)
		return refID(len(s.store) - 1)
	case "-":
		if n, ok := v.(int64); ok {
			return wrap(-n)
		}
	case "not":
		if truth, ok := v.(bool); ok {
			return !truth
		}
	case "!":
		if cell, ok := v.(refID); ok {
			return s.store[cell]
		}
	case "recv":
		if from, ok := v.(handle); ok {
			return s.receive(t, from)
		}
	}
	return nil
}

func both[T any](a, b value) bool {
	_, first := a.(T)
	_, second := b.(T)
	return first && second
}

func (s *step) binary(t *term, a, b value) value {
	switch cell, isRef := a.(refID); {
	case t.op == "pair":
		return &pair{a, b}
	case t.op == "::":
		return &cons{a, b}
	case t.op == ":=" && isRef:
		s.store[cell] = b
		return unit{}
	case t.op == "^" && both[string](a, b):
		return a.(string) + b.(string)
	case (t.op == "=" || t.op == "<>") && (both[int64](a, b) || both[bool](a, b) || both[string](a, b)):
		return (a == b) == (t.op == "=")
	case both[int64](a, b):
		return arithmetic(t.op, a.(int64), b.(int64))
	default:
		return nil
	}
}
