package machine

import (
	"cmp"
	"fmt"
	"strconv"

	"rmlcheck/interp/rml/internal/term"
	"rmlcheck/semantics"
)

// An event is a semantics.Event whose robots may have no names yet.
type event struct {
	kind        semantics.EventKind
	actor, peer *robot
	cell, text  string
	content     term.Value // of the cell; its text is made once the step is over
	thread      string
	pc          int32
}

func (w *config) record(e event) state {
	if w.quiet {
		return running
	}
	if t := w.running; e.kind != semantics.Recv && t != nil && e.actor == t.robot {
		e.thread = t.thread
	}
	if len(w.events) >= maxEvents {
		return w.tooLarge(e.pc, fmt.Sprintf("one step printed, sent, received or spawned %d times", maxEvents))
	}
	if len(w.events) == cap(w.events) {
		if cut := w.lackOfRoomForEvents(); cut != nil {
			return w.stop(e.pc, cut, "still running here")
		}
	}
	w.events = append(w.events, e)
	return running
}

// tellsStory reports whether the events that no claim can watch are wanted.
func (w *config) tellsStory() bool { return w.cells != nil }

func (w *config) recordAccess(kind semantics.EventKind, cell *ref, pc int32) {
	if t := w.running; w.tellsStory() {
		w.events = w.accesses.Add(w.events, kind, cell, event{kind: kind, actor: t.robot, thread: t.thread, cell: cell.name, content: cell.content, pc: pc})
	}
}

// retire notes that a robot has one piece of work less.
func (w *config) retire(r *robot, pc int32) {
	if r.work--; r.work == 0 && w.tellsStory() {
		w.events = append(w.events, event{kind: semantics.Finish, actor: r, pc: pc})
	}
}

func (w *config) describe(e event) semantics.Event {
	if e.kind == semantics.Read || e.kind == semantics.Write {
		e.text = show(e.content)
	}
	return semantics.Event{
		Kind: e.kind, Actor: e.actor.actor(), Peer: e.peer.actor(),
		Thread: e.thread, Cell: e.cell, Text: e.text, Span: w.Program.Sites[e.pc].Span,
	}
}

// roleOf names what a robot is spawned with: the top-level function; else the
// local function; else the variable that gets its handle.
func (w *config) roleOf(f *term.Object, pc int32) string {
	site := w.Program.Sites[pc]
	if f.Kind == term.KindPartial {
		f = f.Items[0].O
	}
	switch {
	case site.Role != "":
		return site.Role
	case f.Kind == term.KindClosure && w.Program.Functions[f.Code].Name != "":
		return w.Program.Functions[f.Code].Name
	default:
		return site.Binding
	}
}

// threadOf returns the thread of a callback that a task registers. It is the task's
// own, unless the task goes on with other work: then the two run side by side.
func (w *config) threadOf(t *task, awaited *promise, pc int32) string {
	if !w.tellsStory() || !w.isNested(t) {
		return t.thread
	}
	name := cmp.Or(w.Program.Sites[pc].Function.Within, w.Program.Sites[pc].Binding, "task")
	if name == t.robot.role {
		name = "task"
	}
	if t.robot.threads == nil {
		t.robot.threads = map[string]int{}
	}
	if t.robot.threads[name]++; t.robot.threads[name] > 1 {
		name += "#" + strconv.Itoa(t.robot.threads[name])
	}
	if last := len(w.events) - 1; awaited.from != nil && len(awaited.callbacks) == 0 && last >= 0 && w.events[last].pc == awaited.pc {
		w.events[last].thread = name
	}
	return name
}

// nameRef names a new ref after the "let" that is being evaluated: the one in
// its own function, or else the one in the task's outermost.
func (w *config) nameRef(cell *ref) {
	if !w.tellsStory() {
		return
	}
	name := w.Program.Sites[cell.pc].Binding
	if callers := w.running.callers; name == "" && len(callers) > 0 {
		name = w.Program.Sites[callers[0].pc-1].Binding
	}
	if name == "" {
		name = "ref"
	}
	w.cells[name]++
	if cell.name = name; w.cells[name] > 1 {
		cell.name += "#" + strconv.Itoa(w.cells[name])
	}
}

// show writes a value for a reader, with its refs and robots by name.
func show(v term.Value) string {
	return term.Show(v, func(leaf *term.Object) string {
		switch record := leaf.Extra.(type) {
		case *ref:
			return record.name
		case *robot:
			actor := record.actor()
			actors := []semantics.Actor{actor}
			if record.namesakes == nil || *record.namesakes > 1 {
				actors = append(actors, semantics.Actor{Role: actor.Role})
			}
			return semantics.Labels(actors)[actor.Name]
		default:
			return ""
		}
	})
}
