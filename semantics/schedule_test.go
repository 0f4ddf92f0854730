package semantics

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var shellSafeWord = regexp.MustCompile(`^v1-[A-Za-z0-9._-]*[0-9a-f]$`)

func TestScheduleSpelling(t *testing.T) {
	for body, s := range map[string]Schedule{
		"v1-0123abcd-n":           {Digest: "0123abcd"},
		"v1-0123abcd-c-ra3bBaZz2": {Digest: "0123abcd", Settings: Settings{Scheduler: "cooperative"}, Choices: []int{0, 0, 0, 1, 26, 675, 675}},
		"v1-0123abcd-p-sn._2d3-sm._22a_20b_22-istop_201-rba-l1": {
			Digest:   "0123abcd",
			Settings: Settings{Scheduler: "preemptive", Set: []string{"n=-3", `m="a b"`}, Interrupts: []string{"stop 1"}},
			Choices:  []int{1, 0}, Loop: 1,
		},
		"v1--xround_2drobin": {Settings: Settings{Scheduler: "round-robin"}},
	} {
		assert.Equal(t, withCheck(body), s.String())
		parsed, err := ParseSchedule(withCheck(body))
		require.NoError(t, err)
		assert.Equal(t, s, parsed)
	}
}

func TestScheduleRoundTrip(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	text := func() string {
		bytes := make([]byte, random.IntN(8))
		for i := range bytes {
			bytes[i] = byte(random.IntN(256))
		}
		return string(bytes)
	}
	for range 2000 {
		s := Schedule{Digest: "deadbeef", Settings: Settings{Scheduler: text(), Set: []string{text(), text()}, Interrupts: []string{text()}}}
		for range random.IntN(12) {
			s.Choices = append(s.Choices, slices.Repeat([]int{random.IntN(1 << random.IntN(30))}, 1+random.IntN(30))...)
		}
		s.Loop = random.IntN(len(s.Choices) + 1)
		word := s.String()
		require.Regexp(t, shellSafeWord, word)
		parsed, err := ParseSchedule(word)
		require.NoError(t, err)
		require.Equal(t, s, parsed)
	}
}

func TestScheduleCopiedInPartIsRefused(t *testing.T) {
	word := Schedule{Digest: "deadbeef", Settings: Settings{Set: []string{"n=4"}}, Choices: []int{1, 0, 0, 2, 1, 1, 3}, Loop: 2}.String()
	for end := range len(word) {
		_, err := ParseSchedule(word[:end])
		assert.Error(t, err, word[:end])
	}
}

func TestBadSchedules(t *testing.T) {
	for word, message := range map[string]string{
		"":                              "not a schedule",
		"0,1,2":                         "not a schedule",
		"7":                             "not a schedule",
		"v2-ab-c-000":                   "version 2",
		withCheck("v1-ab"):              "damaged",
		withCheck("v1-ab-c-ra99999999"): "more than",
		withCheck("v1-ab-c-ra99999999999999999999999"): "more than",
		withCheck("v1-ab-c-rZZZZZZZZZZZZZZZZZa"):       "malformed",
		withCheck("v1-ab-c-raa"):                       "malformed",
		withCheck("v1-ab-c-ra-l2"):                     "malformed",
		withCheck("v1-ab-c-s_z"):                       "malformed",
		withCheck("v1-ab-c-q"):                         "malformed",
		withCheck("v1-ab-c-"):                          "malformed",
	} {
		_, err := ParseSchedule(word)
		assert.ErrorContains(t, err, message, word)
	}
}

func FuzzParseSchedule(f *testing.F) {
	f.Add("v1-0123abcd-p-sn._2d3-istop_201-rba12Bc-l1")
	f.Add("v1--xother")
	f.Fuzz(func(t *testing.T, body string) {
		for _, word := range []string{body, withCheck(body)} {
			s, err := ParseSchedule(word)
			if err != nil {
				continue
			}
			require.Regexp(t, shellSafeWord, word)
			require.LessOrEqual(t, len(s.Choices), maxChoices)
			require.LessOrEqual(t, s.Loop, len(s.Choices))
		}
	})
}
