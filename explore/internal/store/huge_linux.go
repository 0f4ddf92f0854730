package store

import (
	"syscall"
	"unsafe"
)

const hugePage = 2 << 20

// adviseHugePages asks for a large table to be backed by huge pages, which saves
// most of its page faults and TLB misses. It is only advice, so it may fail.
func adviseHugePages[E any](table []E) {
	var element E
	if size := len(table) * int(unsafe.Sizeof(element)); size >= 2*hugePage {
		_ = syscall.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(&table[0])), size), syscall.MADV_HUGEPAGE)
	}
}
