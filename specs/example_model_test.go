package specs_test

import (
	"context"
	"fmt"
	"log"

	"rmlcheck/semantics"
	"rmlcheck/specs"
)

// A lock is the state of two workers that take a spin lock again and again.
type lock struct{ holder string }

// spinLock is a semantics.Model.
type spinLock struct{}

func (spinLock) Initial() lock               { return lock{} }
func (spinLock) Judge(lock) semantics.Ending { return semantics.Ending{} }

func (spinLock) Steps(state lock) (steps []semantics.Transition[lock]) {
	for _, worker := range []string{"ann", "bob"} {
		step := semantics.Transition[lock]{Step: semantics.Step{Actor: semantics.Actor{Name: worker}}, To: state}
		switch state.holder {
		case "":
			step.Events, step.To = []semantics.Event{{Kind: semantics.Print, Text: "enter"}}, lock{worker}
		case worker:
			step.Events, step.To = []semantics.Event{{Kind: semantics.Print, Text: "leave"}}, lock{}
		}
		steps = append(steps, step)
	}
	return steps
}

// Check claims on a system written in Go, with no RML at all. The lock keeps the
// workers apart, but one of them may fail to get it forever.
func ExampleCheck() {
	system := semantics.FromModel(semantics.Info{}, spinLock{})
	report, err := specs.Check(context.Background(), system, `
		"one at a time": ltl G (print "enter" -> X print "leave")
		"someone enters": ltl G F print "enter"
		"bob enters": always print "enter" by bob
	`, specs.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, claim := range report.Suites[0].Claims {
		fmt.Printf("%s: %s: %s\n", claim.Status, claim.Name, claim.Message)
	}
	// Output:
	// pass: one at a time: it holds on every run
	// pass: someone enters: it holds on every run
	// fail: bob enters: a run goes on forever without the event `print "enter" by bob`
}
