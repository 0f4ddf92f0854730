package main

// The types of flag value. Each refuses a bad value as it is parsed, so that
// the error names the flag.

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/semantics"
)

// A choice is one of a few words, which the shell can complete.
type choice[T ~string] struct {
	value *T
	words []T
}

func newChoice[T ~string](value *T, initial T, words ...T) *choice[T] {
	*value = initial
	return &choice[T]{value, words}
}

func (c *choice[T]) Type() string   { return "word" }
func (c *choice[T]) String() string { return string(*c.value) }

func (c *choice[T]) Set(word string) error {
	if !slices.Contains(c.words, T(word)) {
		return errors.New("use " + parse.OneOf(c.completions()))
	}
	*c.value = T(word)
	return nil
}

func (c *choice[T]) completions() []string {
	words := make([]string, len(c.words))
	for i, word := range c.words {
		words[i] = string(word)
	}
	return words
}

// A kindList gathers kinds of finding, from repeated flags or separated by commas.
type kindList []semantics.Kind

func (k *kindList) Type() string   { return "kind" }
func (k *kindList) String() string { return "" }

func (k *kindList) Set(words string) error {
	for word := range strings.SplitSeq(words, ",") {
		if !slices.Contains(k.completions(), word) {
			return errors.New("use " + parse.OneOf(k.completions()))
		}
		*k = append(*k, semantics.Kind(word))
	}
	return nil
}

func (k *kindList) completions() []string {
	return (&choice[semantics.Kind]{words: semantics.Kinds()}).completions()
}

// A count is a whole number within bounds.
type count[T int | int64] struct {
	value       *T
	least, most T
}

func newCount[T int | int64](value *T, initial, least, most T) *count[T] {
	*value = initial
	return &count[T]{value, least, most}
}

func (c *count[T]) Type() string   { return "N" }
func (c *count[T]) String() string { return fmt.Sprint(*c.value) }

func (c *count[T]) Set(text string) error {
	n, err := parse.Count(text, int64(c.least), int64(c.most))
	if err == nil {
		*c.value = T(n)
	}
	return err
}

// A size is a number of bytes, such as 2GiB or 500MB. K, M, G and T alone are
// binary, as they are for Docker.
type size int64

// leastMemory is below what the process needs to start a search.
const leastMemory = 1 << 20

func (s *size) Type() string   { return "size" }
func (s *size) String() string { return strconv.FormatInt(int64(*s), 10) }

func (s *size) Set(text string) error {
	number := strings.TrimRight(strings.ToLower(text), "kmgtib")
	unit := strings.ToLower(text)[len(number):]
	n, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if unit != "" && unit != "b" {
		power, base := strings.IndexByte("kmgt", unit[0])+1, 1024.0
		if unit[1:] == "b" {
			base = 1000
		}
		if power == 0 || !slices.Contains([]string{"", "b", "i", "ib"}, unit[1:]) {
			n = math.NaN()
		}
		n *= math.Pow(base, float64(power))
	}
	if err != nil || !(n >= leastMemory && n < 1<<62) {
		return errors.New("give a size of 1MiB or more, such as 512MiB or 2GiB")
	}
	*s = size(n)
	return nil
}

// A duration is a positive time, such as 30s. A bare number counts seconds.
type duration time.Duration

func (d *duration) Type() string { return "duration" }

func (d *duration) String() string {
	if *d == 0 {
		return ""
	}
	return time.Duration(*d).String()
}

func (d *duration) Set(text string) error {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	parsed, err := time.ParseDuration(text)
	if err != nil || parsed <= 0 {
		return errors.New("give a time above zero, such as 500ms, 30s or 2m")
	}
	*d = duration(parsed)
	return nil
}

// A shard is I/N: part I, from 1, of N.
type shard explore.Shard

const maxShards = 100_000

func (s *shard) Type() string { return "I/N" }

func (s *shard) String() string {
	if s.Count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.Index, s.Count)
}

func (s *shard) Set(text string) error {
	left, right, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(left)
	total, totalErr := strconv.Atoi(right)
	switch {
	case indexErr != nil || totalErr != nil || index < 1 || index > total:
		return errors.New("give I/N with I from 1 to N, such as 2/8")
	case total > maxShards:
		return fmt.Errorf("the most allowed is %d shards", maxShards)
	}
	*s = shard{Index: index, Count: total}
	return nil
}

// A stepRange is a flag's value such as 3-12, 3-, -12 or 7.
type stepRange struct{ first, last *int }

func (r *stepRange) Set(text string) error {
	first, last, isRange := strings.Cut(text, "-")
	if !isRange {
		last = first
	}
	from, fromErr := strconv.Atoi(cmp.Or(first, "1"))
	to, toErr := strconv.Atoi(cmp.Or(last, strconv.Itoa(math.MaxInt32)))
	if first+last == "" || fromErr != nil || toErr != nil || from < 1 || to < from {
		return errors.New("it must be a range of steps, counted from 1, such as 3-12")
	}
	*r.first, *r.last = from, to
	return nil
}

func (r *stepRange) String() string { return "" }
func (r *stepRange) Type() string   { return "range" }
