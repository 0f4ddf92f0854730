package frank

// The typing rules of terms and patterns. Each has its name in a comment.

import (
	"cmp"
	"fmt"
	"slices"

	"rmlcheck/parse"
)

func (c *checker) bind(v *Variable, t *typ) {
	v.typ, c.locals[v.Name], c.bound = t, append(c.locals[v.Name], v), append(c.bound, v.Name)
}

// unbind forgets the names that were bound since there were so many.
func (c *checker) unbind(mark int) {
	for _, name := range c.bound[mark:] {
		c.locals[name] = c.locals[name][:len(c.locals[name])-1]
	}
	c.bound = c.bound[:mark]
}

// fit is T-Switch.
func (c *checker) fit(t *Term, got, want *typ) {
	if c.at = t.Span; c.unify(got, want) {
		return
	}
	hint := ""
	switch g, w := got.solved(), want.solved(); {
	case g.kind == suspensionType && w.kind == suspensionType:
		if lacking := c.lacking(g.args[0], w.args[0]); lacking != "" {
			hint = "it needs " + lacking + ", which is missing from the ability that is wanted"
		}
	case g.kind == suspensionType && len(g.ports) == 0:
		hint = "write `!` after it to run it"
	case g.kind == suspensionType:
		hint = "give it all its arguments: nothing is curried"
	case w.kind == suspensionType && len(w.ports) == 0:
		hint = "put it in braces to suspend it"
	case t.Form == Apply && t.Args[0].Operator != nil && len(t.Args[0].Name) == 1 && t.Args[0].Operator.Builtin:
		hint = "`+`, `-`, `<` and `>` share one level and group to the left: add parentheses"
	case g.kind == rigidType || w.kind == rigidType:
		hint = "a type variable stands for any type, so it equals only itself"
	}
	typeError(t.Span, hint, "this has type %s, but %s is wanted here", got, want)
}

// lacking names the instances that one ability lists and another does not.
func (c *checker) lacking(needed, have *typ) string {
	var names []string
	needed, have = needed.solved(), have.solved()
	for _, i := range needed.instances {
		if name := "`" + i.of.name.text + "`"; len(only(needed.instances, i.of)) > len(only(have.instances, i.of)) && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	if len(names) > 2 {
		return fmt.Sprintf("%s and %d more", names[0], len(names)-1)
	} else if len(names) == 2 {
		return names[0] + " and " + names[1]
	}
	return cmp.Or(names...)
}

// allow unifies the ability that something needs with the ambient.
func (c *checker) allow(t *Term, needed, ambient *typ) {
	if c.at = t.Span; c.unify(needed, ambient) {
		return
	}
	what := "this"
	if t.Name != "" {
		what = "`" + t.Name + "`"
	}
	if lacking := c.lacking(needed, ambient); lacking != "" {
		typeError(t.Span, "add "+lacking+" to the ability in the signature, or make this the argument of a handler",
			"%s needs %s, which is missing from the ability %s", what, lacking, ambient)
	}
	hint := "abilities must be equal: there is no subtyping"
	if extra := c.lacking(ambient, needed); extra != "" {
		hint = "its ability lacks " + extra + ": add that to its type, or hide it with an adaptor, as in `<I> m!`"
	}
	typeError(t.Span, hint, "%s has the ability %s, but the ability here is %s", what, needed, ambient)
}

// adjust returns Σ+Δ.
func (c *checker) adjust(ambient *typ, adaptors []Adaptor, extension []instance, at parse.Span) *typ {
	if len(adaptors)+len(extension) == 0 {
		return ambient
	}
	ambient = ambient.solved()
	instances := slices.Clone(ambient.instances)
	for _, a := range adaptors {
		of := c.numbered[a.Interface]
		own := only(instances, of)
		if len(own) < a.Left {
			typeError(at, "list `"+a.name.text+"` in the ability as often as the adaptor needs",
				"an adaptor needs %d of `%s`, but the ability %s lists %d", a.Left, a.name.text, ability(ambient.link, instances...), len(own))
		}
		instances = append(slices.DeleteFunc(instances, func(i instance) bool { return i.of == of }), own[:len(own)-a.Left]...)
		for _, number := range slices.Backward(a.Right) {
			instances = append(instances, own[len(own)-1-number])
		}
	}
	if instances = append(instances, extension...); len(instances) > maxInstances {
		typeError(at, "", "the ability here has more than the limit of %d instances", maxInstances)
	}
	return ability(ambient.link, instances...)
}

// term checks t against a type, under an ambient ability.
func (c *checker) term(t *Term, want, ambient *typ) {
	checkContext(c.ctx, t.Span)
	c.resolve(t)
	switch t.Form {
	case Sequence:
		for _, part := range t.Args[:len(t.Args)-1] {
			c.term(part, &typ{}, ambient)
		}
		c.term(t.Args[len(t.Args)-1], want, ambient)
	case Suspension:
		if want.solved().kind == unknownType {
			if len(t.Clauses) == 0 {
				typeError(t.Span, "give it to an operator whose signature says", "the type of this empty suspension is not known")
			}
			c.unify(want, plainSuspension(len(t.Clauses[0].Patterns)))
		}
		if want.solved().kind != suspensionType {
			typeError(t.Span, "group with parentheses; braces suspend", "this is a suspension, but %s is wanted here", want)
		}
		c.clauses(t, want.solved())
	case Integer, Character, Text, List, Construct:
		c.value(t, want, func(part *Term, want *typ) { c.term(part, want, ambient) })
	case Apply:
		c.fit(t, c.apply(t, want, ambient), want)
	default:
		c.fit(t, c.use(t, ambient), want)
	}
}

// value checks a literal or a construction, be it a term or a pattern: T-Data and P-Data.
func (c *checker) value(t *Term, want *typ, part func(*Term, *typ)) {
	switch t.Form {
	case Integer:
		c.fit(t, data("Int"), want)
	case Character:
		c.fit(t, data("Char"), want)
	case Text:
		c.fit(t, data("List", data("Char")), want)
	case List:
		item := &typ{}
		c.fit(t, data("List", item), want)
		for _, arg := range t.Args {
			part(arg, item)
		}
	default:
		k := c.constructors[t.Name]
		if k == nil {
			typeError(t.Span, didYouMean(t.Name, c.constructors, "a variable stands without parentheses"), "there is no constructor `%s`", t.Name)
		}
		if t.Constructor = k; len(t.Args) != len(k.args) {
			typeError(t.Span, "a constructor takes all its arguments at once, in parentheses if it is one itself", "`%s` takes %d arguments, but is given %d", k.Name, len(k.args), len(t.Args))
		}
		fresh := substitution(nil, nil)
		c.fit(t, data(k.data.name.text, c.arguments(k.data, fresh)...), want)
		for i, arg := range t.Args {
			part(arg, c.rebuild(k.args[i], fresh))
		}
	}
}

// arguments returns what a substitution makes of a declaration's parameters.
func (c *checker) arguments(d *declaration, image func(*typ) *typ) (args []*typ) {
	for i, variable := range d.variables {
		if args = append(args, image(variable)); d.params[i].isEffect {
			args[i] = ability(args[i])
		}
	}
	return args
}

// resolve says what a name stands for, and finds the applications of constructors.
func (c *checker) resolve(t *Term) {
	switch {
	case t.Form == Apply && len(t.Args) > 1 && t.Args[0].Form == Local && c.constructors[t.Args[0].Name] != nil:
		t.Form, t.Name, t.Args = Construct, t.Args[0].Name, t.Args[1:]
	case t.Form != Local && t.Form != Global:
	case t.Form == Local && c.constructors[t.Name] != nil:
		t.Form = Construct
	case t.Form == Local && c.commands[t.Name] != nil:
		t.Form, t.Command = Issue, c.commands[t.Name]
	case t.Form == Local && len(c.locals[t.Name]) > 0:
		t.Variable = c.locals[t.Name][len(c.locals[t.Name])-1]
	case c.globals[t.Name] != nil:
		t.Form, t.Operator = Global, c.globals[t.Name]
	default:
		hint := map[string]string{
			"*": "Frank has only `+`, `-`, `<` and `>`: write an operator for it", "/": "Frank has only `+`, `-`, `<` and `>`: write an operator for it",
			"if": "write it as an operator, or use `case c {true -> ... | false -> ...}`", "print": "`ouch` prints a character, and `ouint` a number",
			"yield": "list `Yield` in the ability",
		}[t.Name]
		typeError(t.Span, cmp.Or(hint, didYouMean(t.Name, c.locals, didYouMean(t.Name, c.globals, didYouMean(t.Name, c.commands, "")))), "`%s` is not defined", t.Name)
	}
}

// use returns the type of a resolved term that can be applied.
func (c *checker) use(t *Term, ambient *typ) *typ {
	switch c.at = t.Span; t.Form {
	case Local: // T-Var
		return t.Variable.typ
	case Global: // T-PolyVar
		return c.rebuild(t.Operator.typ, substitution(nil, nil))
	case Issue: // T-Command
		fresh, owner := substitution(nil, nil), t.Command.owner
		c.allow(t, ability(&typ{}, instance{owner, c.arguments(owner, fresh)}), ambient)
		types := c.rebuildAll(t.Command.types, fresh)
		return suspension(ambient, types[len(types)-1], types[:len(types)-1]...)
	case Adapt: // T-Adapt
		c.resolveAdaptors(t.Adaptors)
		c.resolve(t.Args[0])
		return c.use(t.Args[0], c.adjust(ambient, t.Adaptors, nil, t.Span))
	default:
		result := &typ{}
		c.term(t, result, ambient)
		return result
	}
}

// apply is T-App.
func (c *checker) apply(t *Term, want, ambient *typ) *typ {
	operator, args := t.Args[0], t.Args[1:]
	c.resolve(operator)
	f := c.use(operator, ambient)
	if f.solved().kind == unknownType {
		c.unify(f, plainSuspension(len(args)))
	}
	if f = f.solved(); f.kind != suspensionType {
		typeError(operator.Span, "is a `;` missing?", "this has type %s, so it cannot be applied", f)
	}
	if len(f.ports) != len(args) {
		hint := "nothing is curried, and an argument that is itself an application needs parentheses"
		if len(f.ports) == 0 {
			hint = "write `!` after it to run it"
		}
		typeError(t.Span, hint, "this has type %s, so it takes %d arguments, but it is given %d", f, len(f.ports), len(args))
	}
	if c.allow(operator, f.args[0], ambient); t.isLet {
		c.unify(f.args[1], want)
	}
	c.calls[t] = ambient
	for i, p := range f.ports {
		adjustment := Adjustment{Adaptors: p.adaptors}
		for _, handled := range p.extension {
			adjustment.Extension = append(adjustment.Extension, handled.of.index)
		}
		t.Ports = append(t.Ports, adjustment)
		c.term(args[i], p.typ, c.adjust(ambient, p.adaptors, p.extension, args[i].Span))
	}
	return f.args[1]
}

// clauses is T-Comp.
func (c *checker) clauses(t *Term, want *typ) {
	var inner []*typ
	for _, p := range want.ports {
		inner = append(inner, c.adjust(want.args[0], p.adaptors, p.extension, t.Span))
		t.Yields = t.Yields || c.listsYield(p.extension)
	}
	for _, clause := range t.Clauses {
		if len(clause.Patterns) != len(want.ports) {
			typeError(clause.Span, "an applied constructor needs parentheses, as in `(some x)`",
				"this clause has %d patterns, but its type %s has %d ports", len(clause.Patterns), want, len(want.ports))
		}
		mark := len(c.bound)
		for i, pattern := range clause.Patterns {
			switch p := want.ports[i]; pattern.Form {
			case CatchAll: // P-CatchAll
				c.bind(pattern.Variable, suspension(inner[i], p.typ))
			case Request:
				c.bind(pattern.Variable, suspension(inner[i], p.typ, c.request(pattern, p)))
			default: // P-Value
				c.pattern(pattern, p.typ)
			}
		}
		c.term(clause.Body, want.args[1], want.args[0])
		c.unbind(mark)
	}
}

// request is P-Command. It returns the type of the command's result.
func (c *checker) request(pattern *Pattern, p port) *typ {
	command := c.commands[pattern.Name]
	if command == nil {
		typeError(pattern.Span, didYouMean(pattern.Name, c.commands, ""), "there is no command `%s`", pattern.Name)
	}
	offered, name := only(p.extension, command.owner), command.owner.name.text
	if uint64(pattern.Number) >= uint64(len(offered)) {
		typeError(pattern.Span, "add `"+name+"` to the port in the signature, as in `<"+name+">A`", "this port lists `%s` %d times, so it is not offered this request", name, len(offered))
	}
	if pattern.Command = command; len(pattern.Args) != len(command.types)-1 {
		typeError(pattern.Span, "", "`%s` has %d arguments, but this pattern has %d", command.Name, len(command.types)-1, len(pattern.Args))
	}
	images := slices.Clone(offered[len(offered)-1-int(pattern.Number)].args)
	for _, own := range command.params {
		images = append(images, &typ{kind: rigidType, name: own.name})
	}
	types := c.rebuildAll(command.types, substitution(slices.Concat(command.owner.variables, command.params), images))
	for i, arg := range pattern.Args {
		c.pattern(arg, types[i])
	}
	return types[len(types)-1]
}

func (c *checker) pattern(p *Pattern, want *typ) {
	if p.Form == Local && c.constructors[p.Name] == nil { // P-Var
		p.Variable = &Variable{Name: p.Name}
		c.bind(p.Variable, want)
		return
	}
	if p.Form == Local {
		p.Form = Construct
	}
	c.value(p, want, c.pattern)
}
