package node

import (
	"fmt"
	"sync"

	"rmlcheck/semantics"
)

// Labels numbers the labels of a search, from 1. It is safe for concurrent use.
type Labels struct {
	mutex sync.Mutex
	ids   map[string]uint32
	all   []semantics.Label
}

// Number returns the number of a label, and how a step with it ends.
func (l *Labels) Number(label semantics.Label) (uint32, semantics.Outcome) {
	key, outcome := label.Output, semantics.Continues
	for _, e := range label.Events {
		key += fmt.Sprintf("\x00%s %q %s", e.Kind, e.Text, e.Actor.Name)
	}
	switch {
	case label.Cut != nil:
		key, outcome = fmt.Sprint(key, "\x00cut", label.Cut.Message, label.Cut.Notes), semantics.Stops
	case label.Failure != nil:
		key, outcome = fmt.Sprint(key, "\x00fails", label.Failure.Span), semantics.Fails
	case key == "":
		return 0, outcome
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.ids[key] == 0 {
		if l.ids == nil {
			l.ids = map[string]uint32{}
		}
		l.all = append(l.all, label)
		l.ids[key] = uint32(len(l.all))
	}
	return l.ids[key], outcome
}

// Label implements a part of [semantics.Space].
func (l *Labels) Label(id uint32) semantics.Label {
	if id == 0 {
		return semantics.Label{}
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.all[id-1]
}
