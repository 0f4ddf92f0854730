package machine

// Freezing turns what a step leaves in the config into frozen terms. It first
// writes each piece as a fresh object; then gives places to the new refs,
// promises and robots that those mention; then interns them. A pending promise
// that no value mentions gets no place: its callbacks stand, as the target, in
// the one task, callback or receive that will resolve it.

import (
	"cmp"
	"slices"

	"rmlcheck/interp/rml/internal/term"
)

// abandoned is the panic that ends a freezing that meets a limit.
type abandoned struct{}

// tryFreeze reports false if the context ended first, or the step made too much.
// What was interned by then is merely unused.
func (s *Executor) tryFreeze(effect *Effect, actor *robot) (done bool) {
	defer func() {
		if r := recover(); r != nil && r != (abandoned{}) {
			panic(r)
		}
	}()
	s.freeze(effect, actor)
	return true
}

// checkCancel counts the work of a freezing, as one step can leave millions of objects.
func (s *Executor) checkCancel(work int) {
	if s.unchecked += work; s.unchecked < callsPerLook {
		return
	}
	if s.unchecked = 0; s.config.ctx.Err() != nil {
		panic(abandoned{})
	}
}

func (s *Executor) freeze(effect *Effect, actor *robot) {
	w, f := &s.config, &s.thawed
	s.pieces = s.pieces[:0]
	for _, t := range w.ready {
		s.pieces = append(s.pieces, s.taskObject(t))
	}
	for _, c := range f.channels {
		s.pieces = append(s.pieces, queueObject(c.channel))
	}
	tasks, queues := s.pieces[:len(w.ready)], s.pieces[len(w.ready):]
	s.writeCells(effect)

	roots := append(s.roots[:0], s.pieces...)
	for _, puts := range [...][]Put{effect.Writes, effect.Replaced} {
		for _, put := range puts {
			roots = append(roots, put.Object)
		}
	}
	names := namer{Executor: s, actor: actor.place, effect: effect}
	names.cells(s.survivors(roots))
	for i, t := range w.ready {
		if t.robot.place == nil {
			names.robot(t.robot, tasks[i])
		}
	}

	for i, t := range w.ready {
		effect.Tasks = append(effect.Tasks, Put{t.robot.place, tasks[i]})
	}
	for i, c := range f.channels {
		place := f.placeOf(c.link)
		effect.Writes = append(effect.Writes, Put{place, queues[i]})
		effect.Loaded = append(effect.Loaded, Put{place, c.before})
	}
	for _, puts := range [...][]Put{effect.Tasks, effect.Writes, effect.Replaced} {
		for i := range puts {
			if !puts[i].IsNumber() {
				puts[i].Object = s.rebuilder.Rebuild(puts[i].Object)
			}
		}
	}
	effect.keepResolvedInPlace()
}

// writeCells notes what becomes of the refs and promises that had places.
func (s *Executor) writeCells(effect *Effect) {
	f := &s.thawed
	for _, cell := range f.refs {
		if cell.written {
			effect.Writes = append(effect.Writes, Put{cell.place, term.One(term.KindCell, cell.content)})
		}
	}
	for _, p := range f.promises {
		if p.closed {
			continue
		}
		effect.Loaded = append(effect.Loaded, Put{p.place, f.source.Load(p.place)})
		switch {
		case p.merged != nil:
			effect.Replaced = append(effect.Replaced, Put{p.place, p.find().place.Value})
		case p.resolved:
			effect.Replaced = append(effect.Replaced, Put{p.place, term.New(term.KindResolved, 0, p.value)})
		default:
			effect.Writes = append(effect.Writes, Put{p.place, waitersObject(p)})
		}
	}
	for kind, count := range s.config.faults {
		if count.changed {
			effect.Writes = append(effect.Writes, Put{Fault(kind).Place(f.table), term.New(term.KindCell, 0, term.Int(int64(count.spent)))})
		}
	}
	for _, watch := range f.watches {
		place := f.table.Place(term.Address{Kind: term.WatchPlace, Index: watch.index})
		effect.Writes = append(effect.Writes, Put{place, s.taskObject(watch.task)})
	}
}

// keepResolvedInPlace leaves a resolved promise in its place if its value holds
// a pending promise, which may be itself.
func (e *Effect) keepResolvedInPlace() {
	e.Replaced = slices.DeleteFunc(e.Replaced, func(put Put) bool {
		keep := put.Object.Kind == term.KindResolved && put.Object.Info.Promises
		if keep {
			e.Writes = append(e.Writes, put)
		}
		return keep
	})
}

func (s *Executor) taskObject(t *task) *term.Object {
	frames := t.rest
	s.config.eachFrame(t, func(kind term.Kind, pc int32, live []term.Value) {
		s.checkCancel(1)
		frames = term.New(kind, pc, append(live, term.Of(frames))...)
	})
	return term.New(term.KindTask, t.paused, term.Of(frames), targetValue(t.promise), term.Value{N: int64(t.taskID)})
}

func queueObject(c *channel) *term.Object {
	queue := c.older
	for _, e := range c.entries {
		if e.isMessage {
			queue = term.New(term.KindMessage, e.pc, e.message, term.Of(queue))
		} else {
			queue = term.New(term.KindReceive, e.pc, targetValue(e.promise), term.Of(queue))
		}
	}
	return queue
}

func targetValue(p *promise) term.Value {
	if p == nil {
		return term.None
	}
	return term.Of(&term.Object{Kind: term.KindTarget, Extra: p})
}

func waitersObject(p *promise) *term.Object {
	if p.dormant != nil {
		return p.dormant
	}
	items := make([]term.Value, len(p.callbacks))
	for i, c := range p.callbacks {
		items[i] = term.Of(term.New(term.KindCallback, c.pc,
			c.robot.handle, c.function, targetValue(c.result), term.Value{N: int64(c.taskID)}))
	}
	return term.New(term.KindWaiters, 0, items...)
}

// survivors returns, oldest first, the new refs and the new pending promises
// that the roots reach as values.
func (s *Executor) survivors(roots []*term.Object) ([]*ref, []*promise) {
	var refs []*ref
	var promises []*promise
	var seen map[*term.Object]bool
	for visits := 0; len(roots) > 0; visits++ {
		s.checkCancel(1)
		o := roots[len(roots)-1]
		if roots = roots[:len(roots)-1]; o == nil || o.Info != nil || seen[o] {
			continue
		}
		// Values can share their parts, which matters only once there are many.
		if seen == nil && visits > term.FewObjects {
			seen = map[*term.Object]bool{}
		}
		if seen != nil && o.Kind < term.KindTarget {
			seen[o] = true
		}
		for _, item := range o.Items {
			roots = append(roots, item.O)
		}
		switch record := o.Extra.(type) {
		case *ref:
			if !record.met {
				record.met, refs, roots = true, append(refs, record), append(roots, record.content.O)
			}
		case *promise:
			p := record.find()
			if p.place != nil {
				continue
			}
			if o.Kind == term.KindPromise && !p.resolved && !p.mentioned {
				p.mentioned, promises = true, append(promises, p)
			}
			if !p.met {
				p.met, roots = true, append(roots, p.value.O, waitersObject(p))
			}
		}
	}
	s.roots = roots
	slices.SortFunc(refs, func(a, b *ref) int { return cmp.Compare(a.age, b.age) })
	slices.SortFunc(promises, func(a, b *promise) int { return cmp.Compare(a.age, b.age) })
	return refs, promises
}

// standIn tells the rebuilder what stands for an object, once all have places.
func (s *Executor) standIn(o *term.Object) (*term.Object, bool) {
	switch record := o.Extra.(type) {
	case *ref:
		return record.place.Value, true
	case *robot:
		return record.place.Value, true
	case *promise:
		switch p := record.find(); {
		case p.place != nil && o.Kind == term.KindTarget:
			return p.place.Target, true
		case p.place != nil:
			return p.place.Value, true
		case p.resolved:
			return term.New(term.KindResolved, 0, p.value), false
		case p.dormant == nil && len(p.callbacks) == 0:
			return nil, true
		default:
			o = waitersObject(p)
		}
	}
	return o, o.Info != nil
}
