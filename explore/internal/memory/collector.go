package memory

import (
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
)

// collector is global because the runtime's memory limit is.
var collector collectorLimit

// A collectorLimit holds the runtime to the strictest of the guards that are awake.
type collectorLimit struct {
	lock     sync.Mutex
	limits   []int64
	original int64
}

func (c *collectorLimit) restrict(g *guard) (release func()) {
	limit := max(g.soft-programSize, g.soft/2)
	c.lock.Lock()
	defer c.lock.Unlock()
	if len(c.limits) == 0 {
		c.original = debug.SetMemoryLimit(-1)
	}
	c.limits = append(c.limits, limit)
	c.apply()
	return func() {
		c.lock.Lock()
		defer c.lock.Unlock()
		at := slices.Index(c.limits, limit)
		c.limits = slices.Delete(c.limits, at, at+1)
		c.apply()
	}
}

func (c *collectorLimit) apply() {
	limit := c.original
	for _, l := range c.limits {
		limit = min(limit, l)
	}
	debug.SetMemoryLimit(limit)
}

// Headroom returns a block to hold while a search lasts. The collector runs each time
// the heap has doubled, which with a small heap is all the time; the block counts as
// heap, but is never touched, so the system gives it no memory. It is empty if the
// limit, of which 0 is the default, is too low to spare that.
func Headroom(limit int64) []byte {
	const size = 12 << 20
	if limit != 0 && limit < 32*size || runtime.GOARCH == "wasm" {
		return []byte{}
	}
	return make([]byte, size)
}
