package rml

// What the parser and the checker share. Both descend recursively, and give up by
// panicking with a *parse.Error.

import (
	"context"
	"fmt"
	"iter"

	"rmlcheck/parse"
)

// levelsPerStack is how deep a descent goes on one stack. Go grows a stack by
// doubling it, which for a long chain would take hundreds of megabytes in one
// piece, before any limit on memory could act.
const levelsPerStack = 1024

// onFreshStack calls f on a goroutine of its own, and passes on its panic.
func onFreshStack[T any](f func() T) T {
	next, stop := iter.Pull(func(yield func(T) bool) { yield(f()) })
	defer stop()
	result, _ := next()
	return result
}

func checkContext(ctx context.Context, at parse.Span) {
	if err := parse.Stopped(ctx, at); err != nil {
		panic(err)
	}
}

// catch runs f and returns the *parse.Error with which it panics, if it does.
func catch(f func()) (err error) {
	defer parse.Catch(&err)
	f()
	return nil
}

func tooDeep(span parse.Span) *parse.Error {
	return &parse.Error{
		Kind:    parse.SyntaxError,
		Span:    span,
		Message: fmt.Sprintf("this expression is deeper than the limit of %d chained operators and bindings", maxDepth),
		Hint:    "split it into several definitions",
	}
}
