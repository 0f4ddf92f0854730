package space

import (
	"rmlcheck/interp/rml/internal/code"
	"rmlcheck/interp/rml/internal/machine"
	"rmlcheck/interp/rml/internal/term"
)

// A sieve is a Bloom filter of what an agent may do. Most agents have nothing to
// do with a given step, and one AND shows it. A sieve decides nothing else: an
// agent that passes is then put to the exact test.
type sieve uint64

const (
	// The low four bits are the usages that it may put any ref or handle to.
	printing sieve = 1 << (4 + iota)
	holdsPromises
	present       // every agent has it
	firstPlaceBit = 7

	// everything is the sieve of an object that has not been looked at.
	everything = ^sieve(0)
	// resolving stands, among usages, for having a promise as a target.
	resolving code.Usage = 0
)

func placeBit(usage code.Usage, slot uint32) sieve {
	hash := (slot<<4 | uint32(usage)) * 0x9e3779b1
	return 1 << (firstPlaceBit + uint64(hash)*(64-firstPlaceBit)>>32)
}

// seek returns the sieve that passes the agents that may use a place in one way.
func seek(usage code.Usage, p *term.Place) sieve { return sieve(usage) | placeBit(usage, p.Slot) }

func sieveOf(info *term.Info) sieve {
	var s sieve
	for usage := code.Read; usage <= code.ReceivedFrom; usage <<= 1 {
		if info.Actions&(usage.Wild()|usage.OnSelf()) != 0 {
			s |= sieve(usage)
		}
		for _, use := range info.Uses {
			if use.Usage&usage != 0 {
				s |= placeBit(usage, use.Name.Slot())
			}
		}
	}
	for _, use := range info.Uses {
		if use.Name.IsTarget() {
			s |= placeBit(resolving, use.Name.Slot())
		}
	}
	if info.Actions&code.Prints != 0 {
		s |= printing
	}
	if info.Promises || info.Actions&code.LoadsPromise != 0 {
		s |= holdsPromises
	}
	return s
}

// rivalsOf returns the sieve that passes every agent that may conflict with a step.
func (s *Space) rivalsOf(f *machine.Footprint) sieve {
	var rivals sieve
	for _, ref := range f.Reads {
		rivals |= seek(code.Written, ref)
	}
	for _, ref := range f.Writes {
		rivals |= seek(code.Read, ref) | seek(code.Written, ref)
	}
	for _, channel := range f.Sends {
		rivals |= seek(code.SentTo, channel.B)
	}
	for _, channel := range f.Receives {
		rivals |= seek(code.ReceivedFrom, channel.A)
	}
	for _, channel := range f.Queues {
		rivals |= seek(code.ReceivedFrom, channel.A) | holdsPromises
	}
	if f.Observes || s.mode.WatchesRecv {
		for _, channel := range f.Waits {
			rivals |= seek(code.SentTo, channel.B)
		}
	}
	if f.Prints {
		rivals |= printing
	}
	if f.Settles {
		rivals |= holdsPromises
	}
	return rivals
}

// sift returns the index of the next holder, from the i-th on, that may pass a sieve.
func (s *Space) sift(i int, wanted sieve) int {
	state, sieves := s.state, s.sieves
	for ; i < len(s.holders); i++ {
		if id := state[s.holders[i]]; int(id) >= len(sieves) || sieves[id]&wanted != 0 {
			break
		}
	}
	return i
}

// learnSieve works out the sieve of an object, if that is still to do.
func (s *Space) learnSieve(o *term.Object) {
	for len(s.sieves) <= int(o.Info.ID) {
		s.sieves = append(s.sieves, everything)
	}
	if s.sieves[o.Info.ID] == everything {
		s.sieves[o.Info.ID] = sieveOf(o.Info) | present
	}
}
