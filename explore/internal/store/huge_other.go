//go:build !linux

package store

func adviseHugePages[E any]([]E) {}
