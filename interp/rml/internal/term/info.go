package term

import (
	"cmp"
	"slices"

	"rmlcheck/interp/rml/internal/code"
)

// Info sums up a frozen object and all that it holds, though not what its refs
// and promises hold.
type Info struct {
	// ID depends on timing; Hash does not. SymmetricHash is a hash that renaming
	// robots leaves alone.
	ID, key             uint32 // key is its hash in the table's index
	Actions             code.Actions
	Hash, SymmetricHash uint64
	// Uses are the leaves that it holds, in order of Name.
	Uses []Use
	// Actor is the robot whose callbacks it holds, unless there are Several.
	Actor   *Place
	Several bool
	// Mortal is set if it mentions a place that can be freed, and Promises
	// if it holds a pending promise as a value.
	Mortal, Promises bool
	// Robots counts its leaves that have a Member.
	Robots int32
}

// A Name is a leaf: twice the slot of its place, plus one for a target.
type Name uint32

func nameOf(p *Place, target bool) Name {
	if target {
		return Name(p.Slot<<1 | 1)
	}
	return Name(p.Slot << 1)
}

// Slot returns the slot of the leaf's place.
func (n Name) Slot() uint32 { return uint32(n >> 1) }

// IsTarget reports whether the leaf is a target rather than a value.
func (n Name) IsTarget() bool { return n&1 != 0 }

// Member returns the leaf's Named robot if the leaf is a value and that robot
// is in a family, and otherwise nil.
func (n Name) Member(places []*Place) *Place {
	if robot := places[n.Slot()].Named(); robot != nil && robot.Family != nil && !n.IsTarget() {
		return robot
	}
	return nil
}

// A Use is a leaf within an object. Its PositionHash hashes where it occurs, in a way
// that renaming robots leaves alone.
type Use struct {
	Name         Name
	PositionHash uint32
	// Usage is what the code in the object may do with it. It is bare if it is
	// also outside any code, so that its usage is up to whoever holds the object.
	Usage code.Usage
	bare  bool
}

// UsageOf returns what the object's code may do with the handle or ref at p.
func (i *Info) UsageOf(p *Place) code.Usage {
	if use := i.find(nameOf(p, false)); use != nil {
		return use.Usage
	}
	return 0
}

// Resolves reports whether the object has the promise at p as a target.
func (i *Info) Resolves(p *Place) bool { return i.Holds(nameOf(p, true)) }

// Holds reports whether the object holds the leaf.
func (i *Info) Holds(name Name) bool { return i.find(name) != nil }

func (i *Info) find(name Name) *Use {
	uses := i.Uses
	for len(uses) > 8 {
		if half := len(uses) / 2; uses[half].Name <= name {
			uses = uses[half:]
		} else {
			uses = uses[:half]
		}
	}
	for k := range uses {
		if uses[k].Name == name {
			return &uses[k]
		}
	}
	return nil
}

// describe fills in the Info of an object whose items are frozen.
func (t *Table) describe(o *Object) {
	info := o.Info
	info.Hash, info.Actions = Mix(uint64(o.Kind), uint64(o.Code)), t.ownActions(o)
	if o.Kind == KindString {
		info.Hash = Mix(info.Hash, HashText(o.Text()))
	}
	info.SymmetricHash = info.Hash
	items := o.Items
	if o.Kind.hasTaskID() {
		items = items[:len(items)-1]
	}
	if o.Kind == KindCallback {
		info.Actor = items[0].O.Place()
	}
	uses := t.uses[:0]
	for i, item := range items {
		hash, shape, position := uint64(item.N), uint64(item.N), uint64(i)
		if item.O != nil {
			hash, shape = item.O.Info.Hash, item.O.Info.SymmetricHash
		}
		if o.Kind.isSet() {
			position = shape
		}
		info.Hash = Mix(info.Hash, hash)
		info.SymmetricHash += Mix(shape, position)
		if item.O != nil {
			info.absorb(item.O.Info)
			usage, isCode := t.usageOf(o, i)
			for _, use := range item.O.Info.Uses {
				if use.PositionHash = uint32(Mix(uint64(use.PositionHash), position)); use.bare && isCode {
					use.Usage, use.bare = use.Usage|usage, false
				}
				uses = append(uses, use)
			}
		}
	}
	info.SymmetricHash = Mix(info.SymmetricHash, 0)
	t.uses, info.Uses = uses, mergeUses(uses)
	if o.Kind == KindFrame || o.Kind == KindCaller {
		info.Actions |= nesting(o, t.ownActions(o))
	}
	places := t.Places()
	for _, use := range info.Uses {
		if use.Name.Member(places) != nil {
			info.Robots++
		}
	}
}

// nesting returns what follows for a frame from there being a caller beneath it.
func nesting(frame *Object, actions code.Actions) code.Actions {
	if rest := frame.Last().O; rest == nil || rest.Info.Actions&code.WorkAfter == 0 {
		return 0
	}
	for _, register := range frame.Items[:len(frame.Items)-1] {
		if register.O != nil {
			actions |= register.O.Info.Actions
		}
	}
	if actions&code.Pends != 0 {
		return code.Nests | code.Applies
	}
	return code.Applies
}

func (i *Info) absorb(part *Info) {
	i.Actions |= part.Actions
	i.Mortal = i.Mortal || part.Mortal
	i.Promises = i.Promises || part.Promises
	i.Several = i.Several || part.Several || i.Actor != nil && part.Actor != nil && i.Actor != part.Actor
	if i.Actor == nil {
		i.Actor = part.Actor
	}
}

// AddUse adds to a summary that belongs to no object a use of a frozen leaf.
func (i *Info) AddUse(leaf *Object, usage code.Usage) {
	i.Uses = mergeUses(append(i.Uses, Use{Name: leaf.Info.Uses[0].Name, Usage: usage}))
}

// Include adds another summary to such a one.
func (i *Info) Include(other *Info) {
	i.absorb(other)
	i.Uses = mergeUses(append(i.Uses, other.Uses...))
}

// mergeUses returns a sorted copy with each name once.
func mergeUses(uses []Use) []Use {
	slices.SortFunc(uses, func(a, b Use) int { return cmp.Compare(a.Name, b.Name) })
	merged := uses[:0]
	for _, use := range uses {
		if last := len(merged) - 1; last >= 0 && merged[last].Name == use.Name {
			m := &merged[last]
			m.PositionHash, m.Usage, m.bare = m.PositionHash+use.PositionHash, m.Usage|use.Usage, m.bare || use.bare
		} else {
			merged = append(merged, use)
		}
	}
	return append([]Use(nil), merged...)
}

// usageOf returns what an object's own code may do with an item, if it has code.
func (t *Table) usageOf(o *Object, item int) (usage code.Usage, isCode bool) {
	switch {
	case len(o.Items[item].O.Info.Uses) == 0:
		return 0, false
	case o.Kind == KindClosure:
		f := t.program.Functions[o.Code]
		return f.Usage(int(f.Arity) + 1 + item), true
	case o.Kind == KindPartial:
		return t.program.Functions[o.Items[0].O.Code].Usage(item), true
	case (o.Kind == KindFrame || o.Kind == KindCaller) && item < len(o.Items)-1:
		return t.program.Usages(o.Code, o.Kind == KindCaller)[item], true
	default:
		return 0, false
	}
}

// ownActions returns what the object's own code may do.
func (t *Table) ownActions(o *Object) code.Actions {
	switch o.Kind {
	case KindClosure:
		return t.program.ActionsOf(t.program.Functions[o.Code])
	case KindBuiltin:
		return code.Builtin(o.Code).Actions()
	case KindFrame, KindCaller:
		if o.Kind == KindCaller && !t.program.Transparent(o.Code) {
			return t.program.Actions(o.Code) | code.WorkAfter
		}
		return t.program.Actions(o.Code)
	case KindCallback:
		return t.program.Loads(o.Code)
	default:
		return 0
	}
}
