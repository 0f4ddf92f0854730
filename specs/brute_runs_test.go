package specs_test

// The brute-force checker lists a program's runs by taking steps, with none of
// the explorer, the monitors or the products. It asks an unreduced Space only
// whether two configurations are the same, which is how it finds lassos.

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"rmlcheck/semantics"
)

const bruteFuel = 5_000

// A listedRun is a run that ends or fails, or a lasso.
type listedRun struct {
	steps []semantics.Step
	// ready has, for each step, the robots that could have taken one instead.
	ready    [][]string
	loop     int // how many of the last steps repeat forever
	ends     bool
	cut      bool
	findings []semantics.Finding
	run      semantics.Run // where it stands after its steps
}

// play takes the choices, and then the first step for as long as finish allows.
func play(system semantics.System, choices []int, finish int) listedRun {
	run := system.Start(context.Background(), semantics.RunOptions{Fuel: bruteFuel})
	r := listedRun{run: run}
	for i := 0; run.Ready() > 0 && i < len(choices)+finish; i++ {
		var ready []string
		for k := range run.Ready() {
			ready = append(ready, run.Peek(k).Actor.Name)
		}
		choice := 0
		if i < len(choices) {
			choice = choices[i]
		}
		step := run.Take(choice)
		r.steps, r.ready, r.cut = append(r.steps, step), append(r.ready, ready), step.Cut != nil
		if step.Failure != nil {
			r.findings = []semantics.Finding{*step.Failure}
		}
	}
	if r.ends = run.Ready() == 0 && r.findings == nil && !r.cut; r.ends {
		r.findings = run.Judge(nil).Findings
	}
	return r
}

func (r listedRun) finite() bool { return r.ends || r.findings != nil }

// lasso returns the run that repeats the steps from one up to another forever.
func (r listedRun) lasso(from, to int) listedRun {
	return listedRun{steps: r.steps[:to], ready: r.ready[:to], loop: to - from}
}

// fair reports whether every robot that is ready all through the loop steps in it.
func (r listedRun) fair() bool {
	start := len(r.steps) - r.loop
	for _, robot := range r.ready[start] {
		steps := slices.ContainsFunc(r.steps[start:], func(s semantics.Step) bool { return s.Actor.Name == robot })
		rests := slices.ContainsFunc(r.ready[start:], func(ready []string) bool { return !slices.Contains(ready, robot) })
		if !steps && !rests {
			return false
		}
	}
	return true
}

// eventsOf lists those events of the steps that are wanted.
func eventsOf(steps []semantics.Step, wanted func(semantics.Event) bool) (events []semantics.Event) {
	for _, step := range steps {
		for _, e := range step.Events {
			if wanted(e) {
				events = append(events, e)
			}
		}
	}
	return events
}

func ofKinds(kinds ...semantics.EventKind) func(semantics.Event) bool {
	return func(e semantics.Event) bool { return slices.Contains(kinds, e.Kind) }
}

func (r listedRun) output() string {
	var text strings.Builder
	for _, e := range eventsOf(r.steps, ofKinds(semantics.Print)) {
		text.WriteString(e.Text)
	}
	return text.String()
}

// A listing is all the runs of a program if it is exact, and else a sample.
type listing struct {
	runs  []listedRun
	exact bool
}

type lister struct {
	system semantics.System
	space  semantics.Space
	listing
}

func listRuns(system semantics.System, random *rand.Rand) (listing, error) {
	space, err := system.Open(context.Background(), semantics.Mode{Observation: semantics.Observation{Fair: true}, Fuel: bruteFuel})
	if err != nil {
		return listing{}, err
	}
	l := &lister{system: system, space: space}
	if l.exact = l.listAll(nil); !l.exact {
		l.runs = nil
		for range 40 {
			l.sample(random)
		}
	}
	return l.listing, nil
}

// listAll lists the runs that start with the choices. It gives up on many or long ones.
func (l *lister) listAll(choices []int) bool {
	run := play(l.system, choices, 60)
	if !run.finite() || len(l.runs) > 600 {
		return false
	}
	l.runs = append(l.runs, run)
	taken := append(slices.Clone(choices), make([]int, len(run.steps)-len(choices))...)
	for i := len(choices); i < len(taken); i++ {
		for other := 1; other < len(run.ready[i]); other++ {
			if !l.listAll(append(slices.Clone(taken[:i]), other)) {
				return false
			}
		}
	}
	return true
}

// sample takes a random walk, and lists it if it stops, and the fair lassos in it.
func (l *lister) sample(random *rand.Rand) {
	var moves []uint32
	var seen []string
	var x semantics.Expansion
	for state := l.space.Initial(); len(moves) < 50; {
		for len(state) > 0 && state[len(state)-1] == 0 {
			state = state[:len(state)-1]
		}
		seen = append(seen, fmt.Sprint(state))
		if l.space.Expand(state, semantics.All, &x); len(x.Successors) == 0 {
			break
		}
		pick := random.IntN(len(x.Successors))
		if moves = append(moves, x.Successors[pick].Move); x.Successors[pick].Outcome != semantics.Continues {
			break
		}
		state = x.Apply(state, pick)
	}
	choices, ends := l.space.Choices(moves)
	run, ends := play(l.system, choices, 0), append([]int{0}, ends...)
	if run.finite() {
		l.runs = append(l.runs, run)
	}
	lassos := 0
	for to := range seen {
		for from := to - 1; from >= 0 && lassos < 15; from-- {
			if seen[from] != seen[to] {
				continue
			}
			// A loop that spawns has new names each time round.
			spawns := len(eventsOf(run.steps[ends[from]:ends[to]], ofKinds(semantics.Spawn))) > 0
			if lasso := run.lasso(ends[from], ends[to]); !spawns && lasso.fair() {
				l.runs, lassos = append(l.runs, lasso), lassos+1
			}
		}
	}
}

// replay returns the run of a schedule, and whether its loop, if any, seems to
// come back to where it began.
func replay(system semantics.System, schedule semantics.Schedule) (run listedRun, closes bool) {
	if schedule.Loop == 0 {
		return play(system, schedule.Choices, 1000), true
	}
	run = play(system, schedule.Choices, 0)
	start := len(schedule.Choices) - schedule.Loop
	return run.lasso(start, len(run.steps)), slices.Equal(play(system, schedule.Choices[:start], 0).tasks(), run.tasks())
}

// tasks lists what is left to do at the end of the run, and the messages on their way.
func (r listedRun) tasks() (left []string) {
	view := r.run.View()
	for _, robot := range view.Robots {
		for _, task := range robot.Tasks {
			left = append(left, fmt.Sprint(robot.Actor, task.Span, task.Waiting))
		}
	}
	for _, channel := range view.Channels {
		left = append(left, fmt.Sprint(channel))
	}
	slices.Sort(left)
	return left
}
