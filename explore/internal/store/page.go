package store

import (
	"encoding/binary"
	"math/bits"
)

// pageSize is how many keys a page holds when it is full.
const pageSize = 1 << 12

// A page holds consecutive keys, each cut to the same number of bytes.
type page struct {
	data  []byte
	width int
}

func (p *page) record(i uint32) []byte {
	start := int(i%pageSize) * p.width
	return p.data[start : start+p.width]
}

// widthOf returns the bytes that a key needs.
func widthOf(key []uint64) int {
	last := len(key) - 1
	for last > 0 && key[last] == 0 {
		last--
	}
	return 8*last + (bits.Len64(key[last])+7)/8
}

// firstWord reads up to eight bytes. It touches none beyond the record, since
// another goroutine may be writing there.
func firstWord(record []byte) uint64 {
	switch n := len(record); {
	case n >= 8:
		return binary.LittleEndian.Uint64(record)
	case n >= 4:
		return uint64(binary.LittleEndian.Uint32(record)) | uint64(binary.LittleEndian.Uint32(record[n-4:]))<<(8*(n-4))
	case n > 0:
		return uint64(record[0]) | uint64(record[n/2])<<(8*(n/2)) | uint64(record[n-1])<<(8*(n-1))
	default:
		return 0
	}
}

func appendKey(key []uint64, record []byte) []uint64 {
	for ; len(record) > 8; record = record[8:] {
		key = append(key, firstWord(record))
	}
	return append(key, firstWord(record))
}

func equal(record []byte, key []uint64) bool {
	for _, word := range key {
		if firstWord(record) != word {
			return false
		}
		record = record[min(8, len(record)):]
	}
	for _, b := range record {
		if b != 0 {
			return false
		}
	}
	return true
}

// write fills a record that holds zeros.
func write(record []byte, key []uint64) {
	for _, word := range key {
		if len(record) < 8 {
			for i := range record {
				record[i] = byte(word >> (8 * i))
			}
			return
		}
		binary.LittleEndian.PutUint64(record, word)
		record = record[8:]
	}
}

// resized returns a copy of the first count keys in data, with the given width.
func (p *page) resized(count int, data []byte, width int) page {
	bigger := page{data: data, width: width}
	for i := range uint32(count) {
		copy(bigger.record(i), p.record(i))
	}
	return bigger
}
