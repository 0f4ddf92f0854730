// Package reference is a simple, slow explorer for RML, against which the tests
// check the engine. It follows the semantics to the letter and shares nothing
// with the engine but the parser: it walks the tree, copies the configuration at
// every step, tells states apart by writing them out, and reduces nothing.
package reference

import (
	"strings"

	"rmlcheck/parse/rml"
	"rmlcheck/semantics"
)

// MaxTexts is the number of outputs that a Result lists.
const MaxTexts = 100

// maxKey is the size at which a state is taken to be growing without end.
const maxKey = 4000

// A Finding is a kind and a line, which is 0 where the semantics leaves it free.
type Finding struct {
	Kind semantics.Kind
	Line int
}

// A Result is what a complete search found.
type Result struct {
	States int
	// Findings gives the length of the shortest run that ends or fails with each
	// finding, or 0 if it takes an endless run, or two runs, to show it.
	// A choice counts as a step, as it does in a trace.
	Findings map[Finding]int
	// Unreceived holds the lines of the sends whose messages are left at some end.
	Unreceived map[int]bool
	// Count is the number of outputs, in decimal, or "infinite".
	Count string
	// Texts are the first MaxTexts outputs by length and then bytes, sorted by bytes.
	Texts []string
}

type node struct {
	number, depth int
	config        *config
	edges         []cursor
	lengths       []int // of the edges
	parents       []*node
	served        []route // by any step from here
	failures      []failure
}

type failure struct {
	Finding
	length int
}

func (n *node) isEnd() bool           { return len(n.config.ready) == 0 }
func (n *node) predecessors() []*node { return n.parents }

func (n *node) successors() (next []*node) {
	for _, e := range n.edges {
		next = append(next, e.node)
	}
	return next
}

type place struct {
	file string
	line int
}

type explorer struct {
	idle   map[place]bool
	nodes  []*node
	result *Result
}

func (x *explorer) report(f Finding, depth int) {
	if least, known := x.result.Findings[f]; !known || 0 < depth && depth < least {
		x.result.Findings[f] = depth
	}
}

func initial(p *rml.Program) *config {
	main := task{"main", &frame{term: new(translator).program(p)}, none}
	return &config{ready: []task{main}, channels: map[route]channel{}, spawned: map[handle]int{}}
}

// Explore searches breadth first. It returns nil if there are more than
// maxStates states, or if a step needs more than fuel reductions.
func Explore(p *rml.Program, scheduler string, maxStates, fuel int) *Result {
	return Faults{}.Explore(p, scheduler, maxStates, fuel)
}

// Explore is the function of that name, with these faults.
func (f Faults) Explore(p *rml.Program, scheduler string, maxStates, fuel int) *Result {
	x := &explorer{
		idle:   map[place]bool{},
		nodes:  []*node{{config: initial(p)}},
		result: &Result{Findings: map[Finding]int{}, Unreceived: map[int]bool{}},
	}
	x.nodes[0].config.left = f
	for _, comment := range p.Comments {
		if comment.Text() == "idle" {
			x.idle[place{comment.File(), comment.Line()}] = true
		}
	}
	if !x.search(scheduler, maxStates, fuel) {
		return nil
	}
	x.judgeRuns()
	x.judgeLoops()
	x.result.States = len(x.nodes)
	if x.result.Count, x.result.Texts = x.outputs(); len(x.result.Texts) > 1 {
		x.report(Finding{Kind: semantics.DivergentOutput}, 0)
	}
	return x.result
}

func (x *explorer) search(scheduler string, maxStates, fuel int) (complete bool) {
	known := map[string]*node{}
	for number := 0; number < len(x.nodes); number++ {
		n := x.nodes[number]
		for _, s := range n.config.outcomes(scheduler, fuel) {
			if s == nil || len(x.nodes) > maxStates {
				return false
			}
			if s.failure != nil {
				n.failures = append(n.failures, failure{*s.failure, s.length()})
				continue
			}
			key := s.key()
			if len(key) > maxKey {
				return false
			}
			if known[key] == nil {
				known[key] = &node{number: len(x.nodes), depth: n.depth + s.length(), config: s.config}
				x.nodes = append(x.nodes, known[key])
			}
			next := known[key]
			n.edges, next.parents = append(n.edges, cursor{s.output, next}), append(next.parents, n)
			n.served, n.lengths = append(n.served, s.served...), append(n.lengths, s.length())
		}
	}
	return true
}

// judgeRuns finds each state's least depth, and reports the ends and the failures.
func (x *explorer) judgeRuns() {
	for changed := true; changed; {
		changed = false
		for _, n := range x.nodes {
			for i, e := range n.edges {
				if depth := n.depth + n.lengths[i]; depth < e.node.depth {
					e.node.depth, changed = depth, true
				}
			}
		}
	}
	for _, n := range x.nodes {
		if n.isEnd() {
			x.judgeEnd(n.config, n.depth)
		}
		for _, f := range n.failures {
			x.report(f.Finding, n.depth+f.length)
		}
	}
}

// An Ending is how a run stopped.
type Ending struct {
	Output  string
	Failure *Finding
}

// Run follows the ordinary interpreter's schedule. It returns nil if that takes
// more than maxSteps steps, or if a step needs more than fuel reductions.
func Run(p *rml.Program, maxSteps, fuel int) *Ending {
	var output strings.Builder
	for c := initial(p); len(c.ready) > 0; maxSteps-- {
		s := take(c, len(c.ready)-1, "cooperative", fuel, new(oracle))
		if s == nil || maxSteps == 0 {
			return nil
		}
		output.WriteString(s.output)
		if s.failure != nil {
			return &Ending{output.String(), s.failure}
		}
	}
	return &Ending{Output: output.String()}
}
