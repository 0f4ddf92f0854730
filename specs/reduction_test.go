package specs_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"rmlcheck/specs"
)

// Each claim here is settled by one order of steps that a careless reduction drops.
func TestReductionKeepsWhatClaimsObserve(t *testing.T) {
	const (
		spin  = "let rec spin (_ : unit) : unit promise = return () >>= spin\n"
		cells = "let x : int ref = ref 0\nlet y : int ref = ref 0\n"
	)
	for _, c := range []struct{ name, program, claims, want string }{
		{"a receive before its send",
			`let () = send "a" to (spawn (fun (p : handle) -> let _ = recv p in print 1) with self)`,
			`always recv "a" before print "1"`, "fail"},
		{"a send before its receive",
			`let _ = recv (spawn (fun (p : handle) -> send "a" to p; print 1) with self)`,
			`always recv "a" before print "1"`, "fail"},
		{"a send before its receive, by a task that goes on to listen",
			`let _ = recv (spawn (fun (p : handle) -> send "a" to p; print 1; await m = recv p in return m) with self)`,
			`always recv "a" before print "1"`, "fail"},
		{"a watched step that starts a listener",
			`let b : handle = spawn (fun (p : handle) -> send "a" to p) with self
			let () = print 1; let _ = await m = recv b in return m in ()`,
			`always print "1" before send "a"`, "fail"},
		{"a listener that need never wait, and the rest that it holds up",
			`let rec echo (p : handle) : unit promise = send "a" to p; await _ = recv p in echo p
			let rec listen (b : handle) : unit promise = await _ = recv b in send "b" to b; listen b
			let b : handle = spawn echo with self
			let _ = let _ = listen b in await () = return () in return (print 1)`,
			"fair tasks\nltl F print \"1\"", "fail"},
		{"a write before another condition's names are bound",
			"let x : int ref = ref 0\nlet _ = spawn (fun (_ : unit) -> x := 1) with ()\nlet y : int ref = ref 0",
			`ltl G ({!x = 1} -> {!y = 0})`, "fail"},
		{"a task that starves while its robot runs",
			cells + `let rec spin (_ : unit) : unit promise = x := 0; return () >>= spin
			let _ = spawn spin with ()
			let _ = recv self >>= fun (_ : string) -> let _ = spawn print with 1 in return ()
			let () = send "fork" to self
			let _ = spin ()`,
			`ltl F print "1"`, "fail"},
		{"a failure that cuts a run short after a watched event",
			cells + `let p : string promise = recv self
			let _ = p >>= fun (_ : string) -> return (x := 1)
			let _ = p >>= fun (_ : string) -> return (assert (!x = 1))
			let _ = p >>= fun (_ : string) -> print 1; await _ = return () in return (print 2)
			let () = send "go" to self`,
			`ltl G (print "1" -> F print "2")`, "fail"},
		{"a print behind a silent loop",
			spin + "let _ = spawn print with 1\nlet _ = spin ()",
			"ltl G not print \"1\"\nltl F print \"1\"", "fail pass"},
		{"twins that spin for ever",
			"let rec spin (n : int) : unit promise = await (_ : unit) = return () in spin (1 - n)\n" +
				"let _ = spawn spin with 0\nlet _ = spawn spin with 0\nlet () = print 1",
			"ltl F print \"1\"\nltl G F print \"1\"", "pass fail"},
		{"a twin that waits its turn while the other counts",
			cells + `let rec count (n : int) : unit promise = await (_ : unit) = return () in count ((n + 1) % 13)
			let work (_ : unit) : unit promise =
			  if !x = 0 then (x := 1; count 0) else (await (_ : unit) = return () in return (print 1))
			let _ = spawn work with ()
			let _ = spawn work with ()`,
			`ltl F print "1"`, "pass"},
		{"independent writes that an invariant reads",
			cells + "let _ = spawn (fun (_ : unit) -> x := 1) with ()\nlet () = y := 1",
			"invariant !x <= !y\ninvariant !y <= !x", "fail fail"},
		{"writes before an invariant's names are bound",
			`let x : int ref = ref 0
			let _ = spawn (fun (_ : unit) -> x := 1; await (_ : unit) = return () in return (x := 0)) with ()
			let y : int ref = ref 0`,
			"invariant !x <= !y", "fail"},
		{"named twins",
			"let _ = spawn print with 1\nlet _ = spawn print with 1",
			"possibly print by main.2 before print by main.1\npossibly print by main.1 before print by main.2", "pass pass"},
		{"two tasks that race to spawn a named robot",
			`let _ = recv self >>= fun (_ : string) -> let _ = spawn print with 1 in return ()
			let () = send "fork" to self
			let _ = spawn print with 2`,
			"possibly print \"1\" by main.1\npossibly print \"2\" by main.1", "pass pass"},
	} {
		t.Run(c.name, func(t *testing.T) {
			inFolder(t, "p.rml", c.program, "p.spec", c.claims)
			for _, noReduce := range []bool{true, false} {
				var options specs.Options
				options.Search.NoReduce = noReduce
				specs.WithUnreducedStates(1)(&options)
				assert.Equal(t, c.want, statuses(claimsAt(t, options, "p.spec")), "NoReduce: %v", noReduce)
			}
		})
	}
}
