//go:build !amd64 || race

package store

import "sync/atomic"

// publish stores an entry after all that was written before it.
func publish(entry *atomic.Uint32, value uint32) { entry.Store(value) }
