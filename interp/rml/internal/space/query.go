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
}

// inert is the summary of what is neither a task nor holds callbacks.
const inert = 1

// A query picks agents by what they may do.
type query struct {
	row  []uint8
	test func(future) bool
	// robots are those that the test may ask a task to act as.
	robots []*term.Place
}

// The bits of an answer. Those from asFirst up say that a task passes if it is of
// the query's first robot, of its second, and so on; the last stands for all the rest.
const (
	answered uint8 = 1 << iota
	always
	asFirst
	namedRobots = 5
)

type queries struct {
	summaries    []*term.Info // one object of each summary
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
		summary, q.summaries = uint32(len(q.summaries)), append(q.summaries, info)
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
	for _, channel := range slices.Concat(f.Sends, f.Receives) {
		rivals.robots = append(rivals.robots, channel.A, channel.B)
	}
	slices.SortFunc(rivals.robots, func(a, b *term.Place) int { return int(a.Slot) - int(b.Slot) })
	rivals.robots = slices.Compact(rivals.robots)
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
		made = &query{test: func(a future) bool { return a.actsAs(p) }, robots: []*term.Place{p}}
	case term.ChannelPlace:
		made = &query{test: func(a future) bool { return a.sendsOn(p) }, robots: []*term.Place{p.A}}
	default:
	}
	q.ofPlaces = extend(q.ofPlaces, int(p.Slot)+1)
	q.ofPlaces[p.Slot] = made
	return made
}

// rejects is the quick answer for most agents.
func (q *query) rejects(summary uint32) bool {
	return int(summary) < len(q.row) && q.row[summary] == answered
}

// unrejected has a bit for each of the first 64 summaries that the quick answer leaves open.
func (q *query) unrejected(summaries []uint32) (open uint64) {
	row := q.row
	for i, summary := range summaries[:min(len(summaries), 64)] {
		var answer uint8
		if int(summary) < len(row) {
			answer = row[summary]
		}
		open |= (uint64(answer^answered) + 0xff) >> 8 << (i & 63)
	}
	return open
}

// picks reports whether an agent with a summary passes. It has a robot if it is a task.
func (s *Space) picks(q *query, summary uint32, robot *term.Place) bool {
	if int(summary) >= len(q.row) || q.row[summary] == 0 {
		s.queries.answer(q, summary)
	}
	answer := q.row[summary]
	if answer&always != 0 {
		return true
	}
	for i, r := range q.robots {
		if r == robot {
			return answer&(asFirst<<min(i, namedRobots)) != 0 && (i < namedRobots || q.test(future{robot, s.queries.summaries[summary]}))
		}
	}
	return false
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

	answer, info := answered, q.summaries[summary]
	switch {
	case summary == inert:
	case asked.test(future{info: info}):
		answer |= always
	default:
		for i, robot := range asked.robots {
			if asked.test(future{robot, info}) {
				answer |= asFirst << min(i, namedRobots)
			}
		}
	}
	asked.row[summary] = answer
}
