package term

import "sync/atomic"

// A PlaceKind says what a slot of the state vector is for.
type PlaceKind uint8

// The kinds of place, with the fields of their Address and what they hold.
const (
	// RobotPlace holds a robot's first ready task. A robot with a Path has that
	// name for good. Any other is the Index-th of those with its Role and
	// StartHash; its place holds NoTasks while it is idle, and can be reused.
	RobotPlace   PlaceKind = iota
	TaskPlace              // A's ready task number Index, from 1; they are in order of hash
	RefPlace               // the Index-th ref made by A at Site: a Cell
	PromisePlace           // the Index-th promise made by A at Site, for a message from B if any: Waiters, or Resolved
	ChannelPlace           // from A to B: the newest Message or Receive
	CounterPlace           // how many robots A has spawned: a Cell
	WatchPlace             // invariant Index: a Task that computes it
	BudgetPlace            // how many faults of kind Index there have been: a Cell
	CrashPlace             // True if A has crashed
)

// An Address names a place by its origin, so that most steps rename nothing.
type Address struct {
	Kind        PlaceKind
	A, B        *Place
	Site, Index int32
	Path, Role  string
	StartHash   uint64
	// Spawns is set for a robot that may both crash and spawn.
	Spawns bool
}

// A Place is a slot of the state vector. It never changes.
type Place struct {
	Address
	// Slot depends on timing; Hash does not. SymmetricHash is a hash that renaming
	// robots leaves alone.
	Slot                uint32
	Hash, SymmetricHash uint64
	// Family is set if the place is freed when nothing mentions it.
	Family *Family
	// Value is the handle, ref or promise that is here, and Target the
	// promise as a target.
	Value, Target *Object
}

// A Family is the places whose addresses differ only in Index.
type Family struct {
	address Address
	members atomic.Pointer[[]*Place]
}

// Members returns the places that have been needed so far, by Index.
func (f *Family) Members() []*Place { return *f.members.Load() }

// Robot returns the robot with which a robot, ref or promise is renamed.
func (p *Place) Robot() *Place {
	if p.Kind == RobotPlace {
		return p
	}
	return p.A
}

// Named returns the robot that a handle is of, or that a promise is to hear from.
func (p *Place) Named() *Place {
	if p.Kind == RobotPlace {
		return p
	}
	return p.B
}

// Places returns all places so far, by Slot.
func (t *Table) Places() []*Place { return *t.places.Load() }

// Main returns the place of the robot main.
func (t *Table) Main() *Place { return t.Places()[0] }

// Place returns the place at an address that is in no family.
func (t *Table) Place(address Address) *Place {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	place := t.placeAt[address]
	if place == nil {
		place = t.addPlace(address, nil)
		t.placeAt[address] = place
	}
	return place
}

// Family returns the family of an address, whatever its Index.
func (t *Table) Family(address Address) *Family {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	address.Index = 0
	family := t.families[address]
	if family == nil {
		family = &Family{address: address}
		family.members.Store(new([]*Place))
		t.families[address] = family
	}
	return family
}

// Member returns the place of a family that has the given index.
func (t *Table) Member(family *Family, index int) *Place {
	if members := family.Members(); index < len(members) {
		return members[index]
	}
	t.mutex.Lock()
	defer t.mutex.Unlock()
	members := family.Members()
	for len(members) <= index {
		address := family.address
		address.Index = int32(len(members))
		members = append(members, t.addPlace(address, family))
	}
	family.members.Store(&members)
	return members[index]
}

func (t *Table) addPlace(address Address, family *Family) *Place {
	places := t.Places()
	p := &Place{Address: address, Slot: uint32(len(places)), Family: family}
	origin := Mix(Mix(uint64(p.Kind)<<32|uint64(p.Site), p.StartHash), Mix(HashText(p.Path), HashText(p.Role)))
	if p.Spawns {
		origin++
	}
	p.Hash = Mix(origin, uint64(p.Index))
	p.SymmetricHash = p.Hash
	if p.Kind == RobotPlace {
		p.SymmetricHash = origin
	}
	for _, robot := range [...]*Place{p.A, p.B} {
		if robot != nil {
			p.Hash, p.SymmetricHash = Mix(p.Hash, robot.Hash), Mix(p.SymmetricHash, robot.SymmetricHash)
		}
	}
	switch p.Kind {
	case TaskPlace:
		p.SymmetricHash = p.A.SymmetricHash // the order of tasks depends on the names of robots
	case RobotPlace:
		p.Value = t.leaf(KindHandle, p)
	case RefPlace:
		p.Value = t.leaf(KindRef, p)
	case PromisePlace:
		p.Value, p.Target = t.leaf(KindPromise, p), t.leaf(KindTarget, p)
	}
	places = append(places, p)
	t.places.Store(&places)
	return p
}

func (t *Table) leaf(kind Kind, p *Place) *Object {
	info := &Info{
		ID:            uint32(len(t.objects)),
		Hash:          Mix(p.Hash, uint64(kind)),
		SymmetricHash: Mix(p.SymmetricHash, uint64(kind)),
		Uses:          []Use{{Name: nameOf(p, kind == KindTarget), PositionHash: uint32(kind), bare: true}},
		Mortal:        p.Family != nil,
		Promises:      kind == KindPromise,
	}
	o := &Object{Kind: kind, Extra: p, Info: info}
	t.objects = append(t.objects, o)
	return o
}
