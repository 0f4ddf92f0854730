package space

// A step depends only on its task and on the answers to the few questions that
// it asks of the state. So the steps of one task form a decision tree: each inner
// node asks a question, and each leaf is a plan, which says what the step does.

import (
	"slices"

	"rmlcheck/interp/rml/internal/machine"
	"rmlcheck/interp/rml/internal/term"
	"rmlcheck/semantics"
)

const (
	// maxPlans is the size at which the cache starts afresh.
	maxPlans = 1 << 18

	rootBit = 1 << 31
	// A question is a slot; or choiceBit plus a number of outcomes; or probeBit
	// plus an index into plans.probes.
	choiceBit = 1 << 29
	probeBit  = 1 << 30
	leaf      = 1 << 31
)

// plans holds the trees. An edge maps (node, answer) to (child, its question),
// or to (plan, leaf); a root is the edge (rootBit|robot, task).
type plans struct {
	edges  memo
	nodes  uint32
	leaves []*plan
	probes []probe
	asked  []answer // during a miss
}

// A probe asks for an empty place in a family.
type probe struct {
	family *term.Family
	skip   int
}

type answer struct{ question, value uint32 }

// A plan is a step, ready to be applied.
type plan struct {
	writes []semantics.Change
	tasks  []semantics.Change // tasks to add, by the slots of their robots
	label  uint32
	site   uint32

	outcome semantics.Outcome
	// tidy is set if the step may leave garbage, or a promise to be replaced.
	tidy bool
	// visible is set if a claim observes the step, whatever the state.
	visible bool
	// sendsWatched is set if a claim observes the arrival of a message that it sends.
	sendsWatched bool
	holds        bool  // for an invariant
	yields       bool  // the last of the tasks is the one that stepped
	faults       bool  // it meets some
	pauses       bool  // at a choice
	answers      []int // to the choices on its way

	dropped   []term.Name // leaves that it may have been the last to mention
	overwrote []uint32    // refs whose old content may have been the last to mention some
	replaced  []machine.Put
	footprint *machine.Footprint
	rivals    sieve
}

// An odometer counts through the series of answers to the choices of one step.
type odometer struct {
	wheels []wheel
	asked  int
}

type wheel struct{ answer, count uint32 }

// next answers the next choice of the step.
func (o *odometer) next(count uint32) uint32 {
	if o.asked == len(o.wheels) {
		o.wheels = append(o.wheels, wheel{count: count})
	}
	o.asked++
	return o.wheels[o.asked-1].answer
}

// turn goes on to the next series. After the last it returns false, and is reset.
func (o *odometer) turn() bool {
	o.wheels, o.asked = o.wheels[:o.asked], 0
	for last := len(o.wheels) - 1; last >= 0; last-- {
		if o.wheels[last].answer++; o.wheels[last].answer < o.wheels[last].count {
			return true
		}
		o.wheels = o.wheels[:last]
	}
	return false
}

func (o *odometer) reset() { o.wheels, o.asked = o.wheels[:0], 0 }

// onlyPlanOf returns the step of a task, or nil if it has several outcomes.
func (s *Space) onlyPlanOf(robot *term.Place, task uint32) *plan {
	p := s.planOf(robot, task)
	if s.odometer.asked > 0 {
		s.odometer.reset()
		return nil
	}
	return p
}

// planOf returns the step that a task would take from the working state, with the
// answers that the odometer gives.
func (s *Space) planOf(robot *term.Place, task uint32) *plan {
	node := s.plans.edges.get(pair(rootBit|robot.Slot, task))
	for node != 0 {
		question, child := uint32(node), uint32(node>>32)
		switch {
		case question < choiceBit:
			node = s.plans.edges.get(pair(child, s.state[question]))
		case question == leaf:
			return s.plans.leaves[child]
		case question < probeBit:
			node = s.plans.edges.get(pair(child, s.odometer.next(question-choiceBit)))
		default:
			node = s.plans.edges.get(pair(child, s.free(s.plans.probes[question-probeBit])))
		}
	}
	return s.learnPlan(robot, task)
}

func (s *Space) free(p probe) uint32 {
	members, skip := p.family.Members(), p.skip
	for i, member := range members {
		if int(member.Slot) >= len(s.state) || s.state[member.Slot] == 0 {
			if skip--; skip < 0 {
				return uint32(i)
			}
		}
	}
	return uint32(len(members) + skip)
}

// recorder is the working state as a machine.Source that notes its answers.
type recorder struct{ *Space }

func (r recorder) Load(place *term.Place) *term.Object {
	r.learnPlaces()
	asked := answer{place.Slot, r.state[place.Slot]}
	if !slices.Contains(r.plans.asked[max(0, len(r.plans.asked)-8):], asked) {
		r.plans.asked = append(r.plans.asked, asked)
	}
	return r.object(asked.value)
}

func (r recorder) Free(family *term.Family, skip int) int {
	p := probe{family, skip}
	r.plans.probes = append(r.plans.probes, p)
	asked := answer{probeBit + uint32(len(r.plans.probes)-1), r.free(p)}
	r.plans.asked = append(r.plans.asked, asked)
	return int(asked.value)
}

func (r recorder) Choose(count int) int {
	asked := answer{choiceBit + uint32(count), r.odometer.next(uint32(count))}
	r.plans.asked = append(r.plans.asked, asked)
	return int(asked.value)
}

// learnPlan takes a step in the machine, and adds it to its tree.
func (s *Space) learnPlan(robot *term.Place, task uint32) *plan {
	if len(s.plans.leaves) >= maxPlans || s.plans.edges.count >= maxMemo {
		s.plans = plans{}
	}
	s.plans.asked, s.odometer.asked = s.plans.asked[:0], 0
	stepper, actor := s.stepper, robot
	if robot.Kind == term.WatchPlace {
		stepper, actor = s.checker, s.table.Main()
	}
	effect := stepper.Step(actor, s.object(task), recorder{s}, s.fuel())
	s.learnPlaces()
	s.boundWidth(effect, s.object(task))
	p := s.newPlan(actor, s.object(task), effect)
	if !s.account(effect) {
		return p
	}

	key := pair(rootBit|robot.Slot, task)
	for _, asked := range s.plans.asked {
		node := s.plans.edges.get(key)
		if node == 0 {
			s.plans.nodes++
			node = pair(s.plans.nodes, asked.question)
			s.plans.edges.put(key, node)
		}
		key = pair(uint32(node>>32), asked.value)
	}
	// With less fuel than before, a step can stop short of a node it once reached.
	if s.plans.edges.get(key) == 0 {
		s.plans.edges.put(key, pair(uint32(len(s.plans.leaves)), leaf))
		s.plans.leaves = append(s.plans.leaves, p)
	}
	return p
}

func (s *Space) newPlan(robot *term.Place, task *term.Object, effect *machine.Effect) *plan {
	p := &plan{site: uint32(task.Items[0].O.Code), replaced: effect.Replaced, yields: effect.Yields, pauses: effect.Pauses, faults: effect.Faults > 0}
	for _, wheel := range s.odometer.wheels[:s.odometer.asked] {
		p.answers = append(p.answers, int(wheel.answer))
	}
	p.label, p.visible = s.labelOf(effect)
	p.sendsWatched = slices.ContainsFunc(effect.Events, func(e semantics.Event) bool {
		return e.Kind == semantics.Send && s.watchesArrival(e.Actor, e.Peer, e.Text)
	})
	footprint := effect.Footprint
	p.holds = effect.True && len(effect.Writes)+len(effect.Tasks)+len(effect.Events) == 0
	if s.mode.Reduce || s.served != nil {
		p.footprint, p.rivals = &footprint, s.rivalsOf(&footprint)
	}
	if effect.Failure != nil || effect.Cut != nil {
		// A run that fails ends there, so a claim sees what came before it.
		p.outcome, p.visible = semantics.Fails, s.mode.Watch != nil
		if effect.Cut != nil {
			p.outcome = semantics.Stops
		}
		return p
	}
	changes := make([]semantics.Change, 0, len(effect.Writes)+len(effect.Tasks))
	for _, put := range slices.Concat(effect.Writes, effect.Tasks) {
		changes = append(changes, semantics.Change{Slot: put.Place.Slot, Value: idOf(put.Object)})
		kind := put.Place.Kind
		p.visible = p.visible || kind == term.WatchPlace || kind == term.CounterPlace && len(s.naming.Named) > 0
	}
	p.writes, p.tasks = changes[:len(effect.Writes)], changes[len(effect.Writes):]
	p.dropped, p.overwrote = s.droppedBy(robot, task, effect), s.overwrittenBy(effect)
	p.tidy = len(p.dropped)+len(p.overwrote)+len(p.replaced) > 0
	return p
}
