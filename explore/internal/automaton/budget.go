package automaton

import (
	"context"
	"fmt"
	"unsafe"

	"rmlcheck/explore/internal/memory"
	"rmlcheck/semantics"
)

// MaxSize bounds the words of 32 bits that building or searching one automaton
// may store. A byte of a lone text takes one word.
const MaxSize = 1 << 27

// pollInterval is the work between two looks at the context. A smaller job
// finishes even if its context is done.
const pollInterval = 1 << 13

// A budget stops a job that meets a limit, by a panic that try recovers. Every
// table stays readable when that happens.
type budget struct {
	ctx        context.Context
	size, room int
	sincePoll  int
}

type stopped struct{ cut *semantics.Cut }

func newBudget(ctx context.Context, size int) *budget {
	return &budget{ctx: ctx, size: size, room: size}
}

// try runs job, and returns the limit that stopped it, if one did.
func try(job func()) (cut *semantics.Cut) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case stopped:
			cut = r.cut
		default:
			panic(r)
		}
	}()
	job()
	return nil
}

func (b *budget) work(n int) {
	if b.sincePoll += n; b.sincePoll >= pollInterval {
		b.poll()
	}
}

func (b *budget) poll() {
	b.sincePoll = 0
	if cut := semantics.CutOf(b.ctx); cut != nil {
		panic(stopped{cut})
	}
}

// store accounts for words that are kept.
func (b *budget) store(words int) {
	if b.room -= words; b.room < 0 {
		panic(stopped{&semantics.Cut{
			Limit:   semantics.LimitSize,
			Message: fmt.Sprintf("the automaton of the outputs outgrew its limit of %d MiB", b.size*4>>20),
		}})
	}
}

// need stops the job unless that many more bytes fit in memory.
func (b *budget) need(bytes int64) {
	if !memory.Fits(b.ctx, bytes) {
		panic(stopped{memory.Refusal(b.ctx)})
	}
}

// allocate is make, within the memory limit.
func allocate[E any](b *budget, n int) []E {
	var element E
	b.need(int64(n) * int64(unsafe.Sizeof(element)))
	return make([]E, n)
}

// push is append, within the memory limit.
func push[E any](b *budget, s []E, elements ...E) []E {
	if len(elements) > cap(s)-len(s) {
		var ok bool
		if s, ok = memory.Grow(b.ctx, s, len(elements)); !ok {
			panic(stopped{memory.Refusal(b.ctx)})
		}
	}
	return append(s, elements...)
}
