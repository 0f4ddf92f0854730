package machine

import "rmlcheck/interp/rml/internal/term"

// A Footprint is what one step did that a step of another task could notice or
// change. It leaves out the refs, promises and robots that the step made.
type Footprint struct {
	Reads, Writes []*term.Place // refs
	Prints        bool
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
			f.channels[i].uses |= use
			return
		}
	}
}

func (f *thawed) await(p *promise, observes bool) {
	if f == nil {
		return
	}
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
		add(&f.footprint.Reads, cell.read && !cell.written, cell.place)
		add(&f.footprint.Writes, cell.written, cell.place)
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
