package machine

import (
	"rmlcheck/interp/rml/internal/code"
	"rmlcheck/interp/rml/internal/term"
)

// A Footprint is what one step did that a step of another task could notice or
// change. It leaves out the refs, promises and robots that the step made.
type Footprint struct {
	Refs   []Access
	Prints bool
	// The channels on which it sent, and those on which the message had to queue.
	Sends, Queues []*term.Place
	// The channels on which it received, and those on which it had to wait.
	Receives, Waits []*term.Place
	// Awaits are the pending promises on which it registered a callback.
	Awaits []*term.Place
	// Observes is set if it would have done something else, and not just the
	// same later, had a promise that it awaited been resolved.
	Observes bool
	// Settles is set if it resolved or merged a promise that some value mentions.
	Settles bool

	// After such an await, it read the LateReads. ActsLate is set if it then did more
	// than that, compute, await, and receive once on a channel.
	LateReads []*term.Place
	ActsLate  bool
}

// An Access is a ref that a step used, and the uses by others that conflict with that.
type Access struct {
	Ref    *term.Place
	Rivals code.Usage
}

// rivalsOf returns the uses that do not commute with what a step did to a ref.
// Writing the value that is there changes nothing for a reader, and two writes of
// one constant commute.
func rivalsOf(cell *ref) code.Usage {
	rivals := code.AnyWrite
	if cell.content != cell.before || !cell.loaded {
		if rivals |= code.Read; cell.read {
			return rivals
		}
	}
	if cell.content.Is(term.KindBool) {
		rivals &^= code.Setting(cell.content.O == term.True)
	}
	return rivals
}

// A channelUse is a set of things that a step did to a channel.
type channelUse uint8

const (
	usedSend channelUse = 1 << iota
	usedQueue
	usedRecv
	usedWait
)

func (f *thawed) use(c *channel, use channelUse) {
	if f == nil {
		return
	}
	for i := len(f.channels) - 1; i >= 0; i-- {
		if f.channels[i].channel == c {
			if use&f.channels[i].uses&usedRecv != 0 {
				f.act()
			}
			f.channels[i].uses |= use
			return
		}
	}
}

// act notes that the step does what cannot be moved past other tasks' steps.
func (f *thawed) act() {
	if f != nil && f.footprint.Observes {
		f.footprint.ActsLate = true
	}
}

func (f *thawed) noteRead(cell *ref) {
	switch {
	case f == nil || !f.footprint.Observes:
	case cell.place == nil:
		f.act()
	case len(f.footprint.LateReads) < maxLateReads:
		f.footprint.LateReads = append(f.footprint.LateReads, cell.place)
	default:
		f.act()
	}
}

const maxLateReads = 256

func (f *thawed) await(p *promise, observes bool) {
	f.footprint.Observes = f.footprint.Observes || observes
	if p.place != nil {
		f.footprint.Awaits = append(f.footprint.Awaits, p.place)
	}
}

func (f *thawed) settle(p *promise) {
	if f != nil && p.place != nil {
		f.footprint.Settles = true
	}
}

// completeFootprint adds the refs and channels. It must run before the new
// robots are given places.
func (f *thawed) completeFootprint() {
	add := func(list *[]*term.Place, wanted bool, place *term.Place) {
		if wanted {
			*list = append(*list, place)
		}
	}
	for _, cell := range f.refs {
		if !cell.loaded && cell.content.Is(term.KindBool) {
			cell.before, cell.loaded = f.source.Content(cell.place), true
		}
		f.footprint.Refs = append(f.footprint.Refs, Access{cell.place, rivalsOf(cell)})
	}
	for _, c := range f.channels {
		if c.from.place != nil && c.to.place != nil {
			place := f.placeOf(c.link)
			add(&f.footprint.Sends, c.uses&usedSend != 0, place)
			add(&f.footprint.Queues, c.uses&usedQueue != 0, place)
			add(&f.footprint.Receives, c.uses&usedRecv != 0, place)
			add(&f.footprint.Waits, c.uses&usedWait != 0, place)
		}
	}
}
