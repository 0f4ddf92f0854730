package aeff

import (
	"context"
	"fmt"

	"rmlcheck/parse"
)

// refuse abandons the reading of a program. Parse and Interrupt catch it.
func refuse(kind parse.ErrorKind, span parse.Span, hint, format string, args ...any) {
	panic(&parse.Error{Kind: kind, Span: span, Message: fmt.Sprintf(format, args...), Hint: hint})
}

func checkContext(ctx context.Context, at parse.Span) {
	if err := parse.Stopped(ctx, at); err != nil {
		panic(err)
	}
}
