package space

// Whether a step conflicts with a task depends only on the step's footprint and on
// the task's summary. There are few of either, so both are interned, and each answer
// is worked out once: a query is a row of answers, with a byte for each summary.

import (
	"encoding/binary"
	"slices"

	"rmlcheck/interp/rml/internal/machine"
	"rmlcheck/interp/rml/internal/term"
)

// maxAnswers is the size, in bytes, at which the rows start afresh.
const maxAnswers = 1 << 24

// A fact is what the hot paths need of an object.
type fact struct {
	hash    uint64
	summary uint32 // 0 until the fact is learned
	site    uint32 // of a task
	// own is the summary of a task as one of the robot whose slot is 1 less than owner.
	own, owner uint32
}

// inert is the summary of what is neither a task nor holds callbacks.
const inert = 1

// A query picks agents by what they may do.
type query struct {
	row  []uint8
	test func(future) bool
}

// The bits of an answer.
const (
	picked uint8 = 1 << iota
	answered
)

type queries struct {
	summaries    []future // one of each summary
	owned        memo     // from a summary and the slot of a robot, to that of its task
	summaryIndex map[string]uint32
	ofSteps      map[string]*query
	ofPlaces     []*query // by slot: see wakersOf and agentsOf
	filled       []*query
	answers      int
	key          []byte
}

// factOf is about an object that is not a number.
func (s *Space) factOf(id uint32) *fact {
	if int(id) < len(s.facts) && s.facts[id].summary != 0 {
		return &s.facts[id]
	}
	return s.learnFact(id)
}

func (s *Space) learnFact(id uint32) *fact {
	s.facts = extend(s.facts, int(id)+1)
	o, f := s.object(id), &s.facts[id]
	f.hash, f.summary = o.Info.Hash, inert
	switch o.Kind {
	case term.KindTask:
		f.site, f.summary = uint32(o.Items[0].O.Code), s.queries.summaryOf(o.Info)
	case term.KindReceive, term.KindWaiters:
		f.summary = s.queries.summaryOf(o.Info)
	default:
	}
	return f
}

// summaryAt is about what an agent's slot holds: a task if there is a robot, or else callbacks.
func (s *Space) summaryAt(id uint32, robot *term.Place) uint32 {
	f := s.factOf(id)
	if robot == nil {
		return f.summary
	}
	if f.owner != robot.Slot+1 {
		f.own, f.owner = s.queries.ownedBy(f.summary, robot), robot.Slot+1
	}
	return f.own
}

// ownedBy returns the summary of a robot's task.
func (q *queries) ownedBy(summary uint32, robot *term.Place) uint32 {
	key := pair(summary, robot.Slot)
	own := q.owned.get(key)
	if own == 0 {
		own, q.summaries = uint64(len(q.summaries)), append(q.summaries, future{robot, q.summaries[summary].info})
		q.owned.put(key, own)
	}
	return uint32(own)
}

// summaryOf numbers all that a test of a future can ask of an Info.
func (q *queries) summaryOf(info *term.Info) uint32 {
	key := binary.AppendUvarint(q.key[:0], uint64(info.Actions))
	key = append(key, flag(info.Promises), flag(info.Several), flag(info.Actor != nil))
	if info.Actor != nil {
		key = binary.AppendUvarint(key, uint64(info.Actor.Slot))
	}
	for _, use := range info.Uses {
		if use.Usage != 0 || use.Name.IsTarget() {
			key = binary.AppendUvarint(key, uint64(use.Name)<<16|uint64(use.Usage))
		}
	}
	q.key = key
	summary, known := q.summaryIndex[string(key)]
	if !known {
		summary, q.summaries = uint32(len(q.summaries)), append(q.summaries, future{info: info})
		q.summaryIndex[string(key)] = summary
	}
	return summary
}

func flag(set bool) byte {
	if set {
		return 1
	}
	return 0
}

// rivalsOf returns the query for the agents that may conflict with a step, or nil if
// none can.
func (s *Space) rivalsOf(f machine.Footprint, sendsWatched bool) *query {
	q := &s.queries
	key := append(q.key[:0], flag(f.Prints), flag(f.Settles), flag(f.Observes), flag(sendsWatched))
	for _, access := range f.Refs {
		key = binary.AppendUvarint(key, uint64(access.Ref.Slot+1)<<16|uint64(access.Rivals))
	}
	lists := [...][]*term.Place{f.Sends, f.Queues, f.Receives, f.Waits, f.Awaits}
	for _, list := range lists {
		key = append(key, 0)
		for _, p := range list {
			key = binary.AppendUvarint(key, uint64(p.Slot+1))
		}
	}
	if q.key = key; !slices.ContainsFunc(key, func(b byte) bool { return b != 0 }) {
		return nil
	}
	if known := q.ofSteps[string(key)]; known != nil {
		return known
	}
	kept := f
	kept.Refs, kept.LateReads = slices.Clone(f.Refs), nil
	for _, list := range [...]*[]*term.Place{&kept.Sends, &kept.Queues, &kept.Receives, &kept.Waits} {
		*list = slices.Clone(*list)
	}
	rivals := &query{test: func(a future) bool { return s.conflicts(&kept, sendsWatched, a) }}
	q.ofSteps[string(key)] = rivals
	return rivals
}

// queryOf returns the query for the agents that may act as a robot, or that may
// resolve a channel's receives or a promise.
func (s *Space) queryOf(p *term.Place) *query {
	q := &s.queries
	if int(p.Slot) < len(q.ofPlaces) && q.ofPlaces[p.Slot] != nil {
		return q.ofPlaces[p.Slot]
	}
	made := &query{test: func(a future) bool { return a.info.Resolves(p) }}
	switch p.Kind {
	case term.RobotPlace:
		made = &query{test: func(a future) bool { return a.actsAs(p) }}
	case term.ChannelPlace:
		made = &query{test: func(a future) bool { return a.sendsOn(p) }}
	default:
	}
	q.ofPlaces = extend(q.ofPlaces, int(p.Slot)+1)
	q.ofPlaces[p.Slot] = made
	return made
}

// picks reports whether an agent with a summary passes.
func (q *queries) picks(asked *query, summary uint32) bool {
	if int(summary) >= len(asked.row) || asked.row[summary] == 0 {
		q.answer(asked, summary)
	}
	return asked.row[summary]&picked != 0
}

// pick has a bit for each of the first 64 summaries that passes. Which do is too hard
// for a processor to guess, so its loop has no branch on that.
func (q *queries) pick(asked *query, summaries []uint32) (passed uint64) {
	row := asked.row
	for i, summary := range summaries[:min(len(summaries), 64)] {
		if int(summary) >= len(row) || row[summary] == 0 {
			q.answer(asked, summary)
			row = asked.row
		}
		passed |= uint64(row[summary]&picked) << (i & 63)
	}
	return passed
}

func (q *queries) answer(asked *query, summary uint32) {
	if q.answers > maxAnswers {
		for _, old := range q.filled {
			old.row = nil
		}
		q.filled, q.answers = q.filled[:0], 0
	}
	if asked.row == nil {
		q.filled = append(q.filled, asked)
	}
	q.answers -= len(asked.row)
	asked.row = extend(asked.row, int(summary)+1)
	q.answers += len(asked.row)

	if asked.row[summary] = answered; summary != inert && asked.test(q.summaries[summary]) {
		asked.row[summary] |= picked
	}
}
