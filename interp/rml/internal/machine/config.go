package machine

import (
	"context"
	"io"
	"strconv"
	"strings"

	"rmlcheck/interp/internal/accesses"
	"rmlcheck/interp/rml/internal/code"
	"rmlcheck/interp/rml/internal/term"
	"rmlcheck/semantics"
)

// A config is a configuration, or the thawed part of one.
type config struct {
	*Machine
	ctx  context.Context
	fuel int64

	ready     []*task // in the order in which they became ready
	channels  map[link]*channel
	callbacks map[*callback]bool // all that wait; nil if nobody will ask
	clock     int                // counts what is made, to order it by age
	now       int64              // when the latest timer to fire was due
	frozen    *thawed            // nil in a Run
	watched   *task              // in a Run, computes its invariant
	deriver   *Deriver           // set if the code has tracePoints

	faults [faultKinds]faultCount

	// The present step.
	running     *task
	acted       bool     // it has done an action
	actedBefore bool     // it had, before the present instruction
	outcomes    int      // the product of the numbers of answers to its questions so far
	faulted     int      // how many faults it has met
	question    question // at which it has paused
	answer      int      // with which a Run goes on after a pause, if answered is set
	answered    bool
	budget      int64 // calls until the next look at the fuel and the context
	spent       int64
	output      []byte
	stream      io.Writer // if set, it gets the output as well
	quiet       bool      // neither output nor events are kept
	events      []event
	accesses    accesses.Filter[*ref, event]
	cells       map[string]int  // in a Run with events: how many refs have each name
	roles       map[string]*int // likewise: see robot.namesakes
	result      term.Value      // of a task that finished
	failure     *semantics.Finding
	failedAt    int32
	cut         *semantics.Cut
}

// A robot is a name, and the owner of tasks and channels.
type robot struct {
	handle   term.Value
	role     string
	parent   *robot
	children []*robot
	number   int // among its parent's children, from 1
	age      int
	work     int // its tasks, callbacks and pending receives
	place    *term.Place
	crashed  bool
	lostTo   []*robot // those to whom it sent a message that was lost
	// namesakes counts the robots so far that have its role, in a Run with events.
	namesakes *int
	// threads counts those of each name, in a Run with events.
	threads map[string]int
	// shortSpawn is its spawn, if that gave its function too few arguments to run.
	shortSpawn *code.Site

	name   string
	prefix *strings.Builder // ends with name, if no child has taken it over
}

// A ref is a cell of the store.
type ref struct {
	content term.Value
	pc      int32
	age     int
	name    string

	place         *term.Place
	read, written bool       // by the present step; read only if that was before any write
	before        term.Value // the content before the step, if it is loaded
	met           bool       // by the search for what survives a step
	loaded        bool
}

// A promise was pending when it was made.
type promise struct {
	merged    *promise // if set, the promise that now stands for this one
	resolved  bool
	value     term.Value
	callbacks []*callback
	pc        int32
	age       int
	from      *robot // of a receive
	thread    string // that waits for the receive
	// met and mentioned are marks of the search for what survives a step.
	met, mentioned bool

	place   *term.Place
	dormant *term.Object // frozen callbacks
	closed  bool         // its place has not been read yet
}

// A callback is the body of an await on a pending promise.
type callback struct {
	robot    *robot
	function term.Value
	on       *promise
	result   *promise // nil if nobody can tell when it resolves
	pc       int32
	age      int
	taskID   taskID
	thread   string
}

type link struct{ from, to *robot }

// A channel holds messages or pending receives, never both.
type channel struct {
	link
	older   *term.Object // a frozen queue that comes before the entries
	entries []entry
}

// An entry is a message, or else a receive.
type entry struct {
	isMessage bool
	message   term.Value
	promise   *promise // nil if nobody can tell when it resolves
	pc        int32
}

// A taskID identifies a task within a run in a way that depends only on the
// task's own history. The zero taskID stays zero.
type taskID uint64

// split returns the taskID of a new task or callback.
func (s *taskID) split() taskID {
	if *s == 0 {
		return 0
	}
	child := taskID(term.Mix(uint64(*s), 1) | 1)
	*s = taskID(term.Mix(uint64(*s), 2) | 1)
	return child
}

func (w *config) tick() int {
	w.clock++
	return w.clock
}

func (w *config) newRobot(parent *robot, role string) *robot {
	r := &robot{parent: parent, role: role, age: w.tick()}
	r.handle = term.Of(&term.Object{Kind: term.KindHandle, Extra: r})
	if w.roles != nil {
		if w.roles[role] == nil {
			w.roles[role] = new(int)
		}
		r.namesakes = w.roles[role]
		*r.namesakes++
	}
	if parent == nil {
		r.name = "main"
	} else {
		parent.children = append(parent.children, r)
		r.number = len(parent.children)
	}
	return r
}

// actor names the robot. The names along a chain of spawns share their bytes,
// or a long chain would take quadratic memory.
func (r *robot) actor() semantics.Actor {
	switch {
	case r == nil:
		return semantics.Actor{}
	case r.place != nil:
		return semantics.Actor{Name: r.place.Path, Role: r.role}
	case r.name == "":
		parent := r.parent.actor().Name
		if r.prefix, r.parent.prefix = r.parent.prefix, nil; r.prefix == nil {
			r.prefix = new(strings.Builder)
			r.prefix.WriteString(parent)
		}
		r.prefix.WriteString("." + strconv.Itoa(r.number))
		r.name = r.prefix.String()
	}
	return semantics.Actor{Name: r.name, Role: r.role}
}

// find returns the promise that stands for p.
func (p *promise) find() *promise {
	root := p
	for root.merged != nil {
		root = root.merged
	}
	for p != root {
		next := p.merged
		p.merged, p = root, next
	}
	return root
}

func (c *channel) hasMessages() bool {
	if c.older != nil {
		return c.older.Kind == term.KindMessage
	}
	return len(c.entries) > 0 && c.entries[0].isMessage
}

func (c *channel) isEmpty() bool { return c.older == nil && len(c.entries) == 0 }

func (c *channel) hasReceives() bool { return !c.isEmpty() && !c.hasMessages() }
