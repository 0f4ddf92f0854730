package memory

import (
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
