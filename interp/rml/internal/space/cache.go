package space

// A step depends only on its task and on the answers to the few questions that
// it asks of the state. So the steps of one task form a decision tree: each inner
// node asks a question, and each leaf says what the step does.

import (
	"cmp"
	"math"
	"slices"

	"rmlcheck/interp/rml/internal/code"
	"rmlcheck/interp/rml/internal/machine"
	"rmlcheck/interp/rml/internal/term"
	"rmlcheck/semantics"
)

const (
	// The cache starts afresh at maxCached steps. From minCached on, it also does so
	// whenever it has doubled and they have not been used worthCaching times each.
	minCached, maxCached, worthCaching = 1 << 12, 1 << 18, 3

	rootBit = 1 << 31
	// A question is a slot; or choiceBit plus a number of outcomes; or freeSlotBit
	// plus an index into cache.freeSlots.
	choiceBit   = 1 << 29
	freeSlotBit = 1 << 30
	leaf        = 1 << 31
)

// A stepCache holds the trees. An edge maps (node, answer) to (child, its question),
// or to (step, leaf); a root is the edge (rootBit|robot, task).
type stepCache struct {
	edges     memo
	nodes     uint32
	leaves    []*cachedStep
	freeSlots []freeSlotQuery
	asked     []answer // during a miss
	hits      int
}

// A freeSlotQuery asks for an empty place in a family.
type freeSlotQuery struct {
	family *term.Family
	skip   int
}

type answer struct{ question, value uint32 }

// A cachedStep is ready to be applied.
type cachedStep struct {
	writes []semantics.Change
	tasks  []semantics.Change // tasks to add, by the slots of their robots
	label  uint32
	site   uint32

	outcome semantics.Outcome
	// tidy is set if the step may leave garbage, or a promise to be replaced.
	tidy bool
	// visible is set if a claim observes the step, whatever the state.
	visible  bool
	holds    bool // for an invariant
	receives bool
	dequeues bool  // it receives, and no receive has to wait
	yields   bool  // the last of the tasks is the one that stepped
	faults   uint8 // how many it meets
	pauses   bool  // at a choice
	whole    bool  // its tasks replace all others
	answers  []int // to the choices on its way

	dropped   []term.Name // leaves that it may have been the last to mention
	overwrote []uint32    // refs whose old content may have been the last to mention some
	replaced  []machine.Put

	// rivals picks the agents that may conflict with it. If it listensFirst, early
	// picks those that do so otherwise than by sending to its receives.
	rivals, early *query
	channel       *term.Place // the first on which it sends
	// sends are its channels, and changes the refs whose readers can tell, if anyone asks.
	sends, changes []*term.Place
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

// onlyStepOf returns the step of a task, or nil if it has several outcomes.
func (s *Space) onlyStepOf(robot *term.Place, task uint32) *cachedStep {
	p := s.stepOf(robot, task)
	if s.odometer.asked > 0 {
		s.odometer.reset()
		return nil
	}
	return p
}

// stepOf returns the step that a task would take from the working state, with the
// answers that the odometer gives.
func (s *Space) stepOf(robot *term.Place, task uint32) *cachedStep {
	node := s.cache.edges.get(pair(rootBit|robot.Slot, task))
	for node != 0 {
		question, child := uint32(node), uint32(node>>32)
		switch {
		case question < choiceBit:
			node = s.cache.edges.get(pair(child, s.state[question]))
		case question == leaf:
			s.cache.hits++
			return s.cache.leaves[child]
		case question < freeSlotBit:
			node = s.cache.edges.get(pair(child, s.odometer.next(question-choiceBit)))
		default:
			node = s.cache.edges.get(pair(child, s.free(s.cache.freeSlots[question-freeSlotBit])))
		}
	}
	return s.learnStep(robot, task)
}

func (s *Space) free(p freeSlotQuery) uint32 {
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

func (r recorder) Load(place *term.Place) *term.Object { return r.object(r.ask(place)) }

func (r recorder) Content(ref *term.Place) term.Value {
	id := r.ask(ref)
	if id&term.NumberBit != 0 {
		return term.Value{N: r.table.Number(id)}
	}
	return r.object(id).Items[0]
}

func (r recorder) ask(place *term.Place) uint32 {
	r.learnPlaces()
	asked := answer{place.Slot, r.state[place.Slot]}
	if !slices.Contains(r.cache.asked[max(0, len(r.cache.asked)-8):], asked) {
		r.cache.asked = append(r.cache.asked, asked)
	}
	return asked.value
}

func (r recorder) Free(family *term.Family, skip int) int {
	p := freeSlotQuery{family, skip}
	r.cache.freeSlots = append(r.cache.freeSlots, p)
	asked := answer{freeSlotBit + uint32(len(r.cache.freeSlots)-1), r.free(p)}
	r.cache.asked = append(r.cache.asked, asked)
	return int(asked.value)
}

func (r recorder) Agents() (agents []machine.Put) {
	for _, h := range r.agentSlots {
		if id := r.state[h.slot]; id > noTasks {
			agents = append(agents, machine.Put{Place: cmp.Or(h.robot, r.places[h.slot]), Object: r.object(id)})
		}
	}
	return agents
}

func (r recorder) Choose(count int) int {
	asked := answer{choiceBit + uint32(count), r.odometer.next(uint32(count))}
	r.cache.asked = append(r.cache.asked, asked)
	return int(asked.value)
}

// learnStep takes a step in the machine, and adds it to its tree.
func (s *Space) learnStep(robot *term.Place, task uint32) *cachedStep {
	if n := len(s.cache.leaves); n >= maxCached || s.cache.edges.count >= maxMemo || n >= minCached && n&(n-1) == 0 && s.cache.hits < worthCaching*n {
		s.cache = stepCache{edges: s.cache.edges.emptied()}
		if len(s.queries.ofSteps) >= maxCached {
			clear(s.queries.ofSteps)
		}
	}
	s.cache.asked, s.odometer.asked = s.cache.asked[:0], 0
	executor, actor := s.executor, robot
	if robot.Kind == term.WatchPlace {
		executor, actor = s.checker, s.table.Main()
	}
	effect := executor.Step(actor, s.object(task), recorder{s}, s.fuel())
	s.learnPlaces()
	s.boundWidth(effect, s.object(task))
	p := s.newStep(actor, s.object(task), effect)
	if !s.account(effect) || effect.Whole {
		return p
	}

	key := s.cache.edges.branch(pair(rootBit|robot.Slot, task), s.cache.asked, &s.cache.nodes)
	// With less fuel than before, a step can stop short of a node it once reached.
	if s.cache.edges.get(key) == 0 {
		s.cache.edges.put(key, pair(uint32(len(s.cache.leaves)), leaf))
		s.cache.leaves = append(s.cache.leaves, p)
	}
	return p
}

// branch follows a tree from an edge along some answers, adding the nodes that are
// missing. It returns the edge after the last.
func (m *memo) branch(edge uint64, answers []answer, nodes *uint32) uint64 {
	for _, asked := range answers {
		node := m.get(edge)
		if node == 0 {
			*nodes++
			node = pair(*nodes, asked.question)
			m.put(edge, node)
		}
		edge = pair(uint32(node>>32), asked.value)
	}
	return edge
}

func (s *Space) newStep(robot *term.Place, task *term.Object, effect *machine.Effect) *cachedStep {
	p := &cachedStep{site: uint32(task.Items[0].O.Code), replaced: effect.Replaced, yields: effect.Yields, pauses: effect.Pauses, whole: effect.Whole, faults: uint8(min(effect.Faults, math.MaxUint8))}
	for _, wheel := range s.odometer.wheels[:s.odometer.asked] {
		p.answers = append(p.answers, int(wheel.answer))
	}
	p.label, p.visible = s.labelOf(effect)
	p.holds = effect.True && len(effect.Writes)+len(effect.Tasks)+len(effect.Events) == 0
	s.noteConflicts(p, effect)
	if effect.Failure != nil || effect.Cut != nil {
		// A run that fails ends there, so a claim sees what came before it.
		p.outcome, p.visible = semantics.Fails, s.mode.Watch != nil
		if effect.Cut != nil {
			p.outcome = semantics.Stops
		}
		return p
	}
	changes := make([]semantics.Change, 0, len(effect.Writes)+len(effect.Tasks))
	for _, puts := range [...][]machine.Put{effect.Writes, effect.Tasks} {
		for _, put := range puts {
			changes = append(changes, semantics.Change{Slot: put.Place.Slot, Value: s.idOf(put)})
			kind := put.Place.Kind
			p.visible = p.visible || kind == term.WatchPlace || kind == term.CounterPlace && len(s.naming.Named) > 0
		}
	}
	p.writes, p.tasks = changes[:len(effect.Writes)], changes[len(effect.Writes):]
	p.dropped, p.overwrote = s.droppedBy(robot, task, effect), s.overwrittenBy(effect)
	p.tidy = len(p.dropped)+len(p.overwrote)+len(p.replaced) > 0 || p.whole
	return p
}

func (s *Space) noteConflicts(p *cachedStep, effect *machine.Effect) {
	f := effect.Footprint
	if s.served != nil || s.crashes != nil {
		p.sends = slices.Clone(f.Sends)
	}
	if !s.commutes {
		return
	}
	p.receives = len(f.Receives) > 0
	p.dequeues = p.receives && len(f.Waits) == 0
	if len(f.Sends) > 0 {
		p.channel = f.Sends[0]
	}
	for _, access := range f.Refs {
		if len(s.watches) > 0 && access.Rivals&code.Read != 0 {
			p.changes = append(p.changes, access.Ref)
		}
	}
	sendsWatched := slices.ContainsFunc(effect.Events, func(e semantics.Event) bool {
		return e.Kind == semantics.Send && s.watchesArrival(e.Actor, e.Peer, e.Text)
	})
	if p.rivals = s.rivalsOf(f, sendsWatched); len(p.answers) == 0 && s.listensFirst(effect) {
		f.Observes = false
		p.early = s.rivalsOf(f, sendsWatched)
	}
}
