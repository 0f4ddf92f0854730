package pct

import (
	"math/rand/v2"
	"slices"

	"rmlcheck/semantics"
)

// A priorityUnit says what gets a priority. Programs that pass messages are made of many
// short tasks, and no one unit finds all their bugs, so runs take turns.
type priorityUnit int

const (
	byActor priorityUnit = iota // and by task within an actor
	byTask
	byStep // a task's priority is drawn anew after each of its steps
	// byTurn is byStep with priorities that fall with time, so that all actors
	// advance together, as they must to close a long cycle of waits.
	byTurn
	priorityUnits
)

type taskID struct {
	actor string
	task  int
}

// A thread is what holds a priority.
type thread struct {
	priority int64 // positive, until it is lowered
	steps    int   // since it was last lowered
}

type task struct {
	id taskID
	thread
	actor *thread
}

// A scheduler makes the choices of one run.
type scheduler struct {
	random *rand.Rand
	unit   priorityUnit
	// jitter is how many steps out of turn a task may be under byTurn.
	jitter int
	// changes are the steps, latest first, after which the running thread is lowered.
	changes []int
	// patience is the number of steps after which a thread is lowered anyway,
	// as it may be spinning until another acts.
	patience int
	// If the scheduler is bounded, a task goes on until it stops or is lowered, and
	// only that many times more may it be left while it could go on.
	bounded     bool
	preemptions int

	// faultEvery is how many chances of a fault pass for each that is taken, once it is drawn.
	faultEvery, length int
	faulty             []bool // by step that is ready

	tasks         map[taskID]*task
	actors        map[string]*thread
	ready, before []*task
	running       *task
	lowered       bool // the running task just was
	steps         int
	lowest        int64
}

func (p *Plan) newScheduler(random *rand.Rand, limit int) *scheduler {
	s := &scheduler{
		random: random, unit: priorityUnit(random.IntN(int(priorityUnits))),
		bounded: p.Bounded, preemptions: p.Preemptions,
		tasks: map[taskID]*task{}, actors: map[string]*thread{},
	}
	length := p.Length
	if length == 0 {
		length = limit
	}
	s.length = length
	s.patience, s.jitter = logUniform(random, 4, 2*length), logUniform(random, 1, 32)
	changes := random.IntN(maxChanges + 1)
	if p.Bounded {
		most := min(p.Preemptions, length)
		changes = min(logUniform(random, 1, most)+random.IntN(2), most)
		s.patience = length
	}
	// Half of the runs have their changes early, where a short counterexample lies.
	if random.IntN(2) == 0 {
		length = logUniform(random, min(length, 8), length)
	}
	for range changes {
		s.changes = append(s.changes, random.IntN(length))
	}
	slices.Sort(s.changes)
	slices.Reverse(s.changes)
	return s
}

func (s *scheduler) draw() int64 {
	const top = 1 << 62
	if s.unit == byTurn {
		return top - int64(s.steps+s.random.IntN(s.jitter))
	}
	return 1 + s.random.Int64N(top)
}

// look lists the ready tasks. Most are about where they were a step ago.
func (s *scheduler) look(run semantics.Run) {
	s.before, s.ready, s.faulty = s.ready, s.before[:0], s.faulty[:0]
	guess := 0
	for i := range run.Ready() {
		step := run.Peek(i)
		id := taskID{step.Actor.Name, step.Task}
		s.faulty = append(s.faulty, step.Fault || step.Preempts)
		if guess+1 < len(s.before) && s.before[guess+1].id == id {
			guess++
		}
		if guess < len(s.before) && s.before[guess].id == id {
			s.ready = append(s.ready, s.before[guess])
			guess++
		} else {
			s.ready = append(s.ready, s.taskOf(id))
		}
	}
}

func (s *scheduler) taskOf(id taskID) *task {
	t := s.tasks[id]
	if t != nil {
		return t
	}
	t = &task{id: id, thread: thread{priority: s.draw()}, actor: s.actors[id.actor]}
	if t.actor == nil {
		t.actor = &thread{}
		if s.unit == byActor {
			t.actor.priority = s.draw()
		}
		s.actors[id.actor] = t.actor
	}
	s.tasks[id] = t
	return t
}

func (t *task) outranks(other *task) bool {
	if t.actor.priority != other.actor.priority {
		return t.actor.priority > other.actor.priority
	}
	return t.priority > other.priority
}

func (s *scheduler) choose(run semantics.Run) int {
	s.look(run)
	best := s.ready[0]
	for _, t := range s.ready[1:] {
		if t.outranks(best) {
			best = t
		}
	}
	if s.bounded && best != s.running && slices.Contains(s.ready, s.running) {
		if s.lowered && s.preemptions > 0 {
			s.preemptions--
		} else {
			best = s.running
		}
	}
	// One task may have several steps to choose from.
	choice, alike, fault := 0, 0, s.strikes(best)
	if fault && s.bounded && run.Peek(run.Ready()-1).Preempts {
		fault, s.preemptions = s.preemptions > 0, s.preemptions-1
	}
	for i, t := range s.ready {
		if t == best && s.faulty[i] == fault {
			if alike++; alike == 1 || s.random.IntN(alike) == 0 {
				choice = i
			}
		}
	}
	s.charge(best)
	return choice
}

// strikes reports whether a task's step is to be a fault. A budget would be gone
// after the first few steps if faults were as likely as any other outcome.
func (s *scheduler) strikes(t *task) bool {
	for i, ready := range s.ready {
		if ready == t && s.faulty[i] {
			if s.faultEvery == 0 {
				s.faultEvery = logUniform(s.random, 2, s.length)
			}
			return s.random.IntN(s.faultEvery) == 0
		}
	}
	return false
}

// charge accounts for a step of t.
func (s *scheduler) charge(t *task) {
	s.running, s.lowered = t, false
	redraws := s.unit >= byStep && t.priority > 0
	if redraws {
		t.priority = s.draw()
	}
	t.steps++
	t.actor.steps++
	for len(s.changes) > 0 && s.changes[len(s.changes)-1] <= s.steps {
		s.changes, s.lowered = s.changes[:len(s.changes)-1], true
	}
	s.steps++
	if s.unit == byActor && (s.lowered || t.actor.steps >= s.patience) {
		s.lower(t.actor)
	}
	// New draws keep a task from hogging, unless leaving it would be a preemption.
	if s.lowered || t.steps >= s.patience && (!redraws || s.bounded) {
		s.lower(&t.thread)
		s.lowered = true
	}
}

func (s *scheduler) lower(t *thread) {
	s.lowest--
	t.priority, t.steps = s.lowest, 0
}
