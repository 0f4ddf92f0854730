package semantics

// A Resumer is a Space in which an actor can have several tasks. A search that
// counts preemptions asks it which step goes on with the task that stepped last;
// in any other Space, every step of the same actor does.
type Resumer interface {
	// Resumes is about successor i of the last Expand, in a Mode that does not
	// Reduce. It reports whether the task that steps is still ready afterwards,
	// and the Site of its next step.
	Resumes(i int) (site uint32, ready bool)
}

// A Waiter is a Space in which something can wait forever while the rest loops.
type Waiter interface {
	// Waits lists what is waited for in s.
	Waits(s State) []uint32
	// Steady returns a fork that never renames anything, so that waits keep
	// their numbers. Its Expand calls served for each wait that a step ends.
	Steady(served func(wait uint32)) Space
	// Stalled returns the findings in s if those waits never end.
	Stalled(s State, waits []uint32) []Finding
}

// A Grower is a Space that can say why it is large.
type Grower interface {
	// Growth is given a late state and the number of values that each slot
	// has taken. It says what grew, and where.
	Growth(late State, values []int) []Note
}

// A Starver is a Space that can prove, from who can still send, that a wait will
// never end. A search that is cut asks it about a few hundred of its states, and
// so reports a deadlock beside an actor that runs forever.
type Starver interface {
	// Starved returns the findings about the waits of s that no run from s can
	// serve. It may leave some out, but each must be certain, and so must its
	// Kind. Only the Kind and Span count: the words are those of Run.Judge,
	// given all their spans.
	Starved(s State) []Finding
}
