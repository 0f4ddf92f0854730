package reports

import "rmlcheck/semantics"

// version is the release. The Makefile reads it from here to name the archives.
const version = "0.2.0"

// Version returns the release of rmlcheck.
func Version() string { return version }

// A Topic explains a kind of finding, or another thing that a report can say.
type Topic struct {
	// Summary is one sentence, Meaning says exactly when it is reported, and Advice what to do.
	Name, Summary, Meaning, Advice string
}

// Topics explains each kind of finding, and then the other rules of a SARIF report.
func Topics() []Topic {
	return []Topic{
		{
			string(semantics.Deadlock), "Robots or promises wait for each other.",
			"A run ends with a receive that lies on a cycle of waits: each robot on it waits for a message from the next. An await on a promise that nothing is left to resolve is one too.",
			"Follow the cycle in the report. Let one robot on it send before it receives, or have all robots take what they share in one order.",
		},
		{
			string(semantics.StuckReceive), "A receive waits for a message that never comes.",
			"A run ends, or loops forever, with a receive pending that is on no cycle of waits. Its sender has finished or crashed, or is itself waiting. A receive hears only the robot that it names.",
			"See that the sender sends on every path. If this is a server that is meant to wait for work, end the line of its receive with the comment rmlcheck:idle.",
		},
		{
			string(semantics.RuntimeError), "A step hits a runtime error.",
			"On some schedule a step divides by zero, meets a match with no arm for its value, or gives a built-in what it cannot take. That run stops there.",
			"Read the marked steps: they say where the bad value came from.",
		},
		{
			string(semantics.Assertion), "An assertion is false.",
			"On some schedule assert is given false. That run stops there.",
			"The report shows the false part with its values, and the steps that they depend on. If two of those race, make one wait for the other.",
		},
		{
			string(semantics.Nontermination), "A run reaches a state from which it can never end.",
			"From some reachable state no schedule leads to an end or a failure. A loop that can always still be left is no finding.",
			"See what was meant to stop the loop, and why it no longer can. If the program is meant to run forever, pass --skip nontermination.",
		},
		{
			string(semantics.DivergentOutput), "The output depends on the schedule.",
			"Two runs that reach an end print different texts. Runs that fail or never end are not compared.",
			"If the order matters, make the later step wait for a message that is sent after the earlier one. If any order will do, pass --skip divergent-output.",
		},
		{
			string(semantics.DivergentResult), "The results depend on the schedule.",
			"In a language whose processes have results, two runs end with different ones.",
			"The report shows where the runs part. If any of the results will do, pass --skip divergent-result.",
		},
		{
			string(semantics.UnreceivedMessage), "A message is never received.",
			"A run ends with a message still in a channel. This is a warning: it does not change the verdict.",
			"See whether a receive is missing, or names another robot than the one that sends.",
		},
		{
			ruleIncomplete, "A limit left schedules untried.",
			"The search was cut short by a limit, a signal or a strategy that samples. What it found stands, but it proves nothing else.",
			"Raise the limit that the report names, or make the program smaller with --set. If a value or a mailbox grows without end, bound it.",
		},
		{
			ruleFalseClaim, "A claim does not hold.",
			"Some schedule of the program breaks a claim, or none gives what it asks for.",
			"Replay the run with the command in the message.",
		},
		{ruleBadInput, "A program or a claim is ill-formed.", "A file has a syntax, type, include or spec error, so it was not checked.", "Mend the error at the place shown."},
		{ruleSuspicious, "This is legal, but probably a mistake.", "The code or the claim is well-formed, but is unlikely to mean what was intended.", "Read the message, which says what to write."},
	}
}
