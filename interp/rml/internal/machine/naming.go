package machine

import (
	"fmt"
	"strconv"
	"strings"

	"rmlcheck/parse"
	"rmlcheck/semantics"

	"rmlcheck/interp/rml/internal/code"
	"rmlcheck/interp/rml/internal/term"
)

// Without symmetry, robots keep their real names up to these bounds. Beyond
// them places are reused, so that a loop that spawns forever can be finite.
const (
	namedChildren = 32
	namedDepth    = 3
)

// MaxPlaces is the most places that a search may use.
const MaxPlaces = 1 << 15

// TooWide is the limit that the step from a span meets if it needs more.
func TooWide(at parse.Span) *semantics.Cut {
	return &semantics.Cut{
		Limit:   semantics.LimitSize,
		Message: fmt.Sprintf("the program has more than %d robots, refs, promises and channels", MaxPlaces),
		Notes:   []semantics.Note{{Span: at, Text: "the step from here makes yet more"}},
	}
}

// Naming says how new robots get their places.
type Naming struct {
	// Symmetric puts robots that start alike into one family, within which
	// the search may rename them.
	Symmetric bool
	// Named robots, and their ancestors, keep their real names in any case.
	Named []string
}

// counted returns how many of a robot's children must be counted.
func (n Naming) counted(parent string) int {
	if parent == "" {
		return 0
	}
	count := 0
	if !n.Symmetric && strings.Count(parent, ".") < namedDepth {
		count = namedChildren
	}
	for _, name := range n.Named {
		if rest, ok := strings.CutPrefix(name, parent+"."); ok {
			child, _, _ := strings.Cut(rest, ".")
			number, _ := strconv.Atoi(child)
			count = max(count, number)
		}
	}
	return count
}

func (n Naming) keeps(path string) bool {
	for _, name := range n.Named {
		if strings.HasPrefix(name+".", path+".") {
			return true
		}
	}
	return !n.Symmetric
}

// A namer gives places to what one step made.
type namer struct {
	*Executor
	actor   *term.Place
	effect  *Effect
	taken   map[*term.Family]int
	counter *term.Object // the fresh cell that counts the actor's children
}

// place returns the first place of a family that is neither full nor given out.
func (n *namer) place(address term.Address) *term.Place {
	if n.taken == nil {
		n.taken = map[*term.Family]int{}
	}
	n.checkCancel(1)
	family := n.thawed.table.Family(address)
	if n.taken[family] > MaxPlaces { // finding each takes longer than the last
		panic(abandoned{})
	}
	index := n.thawed.source.Free(family, n.taken[family])
	n.taken[family]++
	return n.thawed.table.Member(family, index)
}

func (n *namer) cells(refs []*ref, promises []*promise) {
	for _, cell := range refs {
		cell.place = n.place(term.Address{Kind: term.RefPlace, A: n.actor, Site: cell.pc})
		n.effect.Writes = append(n.effect.Writes, Put{cell.place, term.New(term.KindCell, 0, cell.content)})
	}
	for _, p := range promises {
		address := term.Address{Kind: term.PromisePlace, A: n.actor, Site: p.pc}
		if p.from != nil {
			address.B = p.from.place
		}
		p.place = n.place(address)
		n.effect.Writes = append(n.effect.Writes, Put{p.place, waitersObject(p)})
	}
}

// robot places a new robot. Those spawned before it must have their places.
func (n *namer) robot(r *robot, start *term.Object) {
	address := term.Address{Kind: term.RobotPlace, Role: r.role}
	address.Path = n.nextName()
	if n.config.Faults.MayCrash(semantics.Actor{Name: address.Path, Role: r.role}) {
		address.Spawns = n.rebuilder.Rebuild(start).Info.Actions&code.Spawns != 0
	}
	if address.Path != "" {
		r.place = n.thawed.table.Place(address)
		return
	}
	if n.naming.Symmetric {
		address.StartHash = n.rebuilder.Rebuild(start).Info.SymmetricHash
	}
	r.place = n.place(address)
}

// nextName returns the real name of the actor's next child, if it is to keep it.
func (n *namer) nextName() string {
	limit := int64(n.naming.counted(n.actor.Path))
	if limit == 0 {
		return ""
	}
	if n.counter == nil {
		place := n.thawed.table.Place(term.Address{Kind: term.CounterPlace, A: n.actor})
		n.counter = term.New(term.KindCell, 0, term.Int(0))
		if old := n.thawed.source.Load(place); old != nil {
			n.counter.Items[0] = old.Items[0]
		}
		if n.counter.Items[0].N < limit {
			n.effect.Writes = append(n.effect.Writes, Put{place, n.counter})
		}
	}
	count := &n.counter.Items[0].N
	if *count >= limit {
		return ""
	}
	*count++
	if path := n.actor.Path + "." + strconv.FormatInt(*count, 10); n.naming.keeps(path) {
		return path
	}
	return ""
}
