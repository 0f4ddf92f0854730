package main

import (
	"context"
	"fmt"
	"slices"
	"strings"
)

// A section prints one or more tables. Each has a file of its name.
type section struct {
	name string
	run  func(*bench, context.Context) error
}

// sections lists those of a default run, which is to take at most six minutes.
func sections() []section {
	return []section{
		{"verdict", (*bench).verdict},
		{"bugs", (*bench).bugs},
		{"states", (*bench).states},
		{"classroom", (*bench).classroom},
		{"outputs", (*bench).outputs},
		{"evaluator", (*bench).evaluator},
		{"claims", (*bench).claims},
		{"grading", (*bench).grading},
		{"pictures", (*bench).pictures},
		{"aeff", (*bench).aeff},
		{"calculi", (*bench).calculi},
		{"editor", (*bench).editor},
		{"playground", (*bench).playground},
		{"linearity", (*bench).linearity},
	}
}

// longSections lists those that take minutes, and run only when they are asked for.
func longSections() []section {
	return []section{
		{"raw", (*bench).raw},
		{"scaling", (*bench).scaling},
	}
}

func sectionNames(list []section) string {
	var names []string
	for _, s := range list {
		names = append(names, s.name)
	}
	return strings.Join(names, ",")
}

// chooseSections looks up names that commas separate.
func chooseSections(names string) ([]section, error) {
	all := append(sections(), longSections()...)
	if names == "all" {
		return all, nil
	}
	var chosen []section
	for name := range strings.SplitSeq(names, ",") {
		i := slices.IndexFunc(all, func(s section) bool { return s.name == name })
		if i < 0 {
			return nil, fmt.Errorf("there is no section %q: -sections takes all, or some of %s", name, sectionNames(all))
		}
		chosen = append(chosen, all[i])
	}
	return chosen, nil
}
