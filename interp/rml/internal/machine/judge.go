package machine

import (
	"fmt"
	"slices"
	"strings"

	"rmlcheck/interp/rml/internal/term"
	"rmlcheck/parse"
	"rmlcheck/semantics"
)

// maxNamed is how many robots of a cycle a message names, and maxNotes how many
// of its waits are told at a place that has been told already.
const (
	maxNamed = 4
	maxNotes = 8
)

// findings returns one finding for each kind and place.
func (j *judge) findings() []semantics.Finding {
	type key struct {
		kind semantics.Kind
		span parse.Span
	}
	var found []semantics.Finding
	seen := map[key]bool{}
	report := func(kind semantics.Kind, pc int32, explain func() semantics.Finding) {
		k := key{kind, j.Program.Sites[pc].Span}
		if seen[k] {
			return
		}
		seen[k] = true
		var f semantics.Finding
		if j.labels != nil {
			f = explain()
		}
		f.Kind, f.Span = kind, k.span
		found = append(found, f)
	}
	component := j.components()
	stories := map[*wait]semantics.Finding{}
	for _, w := range j.waits {
		switch {
		case !w.isReceive && j.atEnd && w.cause == nil && !w.hopes:
			report(semantics.Deadlock, w.pc, j.explainPromises)
		case !w.isReceive || j.Program.Sites[w.pc].Idle:
		case component[w.robot] == component[w.on]:
			report(semantics.Deadlock, w.pc, func() semantics.Finding { return j.explainCycle(w, stories) })
		default:
			report(semantics.StuckReceive, w.pc, func() semantics.Finding { return j.explainStuck(w) })
		}
	}
	for _, c := range j.channels {
		if j.atEnd && c.hasMessages() {
			report(semantics.UnreceivedMessage, c.entries[0].pc, func() semantics.Finding { return j.explainUnreceived(c) })
		}
	}
	return found
}

func (j *judge) label(r *robot) string { return j.labels[r.actor().Name] }

func (j *judge) note(w *wait) semantics.Note {
	text := j.label(w.robot) + " waits for "
	switch {
	case w.isReceive && w.on == w.robot:
		text += "a message from itself"
	case w.isReceive:
		text += "a message from " + j.label(w.on)
	case w.on != nil:
		text += fmt.Sprintf("a promise that depends on a receive of %s", j.label(w.on))
	default:
		text += "a promise"
	}
	return semantics.Note{Span: j.Program.Sites[w.pc].Span, Text: text}
}

// notes tells the waits: every place once, and only a few more than that.
func (j *judge) notes(waits []*wait) []semantics.Note {
	var notes []semantics.Note
	told := map[int32]bool{}
	for _, w := range waits {
		if !told[w.pc] || len(notes) < maxNotes {
			told[w.pc], notes = true, append(notes, j.note(w))
		}
	}
	return notes
}

// explainCycle tells one story for all the receives of a cycle.
func (j *judge) explainCycle(w *wait, stories map[*wait]semantics.Finding) semantics.Finding {
	if story, told := stories[w]; told {
		return story
	}
	cycle := j.cycleThrough(w)
	var names []string
	for _, edge := range cycle[:min(len(cycle), maxNamed)] {
		names = append(names, j.label(edge.robot))
	}
	if len(cycle) > maxNamed {
		names[maxNamed-1] = fmt.Sprintf("%d others", len(cycle)-maxNamed+1)
	}
	story := semantics.Finding{Message: names[0] + " waits for itself", Notes: j.notes(cycle)}
	if last := len(names) - 1; last > 0 {
		story.Message = fmt.Sprintf("%s and %s wait for each other", strings.Join(names[:last], ", "), names[last])
	}
	for _, edge := range cycle {
		if _, told := stories[edge]; !told {
			stories[edge] = story
		}
	}
	return story
}

func (j *judge) explainPromises() semantics.Finding {
	hopeless := slices.DeleteFunc(slices.Clone(j.waits), func(w *wait) bool {
		return w.isReceive || w.cause != nil || w.hopes
	})
	message := "promises wait for each other, and no message could resolve them"
	if j.faults[Crash].spent > 0 {
		message = "nothing is left that could resolve a promise"
	}
	return semantics.Finding{Message: message, Notes: j.notes(hopeless)}
}

func (j *judge) explainStuck(w *wait) semantics.Finding {
	waiter, sender := j.label(w.robot), j.label(w.on)
	f := semantics.Finding{Notes: []semantics.Note{j.note(w)}}
	why := "has finished"
	if w.on.crashed {
		why = "has crashed"
	} else if !j.atEnd && w.on.work > 0 && len(j.edges[w.on]) == 0 {
		why = "loops forever and sends it nothing"
	} else if i := slices.IndexFunc(j.waits, func(other *wait) bool { return other.robot == w.on }); i >= 0 {
		why = "is itself waiting forever"
		f.Notes = append(f.Notes, j.note(j.waits[i]))
	}
	f.Message = fmt.Sprintf("%s waits forever for a message from %s, which %s", waiter, sender, why)
	for _, c := range j.channels {
		if c.to == w.robot && c.hasMessages() {
			f.Notes = append(f.Notes, semantics.Note{
				Span: j.Program.Sites[c.entries[0].pc].Span,
				Text: fmt.Sprintf("%s sent it %s, but a receive hears only the robot that it names",
					j.label(c.from), term.Show(c.entries[0].message, nil)),
			})
			break
		}
	}
	if w.on.crashed || slices.Contains(w.on.lostTo, w.robot) {
		f.Hint = fmt.Sprintf("nothing tells %s of the fault: give it a timeout, or have another robot send in place of %s", waiter, sender)
		if !w.on.crashed {
			f.Hint = fmt.Sprintf("a message from %s to %s was lost: send it again until it is acknowledged", sender, waiter)
		}
		return f
	}
	if site := w.on.shortSpawn; site != nil {
		f.Notes = append(f.Notes, semantics.Note{Span: site.Span, Text: sender + " gets too few arguments here, so its body never runs"})
		f.Hint = "spawn passes one argument: write spawn f a with b, or let f take a pair"
		return f
	}
	f.Hint = fmt.Sprintf("each recv needs a send: see that %s sends to %s on every path", sender, waiter)
	if !j.Program.Serves(w.pc) {
		return f
	}
	f.Hint += ".\nIf this is a server that is meant to wait for work, end the line of its recv\nwith // rmlcheck:idle"
	if function := j.Program.Sites[w.pc].Function.Definition; function != "" {
		f.Hint += ", or pass --idle " + function
	}
	return f
}

func (j *judge) explainUnreceived(c *channel) semantics.Finding {
	oldest := c.entries[0]
	text, from, to := term.Show(oldest.message, nil), j.label(c.from), j.label(c.to)
	sender, receiver := from, to
	if c.from == c.to {
		sender, receiver = "itself", "itself"
	}
	f := semantics.Finding{
		Message: fmt.Sprintf("%s never receives the message %s from %s", to, text, sender),
		Notes:   []semantics.Note{{Span: j.Program.Sites[oldest.pc].Span, Text: fmt.Sprintf("%s sends %s to %s", from, text, receiver)}},
	}
	if more := len(c.entries) - 1; more > 0 {
		f.Message += fmt.Sprintf(", nor %d more after it", more)
	}
	return f
}

// Judge returns the kinds and places of the findings in a frozen state, whose
// channels and promises are at the given places. If lasting is nil the state is
// an end; otherwise just the receives on the channels that it picks count.
func (s *Executor) Judge(places []*term.Place, source Source, lasting func(*term.Place) bool) []semantics.Finding {
	s.reset(source, nil)
	w := &s.config
	w.callbacks = map[*callback]bool{}
	w.thawWaits(slices.DeleteFunc(places, func(place *term.Place) bool {
		return place.Kind == term.ChannelPlace && lasting != nil && !lasting(place)
	}), nil)
	return w.newJudge(lasting == nil, func(*channel, entry) bool { return true }).findings()
}
