package space

import (
	"rmlcheck/interp/rml/internal/code"
	"rmlcheck/interp/rml/internal/machine"
	"rmlcheck/interp/rml/internal/term"
)

// A sieve is a Bloom filter of what an agent may do. Most agents have nothing to
// do with a given step, and one AND shows it. A sieve decides nothing else: an
// agent that passes is then put to the exact test.
type sieve struct{ refs, robots uint64 }

// The first bits of refs. The low four are the usages that the agent may put
// any ref or handle to.
const (
	printing uint64 = 1 << (4 + iota)
	holdsPromises
	present       // every agent has it
	firstPlaceBit = 7

	// resolving stands, among usages, for having a promise as a target.
	resolving code.Usage = 0
)

// unsifted is the sieve of an object that has not been looked at.
func unsifted() sieve { return sieve{^uint64(0), ^uint64(0)} }

func (s sieve) passes(wanted sieve) bool { return s.refs&wanted.refs|s.robots&wanted.robots != 0 }

// add sets the bit for one use of a place, and the extra bits.
func (s *sieve) add(usage code.Usage, slot uint32, extra code.Usage) {
	hash := (slot<<4 | uint32(usage)) * 0x9e3779b1
	bit := uint64(1) << (firstPlaceBit + uint64(hash)*(64-firstPlaceBit)>>32)
	if usage&(code.SentTo|code.ReceivedFrom) != 0 {
		s.robots |= bit
	} else {
		s.refs |= bit
	}
	s.refs |= uint64(extra)
}

// seek lets pass the agents that may use a place in one way.
func (s *sieve) seek(usage code.Usage, p *term.Place) { s.add(usage, p.Slot, usage) }

func sieveOf(info *term.Info) sieve {
	s := sieve{refs: present}
	for usage := code.Read; usage <= code.ReceivedFrom; usage <<= 1 {
		if info.Actions&(usage.Wild()|usage.OnSelf()) != 0 {
			s.refs |= uint64(usage)
		}
		for _, use := range info.Uses {
			if use.Usage&usage != 0 {
				s.add(usage, use.Name.Slot(), 0)
			}
		}
	}
	for _, use := range info.Uses {
		if use.Name.IsTarget() {
			s.add(resolving, use.Name.Slot(), 0)
		}
	}
	if info.Actions&code.Prints != 0 {
		s.refs |= printing
	}
	if info.Promises || info.Actions&code.LoadsPromise != 0 {
		s.refs |= holdsPromises
	}
	return s
}

// rivalsOf returns the sieve that passes every agent that may conflict with a step.
func (s *Space) rivalsOf(f *machine.Footprint) sieve {
	var rivals sieve
	for _, ref := range f.Reads {
		rivals.seek(code.Written, ref)
	}
	for _, ref := range f.Writes {
		rivals.seek(code.Read, ref)
		rivals.seek(code.Written, ref)
	}
	for _, channel := range f.Sends {
		rivals.seek(code.SentTo, channel.B)
	}
	for _, channel := range f.Receives {
		rivals.seek(code.ReceivedFrom, channel.A)
	}
	for _, channel := range f.Queues {
		rivals.seek(code.ReceivedFrom, channel.A)
		rivals.refs |= holdsPromises
	}
	if f.Observes || s.mode.WatchesRecv {
		for _, channel := range f.Waits {
			rivals.seek(code.SentTo, channel.B)
		}
	}
	if f.Prints {
		rivals.refs |= printing
	}
	if f.Settles {
		rivals.refs |= holdsPromises
	}
	return rivals
}

// sift returns the index of the next holder, from the i-th on, that passes a sieve.
func (s *Space) sift(i int, wanted sieve) int {
	for state, holders := s.state, s.holders; i < len(holders); i++ {
		id := state[holders[i]]
		if int(id) < len(s.sieves) && !s.sieves[id].passes(wanted) {
			continue
		}
		if int(id) < len(s.sieves) && s.sieves[id] != unsifted() || s.learnSieve(id).passes(wanted) {
			break
		}
	}
	return i
}

func (s *Space) learnSieve(id uint32) sieve {
	for len(s.sieves) <= int(id) {
		s.sieves = append(s.sieves, unsifted())
	}
	s.sieves[id] = sieveOf(s.object(id).Info)
	return s.sieves[id]
}
