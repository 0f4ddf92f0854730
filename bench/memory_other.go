//go:build !unix

package main

import (
	"math"
	"os"
)

// peakMemory is not known here, so no target on memory counts as met.
func peakMemory(*os.ProcessState) float64 { return math.NaN() }

func forgetOwnPeak() {}
