package machine

import (
	"cmp"
	"fmt"

	"rmlcheck/semantics"
)

const (
	// callsPerLook is how often a step looks at its fuel and its context.
	callsPerLook = 4096
	// bytesPerCall is how much work on strings counts as one call.
	bytesPerCall = 256
	// bytesPerRegister includes a register's share of its frame.
	bytesPerRegister = 24
	// bytesPerEvent includes its copies in a longer list, and as a semantics.Event.
	bytesPerEvent = 320
	manyEvents    = 1 << 15
	// largeAllocation is the size from which the memory limit is asked first.
	largeAllocation = 1 << 20

	stillRecursing = "still recursing here: does it reach a base case?"
)

// spend charges the step for some calls. If it goes on, its budget is positive.
func (w *config) spend(calls int, pc int32) state {
	if w.budget -= int64(calls); w.budget > 0 {
		return running
	}
	w.spent -= w.budget
	if w.spent >= w.fuel {
		return w.stop(pc, &semantics.Cut{
			Limit:   semantics.LimitFuel,
			Message: fmt.Sprintf("one step made %d calls and did not finish", w.fuel),
		}, "still running here")
	}
	if w.spent >= callsPerLook {
		if cut := semantics.CutOf(w.ctx); cut != nil {
			return w.stop(pc, cut, "still running here")
		}
	}
	w.budget = min(callsPerLook, w.fuel-w.spent)
	w.spent += w.budget
	return running
}

// lackOfRoom returns the limit that an allocation would break, if any.
func (w *config) lackOfRoom(bytes int) *semantics.Cut {
	if bytes < largeAllocation || semantics.Fits(w.ctx, int64(bytes)) {
		return nil
	}
	return semantics.CutOf(w.ctx)
}

// lackOfRoomForEvents stops a Run even if its context never ends, as that of a
// replay does not: the run can be repeated without events.
func (w *config) lackOfRoomForEvents() *semantics.Cut {
	switch {
	case len(w.events) < manyEvents || semantics.Fits(w.ctx, int64(len(w.events))*bytesPerEvent):
		return nil
	case w.frozen == nil && w.ctx.Err() == nil:
		return &semantics.Cut{Limit: semantics.LimitMemory, Message: "the events of one step do not fit in memory"}
	}
	return semantics.CutOf(w.ctx)
}

// stop ends the step at a limit.
func (w *config) stop(pc int32, cut *semantics.Cut, doing string) state {
	site := w.Program.Sites[pc]
	who := cmp.Or(site.Function.Name, site.Function.Definition, "the program")
	cut.Notes = []semantics.Note{{Span: site.Span, Text: fmt.Sprintf("%s was %s", who, doing)}}
	w.cut = cut
	return stopped
}

func (w *config) tooDeep(t *task) state {
	return w.stop(t.pc, &semantics.Cut{
		Limit:   semantics.LimitSize,
		Message: fmt.Sprintf("the stack of calls outgrew its limit, %d calls deep", len(t.callers)),
	}, stillRecursing)
}

func (w *config) tooLarge(pc int32, message string) state {
	return w.stop(pc, &semantics.Cut{Limit: semantics.LimitSize, Message: message}, "still running here")
}
