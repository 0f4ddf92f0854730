// Package term holds RML's values, and the pieces of Δ in the same form.
//
// An Object is never changed once it is made. It is fresh when the machine makes
// it, and frozen once a Table has interned it; frozen objects are equal just if
// they are the same pointer, have a number, and hold only frozen objects. The
// machine computes with both alike. Refs, promises and handles are leaves: a
// fresh one points to the machine's mutable record, and a frozen one to its Place
// in the state vector.
package term

// A Value is an Object, or the integer N if there is none.
type Value struct {
	N int64
	O *Object
}

// A Kind is the form of an Object.
type Kind uint8

// The kinds, with what Code, Items and Extra hold.
const (
	KindUnit     Kind = iota
	KindBool          // Code: 0 or 1
	KindEmpty         // the empty list
	KindString        // Extra: the string
	KindPair          // Items: left, right
	KindCons          // Items: head, tail
	KindClosure       // Code: the function; Items: what it captured
	KindPartial       // Items: a closure, its first arguments
	KindBuiltin       // Code: which
	KindResolved      // Items: the promise's value
	KindRef           // a leaf
	KindPromise       // a leaf: a promise that was pending when it was made
	KindHandle        // a leaf

	// A target is whom a task, a callback or a receive reports to: None, the
	// Waiters of a promise that no value mentions, or a Target.
	KindTarget   // a leaf: a promise that some value mentions
	KindWaiters  // Items: a set of callbacks
	KindCallback // Code: the await, join or pick; Items: robot, function, target, taskID
	KindFrame    // Code: where it goes on; Items: its live registers, then its caller or None
	KindCaller   // a frame that waits for a call to return
	KindTask     // Code: 0, or why it is paused; Items: frame, target, taskID
	KindNoTasks  // what the place of an idle robot holds
	KindMessage  // Code: the send; Items: the message, the older messages or None
	KindReceive  // Code: the recv; Items: target, the older receives or None
	KindCell     // Items: the content of a ref or a counter
	// KindCancelled is the value with which a cancelled promise counts as resolved.
	KindCancelled
)

// An Object is a value other than an integer, or a piece of Δ.
type Object struct {
	Kind  Kind
	Code  int32
	Items []Value
	Extra any
	Info  *Info // nil while it is fresh
}

// The Codes of a task that is paused within a step, at a choice. While there is
// one, no other task can step.
const (
	Paused int32 = 1 + iota
	PausedAfterAction
)

// The IDs of the last two constants. Any other object in a state has a greater one.
const (
	NoTasksID   = 5
	NoWaitersID = 6
)

// The objects that every Table shares.
var (
	Unit  = constant(1, KindUnit, 0)
	False = constant(2, KindBool, 0)
	True  = constant(3, KindBool, 1)
	Empty = constant(4, KindEmpty, 0)
	// NoTasks holds the place of a robot that has nothing ready.
	NoTasks = constant(NoTasksID, KindNoTasks, 0)
	// NoWaiters holds the place of a pending promise with no callback.
	NoWaiters = constant(NoWaitersID, KindWaiters, 0)
	// AnyNumber stands for the content of a ref that holds an int: see NumberID.
	AnyNumber = &Object{Kind: KindCell, Items: []Value{{}}, Info: &Info{}}
	// None is the absence of a target, a caller or an older entry.
	None = Value{}
)

func constant(id uint32, kind Kind, code int32) *Object {
	hash := Mix(uint64(id), 0)
	return &Object{Kind: kind, Code: code, Info: &Info{ID: id, Hash: hash, SymmetricHash: hash}}
}

// Of returns the Value of an object.
func Of(o *Object) Value { return Value{O: o} }

// Int wraps an integer to 63 bits.
func Int(n int64) Value { return Value{N: n << 1 >> 1} }

// Bool returns true or false.
func Bool(b bool) Value {
	if b {
		return Value{O: True}
	}
	return Value{O: False}
}

// String returns a fresh string.
func String(text string) Value { return Value{O: &Object{Kind: KindString, Extra: text}} }

// New returns a fresh object.
func New(kind Kind, code int32, items ...Value) *Object {
	return &Object{Kind: kind, Code: code, Items: items}
}

// One returns a fresh object of one item, in one allocation.
func One(kind Kind, item Value) *Object {
	both := &struct {
		object Object
		items  [1]Value
	}{items: [1]Value{item}}
	both.object.Kind, both.object.Items = kind, both.items[:]
	return &both.object
}

// Two returns a fresh object of two items, in one allocation.
func Two(kind Kind, first, second Value) Value {
	both := &struct {
		object Object
		items  [2]Value
	}{items: [2]Value{first, second}}
	both.object.Kind, both.object.Items = kind, both.items[:]
	return Value{O: &both.object}
}

// Is reports whether v is an object of the given kind.
func (v Value) Is(kind Kind) bool { return v.O != nil && v.O.Kind == kind }

// Text returns the content of a string.
func (o *Object) Text() string {
	text, _ := o.Extra.(string)
	return text
}

// Place returns the place of a frozen leaf, or nil.
func (o *Object) Place() *Place {
	place, _ := o.Extra.(*Place)
	return place
}

// Last returns the last item.
func (o *Object) Last() Value { return o.Items[len(o.Items)-1] }

// isSet reports whether the order of the items means nothing.
func (k Kind) isSet() bool { return k == KindWaiters }

// hasTaskID reports whether the last item is a taskID: a number that follows a
// task through a replay, and is 0 in a search. Hashes ignore it, so that a
// stamped state behaves in every way as the plain one does.
func (k Kind) hasTaskID() bool { return k == KindTask || k == KindCallback }

// Mix hashes two numbers.
func Mix(a, b uint64) uint64 {
	x := (a^0x9e3779b97f4a7c15)*0xbf58476d1ce4e5b9 + b
	x = (x ^ x>>31) * 0x94d049bb133111eb
	x = (x ^ x>>29) * 0xd6e8feb86659fd93
	return x ^ x>>32
}

// HashText hashes a string, to the same number on every run.
func HashText(text string) uint64 {
	hash := uint64(len(text))
	for len(text) > 0 {
		var word uint64
		n := min(len(text), 8)
		for i := range n {
			word = word<<8 | uint64(text[i])
		}
		hash, text = Mix(hash, word), text[n:]
	}
	return hash
}
