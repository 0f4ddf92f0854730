// Package memory measures the process's memory and keeps it under a limit.
package memory

import (
	"fmt"
	"math"
	"runtime/metrics"
	"sync"
)

const (
	kib = 1 << 10
	mib = 1 << 20
	gib = 1 << 30

	unlimited = math.MaxInt64

	plenty = 4 * gib

	// assumedMachine stands in for the size of a machine that does not tell it.
	assumedMachine = 4 * gib
)

// bounds are what the system lets the process have, in bytes.
type bounds struct {
	physical int64 // the machine's memory, or the container's if that is less
	mappable int64 // what the limits on address space leave for the heap
}

var systemBounds = sync.OnceValue(func() bounds {
	b := readBounds()
	if b.physical <= 0 || b.physical == unlimited {
		b.physical = assumedMachine
	}
	return b
})

// Default returns the limit for a user who names none: half of what the
// machine, the container and the process's resource limits allow, but beyond
// plenty only a quarter. A program that grows forever takes all of it.
func Default() int64 {
	b := systemBounds()
	allowed := min(b.physical, b.mappable)
	return max(min(allowed/2, plenty), allowed/4)
}

// ceiling returns the highest limit that can be kept. Go never unmaps its heap
// and cannot always reuse the holes in it, hence the wide margin on address space.
func ceiling() int64 {
	b := systemBounds()
	return min(b.physical-b.physical/16, b.mappable/2)
}

// Resident returns the memory that the process occupies now.
func Resident() int64 {
	if now := readResident(); now > 0 {
		return now
	}
	return readHeap().held
}

// Peak returns the most memory that the process has occupied.
func Peak() int64 { return max(Resident(), readPeak()) }

// heap is the Go runtime's own account of its memory.
type heap struct {
	held int64 // all that it has not given back, touched or not
	live int64 // what the last collection kept
}

func readHeap() heap {
	samples := [...]metrics.Sample{
		{Name: "/memory/classes/total:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
		{Name: "/gc/heap/live:bytes"},
	}
	metrics.Read(samples[:])
	return heap{
		held: int64(samples[0].Value.Uint64() - samples[1].Value.Uint64()),
		live: int64(samples[2].Value.Uint64()),
	}
}

// spell writes a size as a user would.
func spell(bytes int64) string {
	switch {
	case bytes >= gib:
		return fmt.Sprintf("%.4g GiB", math.Round(float64(bytes)/gib*10)/10)
	case bytes >= mib:
		return fmt.Sprintf("%d MiB", bytes/mib)
	case bytes >= kib:
		return fmt.Sprintf("%d KiB", bytes/kib)
	}
	return fmt.Sprintf("%d bytes", bytes)
}
