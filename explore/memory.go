package explore

import (
	"context"

	"rmlcheck/explore/internal/memory"
)

// DefaultMemory returns the memory limit of a search that names none: half of
// what the machine, the container and the process's resource limits allow, or
// if that is over 4 GiB, the greater of 4 GiB and a quarter.
func DefaultMemory() int64 { return memory.Default() }

// GuardMemory serves an analysis that follows a search. It returns a context
// that is cancelled shortly before the whole process would occupy more than
// limit bytes, or DefaultMemory if limit is 0; semantics.CutOf then says so.
// Ask semantics.Fits before a large allocation.
// Call stop when the work is done.
func GuardMemory(ctx context.Context, limit int64) (guarded context.Context, stop func()) {
	return memory.Guard(ctx, limit)
}
