//go:build !linux

package store

import "sync/atomic"

func adviseHugePages([]atomic.Uint32) {}
