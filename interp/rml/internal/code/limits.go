package code

import (
	"fmt"
	"iter"

	"rmlcheck/parse"
)

const (
	// maxCaptured bounds the variables that functions and awaits capture, summed
	// over the program. A chain of awaits can capture quadratically many.
	maxCaptured = 20_000_000
	// levelsPerStack keeps each of Go's stacks small, as they grow by doubling.
	levelsPerStack = 1024
)

// onFreshStack calls f on a goroutine of its own, and passes on its panic.
func onFreshStack(f func()) {
	next, stop := iter.Pull(func(func(struct{}) bool) { f() })
	defer stop()
	next()
}

// countCaptures adds those of the function at a span.
func (c *compiler) countCaptures(at parse.Span, count int) {
	if c.captured += count; c.captured > maxCaptured {
		panic(&parse.Error{
			Kind: parse.SyntaxError, Span: at, Hint: "keep them in a list",
			Message: fmt.Sprintf("too many variables are in use at once: the limit is %d, summed over all functions and awaits", maxCaptured),
		})
	}
}
