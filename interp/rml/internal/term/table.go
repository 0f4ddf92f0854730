package term

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"

	"rmlcheck/interp/rml/internal/code"
)

// A Table interns objects and places. It is safe for concurrent use.
type Table struct {
	program *code.Program
	places  atomic.Pointer[[]*Place]

	mutex    sync.Mutex
	objects  []*Object // by ID; only ever appended to
	index    []uint32  // open-addressed IDs
	placeAt  map[Address]*Place
	families map[Address]*Family
	shifts   map[*Object]shift
	uses     []Use // scratch

	numbers numbers
}

// NewTable returns a table that holds only the constants and main's place.
func NewTable(program *code.Program) *Table {
	program.Analyse()
	t := &Table{
		program:  program,
		objects:  []*Object{nil, Unit, False, True, Empty, NoTasks, NoWaiters},
		index:    make([]uint32, 1024),
		placeAt:  map[Address]*Place{},
		families: map[Address]*Family{},
		shifts:   map[*Object]shift{},
	}
	t.places.Store(new([]*Place))
	t.Place(Address{Kind: RobotPlace, Path: "main"})
	return t
}

// Objects returns all frozen objects so far, by ID. ID 0 is no object.
func (t *Table) Objects() []*Object {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.objects
}

// Intern returns the frozen object that is like o but has the given frozen
// items. It may reorder those, and does not keep them.
func (t *Table) Intern(o *Object, items []Value) *Object {
	if o.Kind.isSet() {
		if len(items) == 0 {
			return NoWaiters
		}
		slices.SortFunc(items, func(a, b Value) int {
			return cmp.Or(cmp.Compare(a.O.Info.Hash, b.O.Info.Hash), cmp.Compare(a.O.Info.ID, b.O.Info.ID))
		})
	}
	key := keyOf(o, items)
	t.mutex.Lock()
	defer t.mutex.Unlock()
	mask := uint32(len(t.index) - 1)
	at := key & mask
	for ; t.index[at] != 0; at = (at + 1) & mask {
		old := t.objects[t.index[at]]
		if old.Info.key == key && old.Kind == o.Kind && old.Code == o.Code && old.Extra == o.Extra && slices.Equal(old.Items, items) {
			return old
		}
	}
	both := &struct {
		object Object
		info   Info
	}{object: Object{Kind: o.Kind, Code: o.Code, Items: slices.Clone(items), Extra: o.Extra}}
	frozen := &both.object
	frozen.Info = &both.info
	t.describe(frozen)
	frozen.Info.ID, frozen.Info.key = uint32(len(t.objects)), key
	t.objects = append(t.objects, frozen)
	t.index[at] = frozen.Info.ID
	if 2*len(t.objects) > len(t.index) {
		t.growIndex()
	}
	return frozen
}

// Make interns an object whose items are frozen.
func (t *Table) Make(kind Kind, code int32, items ...Value) *Object {
	return t.Intern(&Object{Kind: kind, Code: code}, items)
}

func keyOf(o *Object, items []Value) uint32 {
	key := uint64(o.Kind)<<32 | uint64(o.Code)
	if o.Kind == KindString {
		key += HashText(o.Text())
	}
	for _, item := range items {
		if item.O != nil {
			item.N = int64(item.O.Info.ID) << 20
		}
		key = Mix(key, uint64(item.N))
	}
	return uint32(Mix(key, 0))
}

func (t *Table) growIndex() {
	index := make([]uint32, 4*len(t.index))
	mask := uint32(len(index) - 1)
	for _, o := range t.objects[NoWaiters.Info.ID+1:] {
		if o.Place() != nil {
			continue
		}
		at := o.Info.key & mask
		for index[at] != 0 {
			at = (at + 1) & mask
		}
		index[at] = o.Info.ID
	}
	t.index = index
}

// A shift is a channel's oldest entry, and its queue without that.
type shift struct{ oldest, rest *Object }

// Shift splits a frozen queue into its oldest entry and the rest, which is nil
// if there is none. It takes constant time for each distinct queue.
func (t *Table) Shift(queue *Object) (oldest, rest *Object) {
	var newer []*Object
	var result shift
	t.mutex.Lock()
	for known := false; !known; queue = queue.Last().O {
		if queue.Last().O == nil {
			result = shift{oldest: queue}
			break
		}
		if result, known = t.shifts[queue]; !known {
			newer = append(newer, queue)
		}
	}
	t.mutex.Unlock()
	for _, entry := range slices.Backward(newer) {
		result.rest = t.Make(entry.Kind, entry.Code, entry.Items[0], Of(result.rest))
		t.mutex.Lock()
		t.shifts[entry] = result
		t.mutex.Unlock()
	}
	return result.oldest, result.rest
}
