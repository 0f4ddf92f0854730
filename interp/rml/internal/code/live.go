package code

import (
	"slices"
	"sync/atomic"
)

// A liveCache has two entries for each instruction, by livePoint.
type liveCache struct {
	known atomic.Pointer[[]atomic.Pointer[[]int32]]
}

type livePoint struct {
	pc        int32
	returning bool
}

// Live returns, in order, the registers whose values the code from pc on may
// use. If the frame waits for a call to return there, the register that will
// get the result is left out.
func (p *Program) Live(pc int32, returning bool) []int32 {
	known := p.live.known.Load()
	if known == nil || len(*known) < 2*len(p.Code) { // a top level's code grows
		known = new(make([]atomic.Pointer[[]int32], 2*len(p.Code)))
		p.live.known.Store(known)
	}
	entry := &(*known)[2*pc]
	if returning {
		entry = &(*known)[2*pc+1]
	}
	if live := entry.Load(); live != nil {
		return *live
	}
	live := p.scanLive(livePoint{pc, returning})
	entry.Store(&live)
	return live
}

// scanLive visits the reachable instructions in order. A register is never
// reused while its variable is in scope, so it is live just if its first
// mention reads it.
func (p *Program) scanLive(point livePoint) []int32 {
	f := p.Sites[point.pc].Function
	mentioned := make([]bool, f.Registers+1)
	if point.returning {
		mentioned[p.Code[point.pc-1].A] = true
	}
	var live []int32
	use := func(first, count int32) {
		for r := first; r < first+count; r++ {
			if !mentioned[r] {
				mentioned[r] = true
				live = append(live, r)
			}
		}
	}
	reached := make([]bool, f.end-point.pc+1)
	reached[0] = true
	for i, in := range p.Code[point.pc:f.end] {
		if !reached[i] {
			continue
		}
		p.eachRead(in, use)
		switch roles := in.Op.roles(); {
		case roles[0] == written:
			mentioned[in.A] = true
		case roles[1] == writtenTwice:
			mentioned[in.B], mentioned[in.B+1] = true, true
		}
		if in.Op.goesOn() {
			reached[i+1] = true
		}
		if in.Op.jumps() {
			reached[i+1+int(in.C)] = true
		}
	}
	slices.Sort(live)
	return live
}

// eachRead calls use with each run of registers that an instruction reads.
func (p *Program) eachRead(in Instruction, use func(first, count int32)) {
	operands := [...]int32{in.A, in.B, in.C}
	for k, role := range in.Op.roles() {
		switch role {
		case read:
			use(operands[k], 1)
		case window:
			use(operands[k], in.B+1)
		case windowOfTwo:
			use(operands[k], 2)
		}
	}
	if in.Op == Closure {
		for _, r := range p.Captures[in.C] {
			use(r, 1)
		}
	}
}

// Settle returns the first point from pc on that is not a plain jump, so that
// branches that have only to join stop in the same place.
func (p *Program) Settle(pc int32) int32 {
	for p.Code[pc].Op == Jump {
		pc += 1 + p.Code[pc].C
	}
	return pc
}
