package machine

// A forecast says what a ready task may do before it gets another message. The
// summary in a term.Info ignores data and never ends, so it says that a listener
// which has just been told to prepare "may commit". A forecast runs the task's code
// on the values that it holds, with whatever comes from a ref or a choice unknown,
// down both sides of each test on an unknown value, and stops at each receive. What
// comes from a code.Flag is known to be one of a few values, so a timer that acts only
// in a phase that is over is seen to do nothing.
//
// It gives up, and the summary stands, on anything that it cannot follow: a spawn, a
// call of an unknown function, an await on an unknown promise, or too much work.

import (
	"slices"

	"rmlcheck/interp/rml/internal/code"
	"rmlcheck/interp/rml/internal/term"
)

// maxForecast bounds the instructions of one forecast.
const maxForecast = 1500

// A Forecast splits what a task may do in two.
type Forecast struct {
	// Now sums up what it may do while it gets no message from any of the Senders.
	Now     *term.Info
	Senders []*term.Place
}

// The values that a forecast does not know. None is ever frozen.
var (
	unknown = term.Of(term.New(term.KindCell, 0))
	// private is a ref that the task has made. Only steps yet to come could tell of it.
	private = term.Of(term.New(term.KindCell, 1))
	// later is a promise that cannot be resolved before a message comes.
	later = term.Of(term.New(term.KindCell, 2))
)

// oneOf is the Code of a cell that stands for any of its Items: ints, or strings.
const oneOf = 3

func isOneOf(v term.Value) bool { return v.Is(term.KindCell) && v.O.Code == oneOf }

// A point is a frame of a forecast.
type point struct {
	pc        int32
	registers []term.Value
	caller    *point       // whose pc is just after the call
	rest      *term.Object // the frozen frames beyond the callers
}

type forecaster struct {
	*Machine
	source  Source
	flags   map[*term.Place]term.Value
	robot   *term.Place
	target  *term.Object
	todo    []point
	entered []point
	work    int

	now     term.Info
	senders []*term.Place
	// finishes is set if it may end with a promise that is resolved.
	finishes, failed bool
}

// Forecast returns that of a frozen task of a robot, or nil if it can tell nothing.
// It asks the source only for the contents of flags.
func (m *Machine) Forecast(robot *term.Place, task *term.Object, places []*term.Place, source Source) *Forecast {
	readsFlag := func(use term.Use) bool { return use.Usage&code.Read != 0 && m.flagAt(places[use.Name.Slot()]) != nil }
	if !m.Program.Sound || task.Info.Actions&code.Pends == 0 && !slices.ContainsFunc(task.Info.Uses, readsFlag) {
		return nil
	}
	f := &forecaster{Machine: m, source: source, robot: robot, target: task.Items[1].O}
	for f.todo = []point{f.thaw(task.Items[0].O)}; len(f.todo) > 0 && !f.failed; {
		at := f.todo[len(f.todo)-1]
		f.todo = f.todo[:len(f.todo)-1]
		for f.execute(&at) && !f.failed {
			f.work++
			f.failed = f.work > maxForecast
		}
	}
	if f.failed {
		return nil
	}
	if f.finishes && f.target != nil {
		f.now.Include(f.target.Info)
	}
	return &Forecast{Now: &f.now, Senders: f.senders}
}

func (m *Machine) flagAt(place *term.Place) *code.Flag {
	if place == nil || place.Kind != term.RefPlace {
		return nil
	}
	return m.Program.FlagAt(place.Site)
}

// content returns what a ref may hold, now or at any later time.
func (f *forecaster) content(ref *term.Place) term.Value {
	flag := f.flagAt(ref)
	if flag == nil {
		return unknown
	}
	if v, known := f.flags[ref]; known {
		return v
	}
	values := []term.Value{f.source.Content(ref)}
	for _, constant := range flag.Values {
		if v := f.constants[constant]; !slices.ContainsFunc(values, func(w term.Value) bool { return sameAtom(v, w) }) {
			values = append(values, v)
		}
	}
	v := values[0]
	switch counts := v.O == nil || v.Is(term.KindString); {
	case len(values) > 1 && counts:
		v = term.Of(term.New(term.KindCell, oneOf, values...))
	case len(values) > 1 || !counts && !v.Is(term.KindBool):
		v = unknown
	}
	if f.flags == nil {
		f.flags = map[*term.Place]term.Value{}
	}
	f.flags[ref] = v
	return v
}

func (f *forecaster) thaw(frozen *term.Object) point {
	at := point{pc: frozen.Code, registers: make([]term.Value, f.Program.Sites[frozen.Code].Function.Registers+1), rest: frozen.Last().O}
	for i, register := range f.Program.Live(at.pc, frozen.Kind == term.KindCaller) {
		at.registers[register] = frozen.Items[i]
	}
	return at
}

// execute runs one instruction, and reports whether the path goes on.
func (f *forecaster) execute(at *point) bool {
	in, r := f.Program.Code[at.pc], at.registers
	at.pc++
	switch in.Op {
	case code.Jump:
		at.pc += in.C
	case code.JumpIfNot:
		f.branch(at, r[in.A] == unknown, r[in.A].O == term.True, in.C)
	case code.MatchConst:
		same := calculate(code.Equal, r[in.A], f.constants[in.B])
		f.branch(at, same == unknown, same.O == term.True, in.C)
	case code.MatchPair, code.MatchCons:
		v := r[in.A]
		fits := v.Is(term.KindPair) || v.Is(term.KindCons)
		if r[in.B], r[in.B+1] = unknown, unknown; fits {
			r[in.B], r[in.B+1] = v.O.Items[0], v.O.Items[1]
		}
		f.branch(at, v == unknown, fits, in.C)
	case code.Fail:
		return false
	case code.Return:
		return f.leave(at, r[in.A])
	case code.Call, code.TailCall:
		return f.call(at, in.Op == code.Call, r[in.A], r[in.A+1:in.A+1+in.B]...)
	case code.Apply, code.TailApply:
		return f.call(at, in.Op == code.Apply, r[in.A], r[in.A+1])
	case code.Bind, code.TailBind:
		return f.await(at, in)
	case code.Assign:
		f.use(r[in.B], f.Program.Writes(at.pc-1))
	case code.Send:
		f.now.Actions |= f.Program.Sends(at.pc - 1)
		f.use(r[in.C], code.SentTo)
	case code.Cover, code.Note:
	default:
		r[in.A] = f.compute(in, r)
	}
	return true
}

// branch skips some instructions unless a test holds. If it is open, both may happen.
func (f *forecaster) branch(at *point, open, holds bool, skip int32) {
	if open {
		other := *at
		other.pc, other.registers = at.pc+skip, slices.Clone(at.registers)
		f.todo = append(f.todo, other)
	} else if !holds {
		at.pc += skip
	}
}

func (f *forecaster) compute(in code.Instruction, r []term.Value) term.Value {
	switch in.Op {
	case code.Const:
		return f.constants[in.B]
	case code.Move:
		return r[in.B]
	case code.Self:
		return term.Of(f.robot.Value)
	case code.Pair:
		return term.Two(term.KindPair, r[in.B], r[in.C])
	case code.Cons:
		return term.Two(term.KindCons, r[in.B], r[in.C])
	case code.Closure:
		return closureOf(f.Program, in, r)
	case code.Partial:
		return term.Of(term.New(term.KindPartial, 0, slices.Clone(r[in.A:in.A+in.B+1])...))
	case code.Resolved:
		return term.Of(term.New(term.KindResolved, 0, r[in.B]))
	case code.NewRef:
		return private
	case code.Deref:
		f.use(r[in.B], code.Read)
		return f.content(r[in.B].O.Place())
	case code.Recv:
		if f.use(r[in.B], code.ReceivedFrom); r[in.B] == unknown {
			f.failed = true
		} else if from := r[in.B].O.Place(); !slices.Contains(f.senders, from) {
			f.senders = append(f.senders, from)
		}
		return later
	case code.Native:
		return f.native(code.Builtin(in.C), r[in.B])
	case code.Not:
		if r[in.B] == unknown {
			return unknown
		}
		return term.Bool(r[in.B].O == term.False)
	case code.AddSmall:
		return calculate(code.Add, r[in.B], term.Int(int64(in.C)))
	case code.Negate:
		return calculate(code.Sub, term.Int(0), r[in.B])
	case code.Add, code.Sub, code.Mul, code.Div, code.Mod, code.Less, code.AtMost, code.Equal, code.Unequal, code.Concat:
		return calculate(in.Op, r[in.B], r[in.C])
	default:
		f.failed = true
		return r[in.A]
	}
}

// calculate gives unknown for an operation that fails, which only adds paths.
func calculate(op code.Op, a, b term.Value) term.Value {
	switch {
	case a == unknown || b == unknown:
	case isOneOf(a):
		return agreed(a, func(v term.Value) term.Value { return calculate(op, v, b) })
	case isOneOf(b):
		return agreed(b, func(v term.Value) term.Value { return calculate(op, a, v) })
	case op == code.Equal || op == code.Unequal:
		return term.Bool(sameAtom(a, b) == (op == code.Equal))
	case op == code.Add:
		return term.Int(a.N + b.N)
	case op == code.Sub:
		return term.Int(a.N - b.N)
	case op == code.Mul:
		return term.Int(a.N * b.N)
	case op == code.Div && b.N != 0:
		return term.Int(a.N / b.N)
	case op == code.Mod && b.N != 0:
		return term.Int(a.N % b.N)
	case op == code.Less:
		return term.Bool(a.N < b.N)
	case op == code.AtMost:
		return term.Bool(a.N <= b.N)
	}
	return unknown
}

// agreed returns what an operation gives for all of some values, or else unknown.
func agreed(values term.Value, operate func(term.Value) term.Value) term.Value {
	result := operate(values.O.Items[0])
	for _, v := range values.O.Items[1:] {
		if operate(v) != result {
			return unknown
		}
	}
	return result
}

func (f *forecaster) native(builtin code.Builtin, arg term.Value) term.Value {
	switch builtin {
	case code.IntOfString:
		if n, ok := parseInt(arg.O.Text()); ok {
			return term.Int(n)
		}
	case code.Print, code.Println, code.StringOfInt, code.Assert, code.Choose:
		f.now.Actions |= builtin.Actions()
	default:
		f.failed = true
	}
	return unknown
}

func (f *forecaster) use(v term.Value, usage code.Usage) {
	switch v {
	case private:
	case unknown:
		f.now.Actions |= usage.Wild()
	default:
		f.now.AddUse(v.O, usage)
	}
}

func (f *forecaster) await(at *point, in code.Instruction) bool {
	switch promise := at.registers[in.A]; {
	case promise.Is(term.KindResolved):
		return f.call(at, in.Op == code.Bind, at.registers[in.A+1], promise.O.Items[0])
	case promise != later:
		f.failed = true
		return false
	}
	nested := in.Op == code.Bind && !f.Program.Transparent(at.pc)
	for p := at; p != nil; p = p.caller {
		nested = nested || p != at && !f.Program.Transparent(p.pc) || p.rest != nil && p.rest.Info.Actions&code.WorkAfter != 0
	}
	if f.now.Actions |= code.Awaits | code.Pends; nested {
		f.now.Actions |= code.Nests
	}
	return in.Op == code.Bind || f.leave(at, later)
}

// call enters a function, or goes on with what it gives at once.
func (f *forecaster) call(at *point, nested bool, callee term.Value, args ...term.Value) bool {
	if nested {
		at.caller, at.rest = new(*at), nil
	}
	if callee.Is(term.KindPartial) {
		callee, args = callee.O.Items[0], slices.Concat(callee.O.Items[1:], args)
	}
	if callee.Is(term.KindBuiltin) {
		return f.leave(at, f.native(code.Builtin(callee.O.Code), args[0]))
	}
	if f.failed = f.failed || !callee.Is(term.KindClosure); f.failed {
		return false
	}
	function := f.Program.Functions[callee.O.Code]
	if len(args) < int(function.Arity) {
		return f.leave(at, term.Of(term.New(term.KindPartial, 0, slices.Concat([]term.Value{callee}, args)...)))
	}
	given := slices.Concat([]term.Value{callee}, args, callee.O.Items)
	// A loop over an unknown list comes back with the same values.
	if slices.ContainsFunc(f.entered, func(p point) bool {
		return p.caller == at.caller && p.rest == at.rest && slices.Equal(p.registers, given)
	}) {
		return false
	}
	f.entered = append(f.entered, point{registers: given, caller: at.caller, rest: at.rest})
	at.pc, at.registers = function.Entry, make([]term.Value, function.Registers+1)
	copy(at.registers, given)
	return true
}

// leave returns a value from the frame, and reports whether another goes on.
func (f *forecaster) leave(at *point, v term.Value) bool {
	switch {
	case at.caller != nil:
		*at = *at.caller
		at.registers = slices.Clone(at.registers)
	case at.rest != nil:
		*at = f.thaw(at.rest)
	default:
		f.finishes = f.finishes || v != later
		return false
	}
	at.registers[f.Program.Code[at.pc-1].A] = v
	return true
}
