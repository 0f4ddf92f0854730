package frank

// Types, and their unification. An ability is a type of another kind.

import (
	"slices"
	"strings"

	"rmlcheck/parse"
)

// maxWork bounds the parts of types that checking visits, and maxInstances those of one ability.
const maxWork, maxInstances = 50_000_000, 1000

type typeKind uint8

const (
	unknownType typeKind = iota // solved once it has a link
	rigidType
	dataType
	suspensionType // args: its ability and its result
	abilityType    // link: its tail, or nil if it is closed
)

type typ struct {
	kind      typeKind
	name      string // of a data type or a rigid variable; ε has none
	link      *typ
	args      []*typ
	ports     []port
	instances []instance // the last is number 0
}

type port struct {
	adaptors  []Adaptor
	extension []instance
	typ       *typ
}

type instance struct {
	of   *declaration
	args []*typ
}

func data(name string, args ...*typ) *typ { return &typ{kind: dataType, name: name, args: args} }

func ability(tail *typ, instances ...instance) *typ {
	return &typ{kind: abilityType, link: tail, instances: instances}
}

func suspension(ability, result *typ, arguments ...*typ) *typ {
	t := &typ{kind: suspensionType, args: []*typ{ability, result}}
	for _, argument := range arguments {
		t.ports = append(t.ports, port{typ: argument})
	}
	return t
}

// plainSuspension has unknowns for all its parts.
func plainSuspension(ports int) *typ {
	arguments := make([]*typ, ports)
	for i := range arguments {
		arguments[i] = &typ{}
	}
	return suspension(ability(&typ{}), &typ{}, arguments...)
}

// solved returns the type that t stands for. The tail of an ability is then no ability.
func (t *typ) solved() *typ {
	for t.kind == unknownType && t.link != nil {
		t = t.link
	}
	for t.kind == abilityType && t.link != nil && t.link.link != nil || t.kind == abilityType && t.link != nil && t.link.kind == abilityType {
		if tail := t.link; tail.kind == abilityType && len(tail.instances) > 0 {
			t.instances = slices.Concat(tail.instances, t.instances)
		}
		t.link = t.link.link
	}
	return t
}

// only returns the instances of one interface.
func only(instances []instance, of *declaration) []instance {
	return slices.DeleteFunc(slices.Clone(instances), func(i instance) bool { return i.of != of })
}

// A solver unifies types, within a budget.
type solver struct {
	work, depth int
	at          parse.Span // what is being checked
}

func (s *solver) enter() {
	if s.work, s.depth = s.work+1, s.depth+1; s.work > maxWork || s.depth > 4*maxNesting {
		s.depth = 0
		refuse(parse.TypeError, s.at, "", "the types here are so large that checking reached its limit")
	}
}

// rebuild returns t with a function's answer for each variable.
func (s *solver) rebuild(t *typ, variable func(*typ) *typ) *typ {
	s.enter()
	defer func() { s.depth-- }()
	if t = t.solved(); t.kind <= rigidType {
		return variable(t)
	}
	made := &typ{kind: t.kind, name: t.name, args: s.rebuildAll(t.args, variable), instances: s.rebuildInstances(t.instances, variable)}
	if t.link != nil {
		made.link = variable(t.link)
	}
	for _, p := range t.ports {
		made.ports = append(made.ports, port{p.adaptors, s.rebuildInstances(p.extension, variable), s.rebuild(p.typ, variable)})
	}
	return made
}

func (s *solver) rebuildAll(types []*typ, variable func(*typ) *typ) (made []*typ) {
	for _, t := range types {
		made = append(made, s.rebuild(t, variable))
	}
	return made
}

func (s *solver) rebuildInstances(instances []instance, variable func(*typ) *typ) (made []instance) {
	for _, i := range instances {
		s.work++
		made = append(made, instance{i.of, s.rebuildAll(i.args, variable)})
	}
	return made
}

// substitution replaces some variables, and any other by a fresh unknown.
func substitution(variables, types []*typ) func(*typ) *typ {
	images := map[*typ]*typ{}
	for i, t := range types {
		images[variables[i]] = t
	}
	return func(variable *typ) *typ {
		if images[variable] == nil {
			images[variable] = &typ{}
		}
		return images[variable]
	}
}

func (s *solver) solve(unknown, t *typ) bool {
	occurs := false
	s.rebuild(t, func(variable *typ) *typ {
		occurs = occurs || variable == unknown
		return variable
	})
	if !occurs {
		unknown.link = t
	}
	return !occurs
}

func (s *solver) unify(a, b *typ) bool {
	s.enter()
	defer func() { s.depth-- }()
	switch a, b = a.solved(), b.solved(); {
	case a == b:
		return true
	case a.kind == unknownType:
		return s.solve(a, b)
	case b.kind == unknownType:
		return s.solve(b, a)
	case a.kind != b.kind || a.kind == rigidType || a.name != b.name:
		return false
	case a.kind == abilityType:
		return s.unifyAbilities(a, b)
	}
	return slices.EqualFunc(a.ports, b.ports, s.unifyPorts) && slices.EqualFunc(a.args, b.args, s.unify)
}

func (s *solver) unifyPorts(a, b port) bool {
	restA, restB, ok := s.pair(a.extension, b.extension)
	return ok && len(restA)+len(restB) == 0 && s.unify(a.typ, b.typ) && slices.EqualFunc(a.adaptors, b.adaptors, func(x, y Adaptor) bool {
		return x.Interface == y.Interface && x.Left == y.Left && slices.Equal(x.Right, y.Right)
	})
}

// pair unifies the instances of each interface from the right, and returns those left over.
func (s *solver) pair(a, b []instance) (restA, restB []instance, ok bool) {
	restB = slices.Clone(b)
	for _, x := range slices.Backward(a) {
		at := len(restB) - 1
		for ; at >= 0 && restB[at].of != x.of; at-- {
			s.work++
		}
		if at < 0 {
			restA = append(restA, x)
			continue
		}
		if !slices.EqualFunc(x.args, restB[at].args, s.unify) {
			return nil, nil, false
		}
		restB = slices.Delete(restB, at, at+1)
	}
	slices.Reverse(restA)
	return restA, restB, true
}

func (s *solver) unifyAbilities(a, b *typ) bool {
	tailA, tailB := a.link, b.link
	restA, restB, ok := s.pair(a.instances, b.instances)
	isOpen := func(tail *typ) bool { return tail != nil && tail.kind == unknownType }
	switch {
	case !ok:
		return false
	case isOpen(tailA) && tailA.link != nil || isOpen(tailB) && tailB.link != nil: // the arguments have solved one
		return s.unify(ability(tailA, restA...), ability(tailB, restB...))
	case tailA == tailB:
		return len(restA)+len(restB) == 0
	case isOpen(tailA) && len(restA) == 0:
		return s.solve(tailA, ability(tailB, restB...))
	case isOpen(tailB) && len(restB) == 0:
		return s.solve(tailB, ability(tailA, restA...))
	case isOpen(tailA) && isOpen(tailB):
		common := &typ{}
		return s.solve(tailA, ability(common, restB...)) && s.solve(tailB, ability(common, restA...))
	}
	return false
}

// String writes a type as a program would, with ? for what is unknown.
func (t *typ) String() string {
	var out strings.Builder
	t.write(&out, false)
	return parse.Printable(out.String())
}

func (t *typ) write(out *strings.Builder, isArgument bool) {
	const longest = 200
	switch t = t.solved(); {
	case out.Len() > longest:
		out.WriteString("…")
	case t.kind == unknownType:
		out.WriteString("?")
	case t.kind == abilityType:
		out.WriteString("[")
		if t.link == nil {
			out.WriteString("0|")
		} else if t.link.name != "" {
			out.WriteString(t.link.name + "|")
		}
		writeInstances(out, t.instances)
		out.WriteString("]")
	case t.kind == suspensionType:
		t.writeSuspension(out)
	case t.name == "List" && t.args[0].solved().name == "Char":
		out.WriteString("String")
	case isArgument && len(t.args) > 0:
		out.WriteString("(")
		t.write(out, false)
		out.WriteString(")")
	default:
		out.WriteString(t.name)
		for _, arg := range t.args {
			out.WriteString(" ")
			arg.write(out, true)
		}
	}
}

func (t *typ) writeSuspension(out *strings.Builder) {
	out.WriteString("{")
	for _, p := range t.ports {
		if len(p.adaptors)+len(p.extension) > 0 {
			out.WriteString("<")
			for _, a := range p.adaptors {
				out.WriteString(a.name.text + "|")
			}
			writeInstances(out, p.extension)
			out.WriteString(">")
		}
		p.typ.write(out, false)
		out.WriteString(" -> ")
	}
	if a := t.args[0].solved(); a.link == nil || a.link.name != "" || len(a.instances) > 0 {
		a.write(out, false)
	}
	t.args[1].write(out, false)
	out.WriteString("}")
}

func writeInstances(out *strings.Builder, instances []instance) {
	for n, i := range instances {
		if n > 0 {
			out.WriteString(", ")
		}
		data(i.of.name.text, i.args...).write(out, false)
	}
}
