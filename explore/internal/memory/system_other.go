//go:build !linux && !darwin && !windows

package memory

func readBounds() bounds { return bounds{physical: unlimited, mappable: unlimited} }

func readResident() int64 { return 0 }

func readPeak() int64 { return 0 }
