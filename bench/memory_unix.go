//go:build unix

package main

import (
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"syscall"
)

// forgetOwnPeak lowers this process's peak to what it needs now, a few megabytes:
// Linux never reports less for a child than the peak of its parent.
func forgetOwnPeak() {
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0o600) // other systems have no such file, and no need
}

// peakMemory returns a process's peak resident bytes.
func peakMemory(state *os.ProcessState) float64 {
	usage, ok := state.SysUsage().(*syscall.Rusage)
	switch {
	case !ok:
		return math.NaN()
	case runtime.GOOS == "darwin":
		return float64(usage.Maxrss)
	default:
		return float64(usage.Maxrss) * 1024
	}
}
