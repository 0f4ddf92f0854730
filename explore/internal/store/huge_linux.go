package store

import (
	"sync/atomic"
	"syscall"
	"unsafe"
)

// adviseHugePages asks for a large index to be backed by huge pages, which saves
// most of its page faults and TLB misses. It is only advice, so it may fail.
func adviseHugePages(index []atomic.Uint32) {
	if len(index) >= largeIndex {
		_ = syscall.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(&index[0])), 4*len(index)), syscall.MADV_HUGEPAGE)
	}
}
