package story

import (
	"slices"

	"rmlcheck/semantics"
)

// A linker finds what each row of a run depends on.
type linker struct {
	threads map[string]int // the latest row of each, by its Name
	actors  map[string]int // the latest row of each, or its spawn
	writes  map[string]int
	// sent are the sends that nobody has received, oldest first; broadcast are the latest to no one.
	sent      map[message][]int
	broadcast map[message]int
	lastSend  int
}

type message struct{ from, to, text string }

func newLinker() *linker {
	return &linker{threads: map[string]int{}, actors: map[string]int{}, writes: map[string]int{}, sent: map[message][]int{}, broadcast: map[message]int{}}
}

func indexOf[K comparable](rows map[K]int, key K) int {
	if index, known := rows[key]; known {
		return index
	}
	return -1
}

// link sets the Source and the previous of the next row.
func (l *linker) link(row *Row) {
	if row.previous, row.Source = indexOf(l.threads, row.Name), -1; row.previous < 0 {
		row.previous = indexOf(l.actors, row.Actor.Name)
	}
	l.threads[row.Name], l.actors[row.Actor.Name] = row.Index, row.Index
	e := row.Event
	if e == nil {
		return
	}
	switch own := (message{row.Actor.Name, e.Peer.Name, e.Text}); e.Kind {
	case semantics.Spawn:
		l.actors[e.Peer.Name] = row.Index
	case semantics.Write:
		l.writes[e.Cell] = row.Index
	case semantics.Read:
		row.Source = indexOf(l.writes, e.Cell)
	case semantics.Send:
		if l.lastSend = row.Index; own.to == "" {
			l.broadcast[own] = row.Index
		} else {
			l.sent[own] = append(l.sent[own], row.Index)
		}
	case semantics.Recv:
		heard := message{own.to, own.from, own.text}
		if row.Source = indexOf(l.broadcast, message{own.to, "", own.text}); len(l.sent[heard]) > 0 {
			row.Source, l.sent[heard] = l.sent[heard][0], l.sent[heard][1:]
		}
	case semantics.Lose, semantics.Duplicate, semantics.Delay:
		l.fault(row, own)
	case semantics.Deliver:
		late := message{own.from, own.to + " late", own.text}
		if held := l.sent[late]; len(held) > 0 {
			row.Source, l.sent[late], l.sent[own] = held[0], held[1:], append(l.sent[own], held[0])
		}
	default:
	}
}

// fault follows what becomes of the message that has just been sent.
func (l *linker) fault(row *Row, own message) {
	at := slices.Index(l.sent[own], l.lastSend)
	if at < 0 {
		return
	}
	if row.Source = l.lastSend; row.Kind() == semantics.Duplicate {
		l.sent[own] = append(l.sent[own], l.lastSend)
		return
	}
	if l.sent[own] = slices.Delete(l.sent[own], at, at+1); row.Kind() == semantics.Delay {
		late := message{own.from, own.to + " late", own.text}
		l.sent[late] = append(l.sent[late], l.lastSend)
	}
}
