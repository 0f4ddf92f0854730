package main

import (
	"context"
	"fmt"
	"io"
)

// A lineTracker passes output on, and knows whether it stopped in mid-line.
type lineTracker struct {
	w       io.Writer
	midLine bool
	err     error
	failed  context.CancelFunc // if set, stops the evaluation that prints
}

func (t *lineTracker) Write(text []byte) (n int, err error) {
	if len(text) > 0 && t.err == nil {
		t.midLine = text[len(text)-1] != '\n'
		n, t.err = t.w.Write(text)
	}
	if t.err != nil && t.failed != nil {
		t.failed()
	}
	return n, t.err
}

func (t *lineTracker) endLine() {
	if t.midLine {
		fmt.Fprintln(t)
	}
}
