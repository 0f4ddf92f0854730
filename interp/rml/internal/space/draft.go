package space

import "rmlcheck/semantics"

// A draft is the working state, with a log of how it differs from the state
// that is being expanded.
type draft struct {
	state  []uint32
	logged []bool             // by slot
	log    []semantics.Change // the old values
}

func (d *draft) set(slot, value uint32) {
	if !d.logged[slot] {
		d.logged[slot] = true
		d.log = append(d.log, semantics.Change{Slot: slot, Value: d.state[slot]})
	}
	d.state[slot] = value
}

// undo appends the differences to changes, and takes them back.
func (d *draft) undo(changes []semantics.Change) []semantics.Change {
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
func (d *draft) keep() {
	for _, old := range d.log {
		d.logged[old.Slot] = false
	}
	d.log = d.log[:0]
}
