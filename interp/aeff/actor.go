package aeff

import (
	"slices"
	"strconv"
	"strings"

	"rmlcheck/semantics"
)

// actor returns the identity of a process, or nil if names are not kept.
func (m *machine) actor(origin *code, ordinal int32, parent ...*term) *term {
	if !m.named {
		return nil
	}
	return m.keep(newTerm(kActor, origin, int64(ordinal), parent...))
}

// outside is the actor that sends the interrupts from outside.
var outside = newTerm(kActor, nil, 0)

func actorOf(who *term) semantics.Actor {
	if who == nil {
		return semantics.Actor{}
	}
	if who.n == 0 {
		return semantics.Actor{Name: "outside"}
	}
	parts := []string{rootName}
	for _, ordinal := range lineage(who) {
		parts = append(parts, strconv.FormatInt(ordinal, 10))
	}
	actor := semantics.Actor{Name: strings.Join(parts, ".")}
	if who.code != nil {
		actor.Role = who.code.text
	}
	return actor
}

func lineage(who *term) []int64 {
	path := []int64{who.n}
	for len(who.kids) > 0 {
		who = who.kids[0]
		path = append(path, who.n)
	}
	slices.Reverse(path)
	return path
}

func sender(signal *term) *term {
	if len(signal.kids) < 2 {
		return nil
	}
	return signal.kids[1]
}

// sign records a signal's sender, if names are kept.
func (m *machine) sign(signal, who *term) *term {
	if !m.named {
		return signal
	}
	return remember(m.signed, [2]*term{signal, who}, func() *term {
		return m.keep(newTerm(kSignal, signal.code, 0, signal.kids[0], who))
	})
}

// labels returns, by name, how to show each process to a reader.
func (c *config) labels() map[string]string {
	var actors []semantics.Actor
	for _, n := range c.nodes {
		if n.who != nil {
			actors = append(actors, actorOf(n.who))
		}
	}
	return semantics.Labels(actors)
}
