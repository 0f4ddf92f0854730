package statemap_test

import (
	"context"
	"fmt"
	"log"

	"rmlcheck/explore"
	"rmlcheck/explore/statemap"
	"rmlcheck/semantics"
)

// crossing is a semantics.Model of two ways over a river, one of which is a dead end.
type crossing struct{}

func (crossing) Initial() string { return "bank" }

func (crossing) Steps(place string) (steps []semantics.Transition[string]) {
	for _, to := range map[string][]string{"bank": {"bridge", "ford"}, "bridge": {"home"}, "ford": {"mud"}}[place] {
		steps = append(steps, semantics.Transition[string]{Step: semantics.Step{Rule: "to the " + to}, To: to})
	}
	return steps
}

func (crossing) Judge(place string) (ending semantics.Ending) {
	if place == "mud" {
		ending.Findings = []semantics.Finding{{Kind: semantics.Deadlock, Message: "stuck in the mud"}}
	}
	return ending
}

// Find the step after which a run cannot end well.
func ExampleNearFindings() {
	ctx, system := context.Background(), semantics.FromModel(semantics.Info{}, crossing{})
	result, err := explore.Explore(ctx, system, explore.Options{})
	if err != nil {
		log.Fatal(err)
	}
	m, err := statemap.NearFindings(ctx, system, result)
	if err != nil {
		log.Fatal(err)
	}
	for _, edge := range m.States[0].Edges {
		fmt.Println(edge.Steps[0].Rule, "can end well:", m.States[edge.To].Outlook&statemap.MayEndWell != 0)
	}
	// Output:
	// to the ford can end well: false
	// to the bridge can end well: true
}
