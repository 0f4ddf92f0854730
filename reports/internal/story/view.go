package story

import (
	"fmt"
	"path/filepath"
	"strings"

	"rmlcheck/explore/atlas"
	"rmlcheck/parse"
	"rmlcheck/semantics"
)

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
func Outlook(outlook atlas.Outlook) string {
	switch outlook {
	case atlas.MayEndWell:
		return "cannot hang or fail"
	case atlas.MayGoWrong:
		return "cannot end well"
	case atlas.MayEndWell | atlas.MayGoWrong:
		return "can end well or go wrong"
	case atlas.MayEndWell | atlas.Unexplored:
		return "can end well; not fully explored"
	case atlas.MayGoWrong | atlas.Unexplored:
		return "can go wrong; not fully explored"
	case 0:
		return "runs forever"
	}
	return "outcome unknown"
}
