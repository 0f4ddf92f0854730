package space

// The working state, and the lists of tasks in it.
//
// A robot's ready tasks stand in its own slot and then in its task slots, in order of
// hash. A robot with many tasks so costs as much as they do, and not as much as
// their combinations.

import (
	"slices"

	"rmlcheck/interp/rml/internal/term"
	"rmlcheck/semantics"
)

// noTasks is the ID of term.NoTasks. Every task has a greater one.
const noTasks = term.NoTasksID

// A workingState has a log of how it differs from the state that is being expanded.
type workingState struct {
	state  []uint32
	logged []bool             // by slot
	log    []semantics.Change // the old values
}

func (d *workingState) set(slot, value uint32) {
	if !d.logged[slot] {
		d.logged[slot] = true
		d.log = append(d.log, semantics.Change{Slot: slot, Value: d.state[slot]})
	}
	d.state[slot] = value
}

// undo appends the differences to changes, and takes them back.
func (d *workingState) undo(changes []semantics.Change) []semantics.Change {
	state, logged := d.state, d.logged
	for _, old := range d.log {
		if value := state[old.Slot]; value != old.Value {
			changes = append(changes, semantics.Change{Slot: old.Slot, Value: value})
			state[old.Slot] = old.Value
		}
		logged[old.Slot] = false
	}
	d.log = d.log[:0]
	return changes
}

// keep makes the differences last.
func (d *workingState) keep() {
	for _, old := range d.log {
		d.logged[old.Slot] = false
	}
	d.log = d.log[:0]
}

// tasksOf returns a robot's tasks, until the next call.
func (s *Space) tasksOf(robot *term.Place) []uint32 {
	s.taskList = s.taskList[:0]
	for _, slot := range s.taskSlots[robot.Slot] {
		if s.state[slot] <= noTasks {
			break
		}
		s.taskList = append(s.taskList, s.state[slot])
	}
	return s.taskList
}

// setTasks replaces a robot's tasks by a sorted list.
func (s *Space) setTasks(robot *term.Place, tasks []uint32) {
	for n := len(s.taskSlots[robot.Slot]); n < len(tasks); n++ {
		s.table.Place(term.Address{Kind: term.TaskPlace, A: robot, Index: int32(n)})
		s.learnPlaces()
	}
	for i, slot := range s.taskSlots[robot.Slot] {
		var id uint32
		switch {
		case i < len(tasks):
			id = tasks[i]
		case i == 0 && robot.Family != nil:
			id = noTasks
		case s.state[slot] == 0:
			return
		}
		if s.state[slot] != id {
			s.set(slot, id)
		}
	}
}

// withTask inserts a task into a sorted list.
func (s *Space) withTask(tasks []uint32, task uint32) []uint32 {
	at := len(tasks)
	tasks = append(tasks, task)
	if at > 0 {
		for hash := s.factOf(task).hash; at > 0 && s.factOf(tasks[at-1]).hash > hash; at-- {
			tasks[at] = tasks[at-1]
		}
		tasks[at] = task
	}
	s.taskList = tasks
	return tasks
}

// sortTasks restores the order after some of a robot's tasks were rewritten.
func (s *Space) sortTasks(robot *term.Place) {
	tasks := s.tasksOf(robot)
	if len(tasks) > 1 {
		for i, task := range tasks {
			s.withTask(tasks[:i], task)
		}
		s.setTasks(robot, tasks)
	}
}

// copies counts the tasks of a robot that are equal to one.
func (s *Space) copies(r ready) (n int) {
	for _, task := range s.tasksOf(r.robot) {
		if s.sameTask(task, r.task) {
			n++
		}
	}
	return n
}

// sameTask reports whether two tasks are equal but for their IDs in a Run. The second may be 0.
func (s *Space) sameTask(a, b uint32) bool {
	return a == b || s.traced != nil && b != 0 && s.factOf(a).hash == s.factOf(b).hash
}

// replaceTask takes a task off its robot's list, and adds those that a step made ready.
func (s *Space) replaceTask(r ready, added []semantics.Change) {
	tasks := s.tasksOf(r.robot)
	at := slices.Index(tasks, r.task)
	tasks = append(tasks[:at], tasks[at+1:]...)
	others := false
	for _, task := range added {
		if task.Slot == r.robot.Slot {
			tasks = s.withTask(tasks, task.Value)
		} else {
			others = true
		}
	}
	if s.setTasks(r.robot, tasks); !others {
		return
	}
	for _, task := range added {
		if robot := s.places[task.Slot]; robot != r.robot {
			s.setTasks(robot, s.withTask(s.tasksOf(robot), task.Value))
		}
	}
}

func (s *Space) removeOtherTasks(r ready) {
	for _, robot := range s.robots {
		if s.state[robot.Slot] > noTasks {
			s.setTasks(robot, nil)
		}
	}
	s.setTasks(r.robot, []uint32{r.task})
}
