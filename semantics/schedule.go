package semantics

// A schedule is written as one word that needs no quoting in any shell:
//
//	word      = "v1" "-" digest "-" scheduler {"-" field} "-" check
//	scheduler = "a" | "c" | "p" | "n" | "x" text    atomic, cooperative, preemptive, none, any other
//	field     = "s" text                            one of Settings.Set
//	          | "i" text                            one of Settings.Interrupts
//	          | "o" text                            one of Settings.Extra
//	          | "r" choice {choice}                 the Choices
//	          | "l" decimal                         the Loop
//	          | "e"                                 Stops
//	choice    = {"A".."Z"} "a".."z" [decimal]       a number in base 26, and how often it repeats
//	text      = {letter | digit | "." | "_" hex hex}  "." stands for "="
//	check     = three hex digits of the CRC-32 of all that precedes the last "-"
//
// The check catches a word that was copied in part: what is left of it would
// often be another valid run. Each schedule has exactly one spelling.

import (
	"encoding/hex"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"
	"strconv"
	"strings"
)

// A Schedule names one run of one program.
type Schedule struct {
	Digest   string // that of the program's Info
	Settings Settings
	// Choices are the steps to take. After them, the run takes [Ordinary] steps until
	// it ends, unless it has a Loop.
	Choices []int
	// Loop, if not 0, says that the steps of the last Loop choices can repeat
	// forever, though not by the same numbers. A replay stops after one round.
	Loop int
	// Stops says that a replay stops after the choices, as the run may have no end.
	Stops bool
}

// Follow drives a run along the schedule. It calls take with each choice, to take
// that step and to say whether to go on. It fails if the run has no such step.
func (s Schedule) Follow(run Run, take func(choice int) bool) error {
	for i, choice := range s.Choices {
		if choice < 0 || choice >= run.Ready() {
			return fmt.Errorf("the schedule does not fit the program: its step %d cannot be taken", i+1)
		}
		if !take(choice) {
			return nil
		}
	}
	for s.Loop == 0 && !s.Stops && run.Ready() > 0 && take(Ordinary(run)) {
		continue
	}
	return nil
}

const (
	scheduleVersion = "v1"
	// maxChoices bounds what a short word can expand to.
	maxChoices = 1 << 24
	maxChoice  = 1<<31 - 1
)

var schedulerCodes = [][2]string{{"a", "atomic"}, {"c", "cooperative"}, {"p", "preemptive"}, {"n", ""}}

var errMalformed = errors.New("the schedule is malformed")

// String returns the schedule as one word, which ParseSchedule reads back.
func (s Schedule) String() string {
	fields := []string{scheduleVersion, escapeText(s.Digest), encodeScheduler(s.Settings.Scheduler)}
	for _, set := range s.Settings.Set {
		fields = append(fields, "s"+escapeText(set))
	}
	for _, interrupt := range s.Settings.Interrupts {
		fields = append(fields, "i"+escapeText(interrupt))
	}
	for _, extra := range s.Settings.Extra {
		fields = append(fields, "o"+escapeText(extra))
	}
	if len(s.Choices) > 0 {
		fields = append(fields, "r"+encodeChoices(s.Choices))
	}
	if s.Loop != 0 {
		fields = append(fields, "l"+strconv.Itoa(s.Loop))
	}
	if s.Stops {
		fields = append(fields, "e")
	}
	return withCheck(strings.Join(fields, "-"))
}

// ParseSchedule reads a word that Schedule.String wrote.
func ParseSchedule(word string) (Schedule, error) {
	version, _, _ := strings.Cut(word, "-")
	if version != scheduleVersion {
		if n, err := strconv.ParseUint(strings.TrimPrefix(version, "v"), 10, 16); err == nil && version[0] == 'v' {
			return Schedule{}, fmt.Errorf("the schedule has format version %d, and this rmlcheck reads only version 1", n)
		}
		return Schedule{}, errors.New(`this is not a schedule: a schedule is the word starting with "v1-" that a report prints`)
	}
	body := word[:max(strings.LastIndexByte(word, '-'), 0)]
	fields := strings.Split(body, "-")
	if len(fields) < 3 || withCheck(body) != word {
		return Schedule{}, errors.New("the schedule is damaged: copy the whole word from the report")
	}
	s := Schedule{Digest: unescapeText(fields[1]), Settings: Settings{Scheduler: decodeScheduler(fields[2])}}
	for _, field := range fields[3:] {
		if err := s.decodeField(field); err != nil {
			return Schedule{}, err
		}
	}
	// The decoders are lenient; writing the word again finds every stray byte.
	if s.Loop < 0 || s.Loop > len(s.Choices) || s.String() != word {
		return Schedule{}, errMalformed
	}
	return s, nil
}

func (s *Schedule) decodeField(field string) (err error) {
	switch {
	case strings.HasPrefix(field, "s"):
		s.Settings.Set = append(s.Settings.Set, unescapeText(field[1:]))
	case strings.HasPrefix(field, "i"):
		s.Settings.Interrupts = append(s.Settings.Interrupts, unescapeText(field[1:]))
	case strings.HasPrefix(field, "o"):
		s.Settings.Extra = append(s.Settings.Extra, unescapeText(field[1:]))
	case strings.HasPrefix(field, "r") && s.Choices == nil:
		s.Choices, err = decodeChoices(field[1:])
	case field == "e":
		s.Stops = true
	case strings.HasPrefix(field, "l"):
		if s.Loop, err = strconv.Atoi(field[1:]); err != nil {
			return errMalformed
		}
	default:
		return errMalformed
	}
	return err
}

func withCheck(body string) string {
	return fmt.Sprintf("%s-%03x", body, crc32.ChecksumIEEE([]byte(body))&0xfff)
}

func encodeScheduler(name string) string {
	for _, pair := range schedulerCodes {
		if pair[1] == name {
			return pair[0]
		}
	}
	return "x" + escapeText(name)
}

func decodeScheduler(code string) string {
	for _, pair := range schedulerCodes {
		if pair[0] == code {
			return pair[1]
		}
	}
	return unescapeText(strings.TrimPrefix(code, "x"))
}

func encodeChoices(choices []int) string {
	var word []byte
	for len(choices) > 0 {
		choice, count := choices[0], 1
		for count < len(choices) && choices[count] == choice {
			count++
		}
		choices = choices[count:]
		start := len(word)
		word = append(word, byte('a'+choice%26))
		for rest := choice / 26; rest > 0; rest /= 26 {
			word = append(word, byte('A'+rest%26))
		}
		slices.Reverse(word[start:])
		if count > 1 {
			word = strconv.AppendInt(word, int64(count), 10)
		}
	}
	return string(word)
}

func decodeChoices(word string) ([]int, error) {
	choices := []int{}
	for i := 0; i < len(word); {
		var choice int64
		for ; i < len(word) && 'A' <= word[i] && word[i] <= 'Z' && choice <= maxChoice; i++ {
			choice = choice*26 + int64(word[i]-'A')
		}
		if i == len(word) || word[i] < 'a' || word[i] > 'z' {
			return nil, errMalformed
		}
		if choice = choice*26 + int64(word[i]-'a'); choice > maxChoice {
			return nil, errMalformed
		}
		count := 0
		for i++; i < len(word) && '0' <= word[i] && word[i] <= '9' && count <= maxChoices; i++ {
			count = count*10 + int(word[i]-'0')
		}
		if count = max(count, 1); len(choices)+count > maxChoices {
			return nil, fmt.Errorf("the schedule has more than %d steps", maxChoices)
		}
		choices = slices.Grow(choices, count)
		for range count {
			choices = append(choices, int(choice))
		}
	}
	return choices, nil
}

func escapeText(text string) string {
	var word []byte
	for _, c := range []byte(text) {
		switch {
		case 'a' <= c && c <= 'z', 'A' <= c && c <= 'Z', '0' <= c && c <= '9':
			word = append(word, c)
		case c == '=':
			word = append(word, '.')
		default:
			word = hex.AppendEncode(append(word, '_'), []byte{c})
		}
	}
	return string(word)
}

func unescapeText(word string) string {
	var text []byte
	for i := 0; i < len(word); i++ {
		switch {
		case word[i] == '.':
			text = append(text, '=')
		case word[i] == '_' && i+2 < len(word):
			text, _ = hex.AppendDecode(text, []byte(word[i+1:i+3])) // ParseSchedule refuses what this drops
			i += 2
		default:
			text = append(text, word[i])
		}
	}
	return string(text)
}
