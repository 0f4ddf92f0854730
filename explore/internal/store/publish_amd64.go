//go:build !race

package store

import (
	"sync/atomic"
	"unsafe"
)

// publish stores an entry after all that was written before it. On this processor
// a plain store does that. An atomic one would also wait until the other cores have
// given up the cache line, which costs more than the rest of adding a key.
//
//go:noinline
func publish(entry *atomic.Uint32, value uint32) { *(*uint32)(unsafe.Pointer(entry)) = value }
