package parse

import "strings"

// maxNearestLength bounds the quadratic comparison of two names.
const maxNearestLength = 100

// Nearest returns the candidate of which word is most likely a misspelling,
// or nothing if none is close. Among equals it picks the first in byte order.
func Nearest(word string, candidates []string) string {
	if len(word) > maxNearestLength {
		return ""
	}
	best, least := "", (len(word)+1)/3
	for _, candidate := range candidates {
		if max(len(candidate)-len(word), len(word)-len(candidate)) > least {
			continue
		}
		d := editDistance(strings.ToLower(word), strings.ToLower(candidate))
		if d < least || d == least && (best == "" || candidate < best) {
			best, least = candidate, d
		}
	}
	return best
}

// editDistance counts insertions, deletions, changes and swaps of neighbours.
func editDistance(a, b string) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range len(b) {
			change := old[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, old[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}

// OneOf joins words as "a, b or c".
func OneOf(words []string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + " or " + words[last]
}
