package product

import (
	"unsafe"

	"rmlcheck/semantics"
)

// allocate returns a slice of n elements, or cuts the search and returns nil.
func allocate[E any](s *Search, n int) []E {
	var element E
	switch {
	case s.cut != nil:
	case int64(n) > maxPairs:
		s.cut = &semantics.Cut{Limit: semantics.LimitSize, Message: "the claim's own search grew beyond its limit"}
	case !semantics.Fits(s.ctx, int64(n)*int64(unsafe.Sizeof(element))):
		s.cut = semantics.CutOf(s.ctx)
	default:
		return make([]E, n)
	}
	return nil
}

// reserve returns the slice with room for one more element, unless that cuts the search.
func reserve[E any](s *Search, slice []E) []E {
	if len(slice) < cap(slice) {
		return slice
	}
	larger := allocate[E](s, max(2*len(slice), 64))
	if larger == nil {
		return slice
	}
	return larger[:copy(larger, slice)]
}
