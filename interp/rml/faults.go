package rml

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"rmlcheck/interp/rml/internal/machine"
	"rmlcheck/interp/rml/internal/space"
	"rmlcheck/parse"
	"rmlcheck/semantics"
)

// maxBudget is far beyond what any search could spend.
const maxBudget = 1_000_000

// faultSettings has the budgets in the order of the values of machine.Fault, and then "faulty".
func faultSettings() []semantics.Setting {
	budget := func(name, help string) semantics.Setting {
		return semantics.Setting{Name: name, Kind: semantics.NumberSetting, Most: maxBudget, Default: "0", Help: help}
	}
	return []semantics.Setting{
		budget("lose", "let up to `N` messages of a run be lost"),
		budget("duplicate", "let up to `N` messages of a run arrive twice"),
		budget("delay", "let up to `N` messages of a run be overtaken by later ones"),
		budget("crash", "let up to `N` robots of a run crash, other than main"),
		{Name: "faulty", Repeatable: true, Help: "confine faults to the sends and crashes of this `robot`, such as main.2 or a function"},
	}
}

var robotName = regexp.MustCompile(`^main(\.[1-9]\d{0,8})*$`)

// faultsOf returns the faults that the options allow, and the settings that say so.
func faultsOf(options Options, roles []string) (faults machine.Faults, extra []string, err error) {
	settings := faultSettings()
	for kind := range faults.Budget {
		value, err := settings[kind].Parse(settings[kind].Value(options))
		if err != nil {
			return faults, nil, semantics.Usagef("--%s: %w", settings[kind].Name, err)
		}
		if faults.Budget[kind] = settings[kind].Number(options); value != "0" {
			extra = append(extra, settings[kind].Name+"="+value)
		}
	}
	faults.Faulty = slices.Compact(slices.Sorted(slices.Values(settings[len(faults.Budget)].Values(options))))
	for _, robot := range faults.Faulty {
		if !robotName.MatchString(robot) && !slices.Contains(roles, robot) {
			return faults, nil, noSuchRobot(robot, append([]string{"main"}, roles...))
		}
		extra = append(extra, "faulty="+robot)
	}
	slices.Sort(extra)
	return faults, extra, nil
}

func noSuchRobot(robot string, known []string) error {
	const most = 12
	advice := "it has " + strings.Join(known[:min(len(known), most)], ", ")
	if nearest := parse.Nearest(robot, known); nearest != "" {
		advice = "did you mean " + nearest + "?"
	}
	return fmt.Errorf("cannot make %q faulty: the program has no such robot; %s", parse.Printable(robot), advice)
}

// checkFaultyNames refuses a robot such as main.9 that no run has, if a short search
// shows that. It warns if the search could not tell.
func (s *system) checkFaultyNames(ctx context.Context) error {
	for _, name := range s.machine.Faults.Faulty {
		if !strings.Contains(name, ".") {
			continue
		}
		spawned, complete, others := s.spawns(ctx, name)
		if !spawned && complete {
			return noSuchRobot(name, others)
		}
		if !spawned {
			s.info.Remarks = append(s.info.Remarks, "the start of the search has no robot "+name+" to make faulty")
		}
	}
	return nil
}

// spawns searches a few states, with no faults, for the spawn of a robot. It also
// lists the robots of one run.
func (s *system) spawns(ctx context.Context, name string) (spawned, complete bool, others []string) {
	const steps, states, fuel = 10_000, 20_000, 1_000_000
	plain := machine.New(s.machine.Program, s.machine.Scheduler, machine.Faults{})
	run := plain.Start(ctx, semantics.RunOptions{Fuel: fuel, Quiet: true})
	for i := 0; i < steps && run.Ready() > 0; i++ {
		run.Take(0)
	}
	for _, robot := range run.View().Robots {
		others = append(others, robot.Actor.Name)
	}
	if slices.Contains(others, name) {
		return true, true, others
	}
	watch := func(e semantics.Event) bool { return e.Kind == semantics.Spawn && e.Peer.Name == name }
	graph := space.New(ctx, s.machine, semantics.Mode{Fuel: fuel, Observation: semantics.Observation{Watch: watch, Named: []string{name}}})
	var x semantics.Expansion
	seen, complete := map[string]bool{}, true
	for todo := []semantics.State{graph.Initial()}; len(todo) > 0; todo = todo[1:] {
		if len(seen) > states {
			return false, false, others
		}
		graph.Expand(todo[0], semantics.All, &x)
		for i, successor := range x.Successors {
			if len(graph.Label(successor.Label).Events) > 0 {
				return true, true, others
			}
			complete = complete && successor.Outcome != semantics.Stops
			if next := x.Apply(todo[0], i); !seen[fmt.Sprint(next)] {
				seen[fmt.Sprint(next)], todo = true, append(todo, next)
			}
		}
	}
	return false, complete, others
}
