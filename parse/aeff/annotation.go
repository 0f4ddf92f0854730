package aeff

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"rmlcheck/parse"
)

// An Effect is the inferred annotation of one process.
type Effect struct {
	Process    string // such as "run.1"
	Span       parse.Span
	Annotation *Annotation
}

// An Annotation is a pair (o, ι). Annotations may form cycles.
type Annotation struct {
	// Signals is o: the sorted operations that the computation may send.
	Signals []string
	// Handlers is ι: for each operation, the annotation of its handlers' bodies.
	Handlers map[string]*Annotation
	// Spawns covers the processes that it may spawn. It is nil if there are none.
	Spawns *Annotation
}

// maxAnnotations bounds the distinct annotations of one process. Beyond it,
// they are merged into one, which says less but is still true.
const maxAnnotations = 500

// spawnKey stands for Spawns among the names of operations.
const spawnKey = "spawn"

// Effects returns the annotation of each run.
func (p *Program) Effects() []Effect {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	effects := make([]Effect, len(p.Runs))
	for i, run := range p.Runs {
		effects[i] = Effect{fmt.Sprintf("run.%d", i+1), run.Span, minimise(solve(p.checker.runs[i]))}
	}
	return effects
}

// A solution is an annotation whose parts are indexes of other solutions.
type solution struct {
	signals []string
	next    map[string]int
}

// gather joins the bounds of some effects. If deep, it also joins those of the
// handlers' bodies and the spawned processes.
func gather(roots []*effect, deep bool) (signals []string, next map[string][]*effect) {
	next = map[string][]*effect{}
	seen := map[*effect]bool{}
	for work := slices.Clone(roots); len(work) > 0; work = work[1:] {
		e := work[0].find()
		if seen[e] {
			continue
		}
		seen[e] = true
		for _, bound := range e.edges {
			switch bound.kind {
			case sends:
				signals = append(signals, bound.operation.Name)
			case handles:
				next[bound.operation.Name] = append(next[bound.operation.Name], bound.to)
			case spawns:
				next[spawnKey] = append(next[spawnKey], bound.to)
			}
			if bound.kind == includes || deep && bound.to != nil {
				work = append(work, bound.to)
			}
		}
	}
	slices.Sort(signals)
	return slices.Compact(signals), next
}

// solve finds the least solution by the subset construction. The root is first.
func solve(root *effect) []solution {
	numbers, index := map[*effect]int{}, map[string]int{}
	sets := [][]*effect{{root}}
	var solutions []solution
	for i := 0; i < len(sets); i++ {
		if len(sets) > maxAnnotations {
			signals, next := gather(sets[0], true)
			all := solution{signals, map[string]int{}}
			for name := range next {
				all.next[name] = 0
			}
			return []solution{all}
		}
		signals, next := gather(sets[i], false)
		s := solution{signals, map[string]int{}}
		for _, name := range slices.Sorted(maps.Keys(next)) {
			var members []int
			for _, e := range next[name] {
				members = append(members, number(numbers, e.find()))
			}
			slices.Sort(members)
			if s.next[name] = 1 + number(index, fmt.Sprint(slices.Compact(members))); s.next[name] == len(sets) {
				sets = append(sets, next[name])
			}
		}
		solutions = append(solutions, s)
	}
	return solutions
}

// number counts distinct keys from 0, in the order in which it meets them.
func number[K comparable](numbers map[K]int, key K) int {
	if _, ok := numbers[key]; !ok {
		numbers[key] = len(numbers)
	}
	return numbers[key]
}

// minimise merges the solutions that unfold alike, and returns the first.
func minimise(solutions []solution) *Annotation {
	class, classes := make([]int, len(solutions)), 0
	for {
		index, refined := map[string]int{}, make([]int, len(solutions))
		for i, s := range solutions {
			next := map[string]int{}
			for name, target := range s.next {
				next[name] = class[target]
			}
			refined[i] = number(index, fmt.Sprint(s.signals, next))
		}
		if class = refined; len(index) == classes {
			break
		}
		classes = len(index)
	}
	annotations := make([]Annotation, classes)
	for i, s := range solutions {
		a := &annotations[class[i]]
		a.Signals, a.Handlers = s.signals, map[string]*Annotation{}
		for name, target := range s.next {
			if name == spawnKey {
				a.Spawns = &annotations[class[target]]
			} else {
				a.Handlers[name] = &annotations[class[target]]
			}
		}
	}
	return &annotations[0]
}

// String returns "run.1 : (o, ι)". An annotation with handlers that occurs more
// than once gets a name, and a line of its own.
func (e Effect) String() string {
	uses := map[*Annotation]int{}
	var count func(*Annotation)
	count = func(a *Annotation) {
		if a == nil {
			return
		}
		if uses[a]++; uses[a] == 1 {
			for _, body := range a.Handlers {
				count(body)
			}
			count(a.Spawns)
		}
	}
	count(e.Annotation)

	var named []*Annotation
	var refer func(*Annotation) string
	spell := func(a *Annotation) string {
		var handlers []string
		for _, name := range slices.Sorted(maps.Keys(a.Handlers)) {
			handlers = append(handlers, name+" ↦ "+refer(a.Handlers[name]))
		}
		text := "({" + strings.Join(a.Signals, ", ") + "}, {" + strings.Join(handlers, ", ") + "})"
		if a.Spawns != nil {
			text += " spawning " + refer(a.Spawns)
		}
		return text
	}
	refer = func(a *Annotation) string {
		if uses[a] == 1 || len(a.Handlers) == 0 && a.Spawns == nil {
			return spell(a)
		}
		if !slices.Contains(named, a) {
			named = append(named, a)
		}
		return fmt.Sprintf("e%d", slices.Index(named, a)+1)
	}
	lines := []string{e.Process + " : " + refer(e.Annotation)}
	for len(lines) <= len(named) { // spelling one may name more
		lines = append(lines, fmt.Sprintf("  where e%d = %s", len(lines), spell(named[len(lines)-1])))
	}
	return strings.Join(lines, "\n")
}
