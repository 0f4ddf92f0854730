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

type roomKey struct{}

// WithRoom returns a context whose memory is limited: Fits asks the function.
func WithRoom(ctx context.Context, fits func(bytes int64) bool) context.Context {
	return context.WithValue(ctx, roomKey{}, fits)
}

// Fits reports whether one large allocation stays within the memory limit of
// ctx, if it has one. If not, the limit cancels its context.
func Fits(ctx context.Context, bytes int64) bool {
	fits, limited := ctx.Value(roomKey{}).(func(int64) bool)
	return !limited || fits(bytes)
}
