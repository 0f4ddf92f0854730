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
