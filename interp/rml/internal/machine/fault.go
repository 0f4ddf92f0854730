package machine

// Faults: messages that are lost, duplicated or delayed, and robots that crash.

import (
	"slices"

	"rmlcheck/interp/rml/internal/code"
	"rmlcheck/interp/rml/internal/term"
	"rmlcheck/semantics"
)

// A Fault is a kind of fault.
type Fault uint8

// The kinds of fault, in the order of a send's outcomes.
const (
	Lose Fault = iota
	Duplicate
	Delay
	Crash
	faultKinds
)

func (f Fault) event() semantics.EventKind {
	return [...]semantics.EventKind{semantics.Lose, semantics.Duplicate, semantics.Delay, semantics.Crash}[f]
}

// Faults say what may go wrong in one run.
type Faults struct {
	// Budget is how often each kind may happen.
	Budget [faultKinds]int
	// Faulty, unless it is empty, lists the names and roles of the only robots
	// whose sends may fail, and that may crash.
	Faulty []string
}

// Any reports whether anything may go wrong.
func (f *Faults) Any() bool { return f.Budget != [faultKinds]int{} }

func (f *Faults) afflict(a semantics.Actor) bool {
	return len(f.Faulty) == 0 || slices.Contains(f.Faulty, a.Name) || slices.Contains(f.Faulty, a.Role)
}

// MayCrash reports whether a robot is one of those that can crash.
func (f *Faults) MayCrash(a semantics.Actor) bool {
	return f.Budget[Crash] > 0 && a.Name != "main" && f.afflict(a)
}

// Place returns the place that counts the faults of this kind so far.
func (f Fault) Place(table *term.Table) *term.Place {
	return table.Place(term.Address{Kind: term.BudgetPlace, Index: int32(f)})
}

// CrashPlace returns the place that is full if a robot has crashed.
func CrashPlace(table *term.Table, robot *term.Place) *term.Place {
	address := term.Address{Kind: term.CrashPlace, A: robot}
	if robot.Family == nil {
		return table.Place(address)
	}
	return table.Member(table.Family(address), 0)
}

// A faultCount is how much of a budget is spent.
type faultCount struct {
	spent           int
	loaded, changed bool
}

// affords reports whether a budget has anything left.
func (w *config) affords(f Fault) bool {
	if w.Faults.Budget[f] == 0 {
		return false
	}
	count := &w.faults[f]
	if w.frozen != nil && !count.loaded {
		count.loaded = true
		if cell := w.frozen.source.Load(f.Place(w.frozen.table)); cell != nil {
			count.spent = int(cell.Items[0].N)
		}
	}
	return count.spent < w.Faults.Budget[f]
}

func (w *config) hasCrashed(r *robot) bool {
	if r.place == nil || !w.Faults.MayCrash(r.actor()) {
		return r.crashed
	}
	return w.frozen.source.Load(CrashPlace(w.frozen.table, r.place)) != nil
}

// send is a send that may meet a fault. Its first outcome is that it meets none.
func (w *config) send(t *task, to *robot, message term.Value, pc int32) state {
	w.frozen.act()
	message, next := w.export(message, pc)
	if next != running {
		return next
	}
	l := link{t.robot, to}
	var possible []Fault
	if w.Faults.Any() && w.Faults.afflict(l.from.actor()) {
		for f := Lose; f <= Delay; f++ {
			if w.affords(f) {
				possible = append(possible, f)
			}
		}
	}
	sent := event{kind: semantics.Send, actor: l.from, peer: to, text: messageText(message), pc: pc}
	outcome, next := w.decide(question{pc: pc, count: 1 + len(possible), faults: possible, sent: sent})
	if next == running {
		next = w.record(sent)
	}
	if next != running {
		return next
	}
	if outcome == 0 {
		return w.deliver(l, message, pc)
	}
	fault := possible[outcome-1]
	w.faults[fault].spent++
	w.faults[fault].changed, w.faulted = true, w.faulted+1
	sent.kind = fault.event()
	if next := w.record(sent); next != running {
		return next
	}
	switch fault {
	case Duplicate:
		second, next := w.export(message, pc)
		if next == running {
			next = w.deliver(l, message, pc)
		}
		if next != running {
			return next
		}
		return w.deliver(l, second, pc)
	case Delay:
		w.ready = append(w.ready, &task{
			robot: t.robot, age: w.tick(), taskID: t.taskID.split(), frame: frame{pc: w.Program.Sites[pc].Stub},
			stack: []term.Value{term.Int(int64(pc)), message, to.handle},
		})
	default:
		l.from.lostTo = append(l.from.lostTo, to)
	}
	return running
}

// deliverLate is the one step of the task that holds a delayed message.
func (w *config) deliverLate(t *task, sendAt int32, message term.Value, to *robot) state {
	next := w.record(event{kind: semantics.Deliver, actor: t.robot, peer: to, text: messageText(message), pc: sendAt})
	if next == running {
		next = w.deliver(link{t.robot, to}, message, sendAt)
	}
	if next != running {
		return next
	}
	return delivered
}

// isDelivery reports whether a task holds a delayed message. It is then no work of its robot.
func (w *config) isDelivery(t *task) bool { return w.Program.Code[t.pc].Op == code.Deliver }

// crashable returns the newest task of each robot that may crash now, newest first.
func (w *config) crashable() []*task {
	if !w.affords(Crash) {
		return nil
	}
	var tasks []*task
	seen := map[*robot]bool{}
	for _, t := range slices.Backward(w.ready) {
		if !seen[t.robot] && !w.isDelivery(t) && w.Faults.MayCrash(t.robot.actor()) {
			seen[t.robot], tasks = true, append(tasks, t)
		}
	}
	return tasks
}

// crash removes a robot's ready tasks, its callbacks and the channels into it.
// A search does the same to frozen terms, in package space.
func (w *config) crash(r *robot, pc int32) {
	w.beginStep(nil)
	w.faults[Crash].spent++
	w.ready = slices.DeleteFunc(w.ready, func(t *task) bool { return t.robot == r && !w.isDelivery(t) })
	for c := range w.callbacks {
		if c.robot == r {
			on := c.on.find()
			on.callbacks = slices.DeleteFunc(on.callbacks, func(other *callback) bool { return other.robot == r })
			delete(w.callbacks, c)
		}
	}
	for l := range w.channels {
		if l.to == r {
			delete(w.channels, l)
		}
	}
	r.crashed, r.work = true, 0
	w.record(event{kind: semantics.Crash, actor: r, pc: pc})
}
