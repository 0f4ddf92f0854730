package aeff

import (
	"fmt"
	"strconv"

	"rmlcheck/parse"
)

// set applies one NAME=VALUE to the last definition of that name.
func set(definitions []Definition, setting string) error {
	name, text, ok := parse.CutAssignment(setting)
	if !ok {
		return fmt.Errorf("cannot set %q: write NAME=VALUE", setting)
	}
	var target *Term
	for _, d := range definitions {
		if d.Var.Name == name {
			target = d.Value.Bare()
		}
	}
	if target == nil || target.Form != Constant {
		return fmt.Errorf("cannot set %q: no top-level let gives that name a literal", name)
	}
	switch target.Literal.(type) {
	case int64:
		n, err := strconv.ParseInt(text, 10, 63)
		target.Literal, ok = n, err == nil
	case float64:
		x, err := strconv.ParseFloat(text, 64)
		target.Literal, ok = x, err == nil
	case bool:
		target.Literal, ok = text == "true", text == "true" || text == "false"
	case string:
		if unquoted, err := strconv.Unquote(text); err == nil && text[0] == '"' {
			text = unquoted
		}
		target.Literal = text
	}
	if !ok {
		return fmt.Errorf("cannot set %s to %q: it has type %s", name, text, literalType(target.Literal))
	}
	return nil
}
