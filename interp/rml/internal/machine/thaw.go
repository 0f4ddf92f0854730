package machine

import (
	"slices"

	"rmlcheck/interp/rml/internal/term"
)

// A Source is the frozen state from which a step is taken. A step depends on
// the state only through the answers to these questions.
type Source interface {
	// Load returns what a place holds, or nil.
	Load(place *term.Place) *term.Object
	// Content returns what a ref holds.
	Content(ref *term.Place) term.Value
	// Free returns the index of an empty place in a family, passing over
	// the first skip of them.
	Free(family *term.Family, skip int) int
	// Agents lists all ready tasks, at the places of their robots, and all channels and
	// promises. A step that asks for them depends on the whole state.
	Agents() []Put
	// Choose returns which of so many outcomes the step is to take.
	Choose(count int) int
}

// thawed is the link between a config and the frozen state that it is part of.
// Its methods that take notes do nothing in a Run, which has none.
type thawed struct {
	table  *term.Table
	source Source

	// The records that stand for places, each listed in order of first use.
	records  []any // by slot
	recorded []uint32
	refs     []*ref
	promises []*promise
	channels []*thawedChannel

	// The memory of records, by slot, is kept from step to step.
	spareRobots []*robot
	spareRefs   []*ref

	links map[[2]*term.Place]*term.Place // the places of channels, kept from step to step

	stepping Put  // the task
	whole    bool // all of Δ is thawed

	watches   []watched
	footprint *Footprint
}

type thawedChannel struct {
	*channel
	before *term.Object
	uses   channelUse
}

// A watched invariant is one that the step has started to watch.
type watched struct {
	index int32
	task  *task
}

// record returns where the record of a place is kept.
func (f *thawed) record(place *term.Place) *any {
	for int(place.Slot) >= len(f.records) {
		f.records = append(f.records, nil)
	}
	if f.records[place.Slot] == nil {
		f.recorded = append(f.recorded, place.Slot)
	}
	return &f.records[place.Slot]
}

func reuse[T any](spare *[]*T, place *term.Place, record T) *T {
	for int(place.Slot) >= len(*spare) {
		*spare = append(*spare, nil)
	}
	if (*spare)[place.Slot] == nil {
		(*spare)[place.Slot] = new(T)
	}
	*(*spare)[place.Slot] = record
	return (*spare)[place.Slot]
}

func (w *config) robotOf(handle *term.Object) *robot {
	place := handle.Place()
	if place == nil {
		return handle.Extra.(*robot)
	}
	r, ok := (*w.frozen.record(place)).(*robot)
	if !ok {
		r = reuse(&w.frozen.spareRobots, place, robot{handle: term.Of(handle), role: place.Role, place: place})
		w.frozen.records[place.Slot] = r
	}
	return r
}

func (w *config) refOf(leaf *term.Object) *ref {
	place := leaf.Place()
	if place == nil {
		return leaf.Extra.(*ref)
	}
	cell, ok := (*w.frozen.record(place)).(*ref)
	if !ok {
		cell = reuse(&w.frozen.spareRefs, place, ref{place: place})
		w.frozen.records[place.Slot] = cell
		w.frozen.refs = append(w.frozen.refs, cell)
	}
	return cell
}

// promiseOf returns the promise that a value or a target stands for. It must be
// opened before anything else is asked of it.
func (w *config) promiseOf(o *term.Object) *promise {
	switch {
	case o == nil:
		return nil
	case o.Kind == term.KindWaiters:
		return &promise{dormant: o}
	case o.Place() == nil:
		return o.Extra.(*promise)
	}
	place := o.Place()
	p, ok := (*w.frozen.record(place)).(*promise)
	if !ok {
		p = &promise{place: place, closed: true}
		w.frozen.records[place.Slot] = p
		w.frozen.promises = append(w.frozen.promises, p)
	}
	return p
}

// open returns the promise that stands for p, with its callbacks thawed.
func (w *config) open(p *promise) *promise {
	p = p.find()
	if p.closed {
		p.closed, p.dormant = false, w.frozen.source.Load(p.place)
	}
	if p.dormant == nil {
		return p
	}
	if p.dormant.Kind == term.KindResolved {
		p.resolved, p.value, p.dormant = true, p.dormant.Items[0], nil
		return p
	}
	for _, item := range p.dormant.Items {
		parts := item.O.Items
		w.register(&callback{
			robot: w.robotOf(parts[0].O), function: parts[1], on: p, result: w.promiseOf(parts[2].O),
			pc: item.O.Code, taskID: taskID(parts[3].N),
		})
	}
	p.dormant = nil
	return p
}

func (w *config) channelOf(l link) *channel {
	c := w.channels[l]
	if c != nil {
		return c
	}
	c = &channel{link: l}
	w.channels[l] = c
	if w.frozen != nil {
		if l.from.place != nil && l.to.place != nil {
			c.older = w.frozen.source.Load(w.frozen.placeOf(l))
		}
		w.frozen.channels = append(w.frozen.channels, &thawedChannel{channel: c, before: c.older})
	}
	return c
}

func (f *thawed) placeOf(l link) *term.Place {
	ends := [2]*term.Place{l.from.place, l.to.place}
	place := f.links[ends]
	if place == nil {
		place = f.table.Place(term.Address{Kind: term.ChannelPlace, A: ends[0], B: ends[1]})
		f.links[ends] = place
	}
	return place
}

func (w *config) thawOldest(c *channel) entry {
	var oldest *term.Object
	oldest, c.older = w.frozen.table.Shift(c.older)
	return w.thawEntry(oldest)
}

func (w *config) thawEntry(o *term.Object) entry {
	if o.Kind == term.KindMessage {
		return entry{isMessage: true, message: o.Items[0], pc: o.Code}
	}
	return entry{promise: w.promiseOf(o.Items[0].O), pc: o.Code}
}

// thawChannel thaws all the entries of the channel at a place.
func (w *config) thawChannel(place *term.Place) *channel {
	c := w.channelOf(link{w.robotOf(place.A.Value), w.robotOf(place.B.Value)})
	var older []entry
	for ; c.older != nil; c.older = c.older.Last().O {
		older = append(older, w.thawEntry(c.older))
	}
	slices.Reverse(older)
	c.entries = append(older, c.entries...)
	return c
}

// thawWaits thaws the channels and promises at some places, and all the callbacks that
// hang on those or on other promises.
func (w *config) thawWaits(places []*term.Place, todo []*promise) {
	for _, place := range places {
		if place.Kind == term.PromisePlace {
			todo = append(todo, w.promiseOf(place.Value))
			continue
		}
		for _, e := range w.thawChannel(place).entries {
			todo = append(todo, e.promise)
		}
	}
	for len(todo) > 0 {
		p := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if p != nil && (p.closed || p.dormant != nil) {
			for _, c := range w.open(p).callbacks {
				todo = append(todo, c.result)
			}
		}
	}
}

// thawAll thaws what the step has left frozen of Δ. Cancelling needs that, as a
// frozen promise does not say who is to resolve it.
func (w *config) thawAll() {
	f := w.frozen
	if f == nil || f.whole {
		return
	}
	f.whole = true
	var places []*term.Place
	for _, agent := range f.source.Agents() {
		switch {
		case agent.Place.Kind != term.RobotPlace:
			places = append(places, agent.Place)
		case agent == f.stepping:
			f.stepping = Put{}
		default:
			w.ready = append(w.ready, w.thawTask(agent, nil))
		}
	}
	targets := []*promise{w.running.promise}
	for _, t := range w.ready {
		targets = append(targets, t.promise)
	}
	for c := range w.callbacks {
		targets = append(targets, c.result)
	}
	w.thawWaits(places, targets)
}

func (w *config) thawTask(frozen Put, stack []term.Value) *task {
	o := frozen.Object
	t := &task{robot: w.robotOf(frozen.Place.Value), promise: w.promiseOf(o.Items[1].O), taskID: taskID(o.Last().N), stack: stack, paused: o.Code}
	w.thawFrame(t, o.Items[0].O)
	return t
}

// thawFrame makes a frozen frame the only running one of t.
func (w *config) thawFrame(t *task, frozen *term.Object) {
	t.frame, t.rest = frame{pc: frozen.Code}, frozen.Last().O
	t.reserve(w.Program.Sites[t.pc].Function.Registers)
	for i, register := range w.Program.Live(t.pc, frozen.Kind == term.KindCaller) {
		t.stack[register] = frozen.Items[i]
	}
}
