package pictures_test

import (
	"fmt"

	"rmlcheck/explore"
	"rmlcheck/reports/pictures"
	"rmlcheck/semantics"
)

// Draw a run for a Markdown page. A search gives such runs in its findings.
func ExampleTrace() {
	ann, bob := semantics.Actor{Name: "ann"}, semantics.Actor{Name: "bob"}
	run := &explore.Trace{Steps: []semantics.Step{
		{Actor: ann, Events: []semantics.Event{{Kind: semantics.Send, Actor: ann, Peer: bob, Text: "ping"}}},
		{Actor: bob, Events: []semantics.Event{{Kind: semantics.Send, Actor: bob, Peer: ann, Text: "pong"}}},
	}}
	fmt.Print(pictures.Trace(semantics.Info{}, explore.Finding{Trace: run}, 0).Mermaid)
	// Output:
	// sequenceDiagram
	//   participant r0 as ann
	//   participant r1 as bob
	//   Note over r0,r1: one run<br>
	//   r0->>r1: "ping"
	//   r1->>r0: "pong"
}
