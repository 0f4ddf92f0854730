package term

// A Rebuilder freezes objects while replacing parts of them. It uses no Go
// recursion, since a list or a stack can be millions deep.
type Rebuilder struct {
	Table *Table
	// Visit returns what stands for an object: a frozen object or nil, and
	// true; or an object whose items are to be visited in turn, and false.
	Visit func(*Object) (*Object, bool)
	// CheckCancel, if set, is told of the work as it is done: an item met, or the uses
	// that an object lists. It may panic to give up.
	CheckCancel func(work int)

	done   map[*Object]*Object
	built  int
	open   []opened
	values []Value
}

// FewObjects is how many can be gone through with no note of those that were met.
const FewObjects = 64

// An opened object has its first items rebuilt, in values from start on.
type opened struct {
	original, object *Object
	start            int
}

// Forget must be called whenever Visit changes its answers.
func (r *Rebuilder) Forget() {
	if len(r.done) > 256 || r.done == nil {
		r.done = map[*Object]*Object{}
	}
	clear(r.done)
	r.built = 0
}

// Rebuild returns the frozen object that stands for o.
func (r *Rebuilder) Rebuild(o *Object) *Object {
	r.values, r.open = r.values[:0], r.open[:0]
	r.meet(Of(o))
	for len(r.open) > 0 {
		r.checkCancel(1)
		top := r.open[len(r.open)-1]
		if have := len(r.values) - top.start; have < len(top.object.Items) {
			r.meet(top.object.Items[have])
			continue
		}
		frozen := r.Table.Intern(top.object, r.values[top.start:])
		r.checkCancel(len(frozen.Info.Uses))
		if r.built++; r.built > FewObjects {
			r.done[top.original] = frozen
		}
		r.open, r.values = r.open[:len(r.open)-1], append(r.values[:top.start], Of(frozen))
	}
	return r.values[0].O
}

func (r *Rebuilder) checkCancel(work int) {
	if r.CheckCancel != nil {
		r.CheckCancel(work)
	}
}

func (r *Rebuilder) meet(v Value) {
	if v.O != nil {
		result, final := r.done[v.O]
		if !final {
			result, final = r.Visit(v.O)
		}
		if !final {
			r.open = append(r.open, opened{v.O, result, len(r.values)})
			return
		}
		v = Of(result)
	}
	r.values = append(r.values, v)
}
