package semantics

import (
	"context"
	"errors"
)

// CutOf returns why ctx is done, or nil if it is not.
func CutOf(ctx context.Context) *Cut {
	if ctx.Err() == nil {
		return nil
	}
	cause := context.Cause(ctx)
	if cut, ok := errors.AsType[*Cut](cause); ok {
		return &Cut{Limit: cut.Limit, Message: cut.Message}
	}
	if errors.Is(cause, context.DeadlineExceeded) {
		return &Cut{Limit: LimitTime, Message: "the time ran out"}
	}
	return &Cut{Limit: LimitInterrupt, Message: "interrupted"}
}
