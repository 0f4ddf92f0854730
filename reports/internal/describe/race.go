package describe

import (
	"fmt"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/semantics"
)

// An EventAt is the place of an event in a run.
type EventAt struct{ Step, Event int }

// A Race is a lost update: two actors read one value from a ref, and then both write it.
type Race struct {
	// Sentence is empty if there is no race.
	Sentence string
	// Events are the two reads and the two writes.
	Events []EventAt
}

// RaceOf finds the first lost update in a run.
func RaceOf(run *explore.Trace, labels map[string]string) Race {
	type read struct {
		at EventAt
		// writes is how many the ref had had.
		writes int
	}
	type write struct {
		at, after EventAt // after is its actor's read of the value that it replaced
		actor     semantics.Actor
		informed  bool
	}
	reads, writes := map[[2]string]read{}, map[string][]write{}
	for i := 0; run != nil && i < len(run.Steps); i++ {
		for j, e := range run.Steps[i].Events {
			key, earlier := [2]string{e.Actor.Name, e.Cell}, writes[e.Cell]
			if e.Kind == semantics.Read {
				reads[key] = read{EventAt{i, j}, len(earlier)}
			}
			if e.Kind != semantics.Write {
				continue
			}
			own, hasRead := reads[key]
			if hasRead && own.writes < len(earlier) && earlier[own.writes].informed {
				rival := earlier[own.writes]
				value := Clip(parse.Printable(run.Steps[own.at.Step].Events[own.at.Event].Text), maxText)
				return Race{
					fmt.Sprintf("both %s and %s read %s from `%s` before either wrote it", Name(rival.actor, labels), Name(e.Actor, labels), value, parse.Printable(e.Cell)),
					[]EventAt{rival.after, own.at, rival.at, {i, j}},
				}
			}
			writes[e.Cell] = append(earlier, write{EventAt{i, j}, own.at, e.Actor, hasRead && own.writes == len(earlier)})
			delete(reads, key)
		}
	}
	return Race{}
}
