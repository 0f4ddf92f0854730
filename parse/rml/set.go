package rml

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"rmlcheck/parse"
)

// set applies one NAME=VALUE to every top-level definition of NAME as a literal.
func set(defs []*Binding, setting string) error {
	name, text, ok := parse.CutAssignment(setting)
	if !ok {
		return errors.New("write NAME=VALUE")
	}
	found := false
	for _, b := range defs {
		if b.Pattern.Name != name || !isConstant(b) {
			continue
		}
		value, err := replacement(b.Value, text)
		if err != nil {
			return fmt.Errorf("%s is declared as %s at %s, so %w", name, b.Pattern.declared, b.Span, err)
		}
		b.Value, found = value, true
	}
	if !found {
		return notSettable(defs, name)
	}
	return nil
}

// isConstant reports whether b binds a name to an int, bool or string literal.
func isConstant(b *Binding) bool {
	if b.Rec || b.Pattern.Kind != PatName {
		return false
	}
	switch value := b.Value.(type) {
	case *Int, *Bool, *String:
		return true
	case *Unary:
		_, ok := value.Operand.(*Int)
		return ok && value.Op == "-"
	}
	return false
}

// replacement returns a literal of the type and at the place of old.
func replacement(old Expr, text string) (Expr, error) {
	node := Node{old.Extent()}
	switch old.(type) {
	case *String:
		if len(text) >= 2 && text[0] == '"' && text[len(text)-1] == '"' {
			text = text[1 : len(text)-1]
		}
		return &String{node, text}, nil
	case *Bool:
		if text = strings.TrimSpace(text); text != "true" && text != "false" {
			return nil, errors.New("the value must be true or false")
		}
		return &Bool{node, text == "true"}, nil
	}
	value, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
	if errors.Is(err, strconv.ErrSyntax) {
		return nil, errors.New("the value must be a decimal integer")
	}
	if value > maxInt || value < -maxInt-1 {
		return nil, fmt.Errorf("the value must lie between %d and %d", int64(-maxInt-1), int64(maxInt))
	}
	return &Int{node, value}, nil
}

func notSettable(defs []*Binding, name string) error {
	const mostListed = 8
	var names []string
	for _, b := range defs {
		if b.Pattern.Name == name {
			return fmt.Errorf("the definition of %s at %s is not an int, bool or string literal", name, b.Span)
		}
		if isConstant(b) {
			names = append(names, b.Pattern.Name)
		}
	}
	slices.Sort(names)
	names = slices.Compact(names)
	message := fmt.Sprintf("the program has no top-level `let %s : ... = LITERAL`", name)
	if near := parse.Nearest(name, names); near != "" {
		message += "; did you mean " + near + "?"
	} else if len(names) > 0 && len(names) <= mostListed {
		message += "; it has " + strings.Join(names, ", ")
	}
	return errors.New(message)
}
