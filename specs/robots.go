package specs

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"rmlcheck/explore"
	"rmlcheck/semantics"
	"rmlcheck/specs/internal/claim"
	"rmlcheck/specs/internal/product"
)

func robotsOf(events ...*claim.Event) (robots []claim.Robot) {
	for _, event := range events {
		robots = append(robots, event.Actor, event.Peer)
	}
	robots = slices.DeleteFunc(robots, func(r claim.Robot) bool { return r.Word == "" })
	slices.SortFunc(robots, func(a, b claim.Robot) int { return a.Span.Start - b.Span.Start })
	return robots
}

// namesOf lists the single robots that claims name, sorted.
func (j *job) namesOf(checks ...*check) (names []string) {
	for _, c := range checks {
		for _, robot := range robotsOf(c.line.Events...) {
			if robot.IsName(j.info.Root) {
				names = append(names, robot.Word)
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

var numbering = regexp.MustCompile(`^(\.[1-9]\d{0,8})*$`)

// checkRobot refuses a robot that, by its code, the program cannot have.
func (j *job) checkRobot(robot claim.Robot) error {
	root := j.info.Root
	if j.info.Language == "" && len(j.info.Roles) == 0 {
		return nil // a model in Go need not list its actors
	}
	numbers, rooted := strings.CutPrefix(robot.Word, root)
	if rooted && numbering.MatchString(numbers) || slices.Contains(j.info.Roles, robot.Word) {
		return nil
	}
	candidates := append([]string{root}, j.info.Roles...)
	if _, numbers, numbered := strings.Cut(robot.Word, "."); numbered && numbering.MatchString("."+numbers) {
		candidates = append(candidates, root+"."+numbers)
	}
	hint := didYouMean(robot.Word, candidates)
	if hint == "" {
		hint = fmt.Sprintf("a robot is %s, a name such as %[1]s.1, or a function that is spawned", root)
		if len(j.info.Roles) > 0 {
			hint += ": " + listed(j.info.Roles)
		}
	}
	return j.noSuchRobot(robot, hint)
}

func (j *job) noSuchRobot(robot claim.Robot, hint string) error {
	return specError(robot.Span, hint, "%s has no robot `%s`", j.describeProgram(), robot.Word)
}

func (j *job) describeProgram() string {
	if j.program == "" {
		return "the system"
	}
	return j.program
}

// listed joins the first few words.
func listed(words []string) string {
	const most = 12
	if len(words) > most {
		return strings.Join(words[:most], ", ") + ", …"
	}
	return strings.Join(words, ", ")
}

// explainAbsences warns of a claim's events that no run produces, or refuses the
// claim if one names a robot that no run has. A spawn event may name such a
// robot, so that `never spawn main.3` can hold.
func (j *job) explainAbsences(ctx context.Context, c *check) {
	if c.Status == Pass {
		c.Warnings = append(c.Warnings, c.vacuous...)
	}
	for _, event := range c.absent {
		for _, robot := range robotsOf(event) {
			if event.Kind == semantics.Spawn || !robot.IsName(j.info.Root) {
				continue
			}
			if known := j.someRobots(ctx); !slices.Contains(known, robot.Word) && j.neverActs(ctx, robot.Word) {
				c.refuse(j.noSuchRobot(robot, strings.TrimSpace(didYouMean(robot.Word, known)+" One run has "+listed(known))))
				return
			}
		}
		c.Warnings = append(c.Warnings, semantics.Note{
			Span: event.Span,
			Text: fmt.Sprintf("no run of %s has the event `%s`", j.describeProgram(), event.Span.Text()),
		})
	}
}

// someRobots lists the robots in the start of one run.
func (j *job) someRobots(ctx context.Context) (names []string) {
	const steps = 10_000
	run := j.system.Start(ctx, semantics.RunOptions{Fuel: j.Search.Fuel, Quiet: true})
	for i := 0; i < steps && run.Ready() > 0; i++ {
		run.Take(0)
	}
	for _, robot := range run.View().Robots {
		names = append(names, robot.Actor.Name)
	}
	return names
}

// neverActs reports whether a complete search finds no event that involves the robot.
func (j *job) neverActs(ctx context.Context, name string) bool {
	involves := func(e semantics.Event) bool { return e.Actor.Name == name || e.Peer.Name == name }
	options := j.Search
	options.Skip, options.Observe = semantics.Kinds(), &semantics.Observation{Watch: involves, Named: []string{name}}
	result, err := explore.Explore(ctx, j.system, options)
	if err != nil || !result.Complete() {
		return false
	}
	acts, cut := product.NewGraph(result.Graph).Produces(ctx, involves)
	return !acts && cut == nil
}
