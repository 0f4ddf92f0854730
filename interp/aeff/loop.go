package aeff

// A loopFinder spots a repeated call by Brent's method. It then waits for the
// least call of the loop, so that the thread always rests at the same point. It
// compares hashes: a collision only ends a step early.
type loopFinder struct {
	calls, saved, least uint64
	found               bool
}

func (f *loopFinder) rests(call uint64) bool {
	f.calls++
	f.found = f.found || call == f.saved
	switch {
	case f.found:
		return call == f.least
	case f.calls&(f.calls-1) == 0:
		f.saved, f.least = call, call
	default:
		f.least = min(f.least, call)
	}
	return false
}
