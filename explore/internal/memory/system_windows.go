package memory

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

var (
	kernel32           = windows.NewLazySystemDLL("kernel32.dll")
	globalMemoryStatus = kernel32.NewProc("GlobalMemoryStatusEx")
	processMemoryInfo  = kernel32.NewProc("K32GetProcessMemoryInfo")
)

// memoryStatus is MEMORYSTATUSEX.
type memoryStatus struct {
	size          uint32
	_             uint32
	totalPhysical uint64
	_             [6]uint64
}

// memoryCounters is PROCESS_MEMORY_COUNTERS.
type memoryCounters struct {
	size           uint32
	_              uint32
	peakWorkingSet uintptr
	workingSet     uintptr
	_              [6]uintptr
}

// A call that fails leaves its structure zero, which stands for "unknown".

func readBounds() bounds {
	status := memoryStatus{size: uint32(unsafe.Sizeof(memoryStatus{}))}
	_, _, _ = globalMemoryStatus.Call(uintptr(unsafe.Pointer(&status)))
	return bounds{physical: int64(status.totalPhysical), mappable: unlimited}
}

func readCounters() memoryCounters {
	counters := memoryCounters{size: uint32(unsafe.Sizeof(memoryCounters{}))}
	_, _, _ = processMemoryInfo.Call(uintptr(windows.CurrentProcess()), uintptr(unsafe.Pointer(&counters)), uintptr(counters.size))
	return counters
}

func readResident() int64 { return int64(readCounters().workingSet) }

func readPeak() int64 { return int64(readCounters().peakWorkingSet) }
