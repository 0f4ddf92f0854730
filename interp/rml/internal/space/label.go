package space

import (
	"fmt"
	"strings"
	"sync"

	"rmlcheck/interp/rml/internal/machine"
	"rmlcheck/semantics"
)

// labels numbers the distinct labels from 1.
type labels struct {
	mutex sync.Mutex
	ids   map[string]uint32
	all   []semantics.Label
}

// Label implements semantics.Space.
func (s *Space) Label(id uint32) semantics.Label {
	if id == 0 {
		return semantics.Label{}
	}
	s.labels.mutex.Lock()
	defer s.labels.mutex.Unlock()
	return s.labels.all[id-1]
}

// labelOf returns the label of a step, and whether it has a watched event.
func (s *Space) labelOf(effect *machine.Effect) (id uint32, watched bool) {
	label := semantics.Label{Output: effect.Output, Failure: effect.Failure, Cut: effect.Cut, Faults: effect.Faults}
	for _, e := range effect.Events {
		if s.mode.Watch != nil && s.mode.Watch(e) {
			label.Events = append(label.Events, e)
		}
	}
	var key strings.Builder
	for _, e := range label.Events {
		fmt.Fprintf(&key, "%s %q %q %q %s;", e.Kind, e.Actor, e.Peer, e.Text, e.Span)
	}
	if f := label.Failure; f != nil {
		fmt.Fprintf(&key, "%s %s;", f.Kind, f.Span)
	}
	if c := label.Cut; c != nil {
		fmt.Fprintf(&key, "%s %s;", c.Limit, c.Notes[0].Span)
	}
	if label.Faults > 0 {
		fmt.Fprintf(&key, "%d faults;", label.Faults)
	}
	if key.Len() == 0 && label.Output == "" {
		return 0, false
	}
	key.WriteString("\x00" + label.Output)
	return s.labels.number(key.String(), label), len(label.Events) > 0
}

func (l *labels) number(key string, label semantics.Label) uint32 {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	id, ok := l.ids[key]
	if !ok {
		if l.ids == nil {
			l.ids = map[string]uint32{}
		}
		l.all = append(l.all, label)
		id = uint32(len(l.all))
		l.ids[key] = id
	}
	return id
}
