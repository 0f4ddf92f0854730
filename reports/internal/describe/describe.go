// Package describe puts steps and events into words, so that every format tells
// a run in the same way. All that it returns is safe to show on a terminal.
package describe

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"rmlcheck/explore"
	"rmlcheck/explore/statemap"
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

// Threaded adds to the name of an actor that of one of its threads, as in "main/listen#2".
func Threaded(name, thread string) string {
	if thread == "" {
		return name
	}
	return name + "/" + Clip(parse.Printable(thread), maxText)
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
	case semantics.Choose:
		return "chooses " + Clip(parse.Printable(e.Text), maxText)
	case semantics.Lose:
		return fmt.Sprintf("has its %s to %s lost", Quote(e.Text), peer)
	case semantics.Duplicate:
		return fmt.Sprintf("has its %s to %s duplicated", Quote(e.Text), peer)
	case semantics.Delay:
		return fmt.Sprintf("has its %s to %s delayed", Quote(e.Text), peer)
	case semantics.Deliver:
		return fmt.Sprintf("has its delayed %s delivered to %s", Quote(e.Text), peer)
	case semantics.Crash:
		return "crashes"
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
	Thread string
	Phrase string
	Span   parse.Span
}

// Lines tells a step in one line or more.
func Lines(step semantics.Step, labels map[string]string) []Line {
	var lines []Line
	for _, e := range step.Events {
		line := Line{e.Actor, e.Thread, Event(e, labels), e.Span}
		if line.Actor.Name == "" {
			line.Actor = step.Actor
		}
		lines = append(lines, line)
	}
	switch {
	case step.Failure != nil:
		lines = append(lines, Line{step.Actor, step.Thread, "fails: " + Clip(parse.Printable(step.Failure.Message), 4*maxText), step.Failure.Span})
	case step.Cut != nil:
		lines = append(lines, Line{step.Actor, step.Thread, "is stopped: " + parse.Printable(step.Cut.Message), step.Span})
	case len(lines) == 0:
		lines = append(lines, Line{step.Actor, step.Thread, "computes", step.Span})
	}
	if lines[0].Span.IsZero() {
		lines[0].Span = step.Span
	}
	return lines
}

// Faults returns those of the run that has most.
func Faults(runs ...*explore.Trace) (most []semantics.Event) {
	for _, run := range runs {
		var faults []semantics.Event
		for i := 0; run != nil && i < len(run.Steps); i++ {
			for _, e := range run.Steps[i].Events {
				if e.Kind.IsFault() {
					faults = append(faults, e)
				}
			}
		}
		if len(faults) > len(most) {
			most = faults
		}
	}
	return most
}

// Needs says which faults some runs need, as in "1 lost message and 1 crash", or is empty.
func Needs(runs ...*explore.Trace) string {
	faults := Faults(runs...)
	var phrases []string
	for _, kind := range []semantics.EventKind{semantics.Lose, semantics.Duplicate, semantics.Delay, semantics.Crash} {
		nouns := map[semantics.EventKind]string{
			semantics.Lose: "lost message", semantics.Duplicate: "duplicated message", semantics.Delay: "delayed message", semantics.Crash: "crashed robot",
		}
		if n := len(slices.DeleteFunc(slices.Clone(faults), func(e semantics.Event) bool { return e.Kind != kind })); n > 0 {
			phrases = append(phrases, Count(n, nouns[kind]))
		}
	}
	return strings.Join(phrases, " and ")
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

// maxMessages is how many messages of a channel are shown.
const maxMessages = 4

// Place names a line of the program whose main file is file.
func Place(span parse.Span, file string) string {
	switch {
	case span.IsZero():
		return ""
	case span.File() == file:
		return fmt.Sprintf("line %d", span.Line())
	}
	return fmt.Sprintf("%s:%d", Clip(parse.Printable(filepath.Base(span.File())), maxText), span.Line())
}

// Task returns what a task is doing, to follow its robot's name. The name of
// the actor that it waits for, if any, is peer.
func Task(task semantics.Task, peer string) string {
	if !task.Waiting {
		return "ready"
	}
	phrase := "waits"
	if task.Idle {
		phrase = "idle, waits"
	}
	switch {
	case peer != "" && task.On == "a promise":
		return phrase + " for a promise of " + peer
	case peer != "":
		return phrase + " for " + peer
	case task.On != "":
		return phrase + " for " + Clip(parse.Printable(task.On), maxText)
	}
	return phrase
}

// Finished describes a robot that has no tasks.
func Finished(robot semantics.Robot) string {
	if robot.Crashed {
		return "crashed"
	}
	if robot.Result == "" {
		return "finished"
	}
	return Clip(parse.Printable(robot.Result), maxText)
}

// Messages lists the oldest messages of a channel.
func Messages(channel semantics.Channel) string {
	var quoted []string
	for _, message := range channel.Messages[:min(len(channel.Messages), maxMessages)] {
		quoted = append(quoted, Quote(message))
	}
	if more := len(channel.Messages) - len(quoted); more > 0 {
		quoted = append(quoted, fmt.Sprintf("and %d more", more))
	}
	return strings.Join(quoted, " ")
}

// Outlook says what can become of a run.
func Outlook(outlook statemap.Outlook) string {
	switch outlook {
	case statemap.MayEndWell:
		return "cannot hang or fail"
	case statemap.MayGoWrong:
		return "cannot end well"
	case statemap.MayEndWell | statemap.MayGoWrong:
		return "can end well or go wrong"
	case statemap.MayEndWell | statemap.Unexplored:
		return "can end well; not fully explored"
	case statemap.MayGoWrong | statemap.Unexplored:
		return "can go wrong; not fully explored"
	case 0:
		return "runs forever"
	}
	return "outcome unknown"
}

// Distinct returns one of each set of findings that say the same, as
// those on one cycle do.
func Distinct(findings []semantics.Finding) []semantics.Finding {
	return distinct(findings, saySame)
}

// DistinctRuns is Distinct for findings with their runs.
func DistinctRuns(findings []explore.Finding) []explore.Finding {
	return distinct(findings, func(a, b explore.Finding) bool { return saySame(a.Finding, b.Finding) })
}

func distinct[T any](all []T, same func(a, b T) bool) (kept []T) {
	for _, item := range all {
		if !slices.ContainsFunc(kept, func(earlier T) bool { return same(earlier, item) }) {
			kept = append(kept, item)
		}
	}
	return kept
}

// saySame reports whether two findings are one, or two positions on one cycle.
func saySame(a, b semantics.Finding) bool {
	return a.Kind == b.Kind && a.Message == b.Message &&
		(a.Span == b.Span || len(a.Notes) > 0 && slices.Equal(a.Notes, b.Notes))
}

// CommonPrefix returns how long two runs, or their outputs, stay alike.
func CommonPrefix[T comparable](a, b []T) int {
	n := 0
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}
