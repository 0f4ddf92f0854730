//go:build unix

package main

import (
	"math"
	"os"
	"runtime"
	"syscall"
)

// peakMemory returns a process's peak resident bytes. Linux never reports less
// than the parent held when it started the process, which is a few megabytes.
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
