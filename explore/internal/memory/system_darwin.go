package memory

import "golang.org/x/sys/unix"

// readBounds ignores the limits on address space, which macOS does not enforce.
func readBounds() bounds {
	size, _ := unix.SysctlUint64("hw.memsize")
	return bounds{physical: int64(size), mappable: unlimited}
}

// readResident has no answer without cgo, so the runtime's account stands in.
func readResident() int64 { return 0 }

func readPeak() int64 {
	var usage unix.Rusage
	if unix.Getrusage(unix.RUSAGE_SELF, &usage) != nil {
		return 0
	}
	return usage.Maxrss
}
