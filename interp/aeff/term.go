package aeff

// Values, continuations and whole processes are all immutable terms, so one
// traversal serves substitution, renumbering and interning. A term carries a
// hash of its structure, which never depends on addresses or on timing, and a
// summary of what it may do. Terms can be very deep: no recursion on them is unbounded.

import (
	"hash/fnv"
	"math"
	"slices"
)

type kind uint8

// The kinds of term, and the fields that each uses.
const (
	kTuple     kind = iota // kids; the empty one also ends continuations and stacks
	kInt                   // n
	kBool                  // n
	kFloat                 // n holds its bits
	kString                // code.text
	kVariant               // n is the constructor's index and code.text its name; kids: the argument, if any
	kFulfilled             // kids: the value
	kBox                   // kids: the value
	kRef                   // n indexes the process's cells; code made it
	kPending               // n numbers it in its process; code is its handler
	kClosure               // code; kids: the values of code.saved
	kHandler               // code; kids: its body as a closure. Calling it with a state installs it.

	kFrame // code is a let, or a call of the library; n is the depth; kids: the next frame, then the values of code.saved

	// Threads. The first kid of all but kStuck is the continuation.
	kCall   // kids: _, function, argument
	kReturn // kids: _, value
	kAwait  // code; kids: _, promise
	kStuck  // code is where the user sees the match fail; kids: the value, and the owner's name

	// The wrappers around a thread.
	kSignal    // ↑op(V, _): code sent it; kids: payload, and its sender once it has left the process
	kSpawn     // spawn(N, _): code; kids: N as a closure
	kInstalled // h as p in _: code; kids: handler, state, promise
	kInterrupt // ↓op(V, _): like kSignal

	kSuspended // let p = _ in ↓op(V, M): n is the depth; kids: p, wrappers, thread, and the next of the stack
	kProcess   // n counts its promises; kids: wrappers, thread, suspended, cells
	kActor     // the nth child of kids[0], or the nth run; code started it
)

// A mask over-approximates what a term holds, and what its code may ever do.
type mask uint64

const (
	holdsRef mask = 1 << iota
	holdsPromise
	holdsFunction
	maySend // or spawn
	// The other bits say which operations it may handle. Operations share
	// bits if there are many.
	firstOperation

	holdsName   = holdsRef | holdsPromise
	mayHandle   = ^(firstOperation - 1)
	handlerBits = 60
)

type term struct {
	kind kind
	id   uint32 // its number in a table, if it is interned
	n    int64
	hash uint64
	may  mask
	code *code
	kids []*term
}

func mix(hash, word uint64) uint64 {
	hash = (hash ^ word) * 0x9e3779b97f4a7c15
	return hash ^ hash>>29
}

// newTerm copies kids. A few kids share the term's allocation.
func newTerm(k kind, c *code, n int64, kids ...*term) *term {
	t := allocate(len(kids))
	copy(t.kids, kids)
	return t.complete(k, c, n)
}

// allocate returns a term with room for its kids, to be filled in and completed.
func allocate(kids int) *term {
	switch {
	case kids == 0:
		return new(term)
	case kids <= 2:
		block := new(struct {
			term
			room [2]*term
		})
		block.kids = block.room[:kids:kids]
		return &block.term
	case kids <= 4:
		block := new(struct {
			term
			room [4]*term
		})
		block.kids = block.room[:kids:kids]
		return &block.term
	}
	return &term{kids: make([]*term, kids)}
}

func (t *term) complete(k kind, c *code, n int64) *term {
	t.kind, t.code, t.n, t.hash = k, c, n, mix(mix(uint64(k)+1, 0), uint64(n))
	if c != nil {
		t.hash = mix(t.hash, c.hash)
	}
	switch k {
	case kRef:
		t.may = holdsRef
	case kPending:
		t.may = holdsPromise
	case kClosure, kHandler:
		t.may = holdsFunction | c.may
	case kFrame:
		if c.next != nil {
			t.may = c.next.may
		}
	case kSignal, kSpawn:
		t.may = maySend
	}
	for _, kid := range t.kids {
		t.hash, t.may = mix(t.hash, kid.hash), t.may|kid.may
	}
	return t
}

// Terms are never changed, so these can be shared.
var (
	unit = newTerm(kTuple, nil, 0)
	no   = newTerm(kBool, nil, 0)
	yes  = newTerm(kBool, nil, 1)
)

func newTuple(items ...*term) *term {
	if len(items) == 0 {
		return unit
	}
	return newTerm(kTuple, nil, 0, items...)
}

// newInt wraps n to 63 bits.
func newInt(n int64) *term { return newTerm(kInt, nil, n<<1>>1) }

func newFloat(x float64) *term { return newTerm(kFloat, nil, int64(math.Float64bits(x))) }

func (t *term) float() float64 { return math.Float64frombits(uint64(t.n)) }

func newBool(b bool) *term {
	if b {
		return yes
	}
	return no
}

func newString(text string) *term {
	hash := fnv.New64a()
	hash.Write([]byte(text))
	return newTerm(kString, &code{text: text, hash: hash.Sum64()}, 0)
}

// same reports whether two terms with interned kids are equal.
func (t *term) same(u *term) bool { return t.sameHead(u) && slices.Equal(t.kids, u.kids) }

func (t *term) sameHead(u *term) bool {
	sameCode := t.code == u.code || t.kind == kString && u.kind == kString && t.code.text == u.code.text
	return t.kind == u.kind && t.n == u.n && sameCode && len(t.kids) == len(u.kids)
}

// equals compares two terms. It says no once it has visited that many parts.
func (t *term) equals(u *term, budget *int) bool {
	if *budget--; *budget < 0 || !t.sameHead(u) {
		return false
	}
	for i, kid := range t.kids {
		if kid != u.kids[i] && !kid.equals(u.kids[i], budget) {
			return false
		}
	}
	return true
}
