package store

// Keys are numbered in the order in which they are added, and kept in that order
// in pages, which therefore serve as the queue of a breadth-first search. The
// index is an open-addressed table of numbers; the bits of an entry that the
// number does not need hold part of the hash, so that a miss rarely reads a key.
// The index is rebuilt from the pages, so the old one is freed before the new one
// is made, and the two never add up.

import (
	"context"
	"math"
	"math/bits"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"rmlcheck/explore/internal/memory"
)

const (
	// Absent is the number of no key.
	Absent = math.MaxUint32

	firstIndex = 1 << 8
	// An index grows fourfold up to this many entries, and then by half.
	largeIndex = 1 << 20
	maxIndex   = math.MaxUint32 - 2*pageSize
	slabBytes  = 16 << 20
	// maxLoad is in percent.
	maxLoad = 85
)

// A Set numbers keys from 0. One goroutine at a time may Add. Meanwhile others
// may read, between Lock and Unlock.
type Set struct {
	ctx     context.Context
	workers int

	// resizing is held to replace the index, or a page that holds keys.
	resizing sync.RWMutex
	pages    []page
	index    []atomic.Uint32
	numbers  uint32 // the mask of the part of an entry that is 1 + a number

	_            [64]byte // keeps what changes often off the readers' cache line
	count, limit uint32
	slab         []byte // what is left of the last allocation for pages
	// unindexed is set, by page, if a rebuild was given up. The set then grows no more.
	unindexed []bool
}

// NewSet returns an empty set. It asks the memory guard of ctx before it grows,
// and uses so many goroutines to do so.
func NewSet(ctx context.Context, workers int) *Set {
	s := &Set{ctx: ctx, workers: workers}
	s.rebuild(firstIndex)
	return s
}

// Lock lets a goroutine read while another adds.
func (s *Set) Lock() { s.resizing.RLock() }

// Unlock undoes Lock.
func (s *Set) Unlock() { s.resizing.RUnlock() }

// Len returns the number of keys. It must not be called while another goroutine adds.
func (s *Set) Len() int { return int(s.count) }

// Key appends the key with a number.
func (s *Set) Key(buffer []uint64, number uint32) []uint64 {
	return appendKey(buffer, s.pages[number/pageSize].record(number))
}

func (s *Set) home(hash uint64) int { return int((hash >> 32) * uint64(len(s.index)) >> 32) }

// Warm starts to fetch the entry for a hash. Called for many hashes in a row, it
// lets their cache misses overlap.
func (s *Set) Warm(hash uint64) { s.index[s.home(hash)].Load() }

// Guess returns the number that a key with this hash most likely has, or Absent
// if it has none. It reads no key.
func (s *Set) Guess(hash uint64) uint32 {
	index, numbers := s.index, s.numbers
	for at := s.home(hash); ; {
		entry := index[at].Load()
		if entry == 0 || (entry^uint32(hash))&^numbers == 0 {
			return entry&numbers - 1
		}
		if at++; at == len(index) {
			at = 0
		}
	}
}

// FirstByte reads a byte of a key, so that the cache holds it.
func (s *Set) FirstByte(number uint32) byte {
	if record := s.pages[number/pageSize].record(number); len(record) > 0 {
		return record[0]
	}
	return 0
}

// Has reports whether a key has the given number.
func (s *Set) Has(number uint32, key []uint64) bool {
	return equal(s.pages[number/pageSize].record(number), key)
}

// Find returns the number of a key, or Absent.
func (s *Set) Find(key []uint64, hash uint64) uint32 {
	number, _ := s.probe(key, hash)
	return number
}

func (s *Set) probe(key []uint64, hash uint64) (number uint32, at int) {
	index, numbers := s.index, s.numbers
	for at = s.home(hash); ; {
		entry := index[at].Load()
		if entry == 0 {
			return Absent, at
		}
		if (entry^uint32(hash))&^numbers == 0 {
			if number = entry&numbers - 1; s.Has(number, key) {
				return number, at
			}
		}
		if at++; at == len(index) {
			at = 0
		}
	}
}

// Add returns the number of a key, which is Len() if it is new; or Absent if it
// is new and there is no room for it.
func (s *Set) Add(key []uint64, hash uint64) uint32 {
	number, at := s.probe(key, hash)
	if number != Absent {
		return number
	}
	if s.count == s.limit {
		if !s.grow() {
			return Absent
		}
		_, at = s.probe(key, hash)
	}
	number = s.count
	p, width := &s.pages[number/pageSize], widthOf(key)
	if (width > p.width || int(number%pageSize+1)*p.width > len(p.data)) && !s.makeRoom(p, width) {
		return Absent
	}
	write(p.record(number), key)
	publish(&s.index[at], uint32(hash)&^s.numbers|(number+1))
	s.count++
	return number
}

// makeRoom lets the last page take one more key. Pages start small if they are
// the first, or if keys are long.
func (s *Set) makeRoom(p *page, width int) bool {
	count := int(s.count % pageSize)
	if count == 0 && s.count > 0 {
		width = max(width, s.pages[s.count/pageSize-1].width)
	} else if width > 64 && width > p.width {
		width += width / 8
	}
	width, room := max(width, p.width), pageSize
	if s.count < pageSize || width > 256 {
		room = min(max(2*count, 64), pageSize)
	}
	data := s.allocate(room*width, room == pageSize)
	if data == nil {
		return false
	}
	bigger := p.resized(count, data, width)
	if count > 0 {
		s.resizing.Lock()
		defer s.resizing.Unlock()
	}
	*p = bigger
	return true
}

// allocate returns the bytes for a page, or nil if they do not fit. The full pages
// of a large set are cut from slabs, so that they can lie in huge pages too.
func (s *Set) allocate(size int, full bool) []byte {
	if len(s.slab) < size {
		length := size
		if full && s.count >= largeIndex {
			length = max(size, slabBytes)
		}
		if !memory.Fits(s.ctx, int64(length)) {
			return nil
		}
		s.slab = make([]byte, length)
		adviseHugePages(s.slab)
	}
	data := s.slab[:size:size]
	s.slab = s.slab[size:]
	return data
}

func (s *Set) grow() bool {
	size := 4 * int64(len(s.index))
	if len(s.index) >= largeIndex {
		size = min(int64(len(s.index))*3/2, maxIndex, math.MaxInt)
	}
	if s.unindexed != nil || size == int64(len(s.index)) || !memory.Fits(s.ctx, 4*(size-int64(len(s.index)))) {
		return false
	}
	s.resizing.Lock()
	defer s.resizing.Unlock()
	if len(s.index) >= largeIndex {
		s.index = nil
		debug.FreeOSMemory()
	}
	s.rebuild(int(size))
	return s.unindexed == nil
}

func (s *Set) rebuild(size int) {
	s.index = make([]atomic.Uint32, size)
	adviseHugePages(s.index)
	s.limit = uint32(int64(size) * maxLoad / 100)
	s.numbers = uint32(uint64(1)<<bits.Len32(s.limit) - 1)
	s.pages = append(s.pages, make([]page, int(s.limit/pageSize)+1-len(s.pages))...)

	var next atomic.Uint32
	pages := (s.count + pageSize - 1) / pageSize
	fill := func() {
		for s.count < largeIndex || s.ctx.Err() == nil {
			page := next.Add(1) - 1
			if page >= pages {
				return
			}
			s.enter(page)
		}
	}
	var helpers sync.WaitGroup
	for range min(s.workers-1, int(s.count/pageSize/8)) {
		helpers.Go(fill)
	}
	fill()
	helpers.Wait()
	if next.Load() < pages {
		s.unindexed, s.limit = make([]bool, pages), s.count
		for page := next.Load(); page < pages; page++ {
			s.unindexed[page] = true
		}
	}
}

// Reindex makes sure that a key, and those in its page, can be found. Only a set
// whose context ended while its index grew can fail to find a key that it holds.
func (s *Set) Reindex(number uint32) {
	if page := number / pageSize; s.unindexed != nil && s.unindexed[page] {
		s.unindexed[page] = false
		s.enter(page)
	}
}

// enter indexes the keys of a page, which are known to be distinct.
func (s *Set) enter(page uint32) {
	first, end := page*pageSize, min((page+1)*pageSize, s.count)
	var key []uint64
	var hashes [128]uint64
	for ; first < end; first += uint32(len(hashes)) {
		run := hashes[:min(len(hashes), int(end-first))]
		for i := range run {
			key = s.Key(key[:0], first+uint32(i))
			run[i] = Hash(key)
		}
		for _, hash := range run {
			s.Warm(hash)
		}
		for i, hash := range run {
			entry := uint32(hash)&^s.numbers | (first + uint32(i) + 1)
			for at := s.home(hash); s.index[at].Load() != 0 || !s.index[at].CompareAndSwap(0, entry); {
				if at++; at == len(s.index) {
					at = 0
				}
			}
		}
	}
}
