package specstest_test

import (
	"testing"

	"rmlcheck/semantics"
	"rmlcheck/specs/specstest"
)

// countdown is a semantics.Model that ticks three times.
type countdown struct{}

func (countdown) Initial() int               { return 3 }
func (countdown) Judge(int) semantics.Ending { return semantics.Ending{} }

func (countdown) Steps(left int) []semantics.Transition[int] {
	if left == 0 {
		return nil
	}
	tick := semantics.Step{Actor: semantics.Actor{Name: "main"}, Events: []semantics.Event{{Kind: semantics.Print, Text: "tick"}}}
	return []semantics.Transition[int]{{Step: tick, To: left - 1}}
}

// checkCountdown is the body of a test, which gets a subtest for each claim.
func checkCountdown(t *testing.T) {
	specstest.Check(t, semantics.FromModel(semantics.Info{}, countdown{}), `
		no nontermination
		"it ticks": always print "tick"
	`)
}

// Only go test can make a testing.T, so a test calls it:
//
//	func TestCountdown(t *testing.T) { checkCountdown(t) }
func ExampleCheck() { _ = checkCountdown }
