// Package space is the state graph of an RML program.
//
// A state is a vector with a slot for each place (see package term), which holds
// the ID of a frozen object. A step is looked up in a cache, so that
// most transitions never enter the evaluator; it is then applied to a working
// copy of the state, garbage is dropped, robots are put in canonical order, and
// the differences are handed to the search.
//
// IDs and slots depend on timing when several forks run. So nothing here may
// let their order decide a result: whatever must be ordered is ordered by hash.
package space

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"sync/atomic"

	"rmlcheck/interp/rml/internal/code"
	"rmlcheck/interp/rml/internal/machine"
	"rmlcheck/interp/rml/internal/term"
	"rmlcheck/parse"
	syntax "rmlcheck/parse/rml"
	"rmlcheck/semantics"
)

// lineRoom is the least capacity of a slice that is written at every step. A smaller
// one would share its cache line with things that other forks read.
const lineRoom = 64

// shared is what all forks of a Space have in common.
type shared struct {
	ctx     context.Context
	machine *machine.Machine
	table   *term.Table
	mode    semantics.Mode
	naming  machine.Naming
	labels  labels
	watches []*term.Place // by invariant
	budgets []*term.Place // count the faults of each kind that there can be
	crashes *term.Place   // counts them; nil if there can be none
	// commutes is set if steps that commute may be left out; faulty, if there are
	// faults; asks, if a step can have several outcomes.
	commutes, faulty, asks bool
	// exhausted counts the steps that ran out of fuel.
	exhausted atomic.Int32
	// longest is the most fuel that a finished step has needed, and interrupted is
	// the cut of the first step that the context stopped.
	longest     atomic.Int64
	interrupted atomic.Pointer[semantics.Cut]
}

// A Space implements semantics.Space and all its optional interfaces.
type Space struct {
	*shared
	executor    *machine.Executor
	checker     *machine.Executor // for invariants
	cache       stepCache
	queries     queries
	taskNumbers memo
	forecasts   forecastCache
	crasher     crasher
	renamer     renamer

	// What this fork knows of the table.
	objects         []*term.Object
	facts           []fact // by ID
	places          []*term.Place
	arrivals        []code.Actions // by slot: see watchedOn
	robots          []*term.Place  // in the order of their steps
	taskSlots       [][]uint32     // by the slot of a robot: those of its tasks
	waitSlots       []uint32       // of channels and promises
	agentSlots      []agentSlot    // both
	collectable     []*term.Place  // the places that can be freed
	symmetricRobots []*term.Place  // the robots that are not the first of their family

	workingState
	taskList  []uint32
	ready     []ready
	moves     []move
	odometer  odometer
	collector collector
	sets      stubbornSets
	rosters   rosters
	sorter    sorter
	chain     []move

	renames bool              // robots are put in canonical order
	served  func(wait uint32) // see Steady
	traced  func(move)        // told of each step, while tasks have stamps
}

// An agentSlot is one that can hold a task of a robot, or with no robot, callbacks.
type agentSlot struct {
	slot  uint32
	robot *term.Place
}

// New returns the space of a machine's program.
func New(ctx context.Context, m *machine.Machine, mode semantics.Mode) *Space {
	mode.Fuel = cmp.Or(mode.Fuel, semantics.DefaultFuel)
	common := &shared{
		ctx: ctx, machine: m, table: term.NewTable(m.Program), mode: mode,
		naming: machine.Naming{Symmetric: mode.Reduce, Named: slices.Clip(mode.Named)},
	}
	common.commutes, common.faulty = (mode.Reduce || mode.Commute) && knowsConflicts(m.Program), m.Faults.Any()
	common.asks = common.faulty || m.Program.Actions(m.Program.Main.Entry)&code.Chooses != 0
	for _, name := range m.Faults.Faulty {
		if strings.Contains(name, ".") {
			common.naming.Named = append(common.naming.Named, name)
		}
	}
	for kind, budget := range m.Faults.Budget {
		if budget > 0 {
			common.budgets = append(common.budgets, machine.Fault(kind).Place(common.table))
		}
	}
	if m.Faults.Budget[machine.Crash] > 0 {
		common.crashes = machine.Crash.Place(common.table)
	}
	for i := range mode.Invariants {
		common.watches = append(common.watches, common.table.Place(term.Address{Kind: term.WatchPlace, Index: int32(i)}))
	}
	return common.fork()
}

// knowsConflicts reports whether footprints and summaries cover all that a program
// does. They say nothing of which item of a pick comes first, of cancelling, or of
// messages that hold refs, handles and promises.
func knowsConflicts(p *code.Program) bool { return !p.Gathers && p.Dialect == syntax.Current }

func (c *shared) fork() *Space {
	s := &Space{shared: c, executor: c.machine.NewExecutor(c.ctx, c.table, c.naming), renames: c.mode.Reduce && !c.mode.Fair}
	whole := *c.machine
	whole.Scheduler, whole.Faults, whole.Regions = machine.Atomic, machine.Faults{}, nil
	s.checker = whole.NewExecutor(c.ctx, c.table, c.naming)
	s.executor.Describes, s.checker.Describes = c.mode.Watch != nil, true
	s.renamer.rebuilder = term.Rebuilder{Table: c.table, Visit: s.standIn}
	s.queries = queries{summaries: make([]future, inert+1), summaryIndex: map[string]uint32{}, ofSteps: map[string]*query{}}
	s.ready, s.moves, s.chain = make([]ready, 0, lineRoom), make([]move, 0, lineRoom), make([]move, 0, lineRoom)
	s.log, s.taskList = make([]semantics.Change, 0, lineRoom), make([]uint32, 0, lineRoom)
	s.sets = stubbornSets{
		agents: make([]agent, 0, lineRoom), summaries: make([]uint32, 0, lineRoom), nows: make([]uint32, 0, lineRoom),
		needs: make([]needs, 0, lineRoom), words: make([]word, 0, lineRoom),
	}
	s.learnPlaces()
	return s
}

// Fork implements semantics.Space.
func (s *Space) Fork() semantics.Space { return s.fork() }

// Initial implements semantics.Space.
func (s *Space) Initial() semantics.State {
	return semantics.State{s.executor.Main(s.traced != nil).Info.ID}
}

// Site implements semantics.Space.
func (s *Space) Site(id uint32) parse.Span { return s.machine.Program.Sites[id].Span }

// object returns the frozen object with an ID, or nil for 0.
func (s *Space) object(id uint32) *term.Object {
	if int(id) < len(s.objects) {
		return s.objects[id]
	}
	return s.learnObject(id)
}

//go:noinline
func (s *Space) learnObject(id uint32) *term.Object {
	if id&term.NumberBit != 0 {
		return term.AnyNumber
	}
	s.objects = s.table.Objects()
	return s.objects[id]
}

// at returns what a slot of the working state holds.
func (s *Space) at(slot uint32) *term.Object { return s.object(s.state[slot]) }

func (s *Space) idOf(put machine.Put) uint32 {
	switch {
	case put.Object == nil:
		return 0
	case put.IsNumber():
		return s.table.NumberID(put.Object.Items[0].N)
	default:
		return put.Object.Info.ID
	}
}

// learnPlaces catches up with the places that any fork has made.
func (s *Space) learnPlaces() {
	all := s.table.Places()
	if len(all) == len(s.places) {
		return
	}
	for _, p := range all[len(s.places):] {
		switch p.Kind {
		case term.RobotPlace:
			at, _ := slices.BinarySearchFunc(s.robots, p, compareRobots)
			s.robots = slices.Insert(s.robots, at, p)
			if p.Index > 0 {
				s.symmetricRobots = append(s.symmetricRobots, p)
			}
			fallthrough
		case term.TaskPlace:
			robot := p.Robot()
			s.taskSlots = extend(s.taskSlots, int(robot.Slot)+1)
			s.taskSlots[robot.Slot] = append(s.taskSlots[robot.Slot], p.Slot)
			s.agentSlots = append(s.agentSlots, agentSlot{p.Slot, robot})
		case term.ChannelPlace, term.PromisePlace:
			s.waitSlots, s.agentSlots = append(s.waitSlots, p.Slot), append(s.agentSlots, agentSlot{slot: p.Slot})
		}
		if p.Family != nil {
			s.collectable = append(s.collectable, p)
		}
	}
	s.places = all
	s.state = extend(s.state, len(all))
	s.logged = extend(s.logged, len(all))
}

// extend pads a slice with zeros to at least length n.
func extend[T any](slice []T, n int) []T {
	if n <= len(slice) {
		return slice
	}
	return append(slices.Grow(slice, max(n, lineRoom)-len(slice)), make([]T, n-len(slice))...)
}

// compareRobots puts robots with real names first, by name.
func compareRobots(a, b *term.Place) int {
	if (a.Path == "") != (b.Path == "") {
		return cmp.Compare(b.Path, a.Path)
	}
	return cmp.Or(cmp.Compare(len(a.Path), len(b.Path)), cmp.Compare(a.Path, b.Path),
		cmp.Compare(a.Role, b.Role), cmp.Compare(a.StartHash, b.StartHash), cmp.Compare(a.SymmetricHash, b.SymmetricHash), cmp.Compare(a.Index, b.Index))
}

// load makes a state the working state.
func (s *Space) load(state semantics.State) {
	if len(state) > len(s.places) {
		s.learnPlaces()
	}
	clear(s.state[copy(s.state, state):])
}

// The search finds these by assertion, so it would silently do without one that drifted.
var _ interface {
	semantics.Waiter
	semantics.Grower
	semantics.Resumer
	semantics.Starver
} = (*Space)(nil)
