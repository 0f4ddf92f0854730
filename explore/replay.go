package explore

import (
	"context"
	"fmt"

	"rmlcheck/explore/internal/memory"
	"rmlcheck/semantics"
)

// maxReplay is how many steps Replay takes beyond those of the schedule.
const maxReplay = 1 << 20

// Replay follows a schedule and describes the run. It refuses a schedule that is
// not the program's. If a limit stops the run, it returns the trace so far and a
// *semantics.Cut.
func Replay(ctx context.Context, system semantics.System, schedule semantics.Schedule, fuel int64) (*Trace, error) {
	if info := system.Info(); schedule.Digest != info.Digest {
		return nil, fmt.Errorf("the schedule is for other code than that of %s", info.File)
	}
	r := &replayer{ctx: ctx, system: system, fuel: fuel}
	t := r.start(false)
	for i, choice := range schedule.Choices {
		if t.Omitted {
			break
		}
		if !t.take(choice) && t.last.Cut == nil {
			return nil, fmt.Errorf("the schedule does not fit the program: there is no such choice at step %d", i+1)
		}
	}
	for schedule.Loop == 0 && !t.Omitted && len(t.Steps) < len(schedule.Choices)+maxReplay && t.take(0) {
		continue
	}
	trace := t.finish(schedule.Loop)
	if t.Omitted {
		return trace, memory.Refusal(ctx)
	}
	if cut := t.last.Cut; cut != nil {
		return trace, cut
	}
	if schedule.Loop == 0 && t.run.Ready() > 0 {
		return trace, &semantics.Cut{Limit: semantics.LimitSize, Message: fmt.Sprintf("the run did not end within %d steps", len(t.Steps))}
	}
	return trace, nil
}
