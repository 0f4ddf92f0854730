// Package story puts steps and events into words, so that every format tells
// a run in the same way. All that it returns is safe to show on a terminal.
package story

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/semantics"
)

// maxText is how many characters of a message or a print an event shows.
const maxText = 60

// Names returns, by name, how to show each actor of the traces. Nil traces are
// passed over.
func Names(traces ...*explore.Trace) map[string]string {
	var actors []semantics.Actor
	seen := map[semantics.Actor]bool{{}: true}
	add := func(actor semantics.Actor) {
		if !seen[actor] {
			seen[actor] = true
			actors = append(actors, actor)
		}
	}
	for _, trace := range traces {
		if trace == nil {
			continue
		}
		for _, robot := range trace.Final.Robots {
			add(robot.Actor)
		}
		for _, step := range trace.Steps {
			add(step.Actor)
			for _, event := range step.Events {
				add(event.Actor)
				add(event.Peer)
			}
		}
	}
	return semantics.Labels(actors)
}

// Name returns how to show an actor.
func Name(actor semantics.Actor, labels map[string]string) string {
	if label, ok := labels[actor.Name]; ok {
		return parse.Printable(label)
	}
	return parse.Printable(actor.Name)
}

// Event returns the phrase that follows the name of the event's actor, such
// as `sends "ping" to pong`.
func Event(e semantics.Event, labels map[string]string) string {
	peer := Name(e.Peer, labels)
	if peer != "" && e.Peer.Name == e.Actor.Name {
		peer = "itself"
	}
	switch e.Kind {
	case semantics.Print:
		return "prints " + Clip(parse.Printable(printed(e.Text)), maxText)
	case semantics.Send:
		if peer == "" {
			return "sends " + Quote(e.Text)
		}
		return fmt.Sprintf("sends %s to %s", Quote(e.Text), peer)
	case semantics.Recv:
		return fmt.Sprintf("receives %s from %s", Quote(e.Text), peer)
	case semantics.Spawn:
		return "spawns " + peer
	case semantics.Wait:
		if peer == "" {
			return "waits for a promise"
		}
		return "waits for " + peer
	case semantics.Read:
		return fmt.Sprintf("reads %s from %s", Clip(parse.Printable(e.Text), maxText), parse.Printable(e.Cell))
	case semantics.Write:
		return fmt.Sprintf("sets %s to %s", parse.Printable(e.Cell), Clip(parse.Printable(e.Text), maxText))
	case semantics.Finish:
		return "finishes"
	}
	return Clip(parse.Printable(e.Text), 2*maxText)
}

// printed drops the line end of a print, unless that is all there is.
func printed(text string) string {
	if len(text) > 1 {
		return strings.TrimSuffix(text, "\n")
	}
	return text
}

// A Line is one thing that happens in a step.
type Line struct {
	Actor  semantics.Actor
	Phrase string
	Span   parse.Span
}

// Lines tells a step in one line or more.
func Lines(step semantics.Step, labels map[string]string) []Line {
	var lines []Line
	for _, e := range step.Events {
		line := Line{e.Actor, Event(e, labels), e.Span}
		if line.Actor.Name == "" {
			line.Actor = step.Actor
		}
		lines = append(lines, line)
	}
	switch {
	case step.Failure != nil:
		lines = append(lines, Line{step.Actor, "fails: " + Clip(parse.Printable(step.Failure.Message), 2*maxText), step.Failure.Span})
	case step.Cut != nil:
		lines = append(lines, Line{step.Actor, "is stopped: " + parse.Printable(step.Cut.Message), step.Span})
	case len(lines) == 0:
		lines = append(lines, Line{step.Actor, "goes on", step.Span})
	}
	if lines[0].Span.IsZero() {
		lines[0].Span = step.Span
	}
	return lines
}

// Omitted says why a trace has no steps.
func Omitted(t *explore.Trace) string {
	return "the run has " + Count(len(t.Schedule.Choices), "step") + ", and is too large to show within the memory limit"
}

// Quote puts a message in quotes, escaped, and shortened if it is long.
func Quote(text string) string {
	return strconv.Quote(Clip(text, maxText))
}

// Clip shortens text to at most limit characters, the last of them "…".
func Clip(text string, limit int) string {
	count := 0
	for offset := range text {
		if count++; count == limit {
			if _, size := utf8.DecodeRuneInString(text[offset:]); offset+size < len(text) {
				return text[:offset] + "…"
			}
		}
	}
	return text
}

// Count returns a phrase such as "1 state" or "12,345 states".
func Count[T int | int64](n T, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Group(strconv.FormatInt(int64(n), 10)) + " " + noun
}

// Group puts commas between the thousands of a decimal number.
func Group(digits string) string {
	var b strings.Builder
	for i := range len(digits) {
		if i > 0 && (len(digits)-i)%3 == 0 {
			b.WriteByte(',')
		}
		b.WriteByte(digits[i])
	}
	return b.String()
}
