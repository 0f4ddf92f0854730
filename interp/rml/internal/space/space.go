// Package space is the state graph of an RML program.
//
// A state is a vector with a slot for each place (see package term), which holds
// the ID of a frozen object. A step is looked up in a cache of plans, so that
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
	crashes *term.Place   // counts them; nil if there can be none
	// exhausted counts the steps that ran out of fuel.
	exhausted atomic.Int32
	// longest is the most fuel that a finished step has needed, and interrupted is
	// the cut of the first step that the context stopped.
	longest     atomic.Int64
	interrupted atomic.Pointer[semantics.Cut]
}

// A Space implements semantics.Space, Waiter and Grower.
type Space struct {
	*shared
	stepper *machine.Stepper
	checker *machine.Stepper // for invariants
	plans   plans
	bags    memo
	crasher crasher
	renamer renamer

	// What this fork knows of the table.
	objects  []*term.Object
	sieves   []sieve // by ID
	places   []*term.Place
	arrivals []code.Actions // by slot: see watchedOn
	robots   []*term.Place  // in the order of their steps
	holders  []uint32       // the slots that can hold a task or a callback
	mortals  []*term.Place  // the places that can be freed
	twins    []*term.Place  // the robots that are not the first of their family

	draft
	ready     []ready
	moves     []move
	odometer  odometer
	collector collector
	closure   closure
	sorter    sorter
	chain     []link

	renames bool              // robots are put in canonical order
	served  func(wait uint32) // see Steady
	traced  func(move)        // told of each step, while tasks have stamps
}

// New returns the space of a machine's program.
func New(ctx context.Context, m *machine.Machine, mode semantics.Mode) *Space {
	mode.Fuel = cmp.Or(mode.Fuel, semantics.DefaultFuel)
	common := &shared{
		ctx: ctx, machine: m, table: term.NewTable(m.Program), mode: mode,
		naming: machine.Naming{Symmetric: mode.Reduce && !mode.Fair, Named: slices.Clip(mode.Named)},
	}
	for _, name := range m.Faults.Faulty {
		if strings.Contains(name, ".") {
			common.naming.Named = append(common.naming.Named, name)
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

func (c *shared) fork() *Space {
	s := &Space{shared: c, stepper: c.machine.NewStepper(c.ctx, c.table, c.naming), renames: c.naming.Symmetric}
	whole := *c.machine
	whole.Scheduler, whole.Faults = machine.Atomic, machine.Faults{}
	s.checker = whole.NewStepper(c.ctx, c.table, c.naming)
	s.stepper.Describes, s.checker.Describes = c.mode.Watch != nil, true
	s.renamer.rebuilder = term.Rebuilder{Table: c.table, Visit: s.standIn}
	s.sieves = make([]sieve, term.NoWaitersID+1) // the constants are no agents
	s.ready, s.chain = make([]ready, 0, lineRoom), make([]link, 0, lineRoom)
	s.log = make([]semantics.Change, 0, lineRoom)
	s.closure.tasks, s.closure.hopeless = make([]ready, 0, lineRoom), make([]ready, 0, lineRoom)
	s.closure.waiting, s.closure.chosen = make([]*term.Place, 0, lineRoom), make([]bool, 0, lineRoom)
	s.learnPlaces()
	return s
}

// Fork implements semantics.Space.
func (s *Space) Fork() semantics.Space { return s.fork() }

// Initial implements semantics.Space.
func (s *Space) Initial() semantics.State {
	return semantics.State{s.stepper.Main(s.traced != nil).Info.ID}
}

// Site implements semantics.Space.
func (s *Space) Site(id uint32) parse.Span { return s.machine.Program.Sites[id].Span }

// object returns the frozen object with an ID, or nil for 0.
func (s *Space) object(id uint32) *term.Object {
	if int(id) >= len(s.objects) {
		s.learnObjects()
	}
	return s.objects[id]
}

//go:noinline
func (s *Space) learnObjects() { s.objects = s.table.Objects() }

// at returns what a slot of the working state holds.
func (s *Space) at(slot uint32) *term.Object { return s.object(s.state[slot]) }

func idOf(o *term.Object) uint32 {
	if o == nil {
		return 0
	}
	return o.Info.ID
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
			s.holders = append(s.holders, p.Slot)
			if p.Index > 0 {
				s.twins = append(s.twins, p)
			}
		case term.ChannelPlace, term.PromisePlace:
			s.holders = append(s.holders, p.Slot)
		}
		if p.Family != nil {
			s.mortals = append(s.mortals, p)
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
		cmp.Compare(a.Role, b.Role), cmp.Compare(a.Shape, b.Shape), cmp.Compare(a.Blind, b.Blind), cmp.Compare(a.Index, b.Index))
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
} = (*Space)(nil)
